"""Where a table's values begin, and what its columns are called."""

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from kscore.files import names
from kscore.files.numbers import is_missing, is_number, is_quantity
from kscore.files.sheet import PREAMBLE, Cells, Sheet, cell_at
from kscore.files.units import ALONE

SAMPLED_ROWS = 1000
# A first value that is broken must not pass for a header.
BROKEN_NUMBER = re.compile(
    r"[-+]?inf(inity)?|[-?.]+|-?\d\w*[.,]\w+|[^a-z\d]{0,3}\d*[.,]\w*\d\S*( \S+)?|\W?\d+\S?|\S+ -?\d*[.,]\d+",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Head:
    """`usual` are the places that hold a number in most rows. `numbered` marks pandas' header of 0, 1, 2."""

    start: int
    titles: Cells
    usual: tuple[int, ...]
    numbered: bool = False


def find_head(sheet: Sheet) -> Head | None:
    rows = sheet.rows[:SAMPLED_ROWS]
    numbered = _numbered_header(rows)
    patterns = [tuple(i for i, cell in enumerate(cells[:SAMPLED_ROWS]) if is_quantity(cell)) for cells in rows]
    patterns[:numbered] = [()] * numbered
    # Ties go to the later rows, since titles come first.
    frequent = Counter(filter(None, reversed(patterns))).most_common(1)
    if not frequent:
        return None
    usual = frequent[0][0]
    if numbered:
        return Head(numbered, rows[numbered - 1], usual, numbered=True)
    start = patterns.index(usual)
    width = len(rows[start])
    named = next((i for i, cells in enumerate(rows[:PREAMBLE]) if not patterns[i] and _is_named(cells, width)), None)
    if named is not None and named > start and usual in patterns[named:] and not is_quantity(rows[start][0]):
        start = patterns.index(usual, named)  # the numbers above were settings, such as a temperature
    while start and _is_data(sheet, start - 1, width, usual):
        start -= 1
    if named is not None and named < start - 1 and _reaches(sheet, named, start, width):
        start = named + 1 + _is_unit_row(rows[named + 1])
    return Head(start, _titles(sheet, start, width), usual)


def is_damaged_value(cell: str) -> bool:
    return bool(cell) and (is_missing(cell) or bool(BROKEN_NUMBER.fullmatch(cell)))


def _numbered_header(rows: Sequence[Cells]) -> int:
    """How many rows there are down to and with it, or 0."""
    for index, (cells, below) in enumerate(pairwise(rows[:4])):
        counting = [str(i) for i in range(len(below))]
        if len(cells) > 1 and list(cells) == ["", *counting[:-1]]:
            return index + 1
        if len(cells) > 1 and list(cells) == counting and below[0] != "1" and not all(map(str.isdigit, below)):
            return index + 1
        if any(map(is_number, cells)):
            break
    return 0


def _is_named(cells: Cells, width: int) -> bool:
    if width == 1:  # more words than a name and a unit make a title
        return bool(re.fullmatch(r"\S+( [(\[].*)?", cells[0])) and names.names_the_values(cells[0])
    return (
        sum(map(bool, cells)) >= max(2, width - 1) and len(cells) <= width and any(map(names.names_the_values, cells))
    )


def _reaches(sheet: Sheet, named: int, start: int, width: int) -> bool:
    """Whether the rows between a header and the first number are its own, and have lost their values."""
    last = sheet.rows[start - 1]
    another_header = _is_named(last, width) or (
        width == 1 and (names.FREQUENCY.search(last[0]) or names.PLAIN.fullmatch(last[0]))
    )
    return not another_header and not sheet.follows_gap(named + 1)


def _is_unit_row(cells: Cells) -> bool:
    units = [bool(ALONE.fullmatch(cell) or re.fullmatch(r"[(\[].*[)\]]", cell)) for cell in cells]
    # A first cell such as "d" or "h" is more likely a label.
    return any(units[len(cells) > 1 :] if all(cells) else units) and not any(map(is_number, cells))


def _is_data(sheet: Sheet, index: int, width: int, usual: tuple[int, ...]) -> bool:
    """Whether a line just above the regular ones is a damaged one of them, rather than a header."""
    cells, values = sheet.rows[index], [cell_at(sheet.rows[index], i) for i in usual]
    if any(map(names.names_the_values, cells)) or _is_unit_row(cells):
        return is_quantity(values[0])
    if not any(values):
        above = sheet.rows[index - 1]
        under_header = index and not sheet.follows_gap(index) and len(above) == width > 1
        return bool(under_header and (all(above) or _is_data(sheet, index - 1, width, usual)))
    first = next(filter(None, values))
    if is_quantity(first):
        return all(is_number(cell) or is_missing(cell) for cell in cells[width:])
    return is_damaged_value(first) and first != "#"


def _titles(sheet: Sheet, start: int, width: int) -> Cells:
    if not start:
        words = re.split(r"\s*[,;\t]\s*|\s+(?![(\[])", sheet.last_comment.lstrip("# ").strip())
        return words if len(words) == width > 1 else ()
    titles = sheet.rows[start - 1]
    if start > 1 and _is_unit_row(titles):
        pairs = itertools.zip_longest(sheet.rows[start - 2], titles, fillvalue="")
        titles = [f"{title} ({unit.strip('()[]')})" if title and unit else title or unit for title, unit in pairs]
    while len(titles) > width and (late := [i for i, title in enumerate(titles) if i and title.startswith(("(", "["))]):
        titles = [*titles[: late[0] - 1], " ".join(titles[late[0] - 1 : late[0] + 1]), *titles[late[0] + 1 :]]
    return ["", *titles] if len(titles) == width - 1 else titles  # R leaves out the name of its index
