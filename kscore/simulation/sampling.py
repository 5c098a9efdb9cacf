"""The frequencies and phases that a simulation starts from."""

import numpy as np

from kscore.arrays import Floats
from kscore.distributions.base import Distribution

STARTS = ("random", "aligned")
LARGEST_SEED = 2**63 - 1


def draw_frequencies(distribution: Distribution, N: int, sampling: str, seed: int) -> Floats:
    """Equiprobable frequencies are the quantiles j/(N + 1), as in the paper."""
    if sampling == "equiprobable":
        return distribution.quantile(np.arange(1, N + 1) / (N + 1))
    # Strictly inside (0, 1), where every quantile is finite.
    return distribution.quantile(np.random.default_rng([seed, 0]).integers(1, 2**53, N) / 2**53)


def draw_phases(N: int, start: str, seed: int) -> Floats:
    if start == "aligned":
        return np.zeros(N)
    return np.random.default_rng([seed, 1]).uniform(0, 2 * np.pi, N)
