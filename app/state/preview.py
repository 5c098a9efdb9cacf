"""What the dialog shows of a file before anything changes."""

import math
from collections.abc import Mapping, Sequence, Sized

import numpy as np

from kscore.files.frequencies.columns import Column
from kscore.files.networks.request import EDGES, MATRIX, SUM, UNWEIGHTED, Request
from kscore.files.networks.source import Account, Source
from kscore.files.tables.cells import as_written, is_missing
from kscore.files.tables.table import EMPTY, Cells, Table, cell_at
from kscore.support import Floats

from ..messages import Choice, Preview, PreviewRow, UploadReport

ROWS_ABOVE = 3
FIRST_ROWS = 5
LAST_ROWS = 4
CELLS = 8
LETTERS = 24
BINS = 30
KINDS = {EDGES: ("Edge list", "an edge in each row"), MATRIX: ("Matrix", "a node in each row")}
DIRECTIONS = {"undirected": ("Undirected", "edges act both ways"), "directed": ("Directed", "edges act one way")}
PARALLELS = {"once": ("Count once", "a repeated edge"), SUM: ("Add up", "repeated edges")}


def table_preview(table: Table, columns: Sequence[Column], chosen: Column | None, skip_missing: bool) -> Preview:
    """The first and the last rows, and any others that show where the values begin and end."""
    own = [column for column in columns if column.table is table]
    guide = chosen or (own[0] if own else None)
    count = len(table.rows)
    body = guide.rows if guide else range(count)
    shown = {*range(body[0] - ROWS_ABOVE, body[0] + FIRST_ROWS), body[-1], *range(count - LAST_ROWS, count)}
    indices = sorted(index for index in shown if 0 <= index < count)
    left = max(guide.places.start + 2 - CELLS, 0) if guide else 0
    places = range(left, min(left + CELLS, max(len(table.rows[index]) for index in indices)))
    rows: list[PreviewRow] = []
    for index in with_gaps(indices):
        if index is None:
            rows.append(gap_row(places))
            continue
        cells = [cell_at(table.rows[index], place) for place in places]
        marked = [bool(chosen and index in chosen.rows and place in chosen.places) for place in places]
        row: PreviewRow = {"line": str(table.lines[index] or ""), "role": "values", "cells": [], "marked": marked}
        lost = skip_missing and sum(marked) == 1 and is_missing(cells[marked.index(True)])
        if guide and guide.head.titles and index == guide.head.start - 1:
            row["role"] = "header"
        elif lost or (index not in body if chosen else guide and not body[0] <= index <= body[-1]):
            row["role"] = "skipped"
        row["cells"] = ["" if cell == EMPTY else shortened(cell) for cell in cells]
        rows.append(row)
    upright = {column.places.start: column.name for column in reversed(own) if len(column.places) == 1}
    return {"rows": rows, "picks": [upright.get(place, "") for place in places]}


def network_preview(table: Table, account: Account) -> Preview:
    """The first and the last rows, with the nodes and the weights marked once it is known where they stand."""
    count = len(table.rows)
    start = account.rows.start
    shown = {*range(start - ROWS_ABOVE, start + FIRST_ROWS + 1), *range(count - 2, count)}
    indices = sorted(index for index in shown if 0 <= index < count)
    places = range(min(CELLS, max((len(table.rows[index]) for index in indices), default=0)))
    rows: list[PreviewRow] = []
    for index in with_gaps(indices):
        if index is None:
            rows.append(gap_row(places))
            continue
        row: PreviewRow = {
            "line": str(table.lines[index] or ""),
            "role": "header" if index == account.header else "skipped" if index < start else "values",
            "cells": written_cells(table.rows[index], places),
            "marked": [index in account.rows and place in account.places for place in places],
        }
        rows.append(row)
    return {"rows": rows, "picks": []}


def network_choices(source: Source, request: Request, account: Account) -> UploadReport:
    """What the visitor has asked for counts as chosen, or else what the file has shown."""
    directed = account.directed if request.directed is None else request.directed
    direction = None if directed is None else "directed" if directed else "undirected"
    weight = UNWEIGHTED if request.ignores_weights or not account.weight else account.weight
    weights = dict.fromkeys([*account.weights[:CELLS], UNWEIGHTED] if account.weights else [], "")
    return {
        "kinds": choices({kind: KINDS[kind] for kind in source.kinds}, account.kind),
        "directions": choices(DIRECTIONS if account.kind else {}, direction),
        "parallels": choices(PARALLELS if account.has_repeats else {}, request.parallel or "once"),
        "weights": choices({key: ("None" if key == UNWEIGHTED else shortened(key), "") for key in weights}, weight),
    }


def sheet_choices(tables: Sequence[Table], shown: Table | None) -> list[Choice]:
    return [
        {
            "value": i,
            "label": shortened(x.name) or f"Table {i}",
            "detail": "hidden" if x.hidden else "",
            "chosen": x is shown,
        }
        for i, x in enumerate(tables if len(tables) > 1 else [], 1)
    ]


def unit_choices(values: Floats | None, unit: str | None) -> list[Choice]:
    """Each with the period that it implies, which is what people can best judge."""
    labels = {"period": "Periods", "hz": "Frequencies in Hz", "angular": "Angular frequencies"}
    details = dict.fromkeys(labels, "")
    if values is not None:
        mean = float((values / values.size).sum())
        details["period"] = f"mean period {mean:.4g}" if values.min() > 0 else "but some are not above 0"
        for name, cycle in ("hz", 1.0), ("angular", math.tau):
            one_sign = values.min() > 0 or values.max() < 0
            details[name] = f"mean {mean:.4g}" + (f", so a period of {cycle / abs(mean):.4g}" if one_sign else "")
    return [{"value": x, "label": labels[x], "detail": details[x], "chosen": x == unit} for x in labels]


def histogram(values: Floats) -> tuple[list[int], str, str]:
    low, high = values.min(), values.max()
    shares = (values / 2 - low / 2) / (high / 2 - low / 2) if high > low else np.full(values.size, 0.5)
    counts = np.bincount((shares * BINS).astype(int).clip(0, BINS - 1), minlength=BINS)
    return counts.tolist(), f"{low:.6g}", f"{high:.6g}"


def choices(words: Mapping[str, tuple[str, str]], chosen: str | None) -> list[Choice]:
    return [
        {"value": x, "label": label, "detail": detail, "chosen": x == chosen} for x, (label, detail) in words.items()
    ]


def gap_row(places: Sized) -> PreviewRow:
    return {"line": "⋮", "role": "gap", "cells": [""] * len(places), "marked": []}


def written_cells(row: Cells, places: Sequence[int]) -> list[str]:
    cells = [as_written(cell_at(row, place)) for place in places]
    return ["" if cell == EMPTY else shortened(cell) for cell in cells]


def shortened(text: str) -> str:
    return text if len(text) <= LETTERS else text[: LETTERS - 1] + "…"


def with_gaps(indices: list[int]) -> list[int | None]:
    """With None wherever some are left out."""
    filled: list[int | None] = []
    for before, index in zip([-1, *indices], indices, strict=False):
        filled += [None, index] if index > before + 1 else [index]
    return filled
