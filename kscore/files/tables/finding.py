"""A table's parts, as the user has stated them or else as its values show them."""

from dataclasses import replace

from kscore.files.tables.footer import without_footer
from kscore.files.tables.head import is_heading, is_unit_row, is_wide, lined_up, under_numbers, with_header
from kscore.files.tables.options import Options
from kscore.files.tables.parts import Parts, Vocabulary, find_columns
from kscore.files.tables.patterns import TEXT, content_of, is_damaged_value, is_value
from kscore.files.tables.table import PREAMBLE, Table, filled_length


def find_parts(table: Table, options: Options, words: Vocabulary) -> Parts | None:
    """None means that there are no numbers."""
    parts = find_columns(table, words, range(len(table.rows)))
    if parts:
        parts = with_header(replace(parts, rows=parts.rows[_find_start(parts) :]))
    if options.states_lines:
        found = under_numbers(parts) if parts else None
        table, start = options.stated_table(table, found.header if found else None, found.titles if found else ())
        parts = find_columns(table, words, range(start, len(table.rows)))
        parts = lined_up(parts, 0) if parts and start else parts
    if parts is None:
        return None
    return without_footer(parts) if options.rows is None else replace(parts, is_stated=True)


def _find_start(parts: Parts) -> int:
    """At the first whole rows in succession, or at damaged ones above them, which then give their error."""
    table = parts.table
    rows = parts.rows[: 2 * PREAMBLE]
    whole = [row for row in rows if parts.is_whole(row)] or [row for row in rows if _is_record(parts, row)] or [0]
    start = next((row for row in whole if row + 1 in whole), whole[0])
    titled = next((row for row in rows[: whole[-1]] if _is_titled(parts, row)), -1)
    if titled > start and not is_value(table.rows[start][0]):  # the numbers above it are settings
        start = next(row for row in whole if row > titled)
    return _above_damage(parts, start)


def _above_damage(parts: Parts, start: int) -> int:
    """Rows that have lost their values are data if they lie between others, or under a header.

    Past a note or a gap, only a header with an expected title can show that.
    """
    table = parts.table
    is_joined = True
    has_words = False
    for row in reversed(range(start)):
        cells = table.rows[row]
        words = {cell for cell in parts.values_in(row) if content_of(cell) == TEXT}
        if _is_titled(parts, row):
            return row + 1 + is_unit_row(parts, row + 1)
        is_apart = table.follows_gap(row + 1) and not table.follows_gap(row + 2)
        is_lesser = bool(words) or (filled_length(cells) < parts.width and not is_value(cells[0]))
        is_record = _is_record(parts, row) and not (is_apart and is_lesser) and not is_heading(parts, row)
        if parts.is_whole(row) or is_record:
            start = row if is_joined else start
            has_words = False
            continue
        is_joined &= len(cells) >= parts.width and not (is_apart and is_lesser)
        is_header = is_heading(parts, row) or (bool(words) and is_wide(parts, cells))
        if is_header and is_joined and not has_words:
            start = row + 1
        if is_unit_row(parts, row):
            is_joined = False
        elif len(words) > 1 or is_heading(parts, row):
            break
        has_words |= bool(words)
    return start


def _is_titled(parts: Parts, row: int) -> bool:
    """More words than a name and a unit, alone in their line, make a heading and no header."""
    cells = parts.table.rows[row][:PREAMBLE]
    if parts.width == 1:
        return " " not in cells[0].partition(" (")[0].partition(" [")[0] and parts.has_title(cells)
    values, words = parts.count(row)
    is_full = sum(map(bool, cells)) >= max(2, min(parts.width, PREAMBLE) - 1) and filled_length(cells) <= parts.width
    return is_full and not values and words > 0 and parts.has_title(cells)


def _is_record(parts: Parts, row: int) -> bool:
    """Whether it is a row of data with text or gaps in it, as opposed to a header or a line of the preamble."""
    cells = parts.table.rows[row]
    values, words = parts.count(row)
    first = next(filter(None, parts.values_in(row)), "")
    if content_of(first) == TEXT and not is_damaged_value(first):
        return 2 * values >= len(parts.valued) and (values > words or filled_length(cells) >= parts.width > 2)
    if not is_value(first):
        return bool(first) and first != "#" and (values > 0 or words < 2)
    leads = parts.valued[0] == 0 and bool(cells[0]) and len(cells) >= parts.width
    return leads or (values >= words and 2 * (values + words) >= len(parts.valued))
