"""The product of a network's weights with e^{iψ}, which is nearly all of a step's work."""

from typing import NamedTuple

import numpy as np
from numba import njit, uint64

from kscore.networks import Graph

GROUP = 4  # rows that are summed side by side
DENSE_SHARE = 0.2  # of the entries, from which a dense product is the quicker


class Weights(NamedTuple):
    """A/⟨k⟩, either as `dense` or in the other arrays.

    Sparse rows are sorted by length and interleaved in groups, padded with zeros to each group's longest. Their sums
    then overlap in the processor, and the loops' lengths repeat, which spares mispredicted branches.
    """

    dense: np.ndarray
    rows: np.ndarray  # GROUP for each group. The last group is filled up with the row N, which nobody reads
    starts: np.ndarray  # of each group, in `columns` and `values`
    columns: np.ndarray  # doubled, as places among interleaved cosines and sines
    values: np.ndarray


def arrange(graph: Graph, dtype: type) -> Weights:
    matrix, N, nothing = graph.matrix, graph.N, np.zeros(0, np.uint32)
    scaled = (matrix.data / graph.mean_degree).astype(dtype)
    if matrix.nnz >= DENSE_SHARE * N * N:
        dense = type(matrix)((scaled, matrix.indices, matrix.indptr), matrix.shape).toarray()
        return Weights(dense, nothing, nothing, nothing, np.zeros(0, dtype))
    lengths = np.diff(matrix.indptr)
    order = np.argsort(-lengths, kind="stable")
    starts = np.concatenate([[0], np.cumsum(GROUP * lengths[order[::GROUP]])])
    rank = np.argsort(order)
    first_places = starts[rank // GROUP] + rank % GROUP - GROUP * matrix.indptr[:-1].astype(np.int64)
    places = np.repeat(first_places, lengths) + GROUP * np.arange(matrix.nnz)
    columns, values = np.zeros(starts[-1], np.uint32), np.zeros(starts[-1], dtype)
    columns[places], values[places] = 2 * matrix.indices, scaled
    rows = np.concatenate([order, np.full(-N % GROUP, N)])
    return Weights(np.zeros((0, 0), dtype), rows.astype(np.uint32), starts.astype(np.uint32), columns, values)


@njit(inline="always")
def dense_product(dense: np.ndarray, cos: np.ndarray, sin: np.ndarray, x: np.ndarray, y: np.ndarray) -> None:
    for i in range(len(dense)):
        sum_cos = sum_sin = dense.dtype.type(0)
        for j in range(uint64(len(dense))):
            sum_cos += dense[i, j] * cos[j]
            sum_sin += dense[i, j] * sin[j]
        x[i], y[i] = sum_cos, sum_sin


@njit(inline="always")
def sparse_product(weights: Weights, pairs: np.ndarray, x: np.ndarray, y: np.ndarray) -> None:
    """`pairs` holds each node's cosine and sine side by side, so that one line of the cache brings both."""
    _, rows, starts, columns, values = weights
    one, two, three = uint64(1), uint64(2), uint64(3)
    for group in range(len(starts) - 1):
        x0 = y0 = x1 = y1 = x2 = y2 = x3 = y3 = values.dtype.type(0)
        at, stop = uint64(starts[group]), uint64(starts[group + 1])
        while at < stop:
            j0, j1, j2, j3 = columns[at], columns[at + one], columns[at + two], columns[at + three]
            w0, w1, w2, w3 = values[at], values[at + one], values[at + two], values[at + three]
            x0, y0 = x0 + w0 * pairs[j0], y0 + w0 * pairs[j0 + one]
            x1, y1 = x1 + w1 * pairs[j1], y1 + w1 * pairs[j1 + one]
            x2, y2 = x2 + w2 * pairs[j2], y2 + w2 * pairs[j2 + one]
            x3, y3 = x3 + w3 * pairs[j3], y3 + w3 * pairs[j3 + one]
            at += uint64(GROUP)
        i0, i1, i2, i3 = rows[GROUP * group], rows[GROUP * group + 1], rows[GROUP * group + 2], rows[GROUP * group + 3]
        x[i0], x[i1], x[i2], x[i3] = x0, x1, x2, x3
        y[i0], y[i1], y[i2], y[i3] = y0, y1, y2, y3
