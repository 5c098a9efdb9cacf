"""Which oscillators are locked, decided from a run's own record."""

import numpy as np

from kscore.estimators.node_sums import NodeSums
from kscore.support import Floats, Mask

# var r / ⟨r⟩² is 4/π − 1 ≈ 0.27 without a cluster, and far smaller with one.
LARGEST_SPREAD = 0.1
MARGIN = 1.25


def find_locked(
    frequencies: Floats, K: float, mean_r: float, variance_r: float, Omega: float, nodes: NodeSums | None = None
) -> Mask:
    """Those with |ω − Ω| ≤ |K|⟨r⟩, which is the paper's rule. On a network, each node's own mean field stands for that.

    The rule would mark some oscillators even in incoherence, so the spread of r comes first.
    """
    reached = np.abs(frequencies - Omega) <= nodes.fields if nodes else within_reach(frequencies, K, mean_r, Omega)
    return reached & is_steady(mean_r, variance_r)


def is_steady(mean_r: float, variance_r: float) -> bool:
    return bool(variance_r < LARGEST_SPREAD * mean_r**2)


def within_reach(frequencies: Floats, K: float, mean_r: float, Omega: float) -> Mask:
    return (Omega - abs(K) * mean_r <= frequencies) & (frequencies <= Omega + abs(K) * mean_r)


def overturns(clustered: bool, surveyed_r: float, mean_r: float, variance_r: float, N: int) -> bool:
    """Whether a later stretch of a run, with this mean and variance of r, contradicts the survey's verdict.

    The margins keep a borderline run from changing its mind at every look.
    """
    if not clustered:
        return variance_r < LARGEST_SPREAD / MARGIN * mean_r**2 and N * mean_r**2 > min(4, N / 2)
    another_cluster = abs(mean_r - surveyed_r) > max(0.1 * mean_r, 1.5 * variance_r**0.5)
    return another_cluster or variance_r > LARGEST_SPREAD * MARGIN * mean_r**2
