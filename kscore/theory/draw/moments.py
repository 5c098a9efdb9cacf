"""V and mean r from a draw's Solution. Near the onset r can be neither negative nor much larger than usual."""

import math
from collections.abc import Callable
from functools import partial

from scipy.optimize import brentq

from kscore.theory.draw.field import ConstantField
from kscore.theory.draw.solving import Solution
from kscore.theory.draw.system import System
from kscore.theory.onset import OnsetLaw, uncoupled_r

# The s of the onset law without a cluster. It is calibrated, and lowers V by 2.5% where R(0)² = 0.05 N.
SATURATION = 1.7
FAR_ABOVE = 8  # r² in its standard deviations, from where the law changes nothing


def moments_of(system: System, field: ConstantField, solution: Solution) -> tuple[float, Callable[[int], float]]:
    """V, and mean r as a function of N."""
    if not field.p:
        return _without_cluster(solution.power, system.N)[1], partial(_incoherent_r, solution.power)
    r = field.p / system.K
    V = solution.variance
    if system.is_noisy and 0 < system.N * r**2 < 4 * FAR_ABOVE**2 * V:  # the closure saturates by itself
        V = min(V, OnsetLaw(r**2, 4 * r**2 * V).moments(system.N)[1])
    return V, partial(_cluster_r, r, solution.power)


def _without_cluster(power: float, N: int) -> tuple[float, float]:
    """Mean r and V under the onset law whose N⟨r²⟩ is `power`. For a small one, that is Rayleigh's law."""

    def excess(peak: float) -> float:
        mean, V = OnsetLaw(peak, SATURATION).moments(N)
        return N * mean**2 + V - power

    if not 0 < power < N or excess(1.0) < 0:
        return math.nan, math.nan
    return OnsetLaw(brentq(excess, -2 * SATURATION / power, 1.0), SATURATION).moments(N)


def _incoherent_r(power: float, N: int) -> float:
    mean = _without_cluster(power, N)[0]
    return 1.0 if math.isnan(mean) else max(mean, uncoupled_r(N))


def _cluster_r(r: float, power: float, N: int) -> float:
    """Fluctuations across Z lengthen it a little."""
    return min(max(math.sqrt(r**2 + power / (2 * N)), uncoupled_r(N)), 1.0)
