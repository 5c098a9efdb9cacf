"""The two numbers that every coupling has: its strength K and its lag λ."""

import math

from kscore.distributions import Distribution, peak_density
from kscore.dynamics.parameters import Parameter, Unit


def largest_coupling(g: Distribution) -> float:
    """The end of the range of K that suits g: about five times the onset without lag, rounded to two digits."""
    return float(f"{max(10 / (math.pi * peak_density(g)), 3 * g.width):.2g}") if g.width else 8.0


STRENGTH = Parameter(
    "K",
    "Coupling K",
    "How hard the oscillators pull on each other.",
    Unit.RATE,
    span=lambda g: (0, largest_coupling(g)),
    is_signed=True,
    usual="4",
    absent=None,
    divisions=120,
)
LAG = Parameter(
    "lam",
    "Phase lag λ",
    "How far behind the crowd each one aims.",
    Unit.ANGLE,
    span=lambda g: (-math.pi / 2, math.pi / 2),
    is_signed=True,
    usual="pi/4",
    absent=None,
    swept=(-1.4, 1.4),
)
