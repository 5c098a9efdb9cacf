"""The rogues of a finite population."""

from functools import lru_cache

import numpy as np

from kscore.distributions import UnitDensity
from kscore.support import Floats
from kscore.theory.numerics.quadrature import gauss_nodes

# So many at each end of a tail are summed one by one, and those between as an integral.
EXACT = 200
# Past this, quantiles next to 1 cannot be told apart, and N no longer matters.
LARGEST_COUNTED = 10**12


@lru_cache(maxsize=256)
def finite_power(g: UnitDensity, p: float, Omega: float, N: int) -> float:
    """The paper's R(0), summed over N equiprobable frequencies: the mean of 1 − η."""
    N = min(N, LARGEST_COUNTED)
    below, above = g.cdf([Omega - p, Omega + p])
    (slow, slow_weights) = _ranks(int(below * (N + 1)))
    (fast, fast_weights) = _ranks(int((1 - above) * (N + 1)))
    ranks = np.concatenate([slow, N + 1 - fast]).clip(1, N)
    detuning = np.maximum(np.abs(g.distribution.quantile(ranks / (N + 1)) - Omega), p)
    eta = (p / (detuning + np.sqrt(detuning**2 - p**2))) ** 2
    return float((1 - eta) @ np.concatenate([slow_weights, fast_weights]) / N)


def _ranks(count: int) -> tuple[Floats, Floats]:
    """Nodes and weights for a sum over 1 … count."""
    if count <= 3 * EXACT:
        return np.arange(1.0, count + 1), np.ones(count)
    edges = np.geomspace(EXACT + 0.5, (count + 1) / 2, 8)
    nodes, weights = (x.ravel() for x in gauss_nodes(edges[:-1], edges[1:]))
    half = np.concatenate([np.arange(1.0, EXACT + 1), nodes])
    return np.concatenate([half, count + 1 - half]), np.tile(np.concatenate([np.ones(EXACT), weights]), 2)
