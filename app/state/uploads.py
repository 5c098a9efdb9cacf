"""A visitor's frequencies or run file. Nothing changes until the whole file has been accepted."""

import base64
import io

from kscore.distributions import Identical, Measured, Shape, measured_without_warning
from kscore.distributions.ties import describe_spread, describe_ties, has_ties
from kscore.errors import InputError, one_of
from kscore.files import names
from kscore.files.bundled import bundled
from kscore.files.frequencies import MISSING_CHOICES, FrequencyFile, unit_words
from kscore.files.numbers import AmbiguousFile
from kscore.files.sheet import counted
from kscore.files.text import check_size
from kscore.files.units import UNITS, hinted_units
from kscore.files.values import MissingValues
from kscore.live.capacity import capacity
from kscore.measurement.run_file import read_run_file
from kscore.model import fitting_noise

from ..messages import Upload, UploadReport
from .couplings import fitting_coupling
from .own_frequencies import OwnFrequencies
from .preview import first_rows, histogram
from .session import Session
from .settings import DEFAULTS, OWN, PHYSICS, Settings, check_step

SAMPLE = "synthetic-circadian-periods.csv"
MOST_COLUMNS = 200


def receive_upload(session: Session, file: Upload) -> UploadReport:
    """The report for the dialog: as much of a preview as could be had, and what is in the way."""
    report: UploadReport = {}
    if file.get("sample"):
        name, content = SAMPLE, bundled(f"assets/{SAMPLE}").read_bytes()
    else:
        name, content = str(file.get("name", ""))[:120], base64.b64decode(file["content"])
    try:
        if name.lower().endswith(".npz"):
            return {"text": _open_run(session, content, name)}
        _read_frequencies(session, file, content, name, report)
    except MissingValues as error:
        report |= {"doubt": error.finding, "offers": {"skip-missing": f"Skip {counted(error.count, 'missing value')}"}}
    except InputError as error:
        report["doubt"] = str(error)
    return report


def spread_ties(session: Session) -> None:
    own, g = session.settings.own, session.work.live.model.distribution
    if own and isinstance(g, Measured):
        spread = Measured(g.frequencies, ties="spread", seed=session.settings.seed)
        _use(session, OwnFrequencies(spread, f"{own.origin} {describe_spread(g.frequencies)}"), session.settings.K)


def _use(session: Session, own: OwnFrequencies, K: float) -> None:
    session.settings.own, noise = own, fitting_noise(session.settings.noise, own.given)
    changes = {"distribution": OWN, "K": K, "noise": noise, "dt": None, "smoothing": 1, "lesson": ""}
    session.change(changes, restart=True)


def _read_frequencies(session: Session, file: Upload, content: bytes, name: str, report: UploadReport) -> None:
    unit, wanted, decimal, missing, ties = (
        str(file.get(key, "")) or None for key in ("unit", "column", "decimal", "missing", "ties")
    )
    source = FrequencyFile(content, name, wanted, decimal, capacity().N)
    report["rows"] = first_rows(source.columns[0], marked=False)
    try:
        column = source.choose(unit)
    except AmbiguousFile as error:
        report["columns"] = error.columns[:MOST_COLUMNS]
        raise
    hinted = hinted_units(unit_words(column)) or (["period"] if names.TAU.search(column.header) else [])
    unit = one_of("unit", unit or (hinted[0] if len(hinted) == 1 else "angular"), UNITS)
    column = source.choose(unit)
    offered = [other.name for other in source.columns[:MOST_COLUMNS]]
    report |= {"rows": first_rows(column), "columns": offered, "column": column.name, "unit": unit}

    reading = source.read(column, unit, one_of("missing", missing or "error", MISSING_CHOICES))
    values, doubts, offers = reading.frequencies, list(reading.doubts), {"use-values": "Use these values"}
    g = measured_without_warning(values, ties=ties or "keep", seed=session.settings.seed)
    K = fitting_coupling(session.settings.K, g)
    if session.settings.param.K.bounds[1] < K:
        raise InputError(f"The frequencies spread over {g.width:.3g}, too wide for the page: use larger units.")
    text = f"{reading.report} {describe_spread(values)}" if ties == "spread" else reading.report
    if has_ties(g.frequencies):
        doubts.append(describe_ties(values))
        offers["spread-ties"] = "Spread the ties"
    if file.get("confirmed"):
        _use(session, OwnFrequencies(g, f"{text} {reading.skipped}".strip()), K)
    report |= {"text": text, "doubt": " ".join(doubts), "histogram": histogram(reading.written), "offers": offers}


def _open_run(session: Session, content: bytes, name: str) -> str:
    check_size(content, name)
    run, page = read_run_file(io.BytesIO(content), name)
    integrator, model = run.integrator, run.integrator.model
    g = model.distribution
    values = {key: DEFAULTS[key] for key in PHYSICS}
    values |= {"K": model.K, "lam": model.lam, "noise": model.noise, "N": integrator.N}
    values |= {"precision": integrator.options.precision, "start": integrator.options.start}
    values |= {"sampling": "random" if integrator.oscillators.sampling == "random" else "equiprobable"}
    shape = {"distribution": g.kind, "center": g.center, "width": g.width or 1.0}
    values |= shape if isinstance(g, Shape | Identical) else {"distribution": OWN}
    if isinstance(page, dict):
        values |= {key: page[key] for key in (*PHYSICS, "tab") if key in page}
    trial = Settings()
    trial.own = OwnFrequencies(g, "")
    if integrator.N > capacity().N:
        raise InputError(
            f"Sorry, {name} has {integrator.N:,} oscillators, past this server's limit of {capacity().N:,}."
        )
    if complaints := trial.apply(values):
        raise InputError(f"{name} cannot be shown on this page. {' '.join(complaints)}")
    check_step(model, integrator.dt)
    if trial.distribution == OWN:
        session.settings.own = OwnFrequencies(g, f"From {name}.", trial.smoothing)
    session.settings.param.update({key: getattr(trial, key) for key in values} | {"lesson": ""})
    session.progress.follow({"lesson": ""}, take_settings=False)
    session.work.reopen(run)
    return f"Opened {name}, which goes on from t = {integrator.time:,.6g}."
