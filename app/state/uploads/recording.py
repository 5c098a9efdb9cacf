"""A visitor's recording. It is described at once, and confirming it starts a fit."""

from dataclasses import replace
from functools import partial

import numpy as np

from kscore.charts.recording_export import phase_file
from kscore.errors import InputError, one_of
from kscore.files.notation import parse_number
from kscore.files.signals import SignalOptions, SignalReader
from kscore.files.signals.request import COLUMNS, LONG, NO_TIME, ROWS
from kscore.files.tables import Account, Contents
from kscore.live.capacity import capacity
from kscore.live.description import description_of
from kscore.observation import describe
from kscore.observation.waves import NoRhythm
from kscore.recording import EVENTS, Events, Recording, Window, apparent_kind

from ...messages import Upload, UploadReport
from ..downloads import as_download
from ..fits import digest_of, queue_fit, source_of
from ..session import Session
from .preview import choices, menu, previewing, shortened, stated, text_of, toggled_column
from .recognition import Read

SAMPLE = "synthetic-cell-recording.csv"
SAMPLE_TRUTH = {"K": 0.05, "lam": 0.3, "noise": 0.002}
SAMPLE_NOTE = "This recording is synthetic: it was simulated, and not measured."
HOLDINGS = {
    "signals": ("Signals", "that oscillate"),
    "phases": ("Phases", "in radians"),
    "degrees": ("Phases", "in degrees"),
    EVENTS: ("Events", "their times"),
}
LAYOUTS = {
    COLUMNS: ("Columns", "one per channel"),
    ROWS: ("Rows", "one per channel"),
    LONG: ("Long", "time, name, value"),
}
MOST_OPTIONS = 50
BAND_HINT = "If the signals are broadband, as fMRI and EEG are, enter a band of periods."


def receive(session: Session, file: Upload, contents: Contents, report: UploadReport, read: Read | None) -> None:
    """Fills in the report as far as it gets. The file may have been `read` already, to recognise it."""
    holds = one_of("holds", file["holds"], HOLDINGS) if file.get("holds") else None
    timing = {} if holds == EVENTS else {"time": text_of(file, "time"), "interval": _typed(file, "interval")}
    options = SignalOptions(**stated(file, "layout"), **timing, window=_window(file), kind=_kind(holds))
    reader, reading = read or (SignalReader(contents, options), None)
    report["holdings"] = choices(HOLDINGS, holds)
    try:
        with previewing(reader, report, partial(_pick, reader.account)):
            reading = reading or reader.read()
    finally:
        report |= _choices(file, reader.account)
    name = contents.name
    recording = reading.recording
    if len(recording.names) > capacity().N:
        raise InputError(
            f"Sorry, {name} has {len(recording.names):,} channels, past this server's limit of {capacity().N:,}."
        )
    report["doubts"] = [*reading.doubts, *recording.repairs]
    report["text"] = f"{SAMPLE_NOTE} {reading.report}" if file.get("sample") else reading.report
    if isinstance(recording, Events):
        _describe(session, file, recording, EVENTS, name, report)
        return
    holds = holds or apparent_kind(recording.values)
    report["holdings"] = choices(HOLDINGS, holds)
    report["span"] = f"{recording.times[0]:.10g}", f"{recording.times[-1]:.10g}", recording.unit
    report["offers"] = {"start-fit": "Fit the model"}
    if holds == "degrees":
        recording = replace(recording, values=np.radians(recording.values))
    _describe(session, file, recording, _kind(holds), source_of(recording, name), report)
    session.previewed_recording = digest_of(recording, name, _kind(holds))
    if file.get("confirmed"):
        has_own_times = (recording.interval, recording.unit) == (1, "h")
        truth = SAMPLE_TRUTH if file.get("sample") and has_own_times else {}
        session.cancel_fit()
        session.fit = queue_fit(recording, name, _kind(holds), truth)


def _describe(
    session: Session, file: Upload, recording: Recording | Events, kind: str, source: str, report: UploadReport
) -> None:
    """What cannot be described may still be fitted."""
    try:
        observation = describe(recording, kind, _band(file) if kind == "signals" else None)
    except InputError as error:
        report["doubts"].append(f"{error.finding} {BAND_HINT}" if isinstance(error, NoRhythm) else str(error))
        return
    session.description = description_of(observation, source, recording.repairs)
    if file.get("save"):  # the phases are too large to keep, so the browser sends the file again for them
        report["file"] = as_download("kscore-phases.csv", phase_file(observation))


def _kind(holds: str | None) -> str:
    return "phases" if holds == "degrees" else holds or "signals"


def _pick(account: Account, place: int) -> str:
    """A click takes a channel in or leaves it out. In a long table it chooses the values."""
    layout = account.taken.get("layout")
    if layout == ROWS or place in account.time_at:
        return ""
    return str(place + 1) if layout == LONG else toggled_column(account.places, place)


def _choices(file: Upload, account: Account) -> UploadReport:
    """What the visitor has asked for counts as chosen, or else what the file has shown."""
    times, values = (
        {x: shortened(x) for x in account.offered.get(key, [])[:MOST_OPTIONS]} for key in ("time", "columns")
    )
    times[NO_TIME] = "None: use the interval"
    return {
        "layouts": choices(LAYOUTS, file.get("layout") or account.taken.get("layout")),
        "times": [] if file.get("holds") == EVENTS else menu(times, file.get("time") or account.taken.get("time")),
        "values": menu(values, file.get("values")) if len(values) > 1 else [],
    }


def _window(file: Upload) -> Window | None:
    start, end = (_number(file, key, f"The window's {key}") for key in ("start", "end"))
    return None if start is None and end is None else (start, end)


def _band(file: Upload) -> list[float | None] | None:
    band = [_number(file, key, f"The {key} period") for key in ("shortest", "longest")]
    if band.count(None) == 1:
        raise InputError("Enter both ends of the band of periods, or neither.")
    return None if None in band else band


def _number(file: Upload, key: str, name: str) -> float | None:
    return parse_number(name, text) if (text := _typed(file, key)) else None


def _typed(file: Upload, key: str) -> str | None:
    """A number from a box, where a comma is a decimal mark, as in the page's other boxes."""
    text = text_of(file, key)
    return text.replace(",", ".") if text and text.count(",") == 1 else text
