"""A visitor's file. It is previewed first, and nothing changes until the visitor has confirmed it."""

import base64
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from kscore.distributions import Measured, measured_without_warning
from kscore.distributions.ties import describe_spread, describe_ties, has_ties
from kscore.errors import InputError, one_of, whole
from kscore.files.archives import member_of, members_of, unpacked
from kscore.files.bundled import bundled
from kscore.files.choices import NeedsChoice
from kscore.files.frequencies import FrequencyFile, Reading, names
from kscore.files.frequencies.columns import Column
from kscore.files.frequencies.matching import Mismatch
from kscore.files.frequencies.reading import MISSING_CHOICES, MissingValues, unit_words
from kscore.files.tables.cells import DECIMAL_MARKS
from kscore.files.tables.formats import read_tables
from kscore.files.tables.table import counted
from kscore.files.text import LARGEST_FILE
from kscore.live.capacity import capacity

from ..messages import Upload, UploadReport
from .couplings import fitting_coupling, fitting_noise
from .networks.choices import ALL_TO_ALL, OWN_NETWORK
from .networks.pairing import NamedFrequencies, on_nodes
from .networks.uploads import receive_network
from .own_frequencies import OwnFrequencies
from .preview import choices, histogram, sheet_choices, table_preview, unit_choices
from .recognition import Likeness, likeness_to_a_recording
from .recording_uploads import receive_recording, sample_recording
from .saved_runs import is_run_file, open_run
from .session import Session
from .settings import OWN

SAMPLE = "synthetic-circadian-periods.csv"
RECOGNISED = "This looks like a recording. If it holds frequencies, choose Frequencies above."
MOST_COLUMNS = 200
MOST_MEMBERS = 40
QUESTIONS = {
    "columns": "Choose the values.",
    "directed": "Choose the direction.",
    "interval": "Enter the interval, such as 30 min.",
    "kind": "Choose how to read it.",
    "layout": "Choose where the oscillators are.",
    "member": "Unpack it first.",
    "parallel": "Add them up, or keep only one in the file.",
    "sheet": "Choose one.",
    "time": "Choose the times.",
    "weight": "Choose the weights.",
}


def receive_upload(session: Session, file: Upload) -> UploadReport:
    """The report for the dialog: as much of a preview as could be had, and what is in the way."""
    session.previewed_recording = None
    if not (file.get("sample") or "content" in file):  # the dialog was emptied, or the browser could not send the file
        return {"doubts": [str(file["problem"])[:300]]} if file.get("problem") else {}
    report: UploadReport = {}
    if file.get("sample") and file.get("recording"):
        name, content = sample_recording()
    elif file.get("sample"):
        name = SAMPLE
        content = bundled(f"assets/{SAMPLE}").read_bytes()
    else:
        name = str(file.get("name", ""))[:120]
        content = base64.b64decode(file["content"])
    likeness = Likeness.NONE
    try:
        if is_run_file(content):
            return {"text": open_run(session, content, name), "opened": True}
        if len(members := members_of(content)) > 1:
            member = str(file.get("member", ""))
            report["members"] = choices({path: (path[-60:], "") for path in members[:MOST_MEMBERS]}, member)
            if not member:
                return report | {"question": f"{name} holds several files. Choose one."}
            content = member_of(content, member, name, LARGEST_FILE)
            name = PurePosixPath(member).name[:120]
        if file.get("guess"):
            likeness = likeness_to_a_recording(content, name)
        if file.get("recording") or likeness == Likeness.CLEAR:
            receive_recording(session, file, content, name, report)
        elif file.get("network"):
            receive_network(session, file, content, name, report)
        elif reading := _read(file, unpacked(content, name), name, report):
            _offer(session, file, reading, report)
    except NeedsChoice as error:
        report["question"] = f"{error.finding} {QUESTIONS[error.option]}"
    except MissingValues as error:
        skip = f"Skip {counted(error.count, 'missing value')}"
        report |= {"doubts": [error.finding], "offers": {"skip-missing": skip}}
    except InputError as error:
        report["doubts"] = [str(error)]
    if likeness == Likeness.CLEAR:
        report |= {"recognised": True, "text": f"{RECOGNISED} {report.get('text', '')}".strip()}
    elif likeness == Likeness.POSSIBLE:
        report["offers"] = report.get("offers", {}) | {"as-recording": "Read it as a recording"}
    return report


