"""The series of values that a table offers: its columns, its rows, or one wrapped vector."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kscore.errors import InputError
from kscore.files.frequencies import names
from kscore.files.tables import (
    ALONE,
    CLOCK_TIME,
    PREAMBLE,
    STAMP,
    Cells,
    Options,
    Parts,
    Table,
    Vocabulary,
    content_of,
    filled_length,
    find_parts,
    is_counter,
    is_damaged_value,
    is_missing,
    is_number,
    is_quantity,
    rough_values,
    under_numbers,
)
from kscore.support import Floats

# Begins like a decimal number, and is no date.
NEARLY_NUMBER = re.compile(r"\W{0,2}\d+[.,]\d+(?![.\d])")
NARROWEST_WRAP = 4
MOST_QUANTITIES = 20
MOST_COLUMNS = 1000
WORDS = Vocabulary(names.names_the_values, lambda title, cells: names.names_a_quantity(title))


@dataclass(frozen=True)
class Column:
    """The cells at `places` in each of the table's `rows`. It may be a row, or a block read line by line."""

    name: str
    position: int
    header: str
    parts: Parts
    rows: Sequence[int]
    places: range

    @property
    def table(self) -> Table:
        return self.parts.table

    @cached_property
    def cells(self) -> Cells:
        cells = self.table.cells(self.rows, self.places)
        units = self.table.column(self.rows[:PREAMBLE], self.places.stop) if len(self.places) == 1 else []
        # As opposed to labels, a few of which happen to read "d" or "h".
        if any(map(ALONE.fullmatch, units)) and all(ALONE.fullmatch(unit) or is_missing(unit) for unit in units):
            return list(map(_with_unit, cells, self.table.column(self.rows, self.places.stop)))
        return cells

    @cached_property
    def first_cells(self) -> Cells:
        return self.table.cells(self.rows[: PREAMBLE // len(self.places) + 1], self.places[:PREAMBLE])

    @cached_property
    def sample(self) -> Floats:
        return rough_values(self.first_cells)

    @property
    def is_index(self) -> bool:
        counts = is_counter(filter(None, self.first_cells)) and not names.FREQUENCY.search(self.header)
        return bool(counts or names.INDEX.fullmatch(self.header))

    def place(self, index: int) -> str:
        row, cell = divmod(index, len(self.places))
        where = self.table.place(self.rows[row])
        return f"{where}, cell {self.places[cell] + 1}" if len(self.places) > 1 else where


def _with_unit(value: str, unit: str) -> str:
    return f"{value} {unit}" if is_number(value) and not is_missing(unit) else value


def find_series(table: Table, options: Options, may_wrap: bool) -> list[Column]:
    """Every series that holds numbers or is named as if it did."""
    parts = find_parts(table, options, WORDS)
    if parts is None:
        return []
    if may_wrap and (wrapped := _wrapped_vector(parts)):
        return [wrapped]
    parts = replace(under_numbers(parts), titles=()) if parts.is_numbered else parts
    rows = parts.rows
    if len(rows) < max(parts.width - len(parts.labelled), 2):
        across = [_row_series(parts, row) for row in rows]
        if _runs_across(across, parts):
            return across
    if parts.width == 1 and table.may_slip:
        _check_one_to_a_line(parts)
    width = max(len(parts.table.rows[row]) for row in rows[:PREAMBLE])
    titles = parts.titles[:MOST_COLUMNS]
    columns = []
    for i in range(min(width, MOST_COLUMNS)):
        title = parts.title(i)[:PREAMBLE]
        name = f"{title} [{i + 1}]" if title and titles.count(title) > 1 else title
        columns.append(Column(name or f"column {i + 1}", i + 1, title, parts, rows, range(i, i + 1)))
    numeric = [column for column in columns if names.names_the_values(column.header) or _holds_numbers(column)]
    numeric = numeric or [column for column in columns if any(map(CLOCK_TIME.fullmatch, column.first_cells))]
    return _by_quantity(numeric, width) or numeric


def _by_quantity(columns: list[Column], width: int) -> list[Column]:
    """A long table, whose labels say which quantity each row holds, gives one series for each label."""
    values = [column for column in columns if not column.is_index and not names.OTHER_QUANTITY.search(column.header)]
    if any(names.names_the_values(column.header) for column in columns) or not values:
        return []
    rows = values[-1].rows
    for place in sorted(set(range(min(width, MOST_QUANTITIES))) - {column.places.start for column in columns}):
        labels = values[-1].table.column(rows, place)
        kinds = dict.fromkeys(labels)
        are_few = len(kinds) <= min(len(rows) // 2, MOST_QUANTITIES)
        if are_few and 0 < sum(map(names.names_the_values, kinds)) < len(kinds):
            chosen = {kind: [row for row, label in zip(rows, labels, strict=True) if label == kind] for kind in kinds}
            return columns + [replace(values[-1], name=x, position=0, header=x, rows=chosen[x]) for x in kinds if x]
    return []


def _check_one_to_a_line(parts: Parts) -> None:
    for row in parts.table.uneven(parts.rows, 1):
        if any(cell and not ALONE.fullmatch(cell) for cell in parts.table.rows[row][1:]):
            raise InputError(f"{parts.table.place(row)} has more cells than the others: keep one value to a line.")


def _holds_numbers(column: Column) -> bool:
    cells = column.first_cells
    values = sum(is_quantity(cell) or bool(NEARLY_NUMBER.match(cell)) for cell in cells)
    is_valued = column.places.start in column.parts.valued and STAMP not in map(content_of, cells)
    return is_valued or (values > 0 and 2 * (values + sum(map(is_missing, cells))) > len(cells))


def _runs_across(rows: list[Column], parts: Parts) -> bool:
    titles = parts.titles[:MOST_COLUMNS]
    named_above = sum(map(names.names_the_values, titles))
    if len(rows) == 1:  # unless it is one oscillator, with its period among other things
        return not (len(titles) > 1 and named_above == 1 and not names.names_the_values(titles[0]))
    if not named_above and any(names.names_the_values(row.header) for row in rows):
        return True
    return len(rows) < 4 and (rows[0].is_index or (not titles and len(parts.valued) > 2 * len(rows)))


def _row_series(parts: Parts, row: int) -> Column:
    cells = parts.table.rows[row]
    position = row - parts.rows.start + 1
    begin, first = next((i, text) for i, text in enumerate(cells) if text)
    end = filled_length(cells)
    titles = () if parts.header is None else parts.table.rows[parts.header]
    title = "" if is_quantity(first) or is_damaged_value(first) else first
    indexed = len(titles) == len(cells) > 2 and not titles[0] and all(titles[1:])
    start = 1 if indexed else begin + bool(title and end > begin + 1)
    # Under a header, an empty cell at the end is a missing value.
    stop = len(cells) if len(titles) == len(cells) and titles[-1] else end
    parts = replace(parts, misfit="")
    return Column(title or f"row {position}", position, title, parts, range(row, row + 1), range(start, stop))


def _is_entry(cell: str) -> bool:
    return is_number(cell) or (cell != "" and is_missing(cell))


def _wrapped_vector(parts: Parts) -> Column | None:
    """Full lines of numbers and a short last one, as a program breaks a long vector."""
    table = parts.table
    start = parts.rows.start
    while start and _is_entry(table.rows[start - 1][0]):
        start -= 1
    titles = table.rows[start - 1] if start else ()
    width = len(table.rows[start]) - (not table.rows[start][-1])  # each line may end in a comma
    if table.row_word != "Line" or width < NARROWEST_WRAP or max(len(table.rows[-1]), len(titles)) >= width:
        return None
    rows = range(start, len(table.rows))
    cells = table.cells(rows, range(width))
    if table.uneven(rows[:-1], len(table.rows[start])) or not all(map(_is_entry, cells)):
        return None
    block = rough_values(cells[: width * min(len(rows) - 1, PREAMBLE)]).reshape(-1, width)
    counting = len(rows) > 2 and (np.diff(block[:, 0]) == 1).all()
    if counting or (len(block) > 1 and block.mean(axis=0).var() > 25 * block.var(axis=0).mean()):
        return None  # a table whose last row lacks a cell
    title = " ".join(titles)
    whole = replace(parts, rows=rows, misfit="", doubt="")
    return Column(title or "the vector", 1, title, whole, rows, range(width))
