"""Whatever a file holds, as rows of text cells."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from kscore.errors import InputError
from kscore.files.tables.cells import Stored

Cells = Sequence[str]

# Lines allowed for titles and headers, also when a file is refused by its length alone.
PREAMBLE = 200
MOST_TABLES = 200
# Stands for a cell that exists and holds nothing. Unlike a blank line, that is a missing value.
EMPTY = '""'


class TableTooLarge(InputError):
    """For a reader that states its limits in its own terms."""


@dataclass(frozen=True)
class StoredArray(Sequence[Any]):
    """Rows or cells that a file stored as an array, below any rows of text. They become text only when looked at."""

    array: np.ndarray
    above: Sequence[Any] = ()

    def __len__(self) -> int:
        return len(self.above) + len(self.array)

    def __getitem__(self, index: Any) -> Any:
        chosen = range(len(self))[index]
        if isinstance(chosen, range):
            return [self[i] for i in chosen]
        if chosen < len(self.above):
            return self.above[chosen]
        item = self.array[chosen - len(self.above)]
        return StoredArray(item) if item.ndim else Stored.of(item.item())


@dataclass(frozen=True)
class Table:
    """`rows` leaves out the blank ones, and `lines` gives each row's number in the file."""

    name: str
    rows: Sequence[Cells]
    lines: Sequence[int]
    row_word: str = "Line"
    separator: str = ""  # if it was text
    quoted: bool = False  # whether its first line has quotes
    last_comment: str = ""  # above the data, where np.savetxt puts its header
    is_variable: bool = False
    hidden: bool = False
    comments: Sequence[tuple[int, str]] = ()  # whole lines of them, with their numbers
    ends_whole: bool = True  # or it is a text without a last line break
    settings: Mapping[str, Any] = field(default_factory=dict)  # truth values beside it in a JSON file

    def place(self, row: int) -> str:
        return f"{self.row_word} {self.lines[row]}"

    def follows_gap(self, row: int) -> bool:
        return row > 0 and self.lines[row] > self.lines[row - 1] + 1

    def cells(self, rows: Sequence[int], places: range) -> Cells:
        """Those at `places` in each of the rows, line by line."""
        grid, first, stop = self.rows, places.start, places.stop
        if isinstance(grid, StoredArray) and rows and rows[-1] >= len(grid.above):
            split = bisect_left(rows, len(grid.above))
            numbers = grid.array[np.array(rows[split:]) - len(grid.above), first:stop]
            if numbers.size or not split:
                return StoredArray(numbers.ravel(), self.cells(rows[:split], places))
        if len(places) > 1:
            return [cell for row in rows for cell in grid[row][first:stop]]
        return [cells[first] if first < len(cells) else "" for cells in map(grid.__getitem__, rows)]


def cell_at(cells: Cells, index: int) -> str:
    return cells[index] if index < len(cells) else ""


def check_shape(rows: int, columns: int, most: int, name: str, allowance: int = PREAMBLE) -> None:
    if max(rows, columns) > most + allowance:
        raise TableTooLarge(f"{name} holds more than the limit of {most:,} values.")
    if rows * columns > most_cells(most):
        raise TableTooLarge(f"{name} spans more than the limit of {most_cells(most):,} cells: keep only what you need.")


def most_cells(most: int) -> int:
    return max(5 * most, 2_000_000)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" if count == 1 else f"{count:,} {noun}s"


def listed(items: Sequence[object], most: int = 8) -> str:
    shown = ", ".join(repr(item[:40]) if isinstance(item, str) else str(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"
