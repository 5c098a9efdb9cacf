"""Whether there is a cluster, decided from a run's own record."""

from kscore.support import Floats, Mask

# var r / ⟨r⟩² is 4/π − 1 ≈ 0.27 without a cluster, and far smaller with one.
LARGEST_SPREAD = 0.1
MARGIN = 1.25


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
