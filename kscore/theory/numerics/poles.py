"""Sums over many simple poles, such as the responses of single oscillators."""

import numpy as np

from kscore.support import Complexes, Floats, compiled


def pole_sums(nu: Floats, centres: Floats, widths: np.ndarray | float, weights: np.ndarray) -> Complexes:
    """Σ_m weights[row, m] / (i(ν − centres[m]) + widths[m]), of shape (row, ν). A width may be complex."""
    poles = widths - 1j * centres
    parts = (np.ascontiguousarray(part, float) for part in (poles.real, poles.imag, weights.real, weights.imag))
    return _pole_sums(np.ascontiguousarray(nu), *parts)


@compiled(fastmath=True, error_model="numpy")
def _pole_sums(nu: Floats, widths: Floats, offsets: Floats, weights_re: Floats, weights_im: Floats) -> Complexes:
    sums = np.zeros((len(weights_re), nu.size), np.complex128)
    inverse_re = np.empty(widths.size)
    inverse_im = np.empty(widths.size)
    for point in range(nu.size):
        for m in range(widths.size):
            distance = nu[point] + offsets[m]
            size = 1 / (widths[m] * widths[m] + distance * distance)
            inverse_re[m] = widths[m] * size
            inverse_im[m] = -distance * size
        for row in range(len(weights_re)):
            real = imag = 0.0
            for m in range(widths.size):
                real += weights_re[row, m] * inverse_re[m] - weights_im[row, m] * inverse_im[m]
                imag += weights_re[row, m] * inverse_im[m] + weights_im[row, m] * inverse_re[m]
            sums[row, point] = complex(real, imag)
    return sums
