"""A sine and cosine that the compiler can inline and vectorise, which libm's prevent."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from numba import types
from numba.extending import overload
from numpy.polynomial import Chebyshev, Polynomial

TERMS = {np.float64: 8, np.float32: 5}


def _half_angle_series(odd: int, terms: int) -> np.ndarray:
    """√2·cos(πx), or √2·sin(πx)/x if odd, in powers of x² for |x| ≤ 1/2, highest first.

    Cutting the Taylor series in the Chebyshev basis spreads its error evenly over the range.
    """
    taylor = [(-1) ** n * math.pi ** (2 * n + odd) / math.factorial(2 * n + odd) for n in range(16)]
    shortened = Polynomial(taylor).convert(domain=[0, 0.25], kind=Chebyshev).truncate(terms)
    return math.sqrt(2) * shortened.convert(kind=Polynomial).coef[::-1].astype(float)


def cos_sin(turns: Any) -> tuple[Any, Any]:
    """cos and sin of an angle in turns. Compiled code gets the polynomial form below."""
    return np.cos(2 * np.pi * turns), np.sin(2 * np.pi * turns)


@overload(cos_sin, jit_options={"fastmath": {"contract"}, "forceinline": True})
def _polynomial_cos_sin(turns):  # type: ignore[no-untyped-def]  # numba wants both signatures alike
    real: Callable[[float], Any] = np.float32 if turns == types.float32 else np.float64
    cosine, sine = (tuple(map(real, _half_angle_series(odd, TERMS[real]))) for odd in (0, 1))  # type: ignore[index]
    terms = len(sine)
    one = real(1)

    def evaluate(turns):  # type: ignore[no-untyped-def]
        x = turns - np.rint(turns)
        square = x * x
        half_cos, half_sin = cosine[0], sine[0]
        for term in range(1, terms):
            half_cos = half_cos * square + cosine[term]
            half_sin = half_sin * square + sine[term]
        half_sin *= x
        return one - half_sin * half_sin, half_sin * half_cos

    return evaluate
