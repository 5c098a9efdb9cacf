"""The part of a table that is left without its titles and margins."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from kscore.files.tables import (
    PREAMBLE,
    Account,
    Cells,
    StoredArray,
    Table,
    cell_at,
    ending_doubt,
    filled_length,
    is_blank,
    is_damaged_value,
    is_number,
    is_quantity,
    parse_series,
    thousands_doubt,
    whole_number,
)
from kscore.support import Floats

SAMPLED_CELLS = 20_000
LONGEST_TITLE = 10  # lines
TRUTH = {"true": "1", "false": "0"}


@dataclass(frozen=True)
class Block:
    """The rows from `top` down, and `width` columns from `left`. The first row is a header, or may be one."""

    table: Table
    top: int
    left: int
    width: int
    has_header: bool | None = None
    is_stated: bool = False  # whether the user has chosen its rows or columns

    @property
    def height(self) -> int:
        return len(self.table.rows) - self.top

    def row(self, index: int) -> list[str]:
        return list(self.table.rows[self.top + index][self.left : self.left + self.width])

    def column(self, index: int, first: int = 0, most: int | None = None) -> Cells:
        rows = range(self.top + first, len(self.table.rows))[:most]
        return self.table.column(rows, self.left + index)

    def sample(self, index: int, first: int = 1) -> list[str]:
        """The first cells of a column, by default without the one that may be its title."""
        return list(self.column(index, min(first, self.height - 1), PREAMBLE))

    def holds_numbers(self, index: int, first: int = 1) -> bool:
        """Missing and damaged ones count, so that they are refused later and not passed over."""
        cells = [cell for cell in self.sample(index, first) if not is_blank(cell)]
        return (
            2 * sum(is_weight(cell) or is_quantity(cell) or is_damaged_value(cell) for cell in cells) >= len(cells) > 0
        )

    def holds_node_numbers(self, index: int, first: int = 1) -> bool:
        return all(whole_number(cell) is not None for cell in self.sample(index, first))

    @cached_property
    def has_short_header(self) -> bool:
        """Whether the first row has no cell for the first column, as R and aligned printouts have it."""
        return self.height > 1 and len(self.row(0)) == self.width - 1 and len(self.row(1)) == self.width


def find_block(table: Table, has_header: bool | None = None) -> Block:
    """A table that is known to have a header, or to have none, has no titles above it."""
    rows = table.rows
    lower = range(min(len(rows) // 2, LONGEST_TITLE), len(rows))
    body = [rows[index] for index in lower[: min(PREAMBLE, SAMPLED_CELLS // max(len(rows[-1]), 1) + 2)]]
    width = max(map(filled_length, [*body, rows[-1]]))
    top = next(
        (index for index in range(lower.start) if has_header is not None or not _is_title(table, index, width)),
        lower.start,
    )
    upper = [rows[index] for index in range(top, lower.start)]
    left = min(next((i for i, cell in enumerate(cells) if cell), width) for cells in [*upper, *body])
    return Block(table, top, left, max([width, *map(filled_length, upper)]) - left, has_header)


def is_weight(cell: str) -> bool:
    return is_number(cell) or cell.casefold() in TRUTH


def parse_weights(
    cells: Cells, place: Callable[[int], str], table: Table, decimal: str | None, account: Account
) -> Floats:
    """NaN stands for a missing one."""
    if not isinstance(cells, StoredArray) and any(cell.casefold() in TRUTH for cell in cells[:PREAMBLE]):
        cells = [TRUTH.get(cell.casefold(), cell) for cell in cells]
    numbers, mark = parse_series(cells, place, decimal, table.separator in (";", " "))
    account.doubt("" if decimal else thousands_doubt([cells], mark), ending_doubt(table))
    return numbers


def _is_title(table: Table, index: int, width: int) -> bool:
    """A lone cell that is no node, or words that the separator has split into too few or too many cells."""
    cells, rows = table.rows[index], table.rows
    filled = [cell for cell in cells if cell]
    below = [rows[other] for other in range(index + 1, min(index + LONGEST_TITLE, len(rows)))]
    stands_apart = table.separator != " " and table.follows_gap(index + 1) and len(cells) < width - (width > 3)
    if len(filled) == 1 or stands_apart:
        return not any(map(is_number, filled)) and not any(filled[0] in others[:2] for others in below)
    if (
        table.separator != " "
        or cell_at(cells, 2).startswith("{")
        or re.fullmatch(r"[-+\d.,eE ]+", " ".join(filled[:20]))
    ):
        return False
    if table.follows_gap(index + 1) and not any(cell_at(others, 0) in cells for others in below):
        return len(cells) != width
    return len(cells) not in (width - 1, width) and not any(map(is_number, cells[1:3]))
