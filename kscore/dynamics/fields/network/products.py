"""The product of a network's weights with e^{iψ}, which is nearly all of a step's work."""

# mypy: disable-error-code="call-arg,var-annotated"

from typing import NamedTuple

import numpy as np
from numba import njit, uint64

from kscore.dynamics.fields.network.pairs import add_weighted, parts_of, zero_pair
from kscore.networks import Graph

GROUP = 4  # rows that are summed side by side
WINDOW = 2048  # rows that are sorted together. Their sums are then written near each other, within the cache
DENSE_SHARE = 0.4  # of the entries, from which a dense product is the quicker


class Weights(NamedTuple):
    """A/⟨k⟩ is `scale` times these, which are either `dense` or in the other arrays.

    Sparse rows are sorted by length and interleaved in groups, padded to each group's longest with the node N, which
    adds nothing. Their sums then overlap in the processor, and loops of equal length spare mispredicted branches.
    """

    scale: float
    dense: np.ndarray
    rows: np.ndarray  # GROUP for each group. The last group is filled up with the row N, which nobody reads
    starts: np.ndarray  # of each group, in `columns` and `values`
    columns: np.ndarray  # doubled, as places among interleaved cosines and sines
    values: np.ndarray  # empty if all are equal


def arrange(graph: Graph, dtype: type) -> Weights:
    matrix = graph.matrix
    N = graph.N
    nothing = np.zeros(0, np.uint32)
    largest = matrix.data[np.abs(matrix.data).argmax()]
    scale = float(largest / graph.mean_degree)
    scaled = (matrix.data / largest).astype(dtype)
    if matrix.nnz >= DENSE_SHARE * N * N:
        dense = type(matrix)((scaled, matrix.indices, matrix.indptr), matrix.shape).toarray()
        return Weights(scale, dense, nothing, nothing, nothing, np.zeros(0, dtype))
    lengths = np.diff(matrix.indptr)
    order = np.lexsort((-lengths, np.arange(N) // WINDOW))
    starts = np.concatenate([[0], np.cumsum(GROUP * lengths[order[::GROUP]])])
    rank = np.argsort(order)
    first_places = starts[rank // GROUP] + rank % GROUP - GROUP * matrix.indptr[:-1].astype(np.int64)
    places = np.repeat(first_places, lengths) + GROUP * np.arange(matrix.nnz)
    columns = np.full(starts[-1], 2 * N, np.uint32)
    values = np.zeros(starts[-1], dtype)
    columns[places] = 2 * matrix.indices
    values[places] = scaled
    rows = np.concatenate([order, np.full(-N % GROUP, N)])
    values = values if (scaled != 1).any() else np.zeros(0, dtype)
    if np.array_equal(values, short := values.astype(np.float32)):  # a large product waits for the memory
        values = short
    return Weights(scale, np.zeros((0, 0), dtype), rows.astype(np.uint32), starts.astype(np.uint32), columns, values)


@njit(fastmath=True)
def dense_product(dense: np.ndarray, cos: np.ndarray, sin: np.ndarray, x: np.ndarray, y: np.ndarray) -> None:
    for i in range(len(dense)):
        sum_cos = sum_sin = dense.dtype.type(0)
        for j in range(uint64(len(dense))):
            sum_cos += dense[i, j] * cos[j]
            sum_sin += dense[i, j] * sin[j]
        x[i], y[i] = sum_cos, sum_sin


@njit(inline="always")
def _sum_groups(weights: Weights, pairs: np.ndarray, x: np.ndarray, y: np.ndarray, is_weighted: bool) -> None:
    rows = weights.rows
    starts = weights.starts
    columns = weights.columns
    values = weights.values
    one = uint64(1)
    two = uint64(2)
    three = uint64(3)
    four = uint64(GROUP)
    w0 = w1 = w2 = w3 = values.dtype.type(1)
    for group in range(uint64(len(starts) - 1)):
        sum0 = sum1 = sum2 = sum3 = zero_pair(pairs)
        at = uint64(starts[group])
        stop = uint64(starts[group + one])
        while at < stop:
            if is_weighted:
                w0 = values[at]
                w1 = values[at + one]
                w2 = values[at + two]
                w3 = values[at + three]
            sum0 = add_weighted(sum0, w0, pairs, columns[at])
            sum1 = add_weighted(sum1, w1, pairs, columns[at + one])
            sum2 = add_weighted(sum2, w2, pairs, columns[at + two])
            sum3 = add_weighted(sum3, w3, pairs, columns[at + three])
            at += four
        first = four * group
        x[rows[first]], y[rows[first]] = parts_of(sum0)
        x[rows[first + one]], y[rows[first + one]] = parts_of(sum1)
        x[rows[first + two]], y[rows[first + two]] = parts_of(sum2)
        x[rows[first + three]], y[rows[first + three]] = parts_of(sum3)


@njit(fastmath=True)
def sparse_product(weights: Weights, pairs: np.ndarray, x: np.ndarray, y: np.ndarray) -> None:
    """`pairs` holds each node's cosine and sine side by side, and then two zeros."""
    if len(weights.values):
        _sum_groups(weights, pairs, x, y, True)
    else:
        _sum_groups(weights, pairs, x, y, False)
