"""V and mean r across a continuous onset, where the linear response diverges.

There the field obeys a noisy normal form, whose stationary law is a Gaussian in x = r², cut off at 0 and 1. Its
coefficients follow from the linear response on either side, so nothing is calibrated.
"""

import math
from typing import NamedTuple

import numpy as np

from kscore.theory.numerics.quadrature import gauss_nodes

BESIDE = 2e-3  # of a threshold: where the limit of s is taken
LARGEST_FIRST_R = 0.25  # a cluster that is larger there has jumped
REACH = 9  # standard deviations


class OnsetLaw(NamedTuple):
    """P(x) ∝ exp(−N (x − peak)² / 2s). Above the onset the peak is r∞², and below it −s/R(0)."""

    peak: float
    s: float

    def moments(self, N: int) -> tuple[float, float]:
        """The mean of r, and V."""
        inside = max(self.peak, 0)
        reach = REACH * math.sqrt(self.s / N)
        beyond = reach**2 / (math.hypot(reach, inside - self.peak) + inside - self.peak)
        edges = np.linspace(math.sqrt(max(inside - reach, 0)), math.sqrt(min(inside + beyond, 1)), 9)
        r, weights = (part.ravel() for part in gauss_nodes(edges[:-1], edges[1:]))
        x = r * r - inside
        weights *= r * np.exp(-N * x * (x + 2 * (inside - self.peak)) / (2 * self.s))
        mean = float(np.average(r, weights=weights))
        return mean, N * float(np.average((r - mean) ** 2, weights=weights))

    def mean_r(self, N: int) -> float:
        return max(self.moments(N)[0], uncoupled_r(N))


def uncoupled_r(N: int) -> float:
    """The mean of r by chance alone."""
    return math.sqrt(math.pi / N) / 2


def folded(r: float, along: float, total: float, N: int) -> tuple[float, float]:
    """The mean and the V of |r + ζ/√N|, for a Gaussian ζ with these variances along Z and in all."""
    x, weights = np.polynomial.hermite_e.hermegauss(80)
    sizes = np.hypot(math.sqrt(N) * r + math.sqrt(abs(along)) * x[:, None], math.sqrt(abs(total - along)) * x)
    weights = np.outer(weights, weights) / math.tau
    mean = float((weights * sizes).sum())
    return mean / math.sqrt(N), float((weights * (sizes - mean) ** 2).sum())
