"""An arctangent that the compiler can inline and vectorise."""

import math

import numpy as np
from numba import njit
from numpy.polynomial import Chebyshev, Polynomial

TINY = 1e-30
# atan(t)/2πt in powers of t², for |t| ≤ 1, highest first. It is good to nine digits.
_ARCTANGENT = Chebyshev.interpolate(lambda s: np.arctan(np.sqrt(s)) / (math.tau * np.sqrt(s)), 10, [0, 1])
ARCTANGENT = tuple(_ARCTANGENT.convert(kind=Polynomial, domain=[-1, 1]).coef[::-1].tolist())


@njit(inline="always")
def turns_of(y: float, x: float, real: type) -> float:
    """atan2(y, x)/2π, in a form that vectorises."""
    ratio = min(abs(x), abs(y)) / (max(abs(x), abs(y)) + real(TINY))
    square = ratio * ratio
    turns = real(ARCTANGENT[0])
    for term in range(1, len(ARCTANGENT)):
        turns = turns * square + real(ARCTANGENT[term])
    turns *= ratio
    turns = real(0.25) - turns if abs(y) > abs(x) else turns
    turns = real(0.5) - turns if x < 0 else turns
    return -turns if y < 0 else turns
