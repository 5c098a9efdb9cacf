"""The titles above the data: a row of names, perhaps with a row of units, a comment, or only numbers."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from kscore.files.tables.cells import as_written, is_missing
from kscore.files.tables.options import comment_cells
from kscore.files.tables.parts import SAMPLED_PLACES, Parts
from kscore.files.tables.patterns import NUMBER, STAMP, TEXT, content_of, is_counter, is_value, rises
from kscore.files.tables.table import EMPTY, PREAMBLE, Cells, Table, cell_at, filled_length
from kscore.files.tables.units import ALONE
from kscore.files.tables.values import numbers_among, rough_values
from kscore.recording.time_units import UNIT
from kscore.support.wording import counted, mid_sentence

MOST_ROWS = 4
UNIT_CELL = re.compile(
    rf"[(\[].*[)\]]|{UNIT}|{ALONE.pattern}|a\.? ?u\.?|(?-i:[mµμunp]?[VA]|dB)|counts?(/s(ec)?)?|cps|r[lf]u|rad|deg"
    r"|°C?|%|-|[hms:]{3,}",
    re.IGNORECASE,
)
PLAIN_TITLE = re.compile(r"val\w*|data|[xy]", re.IGNORECASE)


def name_in(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return "" if cell == EMPTY else re.sub(r"^'(?=[-+=@])", "", as_written(cell))


def with_header(parts: Parts) -> Parts:
    """Of several rows, the one with the most names gives the titles. An expected title gets its unit from another."""
    grid = parts.table.rows
    if rows := _header_rows(parts):
        names = max(reversed(rows), key=lambda row: (not is_unit_row(parts, row), len({*grid[row]} - {""})))
        parts = lined_up(parts, names)
        titles = list(parts.titles)
        for place, title in enumerate(titles if len(rows) > 1 else ()):
            others = [cell_at(grid[row], place) for row in rows if row != names]
            if expected := next(filter(parts.words.is_title, [title, *others]), None):
                unit = next((cell for cell in others if cell != expected and UNIT_CELL.fullmatch(cell)), "")
                titles[place] = f"{expected} ({unit.strip('()[]')})" if unit else str(expected)
        parts = replace(parts, titles=titles)
        is_full = all(parts.values_in(rows[-1])) and not is_unit_row(parts, rows[-1])
        if is_full and any(parts.has_title(grid[row]) for row in rows[:-1]):
            parts = replace(parts, doubt=f"{parts.table.place(rows[-1])} was read as a second row of the header.")
    else:
        parts = replace(parts, titles=commented_titles(parts.table, parts.width, parts.words.is_title))
    if parts.has_title(parts.titles):
        return replace(parts, is_numbered=not grid[parts.rows.start][0] and _is_numbered(parts))
    above = range(rows[0] if rows else parts.rows.start)
    lost = next((row for row in above if parts.is_whole(row) and filled_length(grid[row]) == parts.width), None)
    doubt = "" if lost is None else f"{parts.table.place(lost)} was left out, since it stands above the data's header."
    return replace(parts, is_numbered=_is_numbered(parts), doubt=doubt)


def under_numbers(parts: Parts) -> Parts:
    """With the first row as the header, if that numbers the columns."""
    if not parts.is_numbered:
        return parts
    return lined_up(replace(parts, rows=parts.rows[1:], is_numbered=False), parts.rows.start)


def is_heading(parts: Parts, row: int) -> bool:
    cells = parts.values_in(row)
    return (
        parts.has_title(cells[:5])
        or (parts.width == 1 and bool(PLAIN_TITLE.fullmatch(cells[0])))
        or is_unit_row(parts, row)
    )


def is_wide(parts: Parts, cells: Cells) -> bool:
    """Whether a row reaches across the data. A title or a setting has only a cell or two."""
    filled = sum(map(bool, cells))
    is_setting = filled == 2 and is_value(cell_at(cells, 1)) and not is_value(cells[0])
    return filled >= min(parts.width, 2) and max(2 * filled, filled_length(cells)) >= parts.width and not is_setting


def commented_titles(table: Table, width: int, is_title: Callable[[str], bool]) -> Cells:
    """np.savetxt writes its header as a comment. Words between spaces may as well be prose."""
    above = [line for number, line in table.comments if number < table.lines[0]]
    for separator in (table.separator, ",", " ") if above and table.may_slip else ():
        cells = _joined(comment_cells(above[-1], separator), width, separator)
        is_prose = separator == " " and not any(map(is_title, cells[:width])) and not above[-1][-1].isdigit()
        if filled_length(cells) == width > 1 and not is_prose:
            return list(map(name_in, cells))
    return ()


def lined_up(parts: Parts, row: int) -> Parts:
    """With that row as the header. Where it does not fit the data, no title is put over a column by guess."""
    table = parts.table
    titles = list(map(name_in, _joined(table.rows[row], parts.width, table.separator)))
    count = filled_length(titles)
    first = table.rows[parts.rows.start]
    parts = replace(parts, header=row, titles=titles)
    width = filled_length(first) if table.separator == " " else parts.width
    fits = count == parts.width or (count < parts.width and len(titles) == len(first))
    if not table.may_slip or (fits and (table.separator != " " or count == width)):
        return parts
    if count == parts.width - 1 and table.separator == " " and {*map(content_of, first[:2])} == {STAMP}:
        return replace(parts, titles=[titles[0], *titles])  # a date and its clock time
    if count == parts.width - 1 and _has_row_names(parts):
        return replace(parts, titles=["", *titles])
    if parts.width < count <= len(first) and table.separator != " ":
        return parts  # the last columns are empty
    misfit = (
        f"The header has {counted(count, 'title')}, but {mid_sentence(table.place(parts.rows.start))} has "
        f"{counted(width, 'cell')}, so the columns do not line up. Put quotes around any title of two words, "
        "and any cell with the separator in it, such as a comma in a number."
    )
    if not fits and (count < parts.width or table.separator == " "):  # otherwise cells were left out
        titles = _certain_titles(parts, width - count)
    return replace(parts, titles=titles, misfit=misfit)


def _certain_titles(parts: Parts, excess: int) -> list[str]:
    """The expected title, if only one column of values can belong to it."""
    for at, title in enumerate(parts.titles[:SAMPLED_PLACES]):
        if parts.words.is_title(title):
            reach = range(max(at + min(excess, 0), is_counter(parts.first_cells(0))), at + max(excess, 0) + 1)
            under = [place for place in parts.valued if place in reach]
            return [""] * under[0] + [title] if len(under) == 1 else []
    return []


def _has_row_names(parts: Parts) -> bool:
    """R gives them no title. The same misfit arises where the last title is missing, or a decimal comma separates."""
    names = parts.first_cells(0)
    if len(set(names)) < len(names) or not (0 in parts.labelled or names[0] in ("0", "1")):
        return False
    return parts.table.quoted or parts.width == 2 or parts.words.fits(parts.titles[0], parts.first_cells(1))


def _header_rows(parts: Parts) -> list[int]:
    table = parts.table
    rows: list[int] = []
    for row in reversed(range(parts.rows.start)[-MOST_ROWS:]):
        cells = table.rows[row]
        is_lone = sum(map(bool, cells)) == 1 and not rows
        is_lone &= is_heading(parts, row) or (len(cells) == 1 == parts.width - 1 and not table.follows_gap(row + 1))
        if not (is_lone or is_wide(parts, cells) or is_unit_row(parts, row)) or (
            rows and table.follows_gap(row + 1) and not is_unit_row(parts, row + 1)
        ):
            break
        if rows and (parts.is_whole(row) or (_holds_names(parts, rows[0]) and not _stands_under(parts, rows[0]))):
            break
        rows.insert(0, row)
    return rows if parts.width < 3 or any(sum(map(bool, table.rows[row])) > 1 for row in rows) else []


def _holds_names(parts: Parts, row: int) -> bool:
    return len({*parts.table.rows[row]} - {""}) > parts.width / 2 and not is_unit_row(parts, row)


def _stands_under(parts: Parts, row: int) -> bool:
    """Whether the row above the names still belongs to the header, since it has the expected title."""
    upper, lower = parts.table.rows[row - 1 : row + 1]
    return len(upper) == len(lower) > 1 and parts.has_title(upper[:1]) and not parts.has_title(lower)


def is_unit_row(parts: Parts, row: int) -> bool:
    """A cell under the labels, such as "d" or "h", is more likely a label. Titles such as A, B, C are no units."""
    cells = [cell for cell in parts.values_in(row) if cell]
    units = [cell for cell in cells if UNIT_CELL.fullmatch(cell) and not is_missing(cell)]
    if not units or any(map(is_value, cells)):
        return False
    if len(cells) > 2 and len(set(cells[1:])) == 1:
        return True
    is_sparse = len(cells) < len(parts.valued) or not all(parts.table.rows[row][: parts.width])
    return all(map(UNIT_CELL.fullmatch, cells)) or (is_sparse and len(set(cells)) < 4 and len(units[0]) > 1)


def _joined(cells: Cells, width: int, separator: str) -> Cells:
    """Where spaces separate, "time (h)" and "cell 1" have come apart."""
    if separator != " " or len(cells) <= width:
        return cells
    text = "\n".join(filter(None, cells))
    units, numbers = (re.sub(rf"\n(?={tail})", " ", text).split("\n") for tail in (r"[(\[]", r"[(\[\d]"))
    return numbers if len(units) > width and len(numbers) in (width, width - 1) else units


def _is_numbered(parts: Parts) -> bool:
    """As in "time, 1, 2, 3", or in pandas' "0, 1, 2"."""
    if len(parts.rows) < 2:
        return False
    first, second = (parts.table.rows[row][:SAMPLED_PLACES] for row in parts.rows[:2])
    skipped = next((place for place, cell in enumerate(first) if content_of(cell) == NUMBER), len(first))
    has_corner = parts.valued[0] < skipped
    cells = [cell for cell in first[skipped:] if cell and not (has_corner and content_of(cell) == TEXT)]
    numbers = rough_values(cells)
    are_whole = all(cell.isdigit() for cell in cells)
    if not cells or STAMP in map(content_of, first[:skipped]) or not np.isfinite(numbers).all():
        return False
    if list(first) == ["", *map(str, range(len(first) - 1))]:
        return True
    if has_corner:
        is_data = is_missing(first[0]) and not is_counter(cells) and _lie_among_data(parts, skipped, numbers)
        return not is_data and len(set(cells)) == len(cells) > 1 and bool(are_whole or rises(numbers))
    if not are_whole or (np.diff(numbers) <= 0).any():
        return False
    are_decimals = 2 * sum(not cell.lstrip("-").isdigit() for cell in second) >= len(second)
    if len(cells) > 7:
        return is_counter(cells) or are_decimals
    return is_counter(cells) and are_decimals and len(cells) > 1 + int(cells[0]) and second[0] != "1"


def _lie_among_data(parts: Parts, first: int, numbers: np.ndarray) -> bool:
    """Whether each of these numbers lies among those of its column, or nearly."""
    columns = (numbers_among(parts.first_cells(place)[1:]) for place in range(first, PREAMBLE))
    pairs = zip(numbers, columns, strict=False)
    return all(below.size and abs(number - np.median(below)) <= np.ptp(below) for number, below in pairs)
