"""A visitor's recording. It is previewed like any table, and confirming it starts a fit."""

from dataclasses import replace

import numpy as np

from kscore.errors import InputError, one_of, whole
from kscore.files.archives import LARGEST_UNPACKED
from kscore.files.bundled import bundled
from kscore.files.notation import parse_number
from kscore.files.signals import Limits, Request, SignalFile, SignalReading
from kscore.files.tables.table import MOST_TABLES
from kscore.files.text import LARGEST_FILE
from kscore.live.capacity import capacity
from kscore.recording import Window, apparent_kind

from ..messages import Upload, UploadReport
from .fits import digest_of, queue_fit
from .preview import sheet_choices
from .recording_preview import HOLDINGS, holding_choices, recording_choices, recording_preview
from .session import Session

SAMPLE = "synthetic-cell-recording.csv"
SAMPLE_TRUTH = {"K": 0.05, "lam": 0.3, "noise": 0.002}
SAMPLE_NOTE = "This recording is synthetic: it was simulated, and not measured."
MOST_LETTERS = 200


def sample_recording() -> tuple[str, bytes]:
    return SAMPLE, bundled(f"assets/{SAMPLE}").read_bytes()


def open_recording(content: bytes, name: str, request: Request) -> SignalFile:
    limits = Limits(capacity().recording, LARGEST_FILE, LARGEST_UNPACKED)
    return SignalFile(content, name, replace(request, limits=limits))


def receive_recording(session: Session, file: Upload, content: bytes, name: str, report: UploadReport) -> None:
    """Fills in the report as far as it gets."""
    reading = _read(file, content, name, report)
    recording = reading.recording
    if len(recording.names) > capacity().N:
        raise InputError(
            f"Sorry, {name} has {len(recording.names):,} channels, past this server's limit of {capacity().N:,}."
        )
    holds = _holding(file) or apparent_kind(recording.values)
    report |= {"holdings": holding_choices(holds), "doubts": [*reading.doubts, *recording.repairs]}
    report["text"] = f"{SAMPLE_NOTE} {reading.report}" if file.get("sample") else reading.report
    report["span"] = f"{recording.times[0]:.10g}", f"{recording.times[-1]:.10g}", recording.unit
    report["offers"] = {"start-fit": "Fit the model"}
    if holds == "degrees":
        recording = replace(recording, values=np.radians(recording.values))
    session.previewed_recording = digest_of(recording, name, HOLDINGS[holds].kind)
    if file.get("confirmed"):
        has_own_times = (recording.interval, recording.unit) == (1, "h")
        truth = SAMPLE_TRUTH if file.get("sample") and has_own_times else {}
        session.cancel_fit()
        session.fit = queue_fit(recording, name, HOLDINGS[holds].kind, truth)


def _read(file: Upload, content: bytes, name: str, report: UploadReport) -> SignalReading:
    found = open_recording(content, name, _request(file))
    table = None
    try:
        return found.read(table := found.choose())
    finally:
        if found.account.table:
            report["table"] = recording_preview(found.account.table, found.account)
            report["sheets"] = sheet_choices(found.tables, table)
            report |= recording_choices(file, found.account)
            report["holdings"] = holding_choices(_holding(file))


def _request(file: Upload) -> Request:
    layout, time, values, decimal = (_text(file, key) for key in ("layout", "time", "values", "decimal"))
    sheet = whole("sheet", file["sheet"], 1, MOST_TABLES) if file.get("sheet") else None
    kind = HOLDINGS[_holding(file) or "signals"].kind
    return Request(_typed(file, "interval"), layout, time, values, sheet, decimal, _window(file), kind)


def _holding(file: Upload) -> str | None:
    return one_of("holds", file["holds"], HOLDINGS) if file.get("holds") else None


def _window(file: Upload) -> Window | None:
    start, end = (
        parse_number(f"The window's {key}", text) if (text := _typed(file, key)) else None for key in ("start", "end")
    )
    return None if start is None and end is None else (start, end)


def _typed(file: Upload, key: str) -> str | None:
    """A number from a box, where a comma is a decimal mark, as in the page's other boxes."""
    text = _text(file, key)
    return text.replace(",", ".") if text and text.count(",") == 1 else text


def _text(file: Upload, key: str) -> str | None:
    return str(file.get(key) or "")[:MOST_LETTERS].strip() or None
