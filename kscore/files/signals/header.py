"""The titles above a block: one row of names, perhaps with a row of units, a comment, or only numbers."""

import itertools
import re
from dataclasses import dataclass, replace

import numpy as np

from kscore.errors import InputError
from kscore.files.signals.block import SAMPLED_PLACES, Block
from kscore.files.signals.series import NUMBER, STAMP, TEXT, content_of, is_value, numbers_among, rises
from kscore.files.tables.cells import as_written, tidy
from kscore.files.tables.delimited import split_rows
from kscore.files.tables.head import filled_length
from kscore.files.tables.table import EMPTY, PREAMBLE, Cells, cell_at, counted, listed
from kscore.files.tables.values import rough_values
from kscore.recording.time_units import UNIT, names_time
from kscore.support import Floats

MOST_ROWS = 4
MOST_SETTINGS = 20
UNIT_CELL = re.compile(
    rf"[(\[].*[)\]]|{UNIT}|a\.? ?u\.?|[mµμunp]?[VA]|counts?(/s(ec)?)?|cps|r[lf]u|rad|deg|°C?|%|-|[hms:]{{3,}}",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Header:
    """`row` is that of the names, if they stand in the table."""

    titles: tuple[str, ...] = ()
    row: int | None = None
    doubt: str = ""

    def title(self, place: int) -> str:
        return cell_at(self.titles, place)


def name_in(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return "" if cell == EMPTY else re.sub(r"^'(?=[-+=@])", "", as_written(cell))


def has_numbered_header(block: Block) -> bool:
    """Whether the first row numbers the columns, as in "time, 1, 2, 3" or in pandas' "0, 1, 2"."""
    if len(block.rows) < 3:
        return False
    first, second = (block.table.rows[row][:SAMPLED_PLACES] for row in block.rows[:2])
    skipped = next((place for place, cell in enumerate(first) if content_of(cell) == NUMBER), len(first))
    is_titled = block.valued[0] < skipped
    cells = [cell for cell in first[skipped:] if cell and not (is_titled and content_of(cell) == TEXT)]
    numbers, are_whole = rough_values(cells), all(cell.isdigit() for cell in cells)
    if any(content_of(cell) == STAMP for cell in first[:skipped]) or not np.isfinite(numbers).all():
        return False
    if is_titled and not first[0] and _looks_like_data(block, skipped, numbers):
        return False
    if is_titled:
        return len(set(cells)) == len(cells) > 1 and (are_whole or rises(numbers))
    if not are_whole or len(cells) < 2 or (np.diff(numbers) <= 0).any():
        return False
    are_decimals = 2 * sum(not cell.lstrip("-").isdigit() for cell in second) >= len(second)
    counts = numbers[0] <= 1 and (np.diff(numbers) == 1).all()
    return bool(
        (counts and are_decimals and len(cells) > 2 and second[0] != "1")
        or (len(cells) > 7 and (counts or are_decimals))
    )


def _looks_like_data(block: Block, first: int, numbers: Floats) -> bool:
    """Whether each of these numbers lies among those of its column, or nearly, and they do not count up."""
    if (np.diff(numbers) == 1).all():
        return False
    for place, number in enumerate(numbers, first):
        below = numbers_among(block.table.cells(block.rows[1:PREAMBLE], range(place, place + 1)))
        if not below.size or abs(number - np.median(below)) > np.ptp(below):
            return False
    return True


def _is_word(cell: str) -> bool:
    """As opposed to a time that was mistyped or is missing."""
    return content_of(cell) == TEXT and not re.search(r"\d|^[-+]?inf(inity)?$", cell, re.IGNORECASE)


def _count_settings(block: Block) -> int:
    """The first rows that have a word in place of a time, directly under a header that names the times."""
    grid = block.table.rows
    start = block.rows.start
    if not start or block.valued[0] or not (names_time(grid[start - 1][0]) and _is_names(grid[start - 1], block.width)):
        return 0
    firsts = block.table.cells(block.rows[: MOST_SETTINGS + 1], range(1))
    words = list(itertools.takewhile(_is_word, firsts))
    return len(words) if len(words) < len(firsts) else 0


def with_header(block: Block, may_be_numbered: bool) -> tuple[Block, Header]:
    """The block, less its first row if that is the header, and less any rows of settings."""
    if may_be_numbered and (count := _count_settings(block)):
        words = listed(block.table.cells(block.rows[:count], range(1)))
        doubt = f"Left out {counted(count, 'row')} under the header with a word in place of a time: {words}."
        return replace(block, rows=block.rows[count:]), replace(with_header(block, False)[1], doubt=doubt)
    if may_be_numbered and has_numbered_header(block):
        row = block.rows.start
        return replace(block, rows=block.rows[1:]), _lined_up(block, block.table.rows[row], row)
    rows = _header_rows(block)
    if not rows:
        return block, _commented(block)
    grid = block.table.rows
    named = [row for row in rows if row == rows[0] or not _is_unit_row(grid[row])]
    row = max(reversed(named), key=lambda row: len({*grid[row]} - {""}))
    header = _lined_up(block, grid[row], row)
    titles = list(header.titles)
    for place, title in enumerate(titles):
        others = [cell_at(grid[other], place) for other in rows if other != row]
        if others and (timing := next(filter(names_time, [title, *others]), None)):
            unit = next((cell for cell in others if cell != timing and UNIT_CELL.fullmatch(cell)), "")
            titles[place] = f"{timing} ({unit.strip('()[]')})" if unit else str(timing)
    return block, replace(header, titles=tuple(titles))


def _header_rows(block: Block) -> list[int]:
    """Those just above the block that reach across it. A title or a setting has only a cell or two."""
    grid = block.table.rows
    rows: list[int] = []
    for row in reversed(range(max(block.rows.start - MOST_ROWS, 0), block.rows.start)):
        cells = grid[row]
        filled = sum(map(bool, cells))
        is_wide = filled > 1 and (2 * filled >= block.width or filled_length(cells) >= block.width)
        is_wide = is_wide and not (filled == 2 and is_value(cell_at(cells, 1)) and not is_value(cells[0]))
        is_time_alone = filled == 1 and not rows and (names_time(cells[0]) or _is_unit_row(cells))
        if not (is_wide or is_time_alone) or (rows and block.table.follows_gap(row + 1)):
            break
        if rows and _is_names(grid[rows[0]], block.width) and not _stands_under(grid[rows[0]], cells):
            break
        rows.insert(0, row)
    return rows if any(sum(map(bool, grid[row])) > 1 for row in rows) else []


def _is_names(cells: Cells, width: int) -> bool:
    return len({*cells} - {""}) > width / 2 and not _is_unit_row(cells)


def _stands_under(lower: Cells, upper: Cells) -> bool:
    """Whether a row above the names still belongs to the header, since it has the title of the times."""
    return len(upper) == len(lower) and names_time(upper[0]) and not any(map(names_time, lower[:SAMPLED_PLACES]))


def _is_unit_row(cells: Cells) -> bool:
    filled = [cell for cell in cells if cell]
    if not filled or not UNIT_CELL.fullmatch(filled[0]):
        return len(filled) > 2 and len(set(filled[1:])) == 1 and bool(UNIT_CELL.fullmatch(filled[1]))
    return len(set(filled[1:])) < 2 or all(map(UNIT_CELL.fullmatch, filled))


def _commented(block: Block) -> Header:
    """np.savetxt writes its header as a comment."""
    table = block.table
    above = [line for number, line in table.comments if number < table.lines[0]]
    text = above[-1].lstrip("#%/").strip(" ") if above and table.separator not in ("", "\n") else ""
    for separator in (table.separator, ",", " ") if text else ():
        cells = _joined([tidy(cell) for cell in split_rows([text], separator)[0]], block.width, separator)
        is_prose = separator == " " and not names_time(cells[0]) and not re.search(r"\d$", text)
        if filled_length(cells) == block.width > 1 and not is_prose:
            return Header(tuple(map(name_in, cells)))
    return Header()


def _joined(cells: Cells, width: int, separator: str) -> Cells:
    """Where spaces separate, "time (h)" and "cell 1" have come apart."""
    for tail in (r"[(\[]", r"[(\[\d]") if separator == " " else ():
        joined = re.sub(rf"\n(?={tail})", " ", "\n".join(filter(None, cells))).split("\n")
        if len(cells) > width and len(joined) in (width, width - 1):
            return joined
    return cells


def _lined_up(block: Block, cells: Cells, row: int) -> Header:
    table = block.table
    titles = list(map(name_in, _joined(cells, block.width, table.separator)))
    count, first = filled_length(titles), table.rows[block.rows.start + (row == block.rows.start)]
    misfit = (
        f"{table.place(row)} has {counted(count, 'title')}, but the rows below it have {counted(block.width, 'cell')}"
    )
    if table.separator in ("", "\n") or count == block.width or (count < block.width == len(titles)):
        return Header(tuple(titles), row)
    if count == block.width - 1 and table.separator == " " and {*map(content_of, first[:2])} == {STAMP}:
        return Header((titles[0], *titles), row)  # a date and its clock time
    if count == block.width - 1 and (first[0] in ("0", "1") or 0 in block.labelled) and _fits_row_names(block, titles):
        return Header(("", *titles), row)
    if table.separator == " ":
        return Header(row=row, doubt=f"{misfit}, so they were not used. Put quotes around titles of several words.")
    if count > block.width and len(first) >= count:
        return Header(tuple(titles), row)  # the last channels are empty
    raise InputError(
        f"{misfit}, so the columns do not line up. Give each column a title, and put quotes around any cell that "
        "holds the separator, such as a number with a decimal comma."
    )


def _fits_row_names(block: Block, titles: list[str]) -> bool:
    """R gives its row names no title. The same misfit arises where the last title is missing."""
    if not names_time(titles[0]):
        return True
    return rises(rough_values(block.table.cells(block.rows[:50], range(1, 2))))
