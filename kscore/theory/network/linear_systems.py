"""BiCGSTAB for many systems at once, so that they share each pass over the edges."""

from collections.abc import Callable

import numpy as np

from kscore.errors import TheoryError
from kscore.support import Complexes

MOST_STEPS = 100
TOLERANCE = 1e-4
NOT_CONVERGED = (
    "The equations for the cluster's response did not converge, as happens where it is barely stable. Raise K."
)


def solve_each(apply: Callable[[Complexes], Complexes], right: Complexes) -> Complexes:
    """Solves apply(x) = right. The last axis counts the systems, and one that is solved stands still."""
    solution = np.zeros_like(right)
    residual = right
    search = right
    overlap = _inner(right, right)
    enough = TOLERANCE**2 * overlap.real
    for _ in range(MOST_STEPS):
        unsolved = ~(_inner(residual, residual).real <= enough)
        if not unsolved.any():
            return solution
        image = apply(search)
        stride = _ratio(overlap, _inner(right, image), unsolved)
        halfway = residual - stride * image
        bent = apply(halfway)
        smoothing = _ratio(_inner(bent, halfway), _inner(bent, bent), unsolved)
        solution += stride * search + smoothing * halfway
        residual = halfway - smoothing * bent
        previous = overlap
        overlap = _inner(right, residual)
        search = residual + _ratio(overlap * stride, previous * smoothing, unsolved) * (search - smoothing * image)
    raise TheoryError(NOT_CONVERGED)


def _inner(left: Complexes, right: Complexes) -> Complexes:
    return (left.conj() * right).reshape(-1, left.shape[-1]).sum(axis=0)


def _ratio(above: Complexes, below: Complexes, wanted: np.ndarray) -> Complexes:
    return np.divide(above, below, out=np.zeros_like(above), where=wanted & (below != 0))
