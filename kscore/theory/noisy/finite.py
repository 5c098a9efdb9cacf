"""The frequencies that N oscillators really have.

Under strong coupling and weak noise the fluctuations come from the far tails of g, which N frequencies do not reach.
"""

from functools import lru_cache

import numpy as np
from scipy.optimize import root

from kscore.distributions import Measured
from kscore.model import LARGEST_N
from kscore.support import Floats, Mask
from kscore.theory.all_to_all.ensemble import Ensemble, UnitState
from kscore.theory.all_to_all.rogues import LARGEST_COUNTED
from kscore.theory.noisy.fokker_planck import summed_pulls
from kscore.theory.noisy.population import NoisyEnsemble, detuning_edges
from kscore.theory.noisy.spectra import Shares
from kscore.theory.numerics.quadrature import ORDER

# Ranks from each end. The first hundred or so count one by one, and later ones in ever larger groups.
GROUPS = 800


@lru_cache(maxsize=256)
def finite_shares(unit: UnitState, N: int) -> Shares:
    """For each group, the constant field's V summed over the actual frequencies, over its integral."""
    g = unit.g
    (p, Omega) = unit.field
    assert isinstance(g, NoisyEnsemble)
    edges = detuning_edges(g, np.array([[p]]), np.array([[Omega]]))
    _, Delta, masses = g.weighted_panels(edges, np.array([Omega]), ORDER)
    continuous = _by_group(np.abs(Delta) < p, masses * own_variances(p, g.noise, unit.lam, Delta))
    locked, weights, variances = _actual(unit, N)
    shares = np.divide(_by_group(locked, weights * variances), continuous, out=np.ones(2), where=continuous > 0)
    return Shares(*shares.tolist())


def largest_part(unit: UnitState, N: int) -> float:
    """The share of the constant field's V that comes from the one most restless oscillator."""
    _, weights, variances = _actual(unit, N)
    return float(variances.max() * weights.min() / (weights @ variances))


def contributing_share(unit: UnitState) -> float:
    """The share of the oscillators that would give the same V and the same scatter, if they gave equal parts."""
    p, Omega = unit.field
    frequencies, weights = _frequencies(unit.g, LARGEST_N)
    variances = own_variances(p, unit.g.noise, unit.lam, frequencies - Omega)
    return float((weights @ variances) ** 2 / (weights @ variances**2))


@lru_cache(maxsize=16)
def _actual(unit: UnitState, N: int) -> tuple[Mask, Floats, Floats]:
    """Which groups of the actual frequencies are locked, their weights, and their variances."""
    frequencies, weights = _frequencies(unit.g, N)
    p, Omega = _own_field(unit, frequencies, weights)
    return np.abs(frequencies - Omega) < p, weights, own_variances(p, unit.g.noise, unit.lam, frequencies - Omega)


def _own_field(unit: UnitState, frequencies: Floats, weights: Floats) -> tuple[float, float]:
    """p and Ω of these very frequencies. They differ by about 1/N, which matters to one at the cluster's edge."""

    def residual(field: Floats) -> list[float]:
        (pull,) = summed_pulls(field[:1], unit.g.noise, np.array([weights.size]), frequencies - field[1], weights)
        error = unit.K * pull * np.exp(-1j * unit.lam) - 1
        return [error.real, error.imag]

    # In steps of p from the infinite state. Near the onset there may be no solution close by, and none is needed.
    start = np.array(unit.field)
    p = unit.field[0]
    found = root(lambda shift: residual(start + p * np.clip(shift - 1, -0.5, 0.5)), np.ones(2), options={"maxfev": 30})
    return tuple(start + p * (found.x - 1)) if found.success and np.abs(found.x - 1).max() < 0.1 else unit.field


def _by_group(locked: Mask, parts: Floats) -> Floats:
    return np.array([parts[locked].sum(), parts[~locked].sum()])


def _frequencies(g: Ensemble, N: int) -> tuple[Floats, Floats]:
    """With their weights."""
    given = np.sort(g.distribution.frequencies) if isinstance(g.distribution, Measured) else None
    N = min(N, LARGEST_COUNTED) if given is None else given.size
    half = np.geomspace(1, N / 2, GROUPS).astype(int)
    edges = np.unique(np.concatenate([[0, N], half, N - half]))
    ranks = (edges[:-1] + edges[1:] + 1) / 2
    frequencies = g.distribution.quantile(ranks / (N + 1)) if given is None else given[ranks.astype(int) - 1]
    return frequencies, np.diff(edges) / N


def own_variances(p: float, D: float, lam: float, Delta: Floats) -> Floats:
    """Of each oscillator's part of r, cos(θ − λ), from its first two moments."""
    first = second = np.zeros(Delta.shape, complex)
    for m in range(int(10 + 7 * np.sqrt(p / D)), 0, -1):
        first, second = p / 2 / (m * D - 1j * Delta + p / 2 * first), first
    return (1 - np.abs(first) ** 2 + (first * (second - first) * np.exp(-2j * lam)).real) / 2
