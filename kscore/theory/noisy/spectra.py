"""The spectra with noise, as the rows of `SmoothCurves`, and the diffusion of the cluster's phase."""

from typing import NamedTuple

import numpy as np

from kscore.support import Complexes, Floats
from kscore.theory.all_to_all.ensemble import Population
from kscore.theory.all_to_all.feedback import SMALLEST_FREQUENCY, Feedback, Instant, mirrored
from kscore.theory.numerics.quadrature import remembered_by_panel


class Shares(NamedTuple):
    """How much of each group's noise a finite population has."""

    locked: float
    rogues: float


class NoisyLoop:
    """Both theories come from one pass over the oscillators, which is remembered panel by panel."""

    def __init__(self, population: Population, K: float, lam: float) -> None:
        self.population = population
        self._K = K
        self._lam = lam
        self._both = remembered_by_panel(self._evaluate)

    def spectra(self, nu: Floats, shares: Shares | None) -> np.ndarray:
        """Six rows for a constant field, and then six for the response."""
        return _weighted(self._both(nu), shares)

    def phase_diffusion(self, shares: Shares | None) -> float:
        """N·D_φ, from the spectrum of arg Z, which goes as N·D_φ / (πν²).

        det is imaginary to first order in ν. Its real part would only bring in the error of the quadrature.
        """
        loop = Feedback(
            self.population, Instant(self._K, self._lam), np.array([SMALLEST_FREQUENCY * self.population.scale])
        )
        (u, v) = loop.channels()
        e = loop.direction
        row = (u / e - v * e) / (2j * loop.r) * loop.det / loop.det.imag * loop.nu
        return float(np.pi * _weighted(_cross_spectrum(loop, (row, row), (row, row)), shares).real.mean())

    def _evaluate(self, nu: Floats) -> np.ndarray:
        loop = Feedback(self.population, Instant(self._K, self._lam), nu)
        Z_c = self.population.cluster_field
        e = loop.direction
        (first, second) = np.eye(2)[..., None]
        bare = _rows(loop, (first / e + second * e) / 2, (first, first), (second, second))
        u, v = loop.channels()
        if not Z_c:
            response = _rows(loop, (u / e + v * e) / 2, (u, u), (v, v))
        else:
            # The locked oscillators' own noise also turns the frame in which ζ is taken.
            (d, a, b) = loop.gains(u, v)
            turn = loop.r * (first / Z_c - second / Z_c.conjugate()) / 2
            response = _rows(loop, d, (a - e * turn, a), (b + turn / e, b))
        return np.stack([*bare, *response], axis=1).reshape(2, 12, -1)


Rows = tuple[Complexes, Complexes]  # what a quantity takes from the locked oscillators' noise, and from the rest's


def _rows(loop: Feedback, r: Complexes, zeta: Rows, conjugate: Rows) -> list[Complexes]:
    Z_c = loop.population.cluster_field
    variance = _cross_spectrum(loop, (r, r), (r, r))
    if loop.r and not Z_c:  # ζ does not exist
        return [0 * variance, 0 * variance, variance]
    pseudo = _cross_spectrum(loop, zeta, conjugate) * (Z_c.conjugate() / Z_c if Z_c else 0)
    return [_cross_spectrum(loop, zeta, zeta), pseudo, variance]


def _cross_spectrum(loop: Feedback, left: Rows, right: Rows) -> Complexes:
    """From the noise of both groups, and from that of the rogues alone."""
    parts = []
    for (c, t), f, h in zip((loop.locked[2:], loop.rogues[2:]), left, right, strict=True):
        S = c.real / np.pi
        T = (t + mirrored(t)) / (2 * np.pi)
        h = h.conj()
        parts.append(f[0] * (S * h[0] + T * h[1]) + f[1] * (T.conj() * h[0] + mirrored(S) * h[1]))
    return np.stack([parts[0] + parts[1], parts[1]])


def _weighted(spectra: np.ndarray, shares: Shares | None) -> np.ndarray:
    both, rogues = spectra
    return both if shares is None else shares.locked * both + (shares.rogues - shares.locked) * rogues
