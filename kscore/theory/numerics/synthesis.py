"""A complex Gaussian process with given spectra, as a sum of waves with random amplitudes."""

import numpy as np
import scipy  # loads each part on first use
from numpy.polynomial import legendre

from kscore.support import Complexes, Floats
from kscore.theory.numerics.quadrature import Piecewise

# The waves repeat after their period, which therefore outlasts the record by this much, in units of 1/width.
SPARE_TIME = 400
FINEST_BINS = 2**16
# The rows of a table of spectra, each at +ν and then at −ν: of ζ, of its pseudo-covariance, and of √N·r.
COVARIANCE = slice(0, 2)
PSEUDO = slice(2, 4)
VARIANCE = slice(4, 6)
ALIASES = 6  # folded in one by one. What lies further out is as good as white


def gaussian_process(table: Piecewise, count: int, interval: float, random: np.random.Generator) -> Complexes:
    half = scipy.fft.next_fast_len(max(count, 1024) + min(int(SPARE_TIME / interval), 10**6) // 2)
    # Frequencies halfway between those of the FFT come in pairs ±ν, with none at 0.
    ahead, behind, pseudo = _power_in_bins(table, half, np.pi / interval)
    first, second = random.normal(scale=0.5**0.5, size=(2, half, 2)).view(complex)[..., 0]
    size = np.sqrt(np.maximum(ahead.real, 0))
    shared = np.divide(pseudo, size, out=np.zeros_like(pseudo), where=size > 0)
    shared *= np.sqrt(np.minimum(np.maximum(behind.real, 0) / np.maximum(np.abs(shared) ** 2, 1e-300), 1))
    mirrored = shared * first.conj() + np.sqrt(np.maximum(behind.real - np.abs(shared) ** 2, 0)) * second
    waves = np.fft.ifft(np.concatenate([size * first, mirrored[::-1]]), norm="forward")[:count]
    return waves * np.exp(0.5j * np.pi * np.arange(count) / half)


def _power_in_bins(table: Piecewise, bins: int, nyquist: float) -> Complexes:
    """The spectrum at +ν, at −ν, and the pseudo-spectrum, each integrated over equal bins from 0 to `nyquist`."""
    order = np.argsort(table.low)
    places = np.linspace(-1, 1, 65)
    low = table.low[order, None]
    half = (table.high - table.low)[order, None] / 2
    rows = np.concatenate([table.coefficients[COVARIANCE], table.coefficients[PSEUDO].mean(axis=0)[None]])[:, order]
    within = half * (legendre.legint(rows, lbnd=-1, axis=-1) @ legendre.legvander(places, rows.shape[-1]).T)
    totals = (within + (np.cumsum(within[..., -1], axis=1) - within[..., -1])[..., None]).reshape(3, -1)
    nu = (low + half * (1 + places)).ravel()
    edges = np.linspace(0, nyquist, min(bins, FINEST_BINS) + 1)

    def up_to(x: Floats) -> Complexes:
        return np.array([np.interp(x, nu, row) for row in totals])

    # Sampling cannot tell ν from ν − 2·nyquist, which lies on the other side.
    folded = sum(
        up_to(2 * k * nyquist + edges) - up_to(2 * (k + 1) * nyquist - edges)[[1, 0, 2]] for k in range(ALIASES)
    )
    rest = totals[:, -1:] - up_to(np.array([2 * ALIASES * nyquist]))
    folded = folded + (rest + rest[[1, 0, 2]]) / 2 * edges / nyquist
    return np.diff([np.interp(np.linspace(0, nyquist, bins + 1), edges, row) for row in folded])
