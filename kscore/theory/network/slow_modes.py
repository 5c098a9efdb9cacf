"""What the weak links of a network add to its cluster: slow bending, and twisted states."""

import numpy as np

from kscore.support import Complexes
from kscore.theory.network.pattern import Pattern, relaxed
from kscore.theory.network.system import System, multiplier

MOST_NODES = 1500  # for the bending, which inverts a dense matrix
TWISTED_STARTS = 2
SMOOTHING_STEPS = 300
OTHER_R = 0.9  # of the cluster's: a pattern below this is another state


def bending_variance(system: System, pattern: Pattern, connected: np.ndarray) -> float:
    """The part of V that is of second order in the phases, and comes from pairs of different `connected` nodes.

    Where the nodes lie close together, r falls with the square of their spread. The phases' covariance is taken as
    that of noisy masses on springs, with the stiffness that each edge has in this pattern.
    """
    size = connected.size
    if size > MOST_NODES:
        return 0.0
    z = pattern.z[connected]
    weights = system.W[connected][:, connected].toarray()
    springs = np.maximum((2 * system.k * weights * np.outer(z.conj(), z)).real, 0)
    springs = (springs + springs.T) / 2
    # The small extra term keeps the matrix regular where all of a node's springs are slack.
    stiffness = np.diag(springs.sum(axis=1) + system.noise / size) - springs
    covariance = system.noise * (np.linalg.inv(stiffness + 1 / size) - 1 / size)
    # A node that its neighbours hardly hold still spreads over no more than the circle.
    along = (z / pattern.direction).real / np.maximum(covariance.diagonal(), 1)
    squares = covariance**2
    np.fill_diagonal(squares, 0)
    return float(along @ squares @ along) / (2 * system.N)


def can_twist(system: System, pattern: Pattern) -> bool:
    """Whether phases that wind once round the network's slowest modes settle into another state."""
    starts = (_winding_phases(system, seed) for seed in range(TWISTED_STARTS))
    return any(relaxed(system, start)[0].r < OTHER_R * pattern.r for start in starts)


def _winding_phases(system: System, seed: int) -> Complexes:
    """Averaging random numbers over neighbours, again and again, leaves the slowest modes."""
    pull = multiplier(system.W, np.float64)
    strengths = np.maximum(system.W.sum(axis=1), 1e-300)
    z = np.random.default_rng(seed).normal(size=(system.N, 2)).view(complex)[:, 0]
    for _ in range(SMOOTHING_STEPS):
        z = z + pull(z) / strengths
        z -= np.average(z, weights=strengths)
        z /= np.abs(z).max()
    return np.exp(1j * np.angle(z))
