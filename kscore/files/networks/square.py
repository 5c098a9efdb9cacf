"""A table with a row and a column for each node."""

from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from kscore.errors import InputError
from kscore.files.networks.block import Block, is_weight, parse_weights
from kscore.files.networks.entries import checked_entries
from kscore.files.networks.nodes import as_labels
from kscore.files.networks.outline import without_margins
from kscore.files.networks.request import NetworkOptions
from kscore.files.tables import (
    Account,
    as_written,
    filled_length,
    is_blank,
    is_counter,
    is_damaged_value,
    is_missing,
    rough_values,
    whole_number,
)
from kscore.networks.conversion import Labels, Matrix
from kscore.support.wording import counted, listed

NARROWEST_WITH_WORDS = 3
NO_ENTRY = ("", '""', "-")


@dataclass(frozen=True)
class Square:
    """`above` and `beside` are the number of rows and of columns that hold labels: 0 or 1."""

    block: Block
    above: int
    beside: int
    words_after: bool = False  # whether labels or remarks stand to the right of the block
    remark: str = ""  # on margins that were left out

    @property
    def N(self) -> int:
        return self.block.width - self.beside

    @property
    def column_labels(self) -> list[str]:
        return self.block.row(0)[0 if self.block.has_short_header else self.beside :] if self.above else []

    @property
    def row_labels(self) -> list[str]:
        if self.beside:
            return list(self.block.column(0, self.above))
        words = list(self.block.column(self.block.width, self.above)) if self.words_after else []
        return words if len(set(words)) == len(words) or set(words) & set(self.column_labels) else []

    @property
    def has_guessed_labels(self) -> bool:
        """Whether nothing but the shape says that the first numbers are labels."""
        return self.above != self.beside and is_counter(self.column_labels or self.row_labels)


def find_square(block: Block) -> Square | None:
    last = block.sample(block.width - 1) if block.width > NARROWEST_WITH_WORDS else []
    words_after = any(last) and not any(map(_is_entry, last))
    numbers = replace(block, width=block.width - words_after)
    if (
        abs(numbers.height - numbers.width) <= 2 and not block.is_stated
    ):  # labels on one side, and a margin on the other
        inner, remark = without_margins(numbers)
        if remark and (square := _fitting_square(inner)):
            return replace(square, remark=remark)
    if words_after and (square := _fitting_square(numbers)):
        return replace(square, words_after=True)
    return _fitting_square(block)


def _fitting_square(block: Block) -> Square | None:
    """The shape tells where the labels are. Labels on one side only are words, or count from 0 or 1."""
    excess = block.height - block.width
    if block.width < 2 or abs(excess) > 1:
        return None
    if excess:
        square = Square(block, int(excess > 0), int(excess < 0))
        labels = square.column_labels or square.row_labels
        words = (
            not any(map(is_blank, labels)) and not all(map(_is_entry, labels)) and 2 * len(set(labels)) > len(labels)
        )
        fits = bool(words or is_counter(labels) or block.is_stated or (square.above and block.has_header))
    else:
        labelled = int(_has_corner(block))
        square, fits = Square(block, labelled, labelled), True
    return (
        square
        if fits and block.has_header in (None, square.above) and square.N > 1 and _holds_entries(square)
        else None
    )


def not_square(block: Block) -> str:
    labels = ", with any labels," if not all(map(_is_entry, block.row(0)[:50] + block.sample(0))) else ""
    shape = f"{counted(block.height, 'row')} and {counted(block.width, 'column')}"
    if block.height == block.width:
        return f"The table has {shape}, but is no matrix of numbers."
    return f"The table{labels} has {shape}, so as a matrix it is not square."


def read_square(square: Square, request: NetworkOptions, account: Account) -> tuple[Matrix, Labels]:
    block, N = square.block, square.N
    first = block.left + square.beside
    account.header = block.top if square.above else None
    account.rows, account.places = range(block.top + square.above, len(block.table.rows)), [*range(first, first + N)]
    request.limits.check_network(nodes=N)
    account.doubt(square.remark)
    labels, order = _labels(square, account)
    weights = _weights(square, order, request, account)
    sides = [side for side, present in (("rows", square.row_labels), ("columns", square.above)) if present]
    if sides:
        account.notes.append(f"Its {' and '.join(sides)} have labels.")
    numbers = _first_numbers(block) if block.has_header is None else []
    if square.above and square.beside and is_weight(block.row(0)[0]) and numbers:
        account.doubt("The first row and column were read as labels. If they are weights, choose 0 as the header.")
    elif not sides and numbers and (numbers == sorted(numbers) or min(numbers) > _largest_inner(block)):
        account.doubt("The first row and column were read as weights. If they are labels, choose the header.")
    return checked_entries(weights, labels, request, account), labels


def _is_entry(cell: str) -> bool:
    return is_weight(cell) or (is_damaged_value(cell) and cell.casefold() not in ("na", "nd"))


