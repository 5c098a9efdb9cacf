"""A network from a file, with an account of how it was read."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

from kscore.errors import LARGEST_SEED, InputError, naming_unknown_options, whole
from kscore.files.limits import NETWORK_LIMITS
from kscore.files.networks.containers import find_sources
from kscore.files.networks.lengths import lengths_in_column, lengths_in_table, pair_among, pair_in_archive
from kscore.files.networks.request import EDGES, NetworkOptions, Source
from kscore.files.networks.table_source import TableSource
from kscore.files.tables import Contents, Reader, Table
from kscore.files.text import names_a_file, read_limited
from kscore.networks import Network, graph_of, network_without_warning
from kscore.networks.conversion import Labels, Matrix
from kscore.networks.network import with_lengths


@dataclass(frozen=True)
class NetworkReading:
    """Each of the `doubts` deserves a warning."""

    network: Network
    report: str
    doubts: tuple[str, ...]


@naming_unknown_options()
def read_network(
    path: str | PathLike[str],
    *,
    kind: str | None = None,
    directed: bool | None = None,
    weight: str | int | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    parallel: str | None = None,
    header: str | int | None = None,
    rows: str | int | None = None,
    columns: str | Sequence[str | int] | None = None,
    lengths: str | int | PathLike[str] | None = None,
    seed: int = 0,
) -> Network:
    """Read a network from an edge list, a square matrix, or a file made for graphs.

    The row (u, v) of an edge list is u acting on v, and the entry (i, j) of a matrix is j acting on i. In an edge list,
    numbered nodes come in ascending order, and named ones as they first appear. Anything doubtful, such as a repeated
    edge or several components, gives a warning.

    Parameters
    ----------
    path
        A text table, a workbook, a JSON, NumPy or MATLAB file, GraphML, GEXF, GML, Pajek, Matrix Market, or a sparse
        matrix that SciPy has saved. It may be compressed, or lie in a zip archive.
    kind
        ``"edges"`` or ``"matrix"``. It is needed only for a table that could be either, such as one of 3 × 3 numbers.
    directed
        By default an edge list is undirected unless the file says otherwise, and a matrix is taken as it stands.
        ``False`` makes every edge act both ways. A list with only some pairs in both directions needs a choice.
    weight
        The column or the attribute that holds the weights, as a name or a position counted from 1. By default it is
        the one with a name such as ``weight``, or the third column if there is no header. ``"none"`` gives every edge
        the weight 1.
    sheet
        A sheet or a variable, as a name or a position counted from 1. It is needed only if several could be meant.
    decimal
        The decimal mark, ``"."`` or ``","``. It is needed only if the file does not show which it uses.
    parallel
        ``"sum"`` adds up the weights of the edges that join the same two nodes. By default a repeated edge counts
        once, and two different weights for it are an error.
    header
        The number of the line that holds the titles or a matrix's labels, or 0 if there is none.
    rows
        The lines that hold the edges or the matrix, as in ``"2:40"`` or ``"2:10,12:"``. None of those is then left out.
    columns
        The sources, the targets and perhaps the weights, as a list of titles or positions counted from 1. For a matrix
        it is a span such as ``"2:9"``, with any labels.
    lengths
        Where the edges' lengths stand, which a delay then follows: a second file, another sheet or variable, or a
        column or an attribute beside the weights. In a zip archive or a workbook that holds both, names such as
        ``weights`` and ``tract_lengths`` are enough.
    seed
        As for :class:`Network`: it shuffles a distribution's quantiles over the nodes.

    Returns
    -------
    Network
        Its labels are whole numbers if all the nodes are, and otherwise the names as they were written.

    Raises
    ------
    InputError
        If the file cannot be read, is ambiguous or past a limit, has no edges, or has a weight that is not finite.
        Also if an edge has no length above 0.

    Examples
    --------
    >>> rows = [("Ann", "Bo", 2), ("Bo", "Cy", 1)]
    >>> np.savetxt("edges.csv", rows, fmt="%s", delimiter=",", header="source,target,weight", comments="")
    >>> ks.read_network("edges.csv")
    Network(3 nodes, 2 edges, undirected, weights from 1 to 2, 1 component, seed=0)
    >>> ks.read_network("edges.csv").labels
    ('Ann', 'Bo', 'Cy')
    """
    options = NetworkOptions(
        kind=kind,
        directed=directed,
        weight=weight,
        sheet=sheet,
        decimal=decimal,
        parallel=parallel,
        header=header,
        rows=rows,
        columns=columns,
    )
    reading = read_network_at(path, options, lengths, seed)
    for doubt in reading.doubts:
        warnings.warn(doubt, stacklevel=3)
    return reading.network


def read_network_at(
    path: str | PathLike[str], options: NetworkOptions, lengths: str | int | PathLike[str] | None, seed: int
) -> NetworkReading:
    """`lengths` is a second file if there is one of that name."""
    content = read_limited(path, NETWORK_LIMITS.file_bytes)
    name = Path(path).name
    second = None
    if isinstance(lengths, PathLike) or (isinstance(lengths, str) and names_a_file(lengths)):
        second = Contents.at(lengths, NETWORK_LIMITS)
    elif lengths is not None:
        options = replace(options, lengths=lengths)
    pair = pair_in_archive(content, name, NETWORK_LIMITS) if lengths is None else None
    first, second = pair or (Contents(content, name, NETWORK_LIMITS), second)
    del content  # the reader frees it once it is parsed
    return NetworkReader(first, options).read(seed, second)


class NetworkReader(Reader[NetworkOptions]):
    _lengths_at: int | None = None  # among the tables

    def find_tables(self) -> list[Table]:
        self._sources = find_sources(self.file)
        self.file.close()
        return [source.table for source in self._sources]

    def promise(self, index: int) -> tuple[int, ...]:
        promise = self._sources[index].promise if index != self._lengths_at else 0
        return promise > 0, not self.tables[index].hidden, promise

    def source(self) -> Source:
        return self._sources[self.choose()]

    def read(self, seed: int = 0, lengths_file: Contents | None = None) -> NetworkReading:
        seed = whole("seed", seed, 0, LARGEST_SEED)
        account = self.account
        self._lengths_at = None if lengths_file else self._table_of_lengths()
        source = self.source()
        request = replace(self.request, limits=self.file.limits)
        if self._lengths_at is not None:
            request = replace(request, lengths=None)
        if not isinstance(source, TableSource) and (request.states_lines or request.columns is not None):
            raise InputError(f"{self.file.name} is no table, so it has no header, rows or columns to choose.")
        matrix, labels = source.read(request, account)
        network = network_without_warning(matrix, seed, labels)
        graph = graph_of(network)
        request.limits.check_network(graph.N, graph.edges)
        if lengths := self._lengths(source, request, lengths_file):
            network = with_lengths(network, *lengths)
        others = [table.name.rpartition(".")[2].casefold() for table in self.tables if table is not source.table]
        if "nodes" in others and account.taken["kind"] == EDGES:
            account.doubt("Only the edges were read, and not the list of nodes.")
        return NetworkReading(network, self._report(source.table, graph.summary), (*account.doubts, *graph.doubts))

    def _table_of_lengths(self) -> int | None:
        names = [table.name for table in self.tables]
        wanted = self.request.lengths
        if wanted is not None:
            found = (index for index, name in enumerate(names) if name.casefold() == str(wanted).casefold())
            return next(found, None) if len(names) > 1 else None
        pair = pair_among(names) if self.request.sheet is None else None
        return pair[1] if pair and all(self._sources[index].promise > 1 for index in pair) else None

    def _lengths(self, source: Source, request: NetworkOptions, file: Contents | None) -> tuple[Matrix, Labels] | None:
        if file:
            other = NetworkReader(file, NetworkOptions(decimal=request.decimal))
            return lengths_in_table(other.source(), file.name, request, self.account)
        if (index := self._lengths_at) is not None:
            return lengths_in_table(self._sources[index], self.tables[index].name, request, self.account)
        return None if request.lengths is None else lengths_in_column(source, request, self.account)

    def _report(self, table: Table, summary: str) -> str:
        taken = self.account.taken
        is_list = taken["kind"] == EDGES
        details = [f"Read {'an edge list' if is_list else 'a matrix'} from {self.file.name}"]
        if len(self.tables) > 1:
            details.append(f"taking {table.name[:60]!r}")
        if weight := taken.get("weight"):
            details.append(f"with the weights in {weight[:60]!r}")
        if lengths := taken.get("lengths"):
            details.append(f"with the lengths in {lengths[:60]!r}")
        notes = ["The source of an edge acts on its target."] if is_list and taken["directed"] else []
        return " ".join([f"{', '.join(details)}: {summary}.", *notes, *self.account.notes])
