"""Whether each row is an oscillator, and has its value in the right column."""

import re
from collections.abc import Sequence
from statistics import median_low

from kscore.errors import InputError
from kscore.files.choices import NeedsChoice
from kscore.files.tables import PREAMBLE, Parts, cell_at, filled_length, is_missing, is_quantity, is_value
from kscore.files.tables.footer import SURE, only_gap, row_labels
from kscore.support.wording import counted

SURE_LABEL = re.compile(rf"^(?:{SURE})s?\b[^\d\n]*$", re.IGNORECASE)


def check_rows(parts: Parts) -> None:
    """For a row that is named or placed as a summary or a note is, although its values do not show that."""
    table = parts.table
    rows = parts.rows
    labels = row_labels(parts)
    is_unnamed = len(labels) > 2 and not table.rows[rows[-1]][0] and not labels[-1] and all(labels[:-1])
    suspects = [rows[-1]] if is_unnamed else []
    for place in range(min(parts.valued[0], 5) or 1) if labels else ():
        cells = table.column(rows, place)
        suspects += [rows[cells.index(label)] for label in filter(SURE_LABEL.match, cells)][:1]
    if suspects:
        raise NeedsChoice(f"{table.place(suspects[-1])} looks like a summary of the others, not a value.", "rows")
    lone = {rows[-1]: rows[-1]} | ({} if parts.titles else {rows[0] + 1: rows[0]})
    row = lone.get(only_gap(parts)) if len(rows) > 2 else None
    if row is not None and re.fullmatch(r"\D{4,}", label := table.rows[row][0]) and not is_missing(label):
        raise NeedsChoice(f"{table.place(row)} stands apart from the values, and may be a note.", "rows")


def row_doubt(parts: Parts, rows: Sequence[int], place: int) -> str:
    """About a row with more or fewer cells than the others. Raises where that has moved the value at `place`."""
    table = parts.table
    width = max(parts.width, len(parts.titles))
    doubt = ""
    if table.separator == "," and parts.misfit and place + 1 < width:
        pairs = table.cells(rows[:PREAMBLE], range(place, place + 2))
        if all(cell.lstrip("-").isdigit() for cell in pairs):
            doubt = f"{table.place(rows[0])}: {pairs[0]},{pairs[1]} was read as two cells, but may be one number."
    for row in table.uneven(rows, median_low(len(table.rows[row]) for row in rows[:5])):
        cells = table.rows[row]
        count = filled_length(cells)
        words = f"{table.place(row)} has {counted(count, 'cell')}, where the others have {width}"
        has_moved = any(cell and is_value(cell) != (i in parts.valued) for i, cell in enumerate(cells[: place + 1]))
        is_parted = table.separator == "," and all(cell.lstrip("-").isdigit() for cell in cells[place : place + 2])
        if count > width and (is_parted or has_moved):
            raise InputError(f"{words}. Put quotes around any cell that holds the separator.")
        if any(map(is_quantity, cells[width:])) or place < count <= parts.valued[-1]:
            doubt = doubt or f"{words}: check that {cell_at(cells, place)[:40]!r} is in the right column."
    return doubt
