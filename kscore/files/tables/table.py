"""Whatever a file holds, as rows of text cells."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from kscore.files.tables.cells import Stored

Cells = Sequence[str]

PREAMBLE = 200  # lines allowed for titles and headers, and cells by which a series is judged
MOST_TABLES = 200
# Stands for a cell that exists and holds nothing. Unlike a blank line, that is a missing value.
EMPTY = '""'


@dataclass(frozen=True)
class StoredArray(Sequence[Any]):
    """Rows or cells in an array, below any rows of text. Numbers become text only when they are looked at."""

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
        return as_cells(item) if item.ndim else Stored.of(item.item())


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

    @property
    def may_slip(self) -> bool:
        """Whether one separator too many or too few moves the cells after it."""
        return self.separator not in ("", "\n")

    def place(self, row: int) -> str:
        return f"{self.row_word} {self.lines[row]}"

    def beginning(self, row: int) -> str:
        return " ".join(filter(None, self.rows[row][:20]))[:40]

    def follows_gap(self, row: int) -> bool:
        return 0 < row < len(self.rows) and self.lines[row] > self.lines[row - 1] + 1

    def column(self, rows: Sequence[int], place: int) -> Cells:
        return self.cells(rows, range(place, place + 1))

    def along(self, row: int, places: range) -> Cells:
        cells = self.cells([row], places)
        return cells if len(cells) == len(places) else [*cells, *[""] * (len(places) - len(cells))]

    def cells(self, rows: Sequence[int], places: range) -> Cells:
        """Those at `places` in each of the rows, line by line."""
        grid = self.rows
        first = places.start
        if isinstance(grid, StoredArray) and rows and rows[-1] >= len(grid.above) and first < grid.array.shape[1]:
            split = bisect_left(rows, len(grid.above))
            below = grid.array[as_indices(rows[split:]) - len(grid.above), first : places.stop]
            return as_cells(below.ravel(), self.cells(rows[:split], places))
        if len(places) > 1:
            return [cell for row in rows for cell in grid[row][first : places.stop]]
        return [cells[first] if first < len(cells) else "" for cells in map(grid.__getitem__, rows)]

    def uneven(self, rows: Sequence[int], length: int) -> list[int]:
        """Those of the rows that have another number of cells. An array's first row stands for all."""
        grid = self.rows
        if isinstance(grid, StoredArray):
            rows = rows[: bisect_left(rows, len(grid.above)) + 1]
        return [row for row in rows if len(grid[row]) != length]

    def only(self, rows: Sequence[int], width: int | None = None, header: Sequence[Cells] = ()) -> "Table":
        """Those rows, cut off at the width, below any header. That gets the line 0."""
        grid: Any = self.rows
        split = bisect_left(rows, len(grid.above)) if isinstance(grid, StoredArray) else len(rows)
        kept: Any = [*header, *(grid[row][:width] for row in rows[:split])]
        if split < len(rows):
            kept = StoredArray(grid.array[as_indices(rows[split:]) - len(grid.above), :width], kept)
        return replace(self, rows=kept, lines=[0] * len(header) + [self.lines[row] for row in rows])


def as_cells(array: np.ndarray, above: Cells = ()) -> Cells:
    """An array of objects holds text, which takes less room and time there than in a tuple for each row."""
    return [*above, *array.tolist()] if array.dtype == object else StoredArray(array, above)


def as_indices(rows: Sequence[int]) -> np.ndarray:
    return np.arange(rows.start, rows.stop, rows.step) if isinstance(rows, range) else np.asarray(rows, int)


def cell_at(cells: Cells, index: int) -> str:
    return cells[index] if index < len(cells) else ""


def filled_length(cells: Cells) -> int:
    return next((index + 1 for index in reversed(range(len(cells))) if cells[index]), 0)


def is_blank(cell: str) -> bool:
    return cell in ("", EMPTY)
