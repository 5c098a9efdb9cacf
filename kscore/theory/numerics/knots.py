"""Frequencies between which a distribution is smooth enough for one Gauss rule."""

from functools import lru_cache

import numpy as np

from kscore.distributions import UnitDensity
from kscore.errors import TheoryError
from kscore.support import Floats
from kscore.theory.numerics.quadrature import gauss_nodes

NEGLECTED_TAIL = 1e-9
# A rule of half the order this close to the exact mass leaves the full one near 1e-10.
TOLERANCE = 2e-7
MOST_KNOTS = 160
LARGEST_LOSS = 1e-5


@lru_cache(maxsize=64)
def knots(g: UnitDensity) -> Floats:
    """Ascending, from one end of g's support to the other."""
    reach = np.concatenate([[1, 2, 4, 8], 4.0 ** np.arange(2, 20)])
    if not g.features.bounded:
        raise TheoryError("The theory needs a finite density, and this one is infinite at a point. It still simulates.")
    if g.cdf(-reach[-1]) + 1 - g.cdf(reach[-1]) > LARGEST_LOSS:
        raise TheoryError(
            "The tails of this distribution are too heavy for the theory to integrate. It still simulates."
        )
    lower = -reach[: np.count_nonzero(g.cdf(-reach) > NEGLECTED_TAIL) + 1]
    upper = reach[: np.count_nonzero(1 - g.cdf(reach) > NEGLECTED_TAIL) + 1]
    edges = np.unique(np.concatenate([lower, [0], upper, g.features.kinks]))
    if edges.size >= MOST_KNOTS:
        raise TheoryError(
            f"This density has {len(g.features.kinks)} jumps or corners, more than the theory resolves. It still "
            "simulates. For a histogram, give the values to Measured, which smooths them."
        )
    while edges.size < MOST_KNOTS:
        nodes, weights = gauss_nodes(edges[:-1], edges[1:], order=4)
        errors = np.abs((g.pdf(nodes) * weights).sum(axis=1) - np.diff(g.cdf(edges)))
        # Errors of opposite sign can cancel on a panel, so each is also checked against its lower half.
        middles = (edges[:-1] + edges[1:]) / 2
        nodes, weights = gauss_nodes(edges[:-1], middles, order=4)
        errors += np.abs((g.pdf(nodes) * weights).sum(axis=1) - g.cdf(middles) + g.cdf(edges[:-1]))
        worst = np.argsort(-errors)[: min(np.count_nonzero(errors > TOLERANCE), 12)]
        if not worst.size:
            break
        edges = np.union1d(edges, middles[worst])
    if errors.sum() > 0.02:
        raise TheoryError("This density has more fine detail than the theory resolves. It still simulates.")
    edges.flags.writeable = False
    return edges
