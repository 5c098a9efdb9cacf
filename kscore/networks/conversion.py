"""From what a user has to a checked sparse matrix and the nodes' labels."""

import sys
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
import scipy  # loads each part on first use

from kscore.errors import InputError
from kscore.support import Floats

MOST_NODES = 1_000_000
MOST_WEIGHTS = 10_000_000  # entries other than 0, so an undirected edge counts twice
Matrix = Any  # a SciPy CSR array
Labels = Sequence[Hashable]


def check_size(nodes: int, weights: int) -> None:
    if not 2 <= nodes <= MOST_NODES:
        raise InputError(f"The network has {nodes:,} nodes: give one with 2 to {MOST_NODES:,}.")
    if weights > MOST_WEIGHTS:
        raise InputError(
            f"The network has {weights:,} weights other than 0, past the limit of {MOST_WEIGHTS:,}. "
            "An undirected edge counts twice."
        )


def matrix_and_labels(graph: object) -> tuple[Matrix, Labels]:
    """Entry (i, j) is the weight with which j acts on i. The matrix is a copy, in a canonical form."""
    matrix, labels = sparse_and_labels(graph)
    _check_weights(matrix, labels)
    return matrix, labels


def sparse_and_labels(graph: object) -> tuple[Matrix, Labels]:
    labels = None
    if _is_from(graph, "networkx", "Graph"):
        graph, labels = _from_networkx(graph)
    elif _is_from(graph, "pandas", "DataFrame"):
        graph, labels = _from_frame(graph)
    matrix = _as_sparse(graph)
    return matrix, range(matrix.shape[0]) if labels is None else labels


def attribute_matrix(graph: Any, name: str) -> Matrix:
    """Of a NetworkX graph. Parallel edges get their mean."""
    if not _is_from(graph, "networkx", "Graph"):
        raise InputError(f"lengths = {name[:40]!r} names an attribute, which needs a NetworkX graph: give a matrix.")
    if lacking := next(((u, v) for u, v, value in graph.edges(data=name) if value is None), None):
        raise InputError(f"The lengths do not match the edges: {lacking} has no attribute {name[:40]!r}.")
    as_matrix = sys.modules["networkx"].to_scipy_sparse_array
    return _from_networkx(graph, name)[0].multiply(as_matrix(graph, weight=None, dtype=float).T.power(-1))


def lengths_of_edges(matrix: Matrix, labels: Labels, lengths: Matrix, their_labels: Labels) -> Floats:
    """In the order of `matrix.data`. Nodes are matched by label if both have the same ones, and otherwise by place."""
    if lengths.shape != matrix.shape:
        raise InputError(
            f"The lengths do not match the edges: they are for {lengths.shape[0]:,} nodes, and the network has "
            f"{matrix.shape[0]:,}."
        )
    places = np.arange(len(labels))
    if set(labels) == set(their_labels):
        place_of = {label: place for place, label in enumerate(their_labels)}
        places = np.array([place_of[label] for label in labels])
    elif not (isinstance(labels, range) or isinstance(their_labels, range)):
        raise InputError("The lengths do not match the edges: their nodes have other labels than the network's.")
    edges = matrix.tocoo()
    found = np.asarray(lengths[places[edges.row], places[edges.col]], float).ravel()
    is_good = np.isfinite(found) & ((found > 0) | ((found == 0) & (edges.row == edges.col)))
    if (bad := np.flatnonzero(~is_good)).size:
        source, target = labels[edges.col[bad[0]]], labels[edges.row[bad[0]]]
        raise InputError(
            f"The lengths do not match the edges: {bad.size:,} have none above 0, such as the one from node {source!r} "
            f"to node {target!r}, which has {found[bad[0]]:g}."
        )
    return found


def _is_from(value: object, package: str, kind: str) -> bool:
    """Without loading the package: whoever has such a value has loaded it. Another thread may be halfway."""
    return isinstance(value, getattr(sys.modules.get(package), kind, ()))


def _from_networkx(graph: Any, attribute: str = "weight") -> tuple[Matrix, Labels]:
    check_size(len(graph), graph.number_of_edges())
    if not graph.number_of_edges():
        return scipy.sparse.csr_array((len(graph), len(graph))), tuple(graph)
    try:
        return sys.modules["networkx"].to_scipy_sparse_array(graph, weight=attribute, dtype=float).T, tuple(graph)
    except (TypeError, ValueError) as error:
        raise InputError(f"An edge's {attribute} is not a number ({error}).") from error


def _from_frame(frame: Any) -> tuple[np.ndarray, Labels]:
    rows = frame.index
    columns = frame.columns
    if len(rows) == len(columns) and (rows.has_duplicates or set(rows) != set(columns)):
        raise InputError("The DataFrame needs the same distinct labels on its rows and on its columns.")
    return (frame[list(rows)] if len(rows) == len(columns) else frame).to_numpy(), tuple(rows.tolist())


def _as_sparse(graph: Any) -> Matrix:
    is_sparse = scipy.sparse.issparse(graph)
    try:
        array: Any = graph if is_sparse else np.ma.filled(graph, 0)
        if array.dtype.kind in "cUSMm":
            raise TypeError(array.dtype)
        array = array.astype(float) if array.dtype.kind == "O" else array
    except (TypeError, ValueError):
        raise InputError(
            f"network = {str(graph)[:40]!r} is not allowed: give a NetworkX graph, a SciPy sparse matrix or a square "
            "array of real numbers. read_network reads a file."
        ) from None
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise InputError(
            f"The network's matrix has shape {array.shape}, and is not square: give one row for each node."
        )
    check_size(array.shape[0], array.nnz if is_sparse else int(np.count_nonzero(array)))
    matrix = scipy.sparse.csr_array(array, dtype=float, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    parts = matrix.data, matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return scipy.sparse.csr_array(parts, shape=matrix.shape)


def _check_weights(matrix: Matrix, labels: Labels) -> None:
    if (bad := np.flatnonzero(~np.isfinite(matrix.data))).size:
        row = np.searchsorted(matrix.indptr, bad[0], side="right") - 1
        column = matrix.indices[bad[0]]
        raise InputError(
            f"The weight from node {labels[column]!r} to node {labels[row]!r} is {matrix.data[bad[0]]}: "
            "give a finite number, or 0 for no edge."
        )
    if matrix.nnz == np.count_nonzero(matrix.diagonal()):
        raise InputError("The network has no edges between its nodes: give at least one, or use K = 0.")
