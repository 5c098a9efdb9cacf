"""The range of K that suits a distribution."""

import math

from kscore.distributions.base import Distribution
from kscore.distributions.interface import peak_density


def largest_coupling(g: Distribution) -> float:
    """About five times the onset without lag, rounded to two digits."""
    return float(f"{max(10 / (math.pi * peak_density(g)), 3 * g.width):.2g}")


def fitting_coupling(K: float, g: Distribution) -> float:
    """In other units the old K means nothing, so it moves to a value past the onset."""
    top = largest_coupling(g)
    return K if 0.1 * top <= K <= top else float(f"{0.4 * top:.3g}")
