"""What stands between a table and a plain square: margins, numbers as labels, or a triangle that was left out."""

from dataclasses import replace

import numpy as np

from kscore.errors import InputError
from kscore.files.networks.block import Block, is_weight
from kscore.files.tables import Cells, StoredArray, Table, is_blank, other_readings, rough_values
from kscore.files.tables.margins import is_total
from kscore.recording.samples import LARGEST

SAMPLED_LINES = 24
FEWEST_TELLING = 3  # lines in which two or more weights add up
SMALLEST_TRIANGLE = 4


def mirrored_triangle(table: Table) -> Table | None:
    """The whole matrix, if each row has one number more than the last, or one fewer."""
    rows = table.rows
    count = len(rows)
    if count < SMALLEST_TRIANGLE or {len(rows[0]), len(rows[-1])} != {1, count}:
        return None
    is_upper = len(rows[0]) == count
    lower = [cells[::-1] for cells in reversed(rows)] if is_upper else rows
    if any(len(cells) != index + 1 or not is_weight(cells[0]) for index, cells in enumerate(lower)):
        return None
    if len({cells[-1] for cells in lower}) > 1:
        raise InputError("The table is a triangle, but its diagonal is missing or varies. Write out the whole matrix.")
    whole = [[*lower[row], *(cells[row] for cells in lower[row + 1 :])] for row in range(count)]
    return replace(table, rows=[cells[::-1] for cells in reversed(whole)] if is_upper else whole)


def without_margins(block: Block) -> tuple[Block, str]:
    """Without a last row or column of sums or means, and with words on what was left out."""
    if min(block.height, block.width) <= FEWEST_TELLING or block.has_short_header:
        return block, ""
    has_row = _ends_in_totals([block.column(index) for index in _spread(block.width)])
    has_column = _ends_in_totals([block.row(index) for index in _spread(block.height)])
    if not (has_row or has_column):
        return block, ""
    width = block.width - has_column
    trimmed = block.table.only(range(len(block.table.rows) - has_row), block.left + width)
    sides = " and ".join(side for side, found in (("row", has_row), ("column", has_column)) if found)
    return replace(
        block, table=trimmed, width=width
    ), f"Left out the last {sides}, with sums or means of the others. Choose the rows to keep them."


def _spread(count: int) -> range:
    """The first line may hold labels, and the last one a margin."""
    return range(1, count - 1, count // SAMPLED_LINES + 1)


def _ends_in_totals(lines: list[Cells]) -> bool:
    if len({len(cells) for cells in lines}) > 1:
        return False
    others = [] if isinstance(lines[-1], StoredArray) else other_readings(lines)
    return any(map(_add_up, (lines, *others)))


def _add_up(lines: list[Cells]) -> bool:
    numbers = np.array([rough_values(cells) for cells in lines])
    if not is_weight(lines[0][0]) and not is_blank(lines[0][0]):
        numbers = numbers[:, 1:]
    numbers = np.where(np.abs(numbers) < LARGEST, numbers, 0.0)
    slight = 1e-3 * np.abs(numbers[:, -1:])
    return any(
        ((np.abs(members) > slight).sum(axis=1) > 1).sum() >= FEWEST_TELLING and is_total(numbers[:, -1], members)
        for members in (numbers[:, :-1], numbers[:, 1:-1])  # the first may be a number that labels it
    )
