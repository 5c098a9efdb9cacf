"""What the dialog shows of a recording, and the other ways to read it."""

from typing import NamedTuple

from kscore.files.signals import Account
from kscore.files.signals.request import COLUMNS, LONG, NO_TIME, ROWS
from kscore.files.tables.table import Table

from ..messages import Choice, Preview, PreviewRow, Upload, UploadReport
from .preview import CELLS, FIRST_ROWS, ROWS_ABOVE, choices, gap_row, shortened, with_gaps, written_cells


class Holding(NamedTuple):
    label: str
    detail: str
    kind: str  # for the fit


HOLDINGS = {
    "signals": Holding("Signals", "that oscillate", "signals"),
    "phases": Holding("Phases", "in radians", "phases"),
    "degrees": Holding("Phases", "in degrees", "phases"),
}
LAYOUTS = {
    COLUMNS: ("Columns", "one per channel"),
    ROWS: ("Rows", "one per channel"),
    LONG: ("Long", "time, name, value"),
}
MOST_OPTIONS = 50


def recording_preview(table: Table, account: Account) -> Preview:
    """The table's four corners, with the times and the values marked once it is known where they stand."""
    count = len(table.rows)
    in_rows = account.layout == ROWS
    time_rows, time_places = (account.time_at, []) if in_rows else ([], account.time_at)
    start = account.rows[0] if account.rows else 0
    shown = {*range(start - ROWS_ABOVE, start + FIRST_ROWS - 1), *time_rows, *range(count - 2, count)}
    indices = sorted(index for index in shown if 0 <= index < count)
    width = max(len(table.rows[index]) for index in indices)
    first = {*range(min(width, CELLS - 2)), *time_places, *account.places[:1]}
    places = with_gaps(sorted(first | {width - 1}))
    rows: list[PreviewRow] = []
    for index in with_gaps(indices):
        if index is None:
            rows.append(gap_row(places))
            continue
        has_values = index in account.rows
        has_times = index in time_rows
        is_read = has_values or has_times or not account.rows
        timing = [place in account.places if has_times else has_values and place in time_places for place in places]
        valued = [bool(account.layout) and has_values and place in account.places for place in places]
        rows.append(
            {
                "line": str(table.lines[index] or ""),
                "role": "header" if index == account.header else "values" if is_read else "skipped",
                "cells": ["…" if at is None else written_cells(table.rows[index], [at])[0] for at in places],
                "marked": [is_value and not is_time for is_value, is_time in zip(valued, timing, strict=True)],
                "timing": timing,
            }
        )
    return {"rows": rows, "picks": []}


def recording_choices(file: Upload, account: Account) -> UploadReport:
    """What the visitor has asked for counts as chosen, or else what the file has shown."""
    times = {"": "As the file shows"} | _options(account.times) | {NO_TIME: "None: use the interval"}
    values = {"": "As the file shows"} | _options(account.values) if len(account.values) > 1 else {}
    return {
        "layouts": choices(LAYOUTS, file.get("layout") or account.layout),
        "times": _menu(times, file.get("time") or account.time or ""),
        "values": _menu(values, file.get("values") or ""),
    }


def holding_choices(chosen: str | None) -> list[Choice]:
    return choices({name: (one.label, one.detail) for name, one in HOLDINGS.items()}, chosen)


def _options(labels: list[str]) -> dict[str, str]:
    return {label: shortened(label) for label in labels[:MOST_OPTIONS]}


def _menu(labels: dict[str, str], chosen: str) -> list[Choice]:
    return choices({value: (label, "") for value, label in labels.items()}, chosen)
