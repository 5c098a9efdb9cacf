"""Which oscillators are locked, decided from a run's own record."""

import numpy as np

from kscore.arrays import Floats

# var r / ⟨r⟩² is 4/π − 1 ≈ 0.27 without a cluster, and far smaller with one.
LARGEST_SPREAD = 0.1
NO_CLUSTER = (0, 0)


def find_locked(
    sorted_frequencies: Floats, K: float, mean_r: float, variance_r: float, Omega: float
) -> tuple[int, int]:
    """The index range in which |ω − Ω| ≤ |K|⟨r⟩, which is the paper's rule.

    The rule would mark some oscillators even in incoherence, so the spread of r comes first.
    """
    if variance_r >= LARGEST_SPREAD * mean_r**2:
        return NO_CLUSTER
    reach = abs(K) * mean_r
    first = int(np.searchsorted(sorted_frequencies, Omega - reach, side="left"))
    stop = int(np.searchsorted(sorted_frequencies, Omega + reach, side="right"))
    return (first, stop) if stop > first else NO_CLUSTER
