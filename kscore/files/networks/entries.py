"""A dense or sparse matrix of weights, checked against the limits and the direction that was asked for."""

from typing import Any

import numpy as np
import scipy  # loads each part on first use

from kscore.errors import InputError
from kscore.files.networks.edges import Edges, edge_matrix
from kscore.files.networks.request import NetworkOptions
from kscore.files.tables import Account
from kscore.networks.conversion import Labels, Matrix, check_size, matrix_and_labels


def checked_entries(weights: Any, labels: Labels, request: NetworkOptions, account: Account) -> Matrix:
    if request.weight is not None and not request.ignores_weights:
        raise InputError(f"weight = {request.weight!r} names a column of an edge list, but this is a matrix.")
    entries = weights.nnz if scipy.sparse.issparse(weights) else int(np.count_nonzero(weights))
    request.limits.check_network(entries=entries)
    check_size(len(labels), entries)
    matrix, _ = matrix_and_labels(weights)
    if request.ignores_weights:
        matrix.data[:] = 1
    account.taken["directed"] = bool((matrix != matrix.T).nnz)
    if not account.taken["directed"]:
        return matrix
    if request.directed is not None and not request.directed:
        return _mirrored(matrix.tocoo(), labels, request, account)
    account.notes.append("The entry in row i and column j is node j acting on node i.")
    if request.directed is None and not (scipy.sparse.triu(matrix, 1).nnz and scipy.sparse.tril(matrix, -1).nnz):
        account.doubt("Only one triangle of the matrix is filled. Read it as undirected to mirror it.")
    return matrix


def _mirrored(matrix: Any, labels: Labels, request: NetworkOptions, account: Account) -> Matrix:
    def place(index: int) -> str:
        return f"Entry ({matrix.row[index] + 1}, {matrix.col[index] + 1})"

    account.notes.append("The matrix was made symmetric.")
    edges = Edges(matrix.col, matrix.row, matrix.data, labels, np.arange(matrix.nnz), place)
    return edge_matrix(edges, False, account, request.parallel)
