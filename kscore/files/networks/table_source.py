"""Whether a table is an edge list or a matrix."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

from kscore.errors import InputError
from kscore.files.choices import NeedsChoice
from kscore.files.networks.block import Block, find_block, is_weight
from kscore.files.networks.edge_list import EdgeList
from kscore.files.networks.headers import Header, find_header
from kscore.files.networks.outline import mirrored_triangle
from kscore.files.networks.request import EDGES, KINDS, MATRIX, NetworkOptions, Source
from kscore.files.networks.square import Square, find_square, not_square, read_square
from kscore.files.tables import Account, Table, is_blank, is_number
from kscore.networks.conversion import Labels, Matrix
from kscore.support.wording import counted

PLAIN_WIDTH = 3  # two nodes and a weight
WIDEST_LIST = 8  # of nothing but numbers, without a header that names its columns
FRACTION = re.compile(r"[-+]?\d*[.,]\d*[1-9]\d*(?:[eE]-\d+|[eE]\+0+)?|-[\d.,]+|[\d.]+[eE]-\d+")


class TableSource(Source):
    def __init__(self, table: Table) -> None:
        self.table = table

    @cached_property
    def _found(self) -> "_Layout":
        return _Layout(find_block(mirrored_triangle(self.table) or self.table))

    @property
    def promise(self) -> int:
        with suppress(InputError):  # which is given if this table is read
            return self._found.promise()
        return 0

    def read(self, request: NetworkOptions, account: Account) -> tuple[Matrix, Labels]:
        account.offered["kind"] = list(KINDS)
        layout = self._found
        if request.states_lines:
            header = layout.header_row()
            table, has_header = request.stated_table(
                self.table, header, layout.header.titles if header is None else self.table.rows[header]
            )
            block = find_block(mirrored_triangle(table) or table, has_header)
            layout = _Layout(replace(block, is_stated=request.rows is not None))
        if layout.block.width < 2:
            raise InputError("The table has only one column: give two nodes in each row, or a square matrix.")
        account.table = layout.block.table
        if places := request.chosen_columns(layout.header.labels):
            request = layout.take(places, request)
        found = layout.read(request, account)
        if mirrored_triangle(self.table):
            account.notes.append("Its one triangle was mirrored.")
        if above := account.rows[0] if account.header is None else account.header:
            is_apart = account.header is not None or layout.header.is_clear or self.table.follows_gap(above)
            remarks = account.notes if is_apart else account.doubts
            remarks.append(
                f"It was read from below {counted(above, 'line')} of title, beginning {self.table.beginning(0)!r}."
            )
        return found


class _Layout:
    def __init__(self, block: Block) -> None:
        self.block = block

    @cached_property
    def header(self) -> Header:
        return find_header(self.block)

    @cached_property
    def square(self) -> Square | None:
        return find_square(self.block)

    def promise(self) -> int:
        if self.block.width < 2:
            return 0
        return 2 if self.header.is_clear or self.square else int(self._may_be_list())

    def header_row(self) -> int | None:
        """That of an edge list, or the labels above a matrix, which may not be square yet."""
        first = self.block.row(0)
        if self.block.width > 1 and self.header.rows:
            return self.header.block.top
        are_labels = is_blank(first[0]) or (len(first) > PLAIN_WIDTH and not any(map(is_weight, first)))
        return self.block.top if (self.square.above if self.square else are_labels) else None

    def take(self, places: list[int], request: NetworkOptions) -> NetworkOptions:
        """The columns are a source, a target and perhaps a weight, or else those of a matrix."""
        block = self.block
        if min(places) < block.left or len(places) < 2:
            raise NeedsChoice(
                "A network needs a column of sources and one of targets, or a matrix's columns.", "columns"
            )
        if len(places) <= PLAIN_WIDTH and request.kind != MATRIX:
            self.header = replace(self.header, ends=(places[0] - block.left, places[1] - block.left), doubt="")
            return replace(request, kind=EDGES, weight=places[2] + 1 if len(places) > 2 else request.weight)
        if places != list(range(places[0], places[-1] + 1)):
            raise NeedsChoice("The columns of a matrix have to stand side by side, as in 2:9.", "columns")
        table = block.table.only(range(len(block.table.rows)), places[-1] + 1)
        self.square = find_square(replace(block, table=table, left=places[0], width=len(places), is_stated=True))
        return replace(request, kind=MATRIX)

    def read(self, request: NetworkOptions, account: Account) -> tuple[Matrix, Labels]:
        kind = account.taken["kind"] = request.kind or self._kind()
        if kind == EDGES:
            return EdgeList(self.header, request, account).read()
        if not self.square:
            raise NeedsChoice(f"{not_square(self.block)} It needs one row and one column for each node.", "rows")
        return read_square(self.square, request, account)

    def _kind(self) -> str:
        block, square = self.block, self.square
        if self.header.is_clear:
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
                f"{not_square(block)} Nor do its first two columns look like the nodes of an edge list. "
                "Its header, rows and columns may have to be stated.",
                "columns",
            )
        return EDGES

    def _rivals(self, square: Square) -> bool:
        """Whether a table that can be a matrix makes as much sense as an edge list."""
        block, header = self.block, self.header
        if square.N > WIDEST_LIST or not all(block.holds_node_numbers(end, header.rows) for end in header.ends):
            return False
        rows = [block.row(index) for index in range(block.height)]
        is_symmetric = rows == [list(block.column(index)) for index in range(block.width)]
        if square.N >= PLAIN_WIDTH and is_symmetric and all(cells[i] == "0" for i, cells in enumerate(rows)):
            return False  # no list is that by chance
        return square.N <= PLAIN_WIDTH or not self._odd_rows()

    def _may_be_list(self) -> bool:
        """A matrix that has lost a row must not pass for an edge list with further columns."""
        block, header = self.block, self.header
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
        sources, targets = (self.block.sample(end, self.header.rows) for end in self.header.ends)
        return len(sources) - len({pair for pair in zip(sources, targets, strict=True) if pair[0] != pair[1]})
