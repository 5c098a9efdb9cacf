"""The rows of a table that hold samples, between any preamble and any footer."""

import itertools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from kscore.files.frequencies.footer import LABEL, statistics_equal_to
from kscore.files.signals.series import BLANK, NUMBER, STAMP, TEXT, content_of, is_value, numbers_among, rises
from kscore.files.tables.cells import find_decimal_mark, is_number, to_float
from kscore.files.tables.head import filled_length, is_damaged_value
from kscore.files.tables.table import PREAMBLE, Cells, StoredArray, Table, cell_at
from kscore.files.tables.units import split_unit
from kscore.files.tables.values import rough_values
from kscore.recording.time_units import names_time

SAMPLED_ROWS, SAMPLED_PLACES, LONGEST_FOOTER = 40, 60, 40


@dataclass(frozen=True)
class Block:
    """Of the first places in a row, `valued` mostly hold numbers or times, and `labelled` mostly hold words."""

    table: Table
    rows: range
    width: int
    valued: tuple[int, ...]
    labelled: tuple[int, ...]

    def place(self, row: int, place: int) -> str:
        return f"{self.table.place(row)}, column {place + 1}"

    def down(self, rows: range, width: int) -> list[Cells]:
        """The columns, with "" where a row ends early."""
        grid = self.table.rows
        if not isinstance(grid, StoredArray):
            columns = itertools.zip_longest(*grid[rows.start : rows.stop], fillvalue="")
            return list(itertools.islice(itertools.chain(columns, itertools.repeat(("",) * len(rows))), width))
        split = len(grid.above)
        above = grid.above[rows.start : rows.stop]
        below = grid.array[max(rows.start - split, 0) : max(rows.stop - split, 0)]
        return [StoredArray(below[:, i], [cell_at(cells, i) for cells in above]) for i in range(width)]

    def along(self, row: int, places: range) -> Cells:
        cells = self.table.rows[row]
        if isinstance(cells, StoredArray):
            return StoredArray(cells.array[places.start : places.stop])
        return [*cells[places.start : places.stop], *[""] * (places.stop - max(len(cells), places.start))]

    def decimal_mark(self) -> str:
        """One for the whole table, so that a column of 1,250 is read as its neighbours are."""
        rows = self.rows[:: len(self.rows) // PREAMBLE + 1]
        places = [(row, place) for row in rows for place in self.valued]
        cells = (split_unit(cell_at(self.table.rows[row], place))[0] for row, place in places)
        return find_decimal_mark(cells, lambda index: self.place(*places[index]), self.table.separator == ";")

    def shows_mark(self, mark: str) -> bool:
        """Whether a cell such as 0.5 leaves no doubt that this is the decimal mark."""
        other = "," if mark == "." else "."
        cells = (cell for row in self.rows[:SAMPLED_ROWS] for cell in self.table.rows[row][:SAMPLED_PLACES])
        return any(is_number(cell) and to_float(cell, other) is None for cell in cells)

    def footer_note(self) -> str:
        if not (count := len(self.table.rows) - self.rows.stop):
            return ""
        text = " ".join(filter(None, self.table.rows[self.rows.stop][:SAMPLED_PLACES]))[:40]
        more = f" and {count - 1} below it" if count > 1 else ""
        return f"Left out {self.table.place(self.rows.stop).lower()} ({text!r}){more} as a summary or a note."


def find_block(table: Table) -> Block | None:
    """None if the table has no numbers."""
    sample = _fullest_rows(table)
    valued, labelled = [], []
    for place in range(min(max(map(len, sample), default=0), SAMPLED_PLACES)):
        counts = Counter(content_of(cell_at(cells, place)) for cells in sample)
        if 2 * counts[TEXT] > len(sample) - counts[BLANK]:
            labelled.append(place)
        elif counts[BLANK] < len(sample):
            valued.append(place)
    if not valued:
        return None
    width = max(_width(cells) for cells in sample)
    shape = _Shape(table, width, tuple(valued), tuple(labelled))
    start = shape.find_start()
    return Block(table, range(start, shape.find_stop(start)), width, shape.valued, shape.labelled)


def _width(cells: Cells) -> int:
    return len(cells) if isinstance(cells, StoredArray) else filled_length(cells)


def _fullest_rows(table: Table) -> list[Cells]:
    """From all over the table, those that are typical of its numbers. A long preamble has few in each row."""
    rows = [table.rows[row] for row in range(0, len(table.rows), len(table.rows) // (2 * SAMPLED_ROWS) + 1)]
    counts = [sum(map(is_value, cells[:SAMPLED_PLACES])) for cells in rows]
    weighted = sorted(count for count in counts for _ in range(count))
    if not weighted:
        return []
    full = [cells for cells, count in zip(rows, counts, strict=True) if 2 * count > weighted[len(weighted) // 2]]
    length = Counter(map(len, reversed(full))).most_common(1)[0][0]
    alike = [cells for cells in full if len(cells) == length]
    return alike if 2 * len(alike) > len(full) else full


@dataclass(frozen=True)
class _Shape:
    table: Table
    width: int
    valued: tuple[int, ...]
    labelled: tuple[int, ...]

    def find_start(self) -> int:
        """At the first whole rows in succession, or at damaged ones just above them, which then give their error."""
        count = len(self.table.rows)
        rows = range(min(count, 2 * PREAMBLE))
        whole = (row for row in rows if all(map(self._is_whole, range(row, min(row + 2, count)))))
        start = next(whole, None)
        if start is None:
            start = next((row for row in rows if self._is_damaged(row)), 0)
        while start and self._is_damaged(start - 1):
            start -= 1
        return start

    def find_stop(self, start: int) -> int:
        stop = len(self.table.rows)
        for row in reversed(range(max(start + 2, stop - LONGEST_FOOTER), stop)):
            if self._is_note(row) or self._is_summary(row, start):
                stop = row
            elif self._count(row)[0] > len(self.valued) // 2 and stop - row > 4:
                break
        while stop < len(self.table.rows) and (sample := self._last_sample(stop, start)) is not None:
            stop = sample + 1  # a note among the samples is no footer
        return stop

    def _last_sample(self, stop: int, start: int) -> int | None:
        """The last of the rows from `stop` on that is a sample after all."""
        for row in reversed(range(stop, len(self.table.rows))):
            if self._is_whole(row) and not self._is_note(row) and not self._is_summary(row, start, stop):
                return row
        return None

    @cached_property
    def _begins_with_times(self) -> bool:
        """Or with a counter. Otherwise a word in the first cell may stand in for a value."""
        rows = range(len(self.table.rows) // 3, len(self.table.rows))[:PREAMBLE]
        cells = self.table.cells(rows, range(self.valued[0], self.valued[0] + 1))
        return content_of(cells[0]) == STAMP or rises(numbers_among(cells))

    def _contents(self, row: int) -> Iterator[str]:
        cells = self.table.rows[row]
        return (content_of(cell_at(cells, place)) for place in self.valued)

    def _count(self, row: int) -> tuple[int, int]:
        """The values and the words among the cells that should hold values."""
        counts = Counter(self._contents(row))
        return len(self.valued) - counts[BLANK] - counts[TEXT], counts[TEXT]

    def _is_whole(self, row: int) -> bool:
        values, words = self._count(row)
        return 2 * values > len(self.valued) and not words

    def _is_damaged(self, row: int) -> bool:
        """Whether it is a sample with text or gaps in it, as opposed to a header or a line of the preamble."""
        cells, (values, words) = self.table.rows[row], self._count(row)
        first = cell_at(cells, self.valued[0])
        titled = any(names_time(cell_at(cells, place)) for place in self.valued[:5])
        if titled or (row + 1 < len(self.table.rows) and self.table.follows_gap(row + 1)):
            return self._is_whole(row)
        if self.valued[0] in (0, 1) and content_of(first) == TEXT:
            return 2 * values >= len(self.valued) and (values > words or _width(cells) >= self.width > 2)
        leading = is_value(first) and self.valued[0] == 0 and len(cells) >= self.width
        is_named = bool(values and not words and self.labelled) and all(cell_at(cells, at) for at in self.labelled)
        return (
            leading
            or (is_named and _width(cells) == self.width)
            or (values >= max(words, 1) and 2 * (values + words) > len(self.valued))
        )

    def _is_note(self, row: int) -> bool:
        """Whether it has words where a sample has its time, or where it has all its values."""
        cells, (values, words) = self.table.rows[row][:SAMPLED_PLACES], self._count(row)
        first, head = cell_at(cells, self.valued[0]), next(filter(None, cells), "")
        has_name = any(cell_at(cells, place) for place in self.labelled)
        if not values:
            return bool(words) or (content_of(head) == TEXT and not any(cell_at(cells, i) for i in self.valued))
        if content_of(first) == TEXT:
            if not (self._begins_with_times or LABEL.fullmatch(first) or self.table.follows_gap(row)):
                return False
            return (
                (not has_name or bool(LABEL.fullmatch(first)))
                and not is_damaged_value(first)
                and not first[0].isdigit()
            )
        if has_name and self.table.follows_gap(row) and 2 * values <= len(self.valued):
            return True
        return not first and content_of(head) == TEXT and bool(LABEL.fullmatch(head))

    def _is_summary(self, row: int, start: int, stop: int | None = None) -> bool:
        """Whether a row without a label is set apart, and holds a statistic of each column."""
        cells, stop = self.table.rows[row], row if stop is None else stop
        if not (self.table.follows_gap(stop) or content_of(cell_at(cells, self.valued[0])) == BLANK):
            return False
        places = [place for place in self.valued[:8] if content_of(cell_at(cells, place)) == NUMBER]
        found = None
        for place in places[len(places) > 2 :]:
            above = rough_values(self.table.cells(range(start, stop), range(place, place + 1)))
            equal = statistics_equal_to(cells[place], above) if is_number(cells[place]) else set()
            if not (found := equal if found is None else found & equal):
                return False
        return found is not None and len(places) > 1
