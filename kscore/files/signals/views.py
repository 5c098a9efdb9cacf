"""A block as series of cells: its columns, or its rows."""

from functools import partial

from kscore.errors import InputError
from kscore.files.signals.block import SAMPLED_PLACES, Block
from kscore.files.signals.header import Header, name_in
from kscore.files.signals.request import MOST_CHANNELS, Account
from kscore.files.signals.series import STAMP, TEXT, Series, content_of, is_ramp, is_value, numbers_among
from kscore.files.signals.titles import names_channels, names_counter, names_no_oscillator, names_position
from kscore.files.tables.head import filled_length, is_damaged_value
from kscore.files.tables.table import Cells, StoredArray, cell_at, counted
from kscore.recording.time_units import names_time, unit_in


def column_series(block: Block, header: Header, decimal: str, account: Account) -> list[Series]:
    width = max(block.width, filled_length(header.titles))
    _check_channels(width, "columns")
    width = _checked_width(block, width, bool(header.titles), account)

    def place(at: int, index: int) -> str:
        title = header.title(at)[:40]
        return block.place(block.rows[index], at) + (f" ({title!r})" if title else "")

    return [
        Series(header.title(at), "column", at + 1, at, cells, partial(place, at), decimal)
        for at, cells in enumerate(block.down(block.rows, width))
    ]


def row_series(block: Block, header: Header, decimal: str, account: Account) -> list[Series]:
    """The cells before the first sample hold each row's name, and perhaps its position or its group."""
    _check_channels(len(block.rows), "rows")
    grid, rows = block.table.rows, list(block.rows)
    while header.row is not None and rows[0] and _is_mostly_values(grid[rows[0] - 1], block.width):
        rows.insert(0, rows[0] - 1)  # the times, which their title made look like a header
    first = grid[rows[0]]
    places = _sample_places(block, header, rows)
    titles = header.titles or [cell_at(first, at) for at in range(places.start)]
    naming = [at for at in range(places.start) if names_channels(cell_at(titles, at))]
    named = [*naming, *(at for at in block.labelled if at < places.start), *range(places.start)[:1]]
    account.name_at = max(named, key=lambda at: len({cell_at(grid[row], at) for row in rows}), default=None)
    account.places = places
    _check_lengths(block, rows)
    for at in block.valued:
        if 0 < at < places.start and at != account.name_at and not (cell_at(first, at) or header.title(at)):
            account.left_out.append(f"Left out column {at + 1}, which has neither a time nor a title.")

    def place(row: int, index: int) -> str:
        return block.place(row, places[index])

    def title(row: int) -> str:
        before = grid[row][: places.start]
        timing = next((cell for cell in before if names_time(cell) or (row == rows[0] and _gives_unit(cell))), "")
        return name_in(timing or ("" if account.name_at is None else cell_at(grid[row], account.name_at)))

    return [
        Series(title(row), "row", position, row, block.along(row, places), partial(place, row), decimal)
        for position, row in enumerate(rows, 1)
    ]


def _gives_unit(corner: str) -> bool:
    """As "h" or "cell (min)" does above the names."""
    return bool(unit_in(corner)) and (corner.endswith((")", "]")) or " " not in corner)


def _is_mostly_values(cells: Cells, width: int) -> bool:
    return 2 * sum(map(is_value, cells[:SAMPLED_PLACES])) > min(width, SAMPLED_PLACES)


def _sample_places(block: Block, header: Header, rows: list[int]) -> range:
    grid = block.table.rows
    first, start = grid[rows[0]], block.valued[0]
    stop = max(
        len(cells) if isinstance(cells, StoredArray) else filled_length(cells) for cells in map(grid.__getitem__, rows)
    )
    has_times = is_ramp(numbers_among(first[:300]), 0.3) or any(map(names_time, first[:start]))
    has_times = has_times or (len(first) > 4 and content_of(first[len(first) // 2]) == STAMP)

    def is_aside(at: int) -> bool:
        if has_times:
            return not is_value(cell := cell_at(first, at)) and not is_damaged_value(cell)
        title = header.title(at)
        tests = names_channels, names_position, names_no_oscillator
        return any(test(title) for test in tests) or bool(header.titles and not title) or at in block.labelled

    while start < stop - 1 and is_aside(start):
        start += 1
    while stop > start + 1 and is_aside(stop - 1) and (not has_times or content_of(cell_at(first, stop - 1)) == TEXT):
        stop -= 1
    if start == 0 and not has_times and (_are_numbered(block) or (header.title(0) and names_counter(header.title(0)))):
        start = 1
    return range(start, stop)


def _are_numbered(block: Block) -> bool:
    """Whether the first cells count the rows, or are distinct whole numbers before values with decimals."""
    first, second = (block.table.cells(block.rows[:300], range(at, at + 1)) for at in (0, 1))
    if not all(cell.isdigit() for cell in first) or len(set(first)) < len(first):
        return False
    counts = [int(cell) - int(first[0]) for cell in first] == list(range(len(first))) and int(first[0]) < 2
    return counts or (len(first) > 3 and not any(cell.lstrip("-").isdigit() for cell in second))


def _check_channels(count: int, noun: str) -> None:
    if count > MOST_CHANNELS:
        raise InputError(f"The table has {count:,} {noun}, past the limit of {MOST_CHANNELS:,} channels.")


def _check_lengths(block: Block, rows: list[int]) -> None:
    """Between spaces a missing value leaves no trace, so the later ones would move to earlier times."""
    lengths = [filled_length(block.table.rows[row]) for row in rows] if block.table.separator == " " else []
    for row, length in zip(rows, lengths, strict=False):
        if length != lengths[-1 if row == rows[0] else 0]:
            raise _ragged(block, row, length, max(set(lengths) - {length}, key=lengths.count))


def _checked_width(block: Block, width: int, is_titled: bool, account: Account) -> int:
    """A row with more or fewer cells than the others may have its values under the wrong titles."""
    table, short = block.table, []
    if isinstance(table.rows, StoredArray):
        return width
    if table.row_word == "Row":  # a sheet's cells cannot slip
        return max(width, *(filled_length(table.rows[row]) for row in block.rows))
    usual = len(table.rows[block.rows[len(block.rows) // 2]])
    for row in [row for row in block.rows if len(table.rows[row]) != width]:
        cells = table.rows[row]
        count = filled_length(cells)
        if count > width and any(map(is_value, cells[width:])):
            if is_titled or len(cells) != usual:
                raise _ragged(block, row, count, width)
            width = count
        elif len(cells) < block.width and count > 1 and row != block.rows[-1]:
            if table.separator == " ":
                raise _ragged(block, row, count, width)
            short.append(row)
    if short:
        more = f", as do {len(short) - 1:,} more" if len(short) > 1 else ""
        account.doubts.append(
            f"{table.place(short[0])} has fewer cells than the other rows{more}. The last values were taken to be "
            "missing: check that the rest are in the right columns."
        )
    return width


def _ragged(block: Block, row: int, count: int, width: int) -> InputError:
    fix = "Write NA for a missing value" if count < width else "Put quotes around any cell that holds the separator"
    return InputError(f"{block.table.place(row)} has {counted(count, 'cell')}, where the others have {width:,}. {fix}.")
