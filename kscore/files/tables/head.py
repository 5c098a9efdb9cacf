"""Where a table's values begin, and what its columns are called."""

import itertools
import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from kscore.files.tables.cells import is_clock_time, is_missing, is_number, is_quantity
from kscore.files.tables.table import PREAMBLE, Cells, Table, cell_at, counted
from kscore.files.tables.units import ALONE

# The layout is judged on no more than this, so its cost does not grow with the file.
SAMPLED_ROWS, SAMPLED_COLUMNS, SAMPLED_CELLS = 1000, 1000, 30_000
# A first value that is broken must not pass for a header.
BROKEN_NUMBER = re.compile(
    r"[-+]?inf(inity)?|[-?.]+|-?\d\w*[.,]\w+|[^a-z\d]{0,3}\d*[.,]\w*\d\S*( \S+)?|\W?\d+\S?|\S+ -?\d*[.,]\d+",
    re.IGNORECASE,
)
PLAIN_TITLE = re.compile(r"val\w*|data|[xy]", re.IGNORECASE)
IsTitle = Callable[[str], bool]


@dataclass(frozen=True)
class Head:
    """`usual` are the places that hold a number in most rows, and `regular` is the first such row."""

    start: int
    titles: Cells
    usual: tuple[int, ...]
    regular: Cells
    numbered: bool = False  # whether the titles are pandas' 0, 1, 2

    @property
    def excess(self) -> int:
        """How many more cells the rows have than the header. Separators at the end of a line do not count."""
        titles, cells = filled_length(self.titles), filled_length(self.regular)
        if not titles or len(self.titles) == len(self.regular) or cells <= titles <= len(self.regular):
            return 0
        return cells - titles if titles < cells else len(self.regular) - titles

    def misfit(self, table: Table) -> str:
        titles = filled_length(self.titles)
        return (
            f"The header has {counted(titles, 'title')}, but {table.place(self.start).lower()} has "
            f"{counted(titles + self.excess, 'cell')}, so the columns do not line up."
        )


def filled_length(cells: Cells) -> int:
    return next((index + 1 for index in reversed(range(len(cells))) if cells[index]), 0)


def find_head(table: Table, is_title: IsTitle) -> Head | None:
    """`is_title` knows the words that the caller expects in a header. None means that there are no numbers."""
    first = table.rows[:SAMPLED_ROWS]
    sizes = itertools.accumulate(min(len(cells), SAMPLED_COLUMNS) for cells in first)
    rows = [cells[:SAMPLED_COLUMNS] for cells, size in zip(first, sizes, strict=True) if size <= SAMPLED_CELLS]
    numbered = _numbered_header(rows)
    for is_value in is_quantity, is_clock_time:
        patterns = [tuple(i for i, cell in enumerate(cells) if is_value(cell)) for cells in rows]
        patterns[:numbered] = [()] * numbered
        if any(patterns):
            break
    else:
        return None
    usual = Counter(filter(None, reversed(patterns))).most_common(1)[0][0]  # ties go to later rows: titles come first
    start = patterns.index(usual)
    if numbered:
        return Head(numbered, table.rows[numbered - 1], usual, table.rows[start], numbered=True)
    width, unnumbered = len(rows[start]), (i for i, found in enumerate(patterns[:PREAMBLE]) if not found)
    named = next((i for i in unnumbered if _is_header(rows[i], width, is_title)), None)
    if named is not None and named > start and usual in patterns[named:] and not is_quantity(rows[start][0]):
        start = patterns.index(usual, named)  # the numbers above were settings, such as a temperature
    regular = table.rows[start]
    while start and _is_data(table, start - 1, width, usual, is_title):
        start -= 1
    if named is not None and named < start - 1 and not table.follows_gap(named + 1):
        last = rows[start - 1]
        if not (_is_header(last, width, is_title) or (width == 1 and _may_be_title(last[0], is_title))):
            start = named + 1 + _is_unit_row(rows[named + 1])  # the rows between have lost their values
    return Head(start, _titles(table, start, len(regular)), usual, regular)


def is_damaged_value(cell: str) -> bool:
    return bool(cell) and (is_missing(cell) or bool(BROKEN_NUMBER.fullmatch(cell[:60])))


def _numbered_header(rows: Sequence[Cells]) -> int:
    """How many rows there are down to and with it, or 0."""
    for index, (cells, below) in enumerate(itertools.pairwise(rows[:4])):
        counting = [str(i) for i in range(len(below))]
        if len(cells) > 1 and list(cells) == ["", *counting[:-1]]:
            return index + 1
        if len(cells) > 1 and list(cells) == counting and below[0] != "1" and not all(map(str.isdigit, below)):
            return index + 1
        if any(map(is_number, cells)):
            break
    return 0


def _may_be_title(cell: str, is_title: IsTitle) -> bool:
    return is_title(cell) or bool(PLAIN_TITLE.fullmatch(cell))


def _is_header(cells: Cells, width: int, is_title: IsTitle) -> bool:
    if width == 1:  # more words than a name and a unit make a heading
        return bool(re.fullmatch(r"\S+( [(\[].*)?", cells[0])) and is_title(cells[0])
    return sum(map(bool, cells)) >= max(2, width - 1) and filled_length(cells) <= width and any(map(is_title, cells))


def _is_unit_row(cells: Cells) -> bool:
    units = [bool(ALONE.fullmatch(cell) or re.fullmatch(r"[(\[].*[)\]]", cell)) for cell in cells[:SAMPLED_COLUMNS]]
    # A first cell such as "d" or "h" is more likely a label.
    return any(units[len(cells) > 1 :] if all(cells) else units) and not any(map(is_number, cells))


def _is_data(table: Table, index: int, width: int, usual: tuple[int, ...], is_title: IsTitle) -> bool:
    """Whether a line just above the regular ones is a damaged one of them, rather than a header."""
    cells = table.rows[index][: width + SAMPLED_COLUMNS]
    values = [cell_at(cells, i) for i in usual]
    if any(map(is_title, cells)) or _is_unit_row(cells):
        return is_quantity(values[0])
    if not any(values):  # it has lost its values, if it and any like it stand right under a full line
        for above in reversed(range(max(index - PREAMBLE, 0), index)):
            cells = table.rows[above]
            if table.follows_gap(above + 1) or not len(cells) == width > 1:
                break
            if any(cells[i] for i in usual):
                return all(cells) or _is_data(table, above, width, usual, is_title)
        return False
    first = next(filter(None, values))
    if is_quantity(first):
        return all(is_number(cell) or is_missing(cell) for cell in cells[width:])
    return is_damaged_value(first) and first != "#"


def _titles(table: Table, start: int, width: int) -> Cells:
    if not start:
        words = re.split(r"\s*[,;\t]\s*|\s+(?![(\[])", table.last_comment[:10_000].lstrip("# ").strip())
        return words if len(words) == width > 1 else ()
    titles = table.rows[start - 1]
    if start > 1 and _is_unit_row(titles):
        pairs = itertools.zip_longest(table.rows[start - 2], titles, fillvalue="")
        titles = [f"{title} ({unit.strip('()[]')})" if title and unit else title or unit for title, unit in pairs]
    if len(titles) <= width:
        return titles
    joined = "\n".join(titles)  # a unit in brackets belongs to the word before it
    return re.sub(r"\n(?=[(\[])", " ", joined, count=len(titles) - width).split("\n")
