"""A network from a file, with an account of how it was read."""

import warnings
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

from kscore.errors import LARGEST_SEED, InputError, naming_unknown_options, whole
from kscore.files.choices import NeedsChoice
from kscore.files.networks.containers import find_sources
from kscore.files.networks.request import EDGES, LIBRARY_LIMITS, Request
from kscore.files.networks.source import Account, Source
from kscore.files.tables.table import listed
from kscore.files.text import read_limited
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
    reading = parse_network(path, Request(kind, directed, weight, sheet, decimal, parallel=parallel), seed)
    for doubt in reading.doubts:
        warnings.warn(doubt, stacklevel=3)
    return reading.network


def parse_network(path: str | PathLike[str], request: Request, seed: int = 0) -> NetworkReading:
    seed = whole("seed", seed, 0, LARGEST_SEED)
    file = NetworkFile(read_limited(path, LIBRARY_LIMITS.file_bytes), Path(path).name, request)
    return file.read(file.choose(), seed)


class NetworkFile:
    """The steps of reading, one by one, so that the page can show how far it got."""

    def __init__(self, content: bytes, name: str, request: Request) -> None:
        self._name, self._request, self.account = name, request, Account()
        self.sources = find_sources(content, name, request.limits)
        if not self.sources:
            raise InputError(f"{name} holds no table, so there are no edges: give an edge list or a square matrix.")

    def choose(self) -> Source:
        wanted, names = self._request.sheet, [source.table.name for source in self.sources]
        if wanted is not None:
            key, positions = str(wanted).strip().casefold(), range(len(names))
            found = [i for i in positions if key in (names[i].casefold(), names[i].casefold().rpartition(".")[2])]
            found = found or [i for i in positions if str(i + 1) == key]
            if len(found) != 1:
                choices = f"choose from {listed(names)}" if any(names) else "the file has only one, so leave it out"
                raise InputError(f"sheet = {wanted!r} does not name one sheet or variable: {choices}.")
            return self.sources[found[0]]
        if len(self.sources) == 1:
            return self.sources[0]
        ranks = [(source.promise > 0, not source.table.hidden, source.promise) for source in self.sources]
        best = [source for source, rank in zip(self.sources, ranks, strict=True) if rank == max(ranks)]
        if len(best) > 1:
            candidates = listed([source.table.name for source in best])
            raise NeedsChoice(f"{self._name} has several sheets or variables: {candidates}.", "sheet")
        return best[0]

    def read(self, source: Source, seed: int = 0) -> NetworkReading:
        matrix, labels = source.read(self._request, self.account)
        network = network_without_warning(matrix, seed, labels)
        graph = graph_of(network)
        self._request.limits.check(graph.N, graph.edges)
        return NetworkReading(network, self._report(source, graph.summary), (*self._doubts(source), *graph.doubts))

    def _report(self, source: Source, summary: str) -> str:
        account = self.account
        details = [f"Read {'an edge list' if account.kind == EDGES else 'a matrix'} from {self._name}"]
        if len(self.sources) > 1:
            details.append(f"taking {source.table.name[:60]!r}")
        if account.weight:
            details.append(f"with the weights in {account.weight[:60]!r}")
        notes = ["The source of an edge acts on its target."] if account.kind == EDGES and account.directed else []
        return " ".join([f"{', '.join(details)}: {summary}.", *notes, *account.notes])

    def _doubts(self, source: Source) -> list[str]:
        others = [other.table.name.rpartition(".")[2].casefold() for other in self.sources if other is not source]
        if "nodes" in others and self.account.kind == EDGES:
            return [*self.account.doubts, "Only the edges were read, and not the list of nodes."]
        return self.account.doubts
