"""A network as users hold it, around the graph that the package works with."""

import hashlib
import warnings
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import scipy  # loads each part on first use

from kscore.errors import LARGEST_SEED, whole
from kscore.networks.conversion import (
    Labels,
    Matrix,
    attribute_matrix,
    lengths_of_edges,
    matrix_and_labels,
    sparse_and_labels,
)
from kscore.support import Floats, core_of, html_table

# Shares of the sum of the weights' sizes, below which their sum counts as 0, and as small.
BALANCED = 1e-9
NEARLY_BALANCED = 0.1


@dataclass(frozen=True, eq=False)
class Graph:
    """`matrix` must not be changed. Its entry (i, j) is the weight with which node j acts on node i."""

    matrix: Matrix
    labels: Labels
    lengths: Floats | None = None  # of the edges, in the order of `matrix.data`

    def __getstate__(self) -> dict[str, Any]:
        return {"matrix": self.matrix, "labels": self.labels, "lengths": self.lengths}

    @property
    def N(self) -> int:
        return len(self.labels)

    @cached_property
    def digest(self) -> str:
        """Of the weights alone. Sweep tables store it, so it must never change."""
        parts = self.matrix.indptr.astype("<i4"), self.matrix.indices.astype("<i4"), self.matrix.data.astype("<f8")
        return hashlib.sha256(b"".join(part.tobytes() for part in parts)).hexdigest()

    @cached_property
    def length_digest(self) -> str:
        """Sweep tables store this too."""
        return "" if self.lengths is None else hashlib.sha256(self.lengths.astype("<f8").tobytes()).hexdigest()

    @cached_property
    def balance(self) -> float:
        """The sum of the weights over the sum of their sizes: 1 if none is negative."""
        return float(self.matrix.data.sum() / np.abs(self.matrix.data).sum())

    @cached_property
    def mean_degree(self) -> float:
        """⟨k⟩, which K is divided by. A sum that is not positive would reverse or blow up the coupling."""
        weights = self.matrix.data
        return float((weights if self.balance > BALANCED else np.abs(weights)).sum() / self.N)

    @cached_property
    def strongest_pull(self) -> float:
        """The largest sum of |W_ij| over a node's edges, at K = 1."""
        return float(abs(self.matrix).sum(axis=1).max() / self.mean_degree)

    @cached_property
    def is_directed(self) -> bool:
        return bool((self.matrix != self.matrix.T).nnz)

    @property
    def is_weighted(self) -> bool:
        return bool((self.matrix.data != 1).any())

    @property
    def edges(self) -> int:
        loops = int(np.count_nonzero(self.matrix.diagonal()))
        return self.matrix.nnz if self.is_directed else (self.matrix.nnz + loops) // 2

    def links(self) -> Matrix:
        """True where two nodes are joined, in either direction."""
        joined = self.matrix != 0
        return joined + joined.T

    def pairs(self) -> np.ndarray:
        """A row (i, j) with i < j for each two nodes that are joined."""
        return np.transpose(scipy.sparse.triu(self.links(), 1, "csr").nonzero())

    @cached_property
    def components(self) -> int:
        return int(scipy.sparse.csgraph.connected_components(self.matrix, connection="weak", return_labels=False))

    @property
    def summary(self) -> str:
        low, high = self.matrix.data.min(), self.matrix.data.max()
        weights = f"weights from {low:.3g} to {high:.3g}" if self.is_weighted else "unweighted"
        direction = "directed" if self.is_directed else "undirected"
        edges = _counted(self.edges, "edge")
        components = _counted(self.components, "component")
        lengths = "" if self.lengths is None else f", lengths from {self.lengths.min():.3g} to {self.lengths.max():.3g}"
        return f"{self.N:,} nodes, {edges}, {direction}, {weights}{lengths}, {components}"

    @property
    def doubts(self) -> list[str]:
        found = []
        if self.components > 1:
            found.append(f"The network has {self.components:,} components, which cannot synchronize with each other.")
        if self.balance <= BALANCED:
            found.append("The weights do not have a positive sum, so K is divided by the mean degree of their sizes.")
        elif self.balance < NEARLY_BALANCED:
            found.append("The weights nearly cancel, so their mean degree is small, and each edge pulls very hard.")
        return found


