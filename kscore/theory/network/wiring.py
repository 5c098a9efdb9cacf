"""What the theory needs to know of a graph, whatever the oscillators on it."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy  # loads each part on first use

from kscore.errors import TheoryError
from kscore.networks import Graph
from kscore.support import Floats

MOST_STEPS = 100  # vectors
MOST_STORED = 20_000_000  # the numbers in them
LARGEST_RESIDUAL = 0.01  # of the largest eigenvalue


class Wiring:
    """`weights` is W at K = 1, without the self-loops. It never refers to the Graph, under which it is remembered."""

    def __init__(self, graph: Graph) -> None:
        whole = graph.matrix / graph.mean_degree
        self.N = graph.N
        self.loops: Floats = whole.diagonal()
        self.weights = scipy.sparse.csr_array(whole - scipy.sparse.diags_array(self.loops))
        self.weights.eliminate_zeros()

    @cached_property
    def has_negative_weights(self) -> bool:
        return bool((self.weights.data < 0).any() or (self.loops < 0).any())

    @cached_property
    def connected(self) -> np.ndarray:
        """The largest set of nodes that can all reach each other along the edges."""
        _, parts = scipy.sparse.csgraph.connected_components(self.weights, connection="strong")
        return np.flatnonzero(parts == np.bincount(parts).argmax())

    @cached_property
    def neighbours(self) -> float:
        """The effective number of neighbours: the mean degree, with unequal weights counted as fewer equal ones."""
        weights = self.weights.data / np.abs(self.weights.data).max(initial=1e-300)
        return float(weights.sum() ** 2 / (self.N * max(weights @ weights, 1)))

    @cached_property
    def gap(self) -> float:
        """1 minus the second eigenvalue of the random walk on the connected nodes, and at most 1."""
        if self.connected.size < 2:
            return 0.0
        weights = self.weights[self.connected][:, self.connected]
        # The walk in a basis where it is symmetric for undirected edges. Its first eigenvector is taken out.
        roots = np.sqrt(weights.sum(axis=1))
        first = roots / np.linalg.norm(roots)
        start = np.random.default_rng(0).standard_normal(roots.size)
        second, _ = rightmost(lambda x: weights @ (x / roots) / roots - first * (first @ x), start)
        return min(max(1 - second, 0.0), 1.0)

    @property
    def gain(self) -> float:
        """Λ/⟨k⟩: how much more strongly than all-to-all coupling the graph feeds back its leading pattern."""
        value, residual = self._largest_eigenvalue
        if not (self.connected.size > 1 and residual < LARGEST_RESIDUAL * value):
            raise TheoryError(
                "The network's largest eigenvalue, which sets the onset, is 0 or could not be found. "
                "That happens where the edges form no loops, or only very long ones."
            )
        return value

    @cached_property
    def _largest_eigenvalue(self) -> tuple[float, float]:
        return rightmost(self.weights.dot, np.ones(self.N))


def rightmost(apply: Callable[[Floats], Floats], start: Floats) -> tuple[float, float]:
    """The real part and the residual of the rightmost eigenvalue of a matrix whose norm is about 1 or more.

    This is Arnoldi's method at a fixed cost. A restarted solver such as ARPACK can take minutes on a ring, whose
    eigenvalues crowd, and refuses tiny matrices.
    """
    steps = min(MOST_STEPS, start.size, MOST_STORED // start.size)
    basis = np.zeros((steps + 1, start.size))
    projected = np.zeros((steps + 1, steps))
    basis[0] = start / np.linalg.norm(start)
    for size in range(1, steps + 1):
        vector = apply(basis[size - 1])
        for _ in range(2):  # the second pass removes what rounding has left
            overlaps = basis[:size] @ vector
            vector = vector - overlaps @ basis[:size]
            projected[:size, size - 1] += overlaps
        projected[size, size - 1] = length = np.linalg.norm(vector)
        if length < 1e-10:
            break
        basis[size] = vector / length
    values, vectors = np.linalg.eig(projected[:size, :size])
    best = np.argmax(values.real)
    return float(values[best].real), float(length * abs(vectors[-1, best]))
