"""A table with one edge in each row."""

import re
from collections.abc import Iterator

import numpy as np

from kscore.errors import InputError
from kscore.files.choices import NeedsChoice
from kscore.files.networks.attributes import attribute_weights
from kscore.files.networks.block import is_weight, parse_weights
from kscore.files.networks.edges import Edges, edge_matrix
from kscore.files.networks.headers import INDEX, MOST_COLUMNS, WEIGHT, Header
from kscore.files.networks.nodes import number_nodes
from kscore.files.networks.request import NetworkOptions
from kscore.files.tables import (
    EMPTY,
    Account,
    Cells,
    StoredArray,
    cell_at,
    filled_length,
    is_blank,
    named,
    whole_number,
)
from kscore.networks.conversion import Labels, Matrix
from kscore.support import Floats
from kscore.support.wording import counted, listed

# How SNAP and KONECT begin their files.
STATED = re.compile(r"\W*(?:(un)?directed(?: (?:graph|network|edge).*)?|(?:asym|(sym)) \w+\W*)", re.IGNORECASE)
DIRECTIONS = {"directed": True, "->": True, "→": True, "undirected": False, "<->": False}
ATTRIBUTE = re.compile(r"'([^']*)':\s*(?:np\.\w+\()?([^,\s)}]*)")  # in the braces that NetworkX writes


