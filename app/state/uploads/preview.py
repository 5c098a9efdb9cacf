"""The table as it was read, and what a click on it would choose instead."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from kscore.errors import whole
from kscore.files.tables import MOST_TABLES, Account, Reader, Table, as_indices, as_written, cell_at, is_blank
from kscore.support import Mask

from ...messages import Choice, Preview, PreviewRow, Upload, UploadReport

ROWS_ABOVE = 3
FIRST_ROWS = 5
LAST_ROWS = 4
CELLS = 60
HEADERS = 20
LETTERS = 24
MOST_LETTERS = 2000
AS_SHOWN = "As the file shows"


def stated(file: Upload, *keys: str) -> dict[str, Any]:
    """The visitor's choices that every reader takes, and those with these keys."""
    options: dict[str, Any] = {key: text_of(file, key) for key in ("header", "rows", "decimal", *keys)}
    columns = text_of(file, "columns")
    options["columns"] = text_of(file, "values") or (columns and columns.split(","))
    return options | {"sheet": whole("sheet", file["sheet"], 1, MOST_TABLES) if file.get("sheet") else None}


def text_of(file: Upload, key: str) -> str | None:
    return str(file.get(key) or "")[:MOST_LETTERS].strip() or None


@contextmanager
def previewing(reader: Reader, report: UploadReport, pick: Callable[[int], str]) -> Iterator[None]:
    """Adds the table to the report, however far reading gets. `pick` gives what a click on a column chooses."""
    try:
        yield
    finally:
        if tables := reader.tables:
            sheet = reader.account.sheet
            table = tables[sheet or 0]
            sheets = {i: (shortened(x.name) or f"Table {i}", "hidden" * x.hidden) for i, x in enumerate(tables, 1)}
            report["sheets"] = choices(sheets if len(tables) > 1 else {}, None if sheet is None else sheet + 1)
            report["headers"] = _headers(table, reader.request.header)
            report["table"] = _table(table, reader.account, pick)


def _table(table: Table, account: Account, pick: Callable[[int], str]) -> Preview:
    """The first and the last rows, and any others that show where the data begin and end."""
    lines = as_indices(table.lines)
    read = as_indices((account.table or table).lines)
    in_rows = account.taken.get("layout") == "rows"
    is_data = np.isin(lines, read[as_indices(account.rows)])
    is_time = np.isin(lines, read[list(account.time_at)] if in_rows else [])
    is_used = is_data | is_time if is_data.any() else np.ones(lines.size, bool)
    first, last = np.flatnonzero(is_used)[[0, -1]]
    indices = _shown(lines.size, *range(first - ROWS_ABOVE, first + FIRST_ROWS), last, *range(lines.size)[-LAST_ROWS:])
    width = max(len(table.rows[index]) for index in indices if index is not None)
    places = _shown(width, *range(CELLS), *account.places[:1], width - 1)
    rows: list[PreviewRow] = []
    for index in indices:
        if index is None:
            rows.append({"line": "⋮", "role": "gap", "cells": [""] * len(places), "marked": []})
            continue
        is_header = account.header is not None and lines[index] == read[account.header]
        timing = account.places if is_time[index] else account.time_at if is_data[index] and not in_rows else ()
        cells = ["…" if at is None else as_written(cell_at(table.rows[index], at)) for at in places]
        rows.append(
            {
                "line": str(lines[index] or ""),
                "role": "header" if is_header else "values" if is_used[index] else "skipped",
                "cells": ["" if is_blank(cell) else shortened(cell) for cell in cells],
                "marked": [bool(is_data[index]) and at in account.places and at not in timing for at in places],
                "timing": [at in timing for at in places],
                "pick": toggled(is_used, index, lines),
            }
        )
    return {"rows": rows, "picks": ["" if at is None else pick(at) for at in places]}


def _shown(count: int, *wanted: int) -> list[int | None]:
    """With None wherever some are left out."""
    shown: list[int | None] = []
    for index in sorted({index for index in wanted if 0 <= index < count}):
        shown += [index] if index == 0 or index - 1 in shown else [None, index]
    return shown


def _headers(table: Table, chosen: object) -> list[Choice]:
    lines = {table.lines[row]: table.beginning(row) for row in range(len(table.rows))[:HEADERS]}
    labels = {
        str(line): f"{line}: {shortened(text)}" for line, text in sorted([*lines.items(), *table.comments])[:HEADERS]
    }
    return menu({"0": "None"} | {line: label for line, label in labels.items() if line != "0"}, chosen)


def toggled(chosen: Mask, index: int, numbers: np.ndarray) -> str:
    """The chosen numbers as spans such as 2:10,12, once the one at this index has changed sides."""
    flags = chosen ^ (np.arange(chosen.size) == index)
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
    spans = ",".join(":".join(map(str, dict.fromkeys(ends))) for ends in numbers[edges - np.arange(2)][:MOST_LETTERS])
    return spans if len(spans) <= MOST_LETTERS else ""


def toggled_column(places: Sequence[int], place: int) -> str:
    numbers = np.arange(max([place, *places]) + 1)
    return toggled(np.isin(numbers, places), place, numbers + 1)


def menu(labels: Mapping[str, str], chosen: object) -> list[Choice]:
    return choices({value: (label, "") for value, label in ({"": AS_SHOWN} | dict(labels)).items()}, chosen or "")


def choices(words: Mapping[Any, tuple[str, str]], chosen: object) -> list[Choice]:
    return [
        {"value": x, "label": label, "detail": detail, "chosen": x == chosen} for x, (label, detail) in words.items()
    ]


def shortened(text: str) -> str:
    return text if len(text) <= LETTERS else text[: LETTERS - 1] + "…"
