"""The data of a table as series of cells: its columns, or its rows."""

import re
from dataclasses import replace
from functools import partial
from itertools import islice, takewhile, zip_longest

from kscore.errors import InputError
from kscore.files.choices import NeedsChoice
from kscore.files.signals.request import MOST_CHANNELS
from kscore.files.signals.series import Series
from kscore.files.signals.titles import names_channels, names_counter, names_no_oscillator, names_position
from kscore.files.tables import (
    PREAMBLE,
    SAMPLED_PLACES,
    STAMP,
    TEXT,
    Account,
    Cells,
    Parts,
    StoredArray,
    cell_at,
    content_of,
    filled_length,
    is_counter,
    is_damaged_value,
    is_ramp,
    is_value,
    name_in,
    numbers_among,
    rises,
    under_numbers,
)
from kscore.recording.time_units import names_time, unit_in
from kscore.support.wording import counted, listed

MOST_UNTIMED = 20  # rows


def with_times_only(parts: Parts, account: Account) -> Parts:
    """For a table whose rows are samples. Rows with a word in place of a time, at either end, are none."""
    if parts.is_stated:
        return parts
    parts = under_numbers(parts)
    place = parts.valued[0]
    rows = parts.rows
    middle = parts.table.column(rows[len(rows) // 3 :][:PREAMBLE], place)
    if content_of(middle[0]) != STAMP and not rises(numbers_among(middle)):
        return parts
    first, last = (
        list(takewhile(_is_word, parts.table.column(end, place)[::step]))
        for end, step in (
            (rows[:MOST_UNTIMED] if names_time(parts.title(place)) else (), 1),
            (rows[-MOST_UNTIMED:], -1),
        )
    )
    first = list(takewhile(lambda word: not re.search(r"\d", word), first))
    if first:
        account.doubt(
            f"Left out {counted(len(first), 'row')} under the header with a word in place of a time: {listed(first)}."
        )
    return replace(parts, rows=rows[len(first) : len(rows) - len(last)])


def _is_word(cell: str) -> bool:
    """As opposed to a time that was mistyped or is missing."""
    return content_of(cell) == TEXT and not is_damaged_value(cell) and not cell[0].isdigit()


def column_series(parts: Parts, decimal: str, account: Account) -> list[Series]:
    table = parts.table
    rows = parts.rows
    width = max(parts.width, filled_length(parts.titles))
    _check_channels(width, "columns")
    if parts.misfit and table.separator != " " and filled_length(table.rows[parts.header or 0]) > 1:
        raise NeedsChoice(parts.misfit, "header")
    account.doubt(parts.misfit)
    width = _checked_width(parts, width, account)

    def place(at: int, index: int) -> str:
        title = parts.title(at)[:40]
        return parts.place(rows[index], at) + (f" ({title!r})" if title else "")

    # Turning the rows is much quicker than picking each column.
    turned = (
        [] if isinstance(table.rows, StoredArray) else zip_longest(*table.rows[rows.start : rows.stop], fillvalue="")
    )
    columns: list[Cells] = [*islice(turned, width)]
    columns += [table.column(rows, at) for at in range(len(columns), width)]
    return [
        Series(parts.title(at), "column", at + 1, at, cells, partial(place, at), decimal)
        for at, cells in enumerate(columns)
    ]


def row_series(parts: Parts, decimal: str, account: Account) -> list[Series]:
    """The cells before the first sample hold each row's name, and perhaps its position or its group."""
    _check_channels(len(parts.rows), "rows")
    grid, rows = parts.table.rows, list(parts.rows)
    while parts.header is not None and rows[0] and _is_mostly_values(grid[rows[0] - 1], parts.width):
        rows.insert(0, rows[0] - 1)  # the times, which their title made look like a header
    first = grid[rows[0]]
    places = _sample_places(parts, rows)
    titles = parts.titles or [cell_at(first, at) for at in range(places.start)]
    naming = [at for at in range(places.start) if names_channels(cell_at(titles, at))]
    named = [*naming, *(at for at in parts.labelled if at < places.start), *range(places.start)[:1]]
    name_at = max(named, key=lambda at: len({cell_at(grid[row], at) for row in rows}), default=None)
    account.places = places
    _check_lengths(parts, rows)
    for at in parts.valued:
        if 0 < at < places.start and at != name_at and not (cell_at(first, at) or parts.title(at)):
            account.left_out.append(f"Left out column {at + 1}, which has neither a time nor a title.")

    def place(row: int, index: int) -> str:
        return parts.place(row, places[index])

    def title(row: int) -> str:
        before = grid[row][: places.start]
        timing = next((cell for cell in before if names_time(cell) or (row == rows[0] and _gives_unit(cell))), "")
        return name_in(timing or ("" if name_at is None else cell_at(grid[row], name_at)))

    return [
        Series(title(row), "row", position, row, parts.table.along(row, places), partial(place, row), decimal)
        for position, row in enumerate(rows, 1)
    ]


def _gives_unit(corner: str) -> bool:
    """As "h" or "cell (min)" does above the names."""
    return bool(unit_in(corner)) and (corner.endswith((")", "]")) or " " not in corner)


def _is_mostly_values(cells: Cells, width: int) -> bool:
    return 2 * sum(map(is_value, cells[:SAMPLED_PLACES])) > min(width, SAMPLED_PLACES)


def _sample_places(parts: Parts, rows: list[int]) -> range:
    grid = parts.table.rows
    first, start = grid[rows[0]], parts.valued[0]
    stop = max(filled_length(grid[row]) for row in rows)
    has_times = is_ramp(numbers_among(first[:300]), 0.3) or any(map(names_time, first[:start]))
    has_times = has_times or (len(first) > 4 and content_of(first[len(first) // 2]) == STAMP)

    def is_aside(at: int) -> bool:
        if has_times:
            return not is_value(cell := cell_at(first, at)) and not is_damaged_value(cell)
        title = parts.title(at)
        tests = names_channels, names_position, names_no_oscillator
        return any(test(title) for test in tests) or bool(parts.titles and not title) or at in parts.labelled

    while start < stop - 1 and is_aside(start):
        start += 1
    while stop > start + 1 and is_aside(stop - 1) and (not has_times or content_of(cell_at(first, stop - 1)) == TEXT):
        stop -= 1
    if start == 0 and not has_times and (_are_numbered(parts) or (parts.title(0) and names_counter(parts.title(0)))):
        start = 1
    return range(start, stop)


def _are_numbered(parts: Parts) -> bool:
    """Whether the first cells count the rows, or are distinct whole numbers before values with decimals."""
    first, second = map(parts.first_cells, (0, 1))
    if not all(cell.isdigit() for cell in first) or len(set(first)) < len(first):
        return False
    return is_counter(first) or (len(first) > 3 and not any(cell.lstrip("-").isdigit() for cell in second))


def _check_channels(count: int, noun: str) -> None:
    if count > MOST_CHANNELS:
        raise InputError(f"The table has {count:,} {noun}, past the limit of {MOST_CHANNELS:,} channels.")


def _check_lengths(parts: Parts, rows: list[int]) -> None:
    """Between spaces a missing value leaves no trace, so the later ones would move to earlier times."""
    lengths = [filled_length(parts.table.rows[row]) for row in rows] if parts.table.separator == " " else []
    for row, length in zip(rows, lengths, strict=False):
        if length != lengths[-1 if row == rows[0] else 0]:
            raise _ragged(parts, row, length, max(set(lengths) - {length}, key=lengths.count))


def _checked_width(parts: Parts, width: int, account: Account) -> int:
    """A row with more or fewer cells than the others may have its values under the wrong titles."""
    table, short = parts.table, []
    uneven = table.uneven(parts.rows, width)
    if table.row_word == "Row":  # a sheet's cells cannot slip
        return max([width, *(filled_length(table.rows[row]) for row in uneven)])
    usual = len(table.rows[parts.rows[len(parts.rows) // 2]])
    for row in uneven:
        cells = table.rows[row]
        count = filled_length(cells)
        if count > width and any(map(is_value, cells[width:])):
            if parts.titles or len(cells) != usual:
                raise _ragged(parts, row, count, width)
            width = count
        elif len(cells) < parts.width and count > 1 and row != parts.rows[-1]:
            if table.separator == " ":
                raise _ragged(parts, row, count, width)
            short.append(row)
    if short:
        more = f", as do {len(short) - 1:,} more" if len(short) > 1 else ""
        account.doubts.append(
            f"{table.place(short[0])} has fewer cells than the other rows{more}. The last values were taken to be "
            "missing: check that the rest are in the right columns."
        )
    return width


def _ragged(parts: Parts, row: int, count: int, width: int) -> InputError:
    fix = "Write NA for a missing value" if count < width else "Put quotes around any cell that holds the separator"
    return InputError(f"{parts.table.place(row)} has {counted(count, 'cell')}, where the others have {width:,}. {fix}.")