def spread_ties(session: Session) -> None:
    own = session.settings.own
    g = session.work.live.model.distribution
    if own and isinstance(g, Measured):
        spread = Measured(g.frequencies, ties="spread", seed=session.settings.seed)
        origin = f"{own.origin} {describe_spread(g.frequencies)}"
        _use(session, replace(own, given=spread, origin=origin, smoothing=1.0), session.settings.K)


def _use(session: Session, own: OwnFrequencies, K: float, **more: Any) -> None:
    session.settings.own = own
    noise = fitting_noise(session.settings.noise, own.given)
    changes = {"distribution": OWN, "K": K, "noise": noise, "dt": None, "smoothing": 1, "lesson": ""}
    session.change(changes | more, restart=True)


def _read(file: Upload, content: bytes, name: str, report: UploadReport) -> Reading | None:
    """Fills in the report as far as it gets. There is no reading while the unit is in doubt."""
    unit, wanted, decimal = (str(file.get(key, "")) or None for key in ("unit", "column", "decimal"))
    missing = one_of("missing", file.get("missing") or "error", MISSING_CHOICES)
    tables = read_tables(content, name, capacity().N, decimal and one_of("decimal", decimal, DECIMAL_MARKS))
    used = [tables[whole("sheet", file["sheet"], 1, len(tables)) - 1]] if file.get("sheet") else tables
    columns: list[Column] = []
    column = None
    try:
        source = FrequencyFile(used, name, wanted, decimal)
        columns = source.columns
        unit = one_of("unit", unit, names.UNITS) if unit else _plain_unit(source.choose(None))
        column = source.choose(unit)
    finally:
        if used:
            shown = column.table if column else next((x.table for x in columns if not x.table.hidden), used[0])
            report["table"] = table_preview(shown, columns, column, missing == "skip")
            report["sheets"] = sheet_choices(tables, shown)
            report["columns"] = [other.name for other in columns[:MOST_COLUMNS]]
    report |= {"column": column.name, "units": unit_choices(None, unit)}
    reading = source.read(column, unit or "angular", missing, capacity().N)
    values = reading.written
    report |= {"count": counted(values.size, "value"), "histogram": histogram(values)}
    report |= {"units": unit_choices(values, unit), "doubts": list(reading.doubts)}
    if unit is None:
        report["question"] = "The file does not say plainly what these numbers are. Choose one of the three."
    return reading if unit else None


def _plain_unit(column: Column) -> str | None:
    hinted = names.hinted_units(unit_words(column)) or (["period"] if names.TAU.search(column.header) else [])
    return hinted[0] if len(hinted) == 1 else None


def _offer(session: Session, file: Upload, reading: Reading, report: UploadReport) -> None:
    values = reading.frequencies
    ties = file.get("ties") or "keep"
    offers = {"use-values": "Use these values"}
    g = measured_without_warning(values, ties=ties, seed=session.settings.seed)
    K = fitting_coupling(session.settings.K, g)
    if session.settings.param.K.bounds[1] < K:
        raise InputError(f"The frequencies spread over {g.width:.3g}, too wide for the page: use larger units.")
    remarks = [describe_spread(values)] if ties == "spread" else []
    if has_ties(g.frequencies):
        report["doubts"].append(describe_ties(values))
        offers["spread-ties"] = "Spread the ties"
    origin = " ".join([reading.report, *remarks, reading.skipped]).strip()
    own: OwnFrequencies = NamedFrequencies(g, origin, names=reading.names)
    network = session.settings.own_network
    more = {}
    try:
        if network:
            own, matching = on_nodes(own, network)
            remarks += [] if file.get("confirmed") else [matching]  # from then on the page says so, while it holds
    except Mismatch as error:
        network = None
        if session.settings.network == OWN_NETWORK:
            report["doubts"].append(str(error))
            offers = {"use-alone": "Use them without my network"}
            more = {"network": ALL_TO_ALL}
        else:
            report["doubts"].append("The network that you loaded before does not fit them, and will be forgotten.")
    if file.get("confirmed") and ("use-values" in offers or file.get("alone")):
        if network is None:
            session.settings.forget_network()
        _use(session, own, K, **more)
    report |= {"text": " ".join([reading.report, *remarks]), "offers": offers}
