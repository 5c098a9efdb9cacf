"""Whether a table is an edge list or a matrix."""

import re
from contextlib import suppress
from functools import cached_property

from kscore.errors import InputError
from kscore.files.choices import NeedsChoice
from kscore.files.networks.block import Block, find_block, is_weight
from kscore.files.networks.edge_list import EdgeList
from kscore.files.networks.headers import Header, find_header
from kscore.files.networks.nodes import is_blank
from kscore.files.networks.outline import mirrored_triangle
from kscore.files.networks.request import EDGES, KINDS, MATRIX, Request
from kscore.files.networks.source import Account, Source
from kscore.files.networks.square import Square, find_square, not_square, read_square
from kscore.files.tables.cells import is_number
from kscore.files.tables.table import Table, counted
from kscore.networks.conversion import Labels, Matrix

PLAIN_WIDTH = 3  # two nodes and a weight
WIDEST_LIST = 8  # of nothing but numbers, without a header that names its columns
FRACTION = re.compile(r"[-+]?\d*[.,]\d*[1-9]\d*(?:[eE]-\d+|[eE]\+0+)?|-[\d.,]+|[\d.]+[eE]-\d+")


class TableSource(Source):
    kinds = KINDS

    def __init__(self, table: Table) -> None:
        self.table = table

    @cached_property
    def _whole(self) -> Table:
        return mirrored_triangle(self.table) or self.table

    @cached_property
    def _block(self) -> Block:
        return find_block(self._whole)

    @cached_property
    def _header(self) -> Header:
        return find_header(self._block)

    @cached_property
    def _square(self) -> Square | None:
        return find_square(self._block)

    @property
    def promise(self) -> int:
        with suppress(InputError):  # which is given if this table is read
            return self._promise()
        return 0

    def _promise(self) -> int:
        if self._block.width < 2:
            return 0
        return 2 if self._header.is_clear or self._square else int(self._may_be_list())

    def read(self, request: Request, account: Account) -> tuple[Matrix, Labels]:
        if self._block.width < 2:
            raise InputError("The table has only one column: give two nodes in each row, or a square matrix.")
        account.kind = request.kind or self._kind()
        if account.kind == EDGES:
            found = EdgeList(self._header, request, account).read()
        elif self._square:
            found = read_square(self._square, request, account)
            account.notes += ["Its one triangle was mirrored."] if self._whole is not self.table else []
        else:
            raise InputError(f"{not_square(self._block)} Give one row and one column for each node.")
        if above := account.rows.start if account.header is None else account.header:
            text = " ".join(filter(None, self.table.rows[0][:10]))[:40]
            is_apart = account.header is not None or self.table.follows_gap(above)
            remarks = account.notes if is_apart else account.doubts
            remarks.append(f"It was read from below {counted(above, 'line')} of title, beginning {text!r}.")
        return found

    def _kind(self) -> str:
        block, square = self._block, self._square
        if self._header.is_clear:
            return EDGES
        if square and square.N == 2 and (square.has_guessed_labels or block.height > block.width):
            square = None  # a short list is far likelier
        if square and self._rivals(square):
            shape = f"{counted(block.height, 'row')} and {counted(block.width, 'column')}"
            raise NeedsChoice(f"This table of {shape} could be an edge list or a matrix.", "kind")
        if square:
            return MATRIX
        if not self._may_be_list():
            raise NeedsChoice(
                f"{not_square(block)} Nor do its first two columns look like the nodes of an edge list.", "kind"
            )
        return EDGES

    def _rivals(self, square: Square) -> bool:
        """Whether a table that can be a matrix makes as much sense as an edge list."""
        block, header = self._block, self._header
        if square.N > WIDEST_LIST or not all(block.holds_node_numbers(end, header.rows) for end in header.ends):
            return False
        rows = [block.row(index) for index in range(block.height)]
        is_symmetric = rows == [list(block.column(index)) for index in range(block.width)]
        if square.N >= PLAIN_WIDTH and is_symmetric and all(cells[i] == "0" for i, cells in enumerate(rows)):
            return False  # no list is that by chance
        return square.N <= PLAIN_WIDTH or not self._odd_rows()

    def _may_be_list(self) -> bool:
        """A matrix that has lost a row must not pass for an edge list with further columns."""
        block, header = self._block, self._header
        sources, targets = (block.sample(end, header.rows) for end in header.ends)
        if not header.titles and block.width > PLAIN_WIDTH and is_blank(block.row(0)[0]):
            return False  # the corner between labels
        if all(map(is_number, sources + targets)) and any(map(FRACTION.fullmatch, sources + targets)):
            return False
        numeric = block.holds_numbers(block.width - 1) and all(map(is_weight, filter(None, targets[1:])))
        if block.width <= max(header.ends) + 1 or not numeric:
            return True
        if not all(block.holds_node_numbers(end, header.rows) for end in header.ends):
            return False  # labels, and then weights
        return block.width <= WIDEST_LIST and 2 * self._odd_rows() < max(len(sources), 3)

    def _odd_rows(self) -> int:
        """How many of the first rows would be loops or repeats."""
        sources, targets = (self._block.sample(end, self._header.rows) for end in self._header.ends)
        return len(sources) - len({pair for pair in zip(sources, targets, strict=True) if pair[0] != pair[1]})