class Network:
    """Who pulls on whom: a graph for ``Model(network=...)``, with a seed that places the frequencies on its nodes.

    Node j pulls node i with the strength ``K A[i, j] / ⟨k⟩``, where ⟨k⟩ is the sum of all weights over N. Edges may be
    directed, weighted and negative. Several components give a warning.

    Parameters
    ----------
    graph
        A NetworkX graph, a SciPy sparse matrix, a square array or DataFrame, or a Network. ``A[i, j]`` is the weight
        with which node j acts on node i, so a directed NetworkX edge (u, v) is u acting on v. NetworkX's weights
        come from the attribute ``weight``. There may be 1,000,000 nodes and 10,000,000 weights other than 0.
    seed
        Shuffles a distribution's quantiles over the nodes. ``Measured`` frequencies go to the nodes in order.
    lengths
        The length of each edge, as a second matrix of the same form, or the name of an attribute of a NetworkX graph.
        Each edge's delay is then in proportion to its length, and the model's ``delay`` is their mean over the edges.

    Raises
    ------
    InputError
        If the matrix is not square, has a weight that is not finite, has no edges, or is past a limit.
        Also if an edge between two nodes has no length above 0.

    Examples
    --------
    >>> ks.Network(np.ones((3, 3)) - np.eye(3))
    Network(3 nodes, 3 edges, undirected, unweighted, 1 component, seed=0)
    """

    __core__: Graph
    _seed: int

    def __init__(self, graph: Any, seed: int = 0, *, lengths: Any = None) -> None:
        vars(self).update(vars(network_without_warning(graph, seed, lengths=lengths)))
        if not isinstance(graph, Network):
            _warn_of_doubts(self)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A network cannot be changed: make a new one.")

    @property
    def N(self) -> int:
        """The number of nodes."""
        return self.__core__.N

    @property
    def labels(self) -> Sequence[Hashable]:
        """The nodes' labels, in the order of a simulation's arrays. Those of a plain matrix count from 0."""
        return self.__core__.labels

    @property
    def adjacency(self) -> Matrix:
        """A copy of the weights A, as a SciPy CSR array."""
        return self.__core__.matrix.copy()

    @property
    def lengths(self) -> Matrix | None:
        """A copy of the edges' lengths as a SciPy CSR array, or None."""
        if self.__core__.lengths is None:
            return None
        matrix = self.adjacency
        matrix.data[:] = self.__core__.lengths
        return matrix

    @property
    def seed(self) -> int:
        """The seed that places the frequencies."""
        return self._seed

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Network) or (self.seed, self.__core__.digest) != (other.seed, other.__core__.digest):
            return False
        has_same_labels = self.labels is other.labels or list(self.labels) == list(other.labels)
        return has_same_labels and self.__core__.length_digest == other.__core__.length_digest

    def __hash__(self) -> int:
        return hash((self.seed, self.__core__.digest))

    def __repr__(self) -> str:
        return f"Network({self.__core__.summary}, seed={self.seed})"

    def _repr_html_(self) -> str:
        graph = self.__core__
        return html_table("Network", {"graph": graph.summary, "mean degree": graph.mean_degree, "seed": self.seed})


def network_without_warning(graph: Any, seed: int = 0, labels: Labels | None = None, lengths: Any = None) -> Network:
    """For callers that tell of `Graph.doubts` in their own way. `labels` replace the graph's own."""
    core = core_of(graph) if isinstance(graph, Network) else Graph(*matrix_and_labels(graph))
    if labels is not None:
        if not len(labels) == len(set(labels)) == core.N:
            raise ValueError(f"{core.N} nodes need as many distinct labels")
        core = replace(core, labels=labels if isinstance(labels, range) else tuple(labels))
    network = _holding(core, whole("seed", seed, 0, LARGEST_SEED))
    if lengths is None:
        return network
    given = attribute_matrix(graph, lengths) if isinstance(lengths, str) else lengths
    matrix, names = (given.adjacency, given.labels) if isinstance(given, Network) else sparse_and_labels(given)
    return with_lengths(network, matrix, names)


def with_lengths(network: Network, lengths: Matrix, labels: Labels) -> Network:
    core = graph_of(network)
    found = lengths_of_edges(core.matrix, core.labels, scipy.sparse.csr_array(lengths), labels)
    return _holding(replace(core, lengths=found), network.seed)


def _holding(core: Graph, seed: int) -> Network:
    network = object.__new__(Network)
    vars(network).update(__core__=core, _seed=seed)
    return network


def as_network(graph: Any) -> Network | None:
    if graph is None or isinstance(graph, Network):
        return graph
    network = network_without_warning(graph)
    _warn_of_doubts(network, depth=6)
    return network


def graph_of(network: Network) -> Graph:
    return core_of(network)


def node_table(network: Network, columns: Mapping[str, np.ndarray]) -> Any:
    """A DataFrame with the nodes' labels as its index."""
    import pandas as pd  # slow to load

    return pd.DataFrame(columns, pd.Index(list(network.labels), name="node", tupleize_cols=False), copy=True)


def _warn_of_doubts(network: Network, depth: int = 3) -> None:
    for doubt in graph_of(network).doubts:
        warnings.warn(doubt, stacklevel=depth)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + ("" if count == 1 else "s")
