"""The loops that turn signals into phases. Arrays have a row for each time, and a column for each oscillator."""

import math

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from kscore.support import Floats, compiled

# arctan(x)/x in powers of x², highest first, for x from 0 to 1.
_ARCTAN = Chebyshev.interpolate(lambda square: np.arctan(square**0.5) / square**0.5, 9, domain=[0, 1])
ARCTAN_SERIES = tuple(_ARCTAN.convert(kind=Polynomial).coef[::-1].tolist())
vectorised = compiled(fastmath={"contract"}, error_model="numpy")


@vectorised
def slide(values: Floats, weights: Floats) -> Floats:
    """The weighted sum over a window of rows, at each place where the window fits."""
    rows = len(values) - weights.size + 1
    N = values.shape[1]
    sums = np.zeros(rows * N)
    flat = values.reshape(-1)
    for first in range(0, sums.size, 1024):  # in pieces that stay in the cache
        piece = sums[first : first + 1024]
        for k in range(weights.size):
            weight = weights[k]
            shifted = flat[first + k * N :]
            for i in range(piece.size):
                piece[i] += weight * shifted[i]
    return sums.reshape(rows, N)


@vectorised
def angles(real: Floats, imag: Floats) -> Floats:
    """To 1e-8, and several times quicker than NumPy's arctan2, which would take a third of a fit's time."""
    found = np.empty(real.shape)
    for row in range(len(real)):
        for i in range(real.shape[1]):
            x, y = abs(real[row, i]), abs(imag[row, i])
            ratio = min(x, y) / (max(x, y) + 1e-300)
            series = 0.0
            for term in range(len(ARCTAN_SERIES)):
                series = series * ratio * ratio + ARCTAN_SERIES[term]
            angle = math.pi / 2 - ratio * series if y > x else ratio * series
            found[row, i] = math.copysign(math.pi - angle if real[row, i] < 0 else angle, imag[row, i])
    return found


@vectorised
def unwrap(wrapped: Floats, rate: float) -> Floats:
    """Adds whole turns, so that each step lies within π of `rate`."""
    phases = wrapped.copy()
    for row in range(1, len(phases)):
        for i in range(phases.shape[1]):
            phases[row, i] += math.tau * np.rint((phases[row - 1, i] + rate - phases[row, i]) / math.tau)
    return phases