class EdgeList:
    def __init__(self, header: Header, request: NetworkOptions, account: Account) -> None:
        self._header, self._request, self._account = header, request, account
        self._block, self._table = header.block, header.block.table
        self._rows = range(self._block.top + header.rows, len(self._table.rows))
        self._others = [i for i in range(min(self._block.width, MOST_COLUMNS)) if i not in header.ends]
        account.header, account.rows = self._block.top if header.rows else None, self._rows
        account.places = [self._block.left + end for end in header.ends]

    def read(self) -> tuple[Matrix, Labels]:
        if not self._rows:
            raise InputError("The list has a header, but no edges: give at least one.")
        if weighty := [name for name in map(self._name, self._header.ends) if name.casefold().startswith("weight")]:
            raise InputError(f"{weighty[0]!r} stands where a node should: call the nodes' columns source and target.")
        self._request.limits.check_network(entries=len(self._rows))
        has_attributes = self._table.separator != "" and cell_at(self._block.row(self._header.rows), 2).startswith("{")
        if not has_attributes:
            self._check_lengths()
        sources, targets = map(self._nodes, self._header.ends)
        ends, labels = number_nodes(sources, targets, self._request.limits, self._account)
        weights = self._attribute_weights() if has_attributes else self._column_weights()
        self._account.doubts += self._layout_doubts(labels)
        edges = Edges(ends[:, 0], ends[:, 1], weights, labels, np.arange(len(ends)), self._place)
        directed = self._stated_direction() if self._request.directed is None else self._request.directed
        return edge_matrix(edges, directed, self._account, self._request.parallel), labels

    def _place(self, index: int) -> str:
        return self._table.place(self._rows[index])

    def _column(self, index: int) -> Cells:
        return self._block.column(index, self._header.rows)

    def _name(self, index: int) -> str:
        return self._header.labels[self._block.left + index][:60]

    def _check_lengths(self) -> None:
        """A cell too many or too few has moved the others. Under a header, empty ones at the end may be left out."""
        rows, titles, left = self._table.rows, self._header.titles, self._block.left
        usual = left + len(titles) if titles else filled_length(rows[self._rows[0]])
        may_be_short = self._table.separator != " " and (bool(titles) or usual > left + 3)
        for index in self._table.uneven(self._rows, usual):
            count = filled_length(rows[index])
            if count > usual or (count < usual and not may_be_short):
                raise InputError(
                    f"{self._table.place(index)} has {counted(count - left, 'cell')}, where "
                    f"{'the header' if titles else self._place(0).lower()} has {usual - left}. Give one edge in each "
                    "row, and put quotes around any cell that holds the separator."
                )

    def _nodes(self, end: int) -> Cells:
        cells = self._column(end)
        if isinstance(cells, StoredArray):
            gaps = [i for i, cell in enumerate(cells.above) if is_blank(cell)]
            gaps += (np.flatnonzero(~np.isfinite(cells.array)) + len(cells.above)).tolist()
        else:
            gaps = [cells.index(blank) for blank in ("", EMPTY, "null") if blank in cells]
            gaps = [i for i in gaps if cells[i] != "null" or self._table.row_word == "Item"]  # JSON's
        if gaps:
            raise NeedsChoice(f"{self._place(min(gaps))} has no node in {self._name(end)!r}.", "rows")
        return cells

    def _column_weights(self) -> Floats:
        numeric = [i for i in self._others if self._block.holds_numbers(i, self._header.rows) and not self._is_index(i)]
        self._account.offered["lengths"] = list(map(self._name, numeric))
        if self._request.lengths is not None:
            lengths = named(self._header.labels, self._request.lengths, "lengths")[0] - self._block.left
            numeric = [i for i in numeric if i != lengths]
        chosen = self._weight_column(numeric)
        self._account.offered["weight"] = [self._name(i) for i in self._others if i in numeric or i == chosen]
        unused = [self._name(i) for i in numeric if i != chosen]
        if unused and self._request.weight is None:
            words = f"The numbers in {listed(unused)} were not used."
            if self._header.titles and chosen is not None:
                self._account.notes.append(words)
            else:
                self._account.doubt(f"{words} Choose the weights if they stand there.")
        if chosen is None:
            return np.ones(len(self._rows))
        self._account.places = [*self._account.places, self._block.left + chosen]
        return self._parsed(self._column(chosen), self._name(chosen))

    def _is_index(self, index: int) -> bool:
        """Or whatever else stands between the nodes without a title."""
        return index < max(self._header.ends) and bool(INDEX.fullmatch(cell_at(self._header.titles, index)))

    def _weight_column(self, numeric: list[int]) -> int | None:
        wanted, titles = self._request.weight, self._header.titles
        if self._request.ignores_weights:
            return None
        if wanted is not None:
            index = named(self._header.labels, wanted, "weight")[0] - self._block.left
            if index not in self._others:
                raise NeedsChoice(f"weight = {wanted!r} names no column beside the nodes.", "weight")
            return index
        after = max(self._header.ends) + 1
        if not titles or titles[-1].isdigit():
            return after if after in numeric else None
        candidates = self._others if self._request.lengths is None else numeric
        titled = [i for i in candidates if WEIGHT.fullmatch(cell_at(titles, i))]
        titled = [i for i in titled if "weight" in titles[i].casefold()] or titled
        if len(titled) > 1:
            self._account.offered["weight"] = list(map(self._name, titled))
            raise NeedsChoice(f"The weights may be in {listed(self._account.offered['weight'])}.", "weight")
        if titled:
            return titled[0]
        is_comment = not self._header.rows and not self._header.is_clear  # which may be no header after all
        return after if is_comment and after in numeric and is_weight(self._block.sample(after)[0]) else None

    def _attribute_weights(self) -> Floats:
        rows, separator = self._table.rows, self._table.separator
        attributes = [dict(ATTRIBUTE.findall(separator.join(rows[index][2:]))) for index in self._rows]
        return attribute_weights(attributes, self._request, self._account, self._place)

    def _parsed(self, cells: Cells, name: str) -> Floats:
        self._account.taken["weight"] = name
        weights = parse_weights(cells, self._place, self._table, self._request.decimal, self._account)
        if (gaps := np.flatnonzero(np.isnan(weights))).size:
            raise InputError(
                f"{self._place(int(gaps[0]))} has no weight in {name!r}: it is missing or NaN. "
                "Give a number, or 0 for no edge."
            )
        return weights

    def _stated_direction(self) -> bool | None:
        if isinstance(stated := self._table.settings.get("directed"), bool):
            return self._stating(stated, "The file")
        for index in self._others:
            if self._block.sample(index)[0].casefold() in DIRECTIONS:
                words = {cell.casefold() for cell in self._column(index)}
                if len(words) > 1:
                    raise NeedsChoice(f"{self._name(index)!r} mixes {listed(sorted(words))}.", "directed")
                return self._stating(DIRECTIONS[words.pop()], repr(self._name(index)))
        above = [(self._table.lines[i], " ".join(self._table.rows[i]).strip()) for i in range(self._block.top)]
        for number, line in [*self._table.comments, *above]:
            if found := STATED.fullmatch(line[:200]):
                return self._stating(not any(found.groups()), f"{self._table.row_word} {number}")
        return None

    def _stating(self, directed: bool, where: str) -> bool:
        self._account.notes.append(f"{where} says that it is {'directed' if directed else 'undirected'}.")
        return directed

    def _layout_doubts(self, labels: Labels) -> Iterator[str]:
        if self._header.doubt:
            yield self._header.doubt
        first = [whole_number(cell) for cell in self._block.row(0)]
        if (
            self._block.has_header is None
            and not self._header.titles
            and first[1:] == [len(self._rows) - 1]
            and first[0] == labels[-1]
        ):
            yield f"{self._place(0)} was read as an edge, but may count the nodes and edges. If so, choose the rows."
        separator = self._table.separator
        for number, line in self._table.comments:
            cells = line.split(separator.strip() or None)
            is_header = self._header.titles and not self._header.rows and line == self._table.last_comment
            if re.match(r"[#%]\w", line) and len(cells) == self._block.width and not is_header:
                yield f"Line {number} was left out as a comment. If it is an edge, rename {cells[0][:40]!r}."
                return
