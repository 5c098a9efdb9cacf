"""The parts of a table of numbers: its header, its columns of labels and of values, and its rows of data."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from kscore.files.tables.cells import find_decimal_mark, is_number, to_float
from kscore.files.tables.patterns import BLANK, TEXT, content_of, is_value
from kscore.files.tables.table import PREAMBLE, Cells, Table, cell_at, filled_length
from kscore.files.tables.units import split_unit

# The layout is judged on no more than this, so its cost does not grow with the file.
SAMPLED_ROWS = 80
SAMPLED_PLACES = 60


@dataclass(frozen=True)
class Vocabulary:
    """The titles that a reader expects, and whether it would expect a first title above these cells."""

    is_title: Callable[[str], bool]
    fits: Callable[[str, Cells], bool]


@dataclass(frozen=True)
class Parts:
    """Of the first places in a row, `valued` mostly hold numbers or times, and `labelled` mostly hold words."""

    table: Table
    words: Vocabulary
    rows: range
    width: int
    valued: Sequence[int]
    labelled: Sequence[int]
    header: int | None = None  # the row of the titles, unless they stand in a comment
    titles: Cells = ()
    misfit: str = ""  # between the header and the rows
    doubt: str = ""  # about the rows above the data
    is_stated: bool = False  # whether the user has chosen the rows
    is_numbered: bool = False  # whether the first of the rows may number the columns

    def title(self, place: int) -> str:
        return cell_at(self.titles, place)

    def has_title(self, cells: Cells) -> bool:
        return any(map(self.words.is_title, cells[:PREAMBLE]))

    def place(self, row: int, place: int) -> str:
        return f"{self.table.place(row)}, column {place + 1}"

    def first_cells(self, place: int, most: int = PREAMBLE) -> Cells:
        return self.table.column(self.rows[:most], place)

    def values_in(self, row: int) -> list[str]:
        """The cells that should hold values."""
        cells = self.table.rows[row]
        return [cell_at(cells, place) for place in self.valued]

    def count(self, row: int) -> tuple[int, int]:
        """The values and the words among those."""
        counts = Counter(map(content_of, self.values_in(row)))
        return len(self.valued) - counts[BLANK] - counts[TEXT], counts[TEXT]

    def is_whole(self, row: int) -> bool:
        values, words = self.count(row)
        return 2 * values > len(self.valued) and not words

    def decimal_mark(self) -> str:
        """One for the whole table, so that a column of 1,250 is read as its neighbours are."""
        rows = self.rows[:: len(self.rows) // PREAMBLE + 1]
        places = [(row, place) for row in rows for place in self.valued]
        cells = (split_unit(cell_at(self.table.rows[row], place))[0] for row, place in places)
        return find_decimal_mark(cells, lambda index: self.place(*places[index]), self.table.separator == ";")

    def shows_mark(self, mark: str) -> bool:
        """Whether a cell such as 0.5 leaves no doubt that this is the decimal mark."""
        rows = [*self.rows[:SAMPLED_ROWS], *range(self.rows.stop, len(self.table.rows))]
        cells = (cell for row in rows for cell in self.table.rows[row][:SAMPLED_PLACES])
        return any(is_number(cell) and to_float(cell, "," if mark == "." else ".") is None for cell in cells)

    def footer_note(self) -> str:
        stop = self.rows.stop
        if not (count := len(self.table.rows) - stop):
            return ""
        more = f"and {count - 1} below it were" if count > 1 else "was"
        return f"{self.table.place(stop)} ({self.table.beginning(stop)!r}) {more} left out as a summary or a note."


def find_columns(table: Table, words: Vocabulary, rows: range) -> Parts | None:
    """With all these rows as data. None if they hold no numbers."""
    sample = _fullest(table, rows[:: len(rows) // SAMPLED_ROWS + 1]) or _fullest(table, rows[: 5 * PREAMBLE])
    valued, labelled = _sorted_places(sample)
    # A footer's words under the values must not add its other cells to the columns.
    sample = [x for x in sample if TEXT not in (content_of(cell_at(x, place)) for place in valued)] or sample
    valued, labelled = _sorted_places(sample)
    return Parts(table, words, rows, max(map(filled_length, sample)), valued, labelled) if valued else None


def _sorted_places(sample: list[Cells]) -> tuple[list[int], list[int]]:
    columns = zip_longest(*(cells[:SAMPLED_PLACES] for cells in sample), fillvalue="")
    contents = [[content for content in map(content_of, cells) if content != BLANK] for cells in columns]
    labelled = [place for place, found in enumerate(contents) if 2 * found.count(TEXT) > len(found)]
    return [place for place, found in enumerate(contents) if found and place not in labelled], labelled


def _fullest(table: Table, indices: range) -> list[Cells]:
    """The rows that are typical of the numbers. A long preamble has few in each row."""
    rows = [table.rows[row] for row in indices]
    counts = [sum(map(is_value, cells[:SAMPLED_PLACES])) for cells in rows]
    weighted = sorted(count for count in counts for _ in range(count))
    if not weighted:
        return []
    full = [cells for cells, count in zip(rows, counts, strict=True) if 2 * count > weighted[(len(weighted) - 1) // 2]]
    length = Counter(map(len, reversed(full))).most_common(1)[0][0]
    alike = [cells for cells in full if len(cells) == length]
    return alike if 2 * len(alike) > len(full) else full
