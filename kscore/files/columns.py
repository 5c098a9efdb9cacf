"""The series of values that a sheet offers: its columns, its rows, or one wrapped vector."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kscore.errors import InputError
from kscore.files import names
from kscore.files.footers import find_stop
from kscore.files.headers import SAMPLED_ROWS, Head, find_head, is_damaged_value
from kscore.files.numbers import is_missing, is_number, is_quantity, rough_value
from kscore.files.sheet import PREAMBLE, Cells, Sheet, cell_at
from kscore.files.units import ALONE
from kscore.support import Floats

# Begins like a decimal number, and is no date.
NEARLY_NUMBER = re.compile(r"\W{0,2}\d+[.,]\d+(?![.\d])")
NARROWEST_WRAP = 4


@dataclass(frozen=True)
class Column:
    """The cells at `places` in each of the sheet's `rows`. It may be a row, or a block read line by line."""

    name: str
    position: int
    header: str
    sheet: Sheet
    rows: range
    places: range
    footer: range = range(0)

    @cached_property
    def cells(self) -> list[str]:
        return self.first_cells(len(self.rows))

    def first_cells(self, count: int = SAMPLED_ROWS) -> list[str]:
        """Those in the first `count` rows."""
        rows, (first, stop) = (
            self.sheet.rows[self.rows.start : self.rows.stop][:count],
            (self.places.start, self.places.stop),
        )
        if len(self.places) > 1:
            return [cell for cells in rows for cell in cells[first:stop]]
        if any(ALONE.fullmatch(cell_at(cells, stop)) for cells in rows[:SAMPLED_ROWS]) and self._has_unit_column(rows):
            return [_with_unit(cell_at(cells, first), cell_at(cells, stop)) for cells in rows]
        return [cells[first] if first < len(cells) else "" for cells in rows]

    def place(self, index: int) -> str:
        row, cell = divmod(index, len(self.places))
        where = self.sheet.place(self.rows[row])
        return f"{where}, cell {self.places[cell] + 1}" if len(self.places) > 1 else where

    @cached_property
    def sample(self) -> Floats:
        return np.array([rough_value(cell) for cell in self.first_cells()[:SAMPLED_ROWS]])

    @property
    def is_index(self) -> bool:
        counts = self.sample[0] in (0, 1) and (np.diff(self.sample) == 1).all()
        return bool((counts and not names.FREQUENCY.search(self.header)) or names.INDEX.fullmatch(self.header))

    def _has_unit_column(self, rows: Sequence[Cells]) -> bool:
        """As opposed to labels, a few of which happen to read "d" or "h"."""
        beside = [cell_at(cells, self.places.stop) for cells in rows[:SAMPLED_ROWS]]
        return all(ALONE.fullmatch(cell) or is_missing(cell) for cell in beside)


def _with_unit(value: str, unit: str) -> str:
    return f"{value} {unit}" if is_number(value) and not is_missing(unit) else value


def find_columns(sheet: Sheet, prefix: str = "", may_wrap: bool = True) -> list[Column]:
    """Every series that holds numbers or is named as if it did. `prefix` goes before each name."""
    head = find_head(sheet)
    if head is None:
        return []
    if may_wrap and (wrapped := _wrapped_vector(sheet, head, prefix)):
        return [wrapped]
    stop = find_stop(sheet, head)
    body, footer = range(head.start, stop), range(stop, len(sheet.rows))
    if len(body) == 1 or len(body) < len(head.usual):
        across = [_row_series(sheet, head, row, footer, prefix) for row in body]
        if _runs_across(across, head):
            return across
    width = max(map(len, sheet.rows[head.start : stop]))
    if width > 1 == len(sheet.rows[head.start]) == len(head.usual):
        _check_one_to_a_line(sheet, body)
    columns = []
    for i in range(min(max(width, len(head.titles)), SAMPLED_ROWS)):
        title = "" if head.numbered else cell_at(head.titles, i)
        column = Column(prefix + (title or f"column {i + 1}"), i + 1, title, sheet, body, range(i, i + 1), footer)
        if i in head.usual or (i < width and names.names_the_values(title)) or _is_mostly_values(column):
            columns.append(column)
    return columns


def _check_one_to_a_line(sheet: Sheet, body: range) -> None:
    for row in body:
        if any(cell and not ALONE.fullmatch(cell) for cell in sheet.rows[row][1:]):
            raise InputError(f"{sheet.place(row)} has more cells than the others: keep one value to a line.")


def _is_mostly_values(column: Column) -> bool:
    cells = column.first_cells()
    values = sum(is_quantity(cell) or bool(NEARLY_NUMBER.match(cell)) for cell in cells)
    return values > 0 and 2 * (values + sum(map(is_missing, cells))) > len(cells)


def _runs_across(rows: list[Column], head: Head) -> bool:
    named_above = sum(map(names.names_the_values, head.titles))
    if len(rows) == 1:  # unless it is one oscillator, with its period among other things
        return not (len(head.titles) > 1 and named_above == 1 and not names.names_the_values(head.titles[0]))
    if not named_above and any(names.names_the_values(row.header) for row in rows):
        return True
    return len(rows) < 4 and (rows[0].is_index or (not head.titles and len(head.usual) > 2 * len(rows)))


def _row_series(sheet: Sheet, head: Head, row: int, footer: range, prefix: str) -> Column:
    cells, position = sheet.rows[row], row - head.start + 1
    filled = [i for i, text in enumerate(cells) if text]
    first = cells[filled[0]]
    title = "" if is_quantity(first) or is_damaged_value(first) else first
    indexed = len(head.titles) == len(cells) > 2 and not head.titles[0] and all(head.titles[1:])
    start = 1 if indexed else filled[0] + bool(title and len(filled) > 1)
    # Under a header, an empty cell at the end is a missing value.
    stop = max(filled[-1] + 1, len(cells) * (len(head.titles) == len(cells) and bool(head.titles[-1])))
    return Column(
        prefix + (title or f"row {position}"), position, title, sheet, range(row, row + 1), range(start, stop), footer
    )


def _is_value(cell: str) -> bool:
    return is_number(cell) or (cell != "" and is_missing(cell))


def _wrapped_vector(sheet: Sheet, head: Head, prefix: str) -> Column | None:
    """Full lines of numbers and a short last one, as a program breaks a long vector."""
    start = head.start
    while start and _is_value(sheet.rows[start - 1][0]) and not head.numbered:
        start -= 1
    rows, titles = sheet.rows[start:], sheet.rows[start - 1] if start else ()
    width = len(rows[0]) - (not rows[0][-1])  # each line may end in a comma
    if sheet.row_word != "Line" or width < NARROWEST_WRAP or len(rows[-1]) >= width or len(titles) >= width:
        return None
    if any(len(cells) != len(rows[0]) for cells in rows[:-1]) or not all(
        _is_value(cell) for cells in rows for cell in cells[:width]
    ):
        return None
    block = np.array([[rough_value(cell) for cell in cells[:width]] for cells in rows[:-1][:PREAMBLE]])
    counting = len(rows) > 2 and (np.diff(block[:, 0]) == 1).all()
    if counting or (len(block) > 1 and block.mean(axis=0).var() > 25 * block.var(axis=0).mean()):
        return None  # a table whose last row lacks a cell
    title = " ".join(titles)
    return Column(prefix + (title or "the vector"), 1, title, sheet, range(start, len(sheet.rows)), range(width))