def _has_corner(block: Block) -> bool:
    """As opposed to a first entry, which may be left empty like the rest of the diagonal."""
    if block.has_short_header or block.has_header is not None:
        return block.has_header is not False
    corner, *titles = block.row(0)
    if is_weight(corner):
        numbers = _first_numbers(block)
        are_labels = len(numbers) > 3 and (np.diff(numbers) == 1).all() and numbers[0] > max(_largest_inner(block), 1)
        return bool(are_labels) or not any(map(_is_entry, titles))
    if not is_missing(corner):
        return not _is_entry(corner)
    return (
        is_counter(titles)
        or not all(map(_is_entry, filter(None, titles)))
        or (
            len(set(titles)) == len(titles)
            and set(titles) == set(block.column(0, 1))
            and all(whole_number(title) is not None for title in titles)
        )
    )


def _first_numbers(block: Block) -> list[int]:
    """Those of the first row after its corner, if they are whole and distinct, and the first column repeats them."""
    cells = block.row(0)[1:]
    numbers = [number for number in map(whole_number, cells) if number is not None]
    return numbers if 2 < len(set(numbers)) == len(cells) and cells == list(block.column(0, 1)) else []


def _largest_inner(block: Block) -> float:
    rows = range(1, min(block.height, 20))
    return max(np.nan_to_num(np.abs(rough_values(block.row(row)[1:]))).max(initial=0) for row in rows)


def _holds_entries(square: Square) -> bool:
    rows = range(square.above, min(square.block.height, 20))
    columns = range(square.beside, min(square.block.width, 20))
    sample = [square.block.row(row)[: columns.stop] for row in rows]
    for column in columns:
        cells = [cells[column] for cells in sample if column < len(cells)]
        if 2 * sum(not (is_blank(cell) or is_missing(cell) or _is_entry(cell)) for cell in cells) > len(cells):
            return False
    return True


def _labels(square: Square, account: Account) -> tuple[Labels, list[int]]:
    """In the order of the rows, and for each the index of its column."""
    rows, columns = _distinct(square.row_labels, "row"), _distinct(square.column_labels, "column")
    in_order = list(range(square.N))
    if square.above and len(columns) != square.N:
        raise InputError(f"The matrix has {square.N:,} columns, but {counted(len(columns), 'label')} above them.")
    if not rows or not columns or rows == columns:
        return rows or columns or range(square.N), in_order
    for spelled in str, lambda label: str(label).casefold():
        index_of = {spelled(label): index for index, label in enumerate(columns)}
        if sorted(index_of) == sorted(map(spelled, rows)):
            account.notes.append("The columns were matched to the rows by their labels.")
            return rows, [index_of[spelled(label)] for label in rows]
    for names, numbers in (columns, square.row_labels), (rows, square.column_labels):
        if isinstance(names[0], str) and is_counter(numbers) and set(numbers).isdisjoint(names):
            return names, in_order
    only_rows, only_columns = (
        [label for label in own if str(label) not in known]
        for own, known in ((rows, set(map(str, columns))), (columns, set(map(str, rows))))
    )
    raise InputError(
        f"The rows and the columns of the matrix need the same labels. Only the rows have {listed(only_rows)}, "
        f"and only the columns have {listed(only_columns)}."
    )


def _distinct(cells: list[str], side: str) -> list[Any]:
    if blank := [index for index, cell in enumerate(cells, 1) if is_blank(cell)]:
        raise InputError(f"The matrix has no label for {side} {blank[0]}: give one to each, or to none.")
    labels = as_labels(list(map(as_written, cells)))
    if repeated := [label for label, count in Counter(labels).items() if count > 1]:
        raise InputError(f"More than one {side} of the matrix has the label {listed(repeated)}: make them distinct.")
    return labels


def _weights(square: Square, order: list[int], request: NetworkOptions, account: Account) -> np.ndarray:
    table, N, first = square.block.table, square.N, square.block.left + square.beside
    rows = account.rows
    for row in table.uneven(rows, first + N):
        found = table.rows[row]
        if len(found) < first + N or filled_length(found) > first + N + square.words_after:
            count = counted(filled_length(found) - first, "weight")
            raise InputError(f"{table.place(row)} has {count}, and not {N:,}, so the matrix is not square.")
    cells = table.cells(rows, range(first, first + N))

    def place(index: int) -> str:
        return f"{table.place(rows[index // N])}, cell {first + index % N + 1}"

    weights = parse_weights(cells, place, table, request.decimal, account).reshape(N, N)[:, order]
    if np.isnan(weights).any():
        empty = np.array([cell in NO_ENTRY for cell in cells]).reshape(N, N)[:, order]
        if (bad := np.argwhere(np.isnan(weights) & ~_without_edge(empty, weights, account))).size:
            index = bad[0, 0] * N + order[bad[0, 1]]
            raise InputError(f"{place(index)} has no weight: it is missing or NaN. Give a number, or 0 for no edge.")
    return np.nan_to_num(weights, copy=False)


def _without_edge(empty: np.ndarray, weights: np.ndarray, account: Account) -> np.ndarray:
    """The empty cells that mean 0: on the diagonal, in a whole triangle, or anywhere if no 0 is written."""
    diagonal, below = np.eye(len(empty), dtype=bool), np.tri(len(empty), k=-1, dtype=bool)
    triangle = next((half for half in (below, below.T) if empty[half].all()), diagonal)
    allowed = empty & (diagonal | triangle) if (weights[~diagonal] == 0).any() else empty
    if count := int((allowed & ~diagonal).sum()):
        account.doubt(f"The matrix has {counted(count, 'empty cell')}, where no edge was assumed.")
    return allowed
