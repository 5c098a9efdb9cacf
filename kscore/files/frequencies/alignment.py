"""Whether the rows line up with the header. Where they do not, no title is put over a column by guess."""

from collections.abc import Sequence

from kscore.errors import InputError
from kscore.files.frequencies import names
from kscore.files.tables.cells import is_quantity
from kscore.files.tables.head import Head, filled_length
from kscore.files.tables.table import PREAMBLE, Cells, Table, cell_at, counted


def lined_up(table: Table, head: Head) -> tuple[Cells, str]:
    """The titles that are certain, and a sentence on any misfit."""
    titles, excess = () if head.numbered else head.titles, head.excess
    if not titles or not excess or table.separator in ("", "\n"):
        return titles, ""
    first = [cell_at(cells, 0) for cells in table.rows[head.start : head.start + PREAMBLE]]
    counting = first[:2] in (["0", "1"], ["1", "2"])
    named = next((i for i, title in enumerate(titles) if names.names_the_values(title)), None)
    # R gives its row names no title.
    if excess == 1 and len(set(first)) == len(first) and (counting or 0 not in head.usual):
        measured = names.names_the_values(titles[0]) or names.OTHER_QUANTITY.search(titles[0])
        if table.quoted or measured or len(titles) == 1:
            return ["", *titles], ""
    if named is not None:
        reach = range(max(named + min(excess, 0), int(counting)), named + max(excess, 0) + 1)
        if len(under := [place for place in head.usual if place in reach]) == 1:
            return [""] * under[0] + [titles[named]], head.misfit(table)
    # Programs leave out empty cells at the end of a row, but spaces may also part a title of two words.
    return titles if excess < 0 and table.separator != " " else (), head.misfit(table)


def row_doubt(table: Table, head: Head, rows: Sequence[int], place: int) -> str:
    """About a row with more or fewer cells than the others. Raises where that has moved the value at `place`."""
    width, doubt = max(len(head.regular), filled_length(head.titles)), ""
    if table.separator in ("", "\n"):
        return ""
    if table.separator == "," and len(head.regular) > len(head.titles) > 0 and place + 1 < len(head.regular):
        pairs = table.cells(rows[:PREAMBLE], range(place, place + 2))
        if all(cell.lstrip("-").isdigit() for cell in pairs):
            doubt = f"{table.place(rows[0])}: {pairs[0]},{pairs[1]} was read as two cells, but may be one number."
    grid, usual = table.rows, len(head.regular)
    for row in [row for row in rows if len(grid[row]) != usual]:
        cells = table.rows[row]
        count, pair = filled_length(cells), cells[place : place + 2]
        words = f"{table.place(row)} has {counted(count, 'cell')}, where the others have {width}"
        changed = [i for i, cell in enumerate(cells[:width]) if cell and is_quantity(cell) != (i in head.usual)]
        parted = table.separator == "," and all(cell.lstrip("-").isdigit() for cell in pair)
        if count > width and (parted or (changed and changed[0] <= place)):
            raise InputError(f"{words}. Put quotes around any cell that holds the separator.")
        if any(map(is_quantity, cells[width:])) or place < count <= head.usual[-1]:
            doubt = doubt or f"{words}: check that {cell_at(cells, place)[:40]!r} is in the right column."
    return doubt
