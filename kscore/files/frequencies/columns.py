"""The series of values that a table offers: its columns, its rows, or one wrapped vector."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kscore.errors import InputError
from kscore.files.frequencies import names
from kscore.files.frequencies.alignment import lined_up
from kscore.files.frequencies.footer import find_stop
from kscore.files.tables.cells import is_missing, is_number, is_quantity, rough_value
from kscore.files.tables.head import SAMPLED_COLUMNS, Head, filled_length, find_head, is_damaged_value
from kscore.files.tables.table import PREAMBLE, Cells, Table, cell_at
from kscore.files.tables.units import ALONE
from kscore.files.tables.values import rough_values
from kscore.support import Floats

# Begins like a decimal number, and is no date.
NEARLY_NUMBER = re.compile(r"\W{0,2}\d+[.,]\d+(?![.\d])")
NARROWEST_WRAP, MOST_QUANTITIES = 4, 20


@dataclass(frozen=True)
class Column:
    """The cells at `places` in each of the table's `rows`. It may be a row, or a block read line by line."""

    name: str
    position: int
    header: str
    table: Table
    head: Head
    rows: Sequence[int]
    places: range
    footer: range = range(0)
    misfit: str = ""  # between the header and the rows

    @cached_property
    def cells(self) -> Cells:
        cells, beside = self.table.cells(self.rows, self.places), range(self.places.stop, self.places.stop + 1)
        units = self.table.cells(self.rows[:PREAMBLE], beside) if len(self.places) == 1 else []
        # As opposed to labels, a few of which happen to read "d" or "h".
        if any(map(ALONE.fullmatch, units)) and all(ALONE.fullmatch(unit) or is_missing(unit) for unit in units):
            return list(map(_with_unit, cells, self.table.cells(self.rows, beside)))
        return cells

    @cached_property
    def first_cells(self) -> Cells:
        return self.table.cells(self.rows[: PREAMBLE // len(self.places) + 1], self.places[:PREAMBLE])

    @cached_property
    def sample(self) -> Floats:
        return rough_values(self.first_cells)

    @property
    def is_index(self) -> bool:
        counts = self.sample[0] in (0, 1) and (np.diff(self.sample) == 1).all()
        return bool((counts and not names.FREQUENCY.search(self.header)) or names.INDEX.fullmatch(self.header))

    def place(self, index: int) -> str:
        row, cell = divmod(index, len(self.places))
        where = self.table.place(self.rows[row])
        return f"{where}, cell {self.places[cell] + 1}" if len(self.places) > 1 else where


def _with_unit(value: str, unit: str) -> str:
    return f"{value} {unit}" if is_number(value) and not is_missing(unit) else value


def find_columns(table: Table, may_wrap: bool = True) -> list[Column]:
    """Every series that holds numbers or is named as if it did."""
    head = find_head(table, names.names_the_values)
    if head is None:
        return []
    if may_wrap and (wrapped := _wrapped_vector(table, head)):
        return [wrapped]
    stop = find_stop(table, head)
    body, footer = range(head.start, stop), range(stop, len(table.rows))
    if len(body) == 1 or len(body) < len(head.usual):
        across = [_row_series(table, head, row, footer) for row in body]
        if _runs_across(across, head):
            return across
    width = max(len(table.rows[row]) for row in body[:PREAMBLE])
    if len(table.rows[head.start]) == 1 == len(head.usual) and table.separator not in ("", "\n"):
        _check_one_to_a_line(table, body)
    (titles, misfit), columns = lined_up(table, head), []
    for i in range(min(max(width, len(titles)), SAMPLED_COLUMNS)):
        title = cell_at(titles, i)[:PREAMBLE]
        name = f"{title} [{i + 1}]" if title and titles[:SAMPLED_COLUMNS].count(title) > 1 else title
        column = Column(name or f"column {i + 1}", i + 1, title, table, head, body, range(i, i + 1), footer, misfit)
        if i in head.usual or (i < width and names.names_the_values(title)) or _is_mostly_values(column):
            columns.append(column)
    return _by_quantity(columns, width) or columns


def _by_quantity(columns: list[Column], width: int) -> list[Column]:
    """A long table, whose labels say which quantity each row holds, gives one series for each label."""
    values = [column for column in columns if not column.is_index and not names.OTHER_QUANTITY.search(column.header)]
    if any(names.names_the_values(column.header) for column in columns) or not values:
        return []
    table, rows = values[-1].table, values[-1].rows
    for place in sorted(set(range(min(width, MOST_QUANTITIES))) - {column.places.start for column in columns}):
        labels = table.cells(rows, range(place, place + 1))
        kinds = dict.fromkeys(labels)
        if len(kinds) <= min(len(rows) // 2, MOST_QUANTITIES) and 0 < sum(map(names.names_the_values, kinds)) < len(
            kinds
        ):
            chosen = {kind: [row for row, label in zip(rows, labels, strict=True) if label == kind] for kind in kinds}
            return columns + [replace(values[-1], name=x, position=0, header=x, rows=chosen[x]) for x in kinds if x]
    return []


def _check_one_to_a_line(table: Table, body: range) -> None:
    for row in body:
        if any(cell and not ALONE.fullmatch(cell) for cell in table.rows[row][1:]):
            raise InputError(f"{table.place(row)} has more cells than the others: keep one value to a line.")


def _is_mostly_values(column: Column) -> bool:
    cells = column.first_cells
    values = sum(is_quantity(cell) or bool(NEARLY_NUMBER.match(cell)) for cell in cells)
    return values > 0 and 2 * (values + sum(map(is_missing, cells))) > len(cells)


def _runs_across(rows: list[Column], head: Head) -> bool:
    named_above = sum(map(names.names_the_values, head.titles[:SAMPLED_COLUMNS]))
    if len(rows) == 1:  # unless it is one oscillator, with its period among other things
        return not (len(head.titles) > 1 and named_above == 1 and not names.names_the_values(head.titles[0]))
    if not named_above and any(names.names_the_values(row.header) for row in rows):
        return True
    return len(rows) < 4 and (rows[0].is_index or (not head.titles and len(head.usual) > 2 * len(rows)))


def _row_series(table: Table, head: Head, row: int, footer: range) -> Column:
    cells, position = table.rows[row], row - head.start + 1
    (begin, first), end = next((i, text) for i, text in enumerate(cells) if text), filled_length(cells)
    title = "" if is_quantity(first) or is_damaged_value(first) else first
    indexed = len(head.titles) == len(cells) > 2 and not head.titles[0] and all(head.titles[1:])
    start = 1 if indexed else begin + bool(title and end > begin + 1)
    # Under a header, an empty cell at the end is a missing value.
    stop = len(cells) if len(head.titles) == len(cells) and head.titles[-1] else end
    return Column(
        title or f"row {position}", position, title, table, head, range(row, row + 1), range(start, stop), footer
    )


def _is_value(cell: str) -> bool:
    return is_number(cell) or (cell != "" and is_missing(cell))


def _wrapped_vector(table: Table, head: Head) -> Column | None:
    """Full lines of numbers and a short last one, as a program breaks a long vector."""
    if table.row_word != "Line":
        return None
    start = head.start
    while start and _is_value(table.rows[start - 1][0]) and not head.numbered:
        start -= 1
    rows, titles = table.rows[start:], table.rows[start - 1] if start else ()
    width = len(rows[0]) - (not rows[0][-1])  # each line may end in a comma
    if width < NARROWEST_WRAP or len(rows[-1]) >= width or len(titles) >= width:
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
    return Column(title or "the vector", 1, title, table, head, range(start, len(table.rows)), range(width))
