"""Checks of the values themselves: whether they can be one frequency for each oscillator."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from kscore.errors import InputError
from kscore.files.frequencies import names
from kscore.files.frequencies.columns import Column
from kscore.files.tables import PREAMBLE, Cells, are_alike, is_ramp, numbers_among
from kscore.files.tables.footer import last_digit, statistics_equal_to
from kscore.support import Floats

SHORTEST_SERIES = 24  # rows, for one to be known by its smoothness
LAST_ROWS = 3


def value_doubts(column: Column, values: Floats, others: list[Column]) -> Iterator[str]:
    """`values` has NaN for the missing ones. `others` stand beside the column."""
    if column.header.startswith(names.OWN_TITLES):  # whatever their pattern, each belongs to an oscillator
        return
    labels = _labels(column)
    yield _summary(column, values, labels) or _outlier(column, values)
    if _is_time_series(values[: 10 * PREAMBLE]) or any(map(_is_clock, _beside(column))):
        yield (
            f"{column.name[:40]!r} looks like a time series: these may be readings of one signal, not oscillators. "
            "A recording of several is for ks.read_signals or kscore fit."
        )
    for other in others:
        if any(_is_even(x) and _are_counts(y) for x, y in ((column, other), (other, column)) if not x.is_index):
            yield f"{column.name[:40]!r} and {other.name[:40]!r} look like a histogram: list each oscillator instead."
    for label, cells in _beside(column):
        if not names.names_the_values(column.header) and _mixes_quantities(column.sample, cells):
            yield f"The values differ widely by {label or 'label'!r}: they may be different quantities."
    if column.table.row_word == "Item" and labels and not column.header and not are_alike(labels):
        yield f"The file holds no list, so its entries, such as {labels[0][:40]!r}, were read as oscillators."


def refuse_settings(column: Column, name: str) -> None:
    labels = _labels(column)
    settings = [label for label in dict.fromkeys(labels) if names.SETTING.fullmatch(label)]
    if len(settings) > max(1, len(labels) / 3) and not names.names_the_values(column.header):
        raise InputError(f"{name} holds single settings, such as {' and '.join(settings[:2])}, and no list of values.")


def changes_slowly(values: Floats) -> bool:
    """Whether it rises and falls in small steps. Sorted values only do one of the two."""
    known = values[np.abs(values) < 1e100]
    if known.size < SHORTEST_SERIES:
        return False
    steps = np.diff(known)
    return bool(steps.var() < 0.5 * known.var() and 0.15 < (steps > 0).mean() < 0.85)


def _is_time_series(values: Floats) -> bool:
    """Values that are listed group by group change slowly too, but their small steps do not add up."""
    known = values[np.abs(values) < 1e100]
    if not changes_slowly(known):
        return False
    near, far = (np.sort(np.abs(known[lag:] - known[:-lag]))[: known.size * 3 // 4].mean() for lag in (1, 4))
    return bool(far > 1.5 * near and np.abs(np.diff(known)).max() < 0.35 * np.ptp(known))


def _beside(column: Column) -> Iterator[tuple[str, Cells]]:
    """The title and the first cells of each column of words or of times."""
    for place in range(min(column.parts.width, 10) if len(column.places) == 1 else 0):
        title = column.parts.title(place)
        if place not in column.places and (place not in column.parts.valued or names.TIME.fullmatch(title)):
            yield title[:40], column.table.column(column.rows[: len(column.sample)], place)


def _labels(column: Column) -> Cells:
    return next((cells for _, cells in _beside(column) if cells[0]), [])


def _is_clock(beside: tuple[str, Cells]) -> bool:
    title, cells = beside
    order = [(len(cell.partition(".")[0]), cell) for cell in cells]
    return len(title) > 1 and bool(names.TIME.fullmatch(title)) and len(cells) > 5 and order == sorted(set(order))


def _is_even(column: Column) -> bool:
    return is_ramp(numbers_among(column.first_cells), 0.02) and len(column.first_cells) > 3


def _are_counts(column: Column) -> bool:
    return all(map(str.isdigit, column.first_cells)) and not column.is_index and not _is_even(column)


def _mixes_quantities(values: Floats, labels: Cells) -> bool:
    kinds = set(labels)
    if not 1 < len(kinds) <= len(labels) / 2 or not (np.abs(values) < 1e100).all():
        return False
    groups = [values[np.array(labels) == kind] for kind in kinds]
    sizes = [abs(group.mean()) for group in groups]
    return max(sizes) > 3 * min(sizes) and max(sizes) - min(sizes) > 4 * max(group.std() for group in groups)


def _summary(column: Column, values: Floats, labels: Cells) -> str:
    """About last values that equal a statistic of the rest, unless labels such as c1, c2 make them oscillators."""
    numbered = labels and are_alike(labels) and values.size > 3
    for index in range(max(values.size - LAST_ROWS, 3), values.size) if not numbered else ():
        rest, cell = values[:index], column.cells[index]
        found = sorted(statistics_equal_to(cell, rest) & {"mean", "deviation", "count"})
        # Otherwise it could well be chance.
        if found and last_digit(cell) < 0.15 * np.nanstd(rest) and (found != ["count"] or rest[0] % 1):
            return f"{column.place(index)}: {cell} was read as a value, but equals the {found[0]} of those above it."
    if column.cells[0] == str(values.size - 1) and values.size > 2 and (values[1:50] % 1).any():
        return f"{column.place(0)}: {column.cells[0]} was read as a value, but may be the count of the others."
    return ""


def _outlier(column: Column, values: Floats) -> str:
    """A few values that lie many times further out than all the rest. A heavy tail thins out by degrees."""
    known = np.flatnonzero(np.abs(values) < 1e300)
    distances = np.abs(values[known] - np.median(values[known])) if known.size > 3 else np.zeros(0)
    levels = np.unique(distances)[::-1][:6]
    for far, near in pairwise(levels):
        heavy = known.size < 8 or near > 10 * np.median(distances)
        if near and far > (30 if heavy else 6) * near and 3 * (distances >= far).sum() <= known.size:
            index, count = int(known[distances.argmax()]), int((distances >= far).sum())
            more = f", as do {count - 1:,} more" if count > 1 else ""
            return (
                f"{column.place(index)}: {column.cells[index][:40]} lies far from the other values{more}. "
                "If it stands for a missing one, write NA."
            )
    return ""
