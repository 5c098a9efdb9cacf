"""What the dialog shows of a file before anything changes."""

import numpy as np

from kscore.files.columns import Column
from kscore.files.sheet import cell_at
from kscore.support import Floats

from ..messages import PreviewRow

ROWS, CELLS, LETTERS, BINS = 6, 7, 24, 30


def first_rows(column: Column, marked: bool = True) -> list[PreviewRow]:
    """From the header on, and far enough to the right to show the column."""
    sheet, top = column.sheet, max(column.rows.start - 1, 0)
    left = max(column.places.start + 2 - CELLS, 0)
    rows = {index: sheet.rows[index][left : left + CELLS] for index in range(top, min(top + ROWS, len(sheet.rows)))}
    width = max(map(len, rows.values()))
    return [
        {
            "line": sheet.lines[index],
            "cells": [cell_at(cells, i)[:LETTERS] for i in range(width)],
            "marked": [marked and index in column.rows and left + i in column.places for i in range(width)],
        }
        for index, cells in rows.items()
    ]


def histogram(values: Floats) -> tuple[list[int], str, str]:
    low, high = values.min(), values.max()
    bins = ((values - low) / (high - low) * BINS).astype(int).clip(0, BINS - 1)
    return np.bincount(bins, minlength=BINS).tolist(), f"{low:.6g}", f"{high:.6g}"
