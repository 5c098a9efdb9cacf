"""Whether a synchronized state survives a small push."""

import numpy as np

from kscore.arrays import Floats
from kscore.distributions.interface import UnitDensity
from kscore.theory.feedback import SMALLEST_FREQUENCY, Feedback
from kscore.theory.noisy_population import NoisyPopulation
from kscore.theory.population import Population
from kscore.theory.quadrature import ladder
from kscore.theory.thresholds import crossings, growing_modes

# For a cluster narrower than this fraction of g's finest feature, det is lost in rounding.
NARROW = 0.01
LARGEST_TURN = 0.6
MOST_HALVINGS = 16


def is_narrow(g: UnitDensity, p: float) -> bool:
    return p < NARROW * g.finest_scale


def is_stable(g: UnitDensity, K: float, lam: float, p: float, Omega: float) -> bool:
    if is_narrow(g, p):
        # Beside its threshold a branch is stable exactly if it takes over incoherence's stability.
        threshold = min((threshold for threshold, _ in crossings(g, lam)), key=lambda other: abs(other - K))
        across = threshold * (1 + np.copysign(1e-7, threshold - K))
        return growing_modes(g, lam, K) == 1 and growing_modes(g, lam, across) == 0
    return _growing_perturbations((NoisyPopulation if g.noise else Population)(g, p, Omega), K, lam) == 0


def _growing_perturbations(population: Population | NoisyPopulation, K: float, lam: float) -> int:
    """The zeros of det in the lower half-plane: minus the winding number of det·(ν − i)/ν.

    That function at −ν is the conjugate of its value at ν, so half the line is enough.
    """

    def angle(nu: Floats) -> Floats:
        return np.angle(Feedback(population, K, lam, nu).det[: nu.size] * (nu - 1j * population.scale) / nu)

    edges = population.spectral_edges[1:]
    lowest = SMALLEST_FREQUENCY * population.scale
    if population.g.noise:  # det is smoother then, and each point costs more
        nu = np.union1d(ladder(lowest, 100 * max(K, 1), ratio=2.5), edges[(edges > lowest) & (edges < 100 * K)])
    else:
        nu = np.union1d(ladder(lowest, 100 * max(K, 1), ratio=1.6), edges[edges > lowest])
        nu = np.union1d(nu, (nu[:-1] + nu[1:]) / 2)
    angles = angle(nu)
    for _ in range(MOST_HALVINGS):
        steep = np.flatnonzero(np.abs(np.diff(np.unwrap(angles))) > LARGEST_TURN)
        if not steep.size:
            break
        middles = (nu[steep] + nu[steep + 1]) / 2
        nu, angles = np.insert(nu, steep + 1, middles), np.insert(angles, steep + 1, angle(middles))
    unwrapped = np.unwrap(angles)
    return round((unwrapped[0] - unwrapped[-1]) / np.pi)
