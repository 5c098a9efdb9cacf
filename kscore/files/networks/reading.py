"""A network from a file, with an account of how it was read."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike

from kscore.errors import LARGEST_SEED, InputError, naming_unknown_options, whole
from kscore.files.limits import NETWORK_LIMITS
from kscore.files.networks.containers import find_sources
from kscore.files.networks.request import EDGES, NetworkOptions
from kscore.files.networks.table_source import TableSource
from kscore.files.tables import Contents, Reader, Table
from kscore.networks import Network, graph_of, network_without_warning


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
    reading = NetworkReader(Contents.at(path, NETWORK_LIMITS), options).read(seed)
    for doubt in reading.doubts:
        warnings.warn(doubt, stacklevel=3)
    return reading.network


class NetworkReader(Reader[NetworkOptions]):
    def find_tables(self) -> list[Table]:
        self._sources = find_sources(self.file)
        self.file.close()
        return [source.table for source in self._sources]

    def promise(self, index: int) -> tuple[int, ...]:
        promise = self._sources[index].promise
        return promise > 0, not self.tables[index].hidden, promise

    def read(self, seed: int = 0) -> NetworkReading:
        seed = whole("seed", seed, 0, LARGEST_SEED)
        account = self.account
        source = self._sources[self.choose()]
        request = replace(self.request, limits=self.file.limits)
        if not isinstance(source, TableSource) and (request.states_lines or request.columns is not None):
            raise InputError(f"{self.file.name} is no table, so it has no header, rows or columns to choose.")
        matrix, labels = source.read(request, account)
        network = network_without_warning(matrix, seed, labels)
        graph = graph_of(network)
        request.limits.check_network(graph.N, graph.edges)
        others = [table.name.rpartition(".")[2].casefold() for table in self.tables if table is not source.table]
        if "nodes" in others and account.taken["kind"] == EDGES:
            account.doubt("Only the edges were read, and not the list of nodes.")
        return NetworkReading(network, self._report(source.table, graph.summary), (*account.doubts, *graph.doubts))

    def _report(self, table: Table, summary: str) -> str:
        taken = self.account.taken
        is_list = taken["kind"] == EDGES
        details = [f"Read {'an edge list' if is_list else 'a matrix'} from {self.file.name}"]
        if len(self.tables) > 1:
            details.append(f"taking {table.name[:60]!r}")
        if weight := taken.get("weight"):
            details.append(f"with the weights in {weight[:60]!r}")
        notes = ["The source of an edge acts on its target."] if is_list and taken["directed"] else []
        return " ".join([f"{', '.join(details)}: {summary}.", *notes, *self.account.notes])
