"""The spectra of the three theories. Each function takes ν ≥ 0, and returns the rows of `SmoothCurves`."""

from collections.abc import Callable
from functools import partial

import numpy as np

from kscore.support import Floats
from kscore.theory.all_to_all.feedback import Feedback, Instant
from kscore.theory.noiseless.population import NoiselessPopulation
from kscore.theory.noiseless.ring import aged_share, settled_shares
from kscore.theory.numerics.quadrature import remembered_by_panel

# The terms of a Loop. The gains come in pairs, for noise at ν and at −ν: to ζ, to its pseudo-covariance and to r.
FUNDAMENTAL = 0
OVERTONES = 1
DENSITY = 2
LOOP_GAINS = slice(3, 5)
GAINS = slice(5, 11)


def bare_spectra(population: NoiselessPopulation, nu: Floats) -> np.ndarray:
    """The paper's: every oscillator feels a constant field, and half of |ζ|² lies along Z."""
    fundamental, overtones = population.noise(np.concatenate([nu, -nu]))
    spectrum = fundamental + overtones
    return np.stack([spectrum, np.zeros_like(spectrum), spectrum / 2]).reshape(6, -1)


class Loop:
    """Spectra with feedback. They differ only in the share F of the rogues' fundamental that reaches Z.

    In the `mirror` case, oscillators at ±ω move as mirror images and ζ is real. The costly steps are remembered
    panel by panel, so that the response and the settled spectra at any ages share them.
    """

    def __init__(self, population: NoiselessPopulation, K: float, lam: float, mirror: bool) -> None:
        self._terms = remembered_by_panel(partial(_mirror_terms if mirror else _terms, population, K, lam))
        self._ring = remembered_by_panel(partial(_ring, self._terms))

    def response(self, nu: Floats) -> np.ndarray:
        return _spectra(self._terms(nu), 1.0)

    def settled(self, nu: Floats) -> np.ndarray:
        return _spectra(self._terms(nu), self._ring(nu)[1])

    def aged(self, ages_per_N: tuple[float, float], nu: Floats) -> np.ndarray:
        terms = self._terms(nu)
        ring = self._ring(nu)
        echo = 2 * np.pi * np.maximum(terms[DENSITY].real, 1e-100)
        F = aged_share(*ring.reshape(3, -1), *((age / echo).ravel() for age in ages_per_N))
        return _spectra(terms, F.reshape(2, -1))


def _terms(population: NoiselessPopulation, K: float, lam: float, nu: Floats) -> np.ndarray:
    """Of shape (term, sign of ν, point)."""
    loop = Feedback(population, Instant(K, lam), nu)
    (u, v) = loop.channels()
    (rho, eta) = population.density(loop.nu)
    Z_c = population.cluster_field
    d, a, b = loop.gains(u, v)
    y = np.pi * rho * (loop.k * u - loop.k_star * eta * v)
    pseudo = a * b.conj() * (Z_c.conjugate() / Z_c if Z_c else 0)
    terms = [*population.noise(loop.nu), rho, *y, *np.abs(a) ** 2, *pseudo, *np.abs(d) ** 2]
    return np.stack(terms).reshape(len(terms), 2, -1)


def _mirror_terms(population: NoiselessPopulation, K: float, lam: float, nu: Floats) -> np.ndarray:
    loop = Feedback(population, Instant(K, lam), nu)
    M = loop.m - loop.q
    (rho, eta) = population.density(loop.nu)
    y = np.pi * rho * loop.k * (1 + eta) / M
    nothing = np.zeros_like(M)
    terms = [*population.noise(loop.nu), rho, y, nothing, *[1 / np.abs(M) ** 2, nothing] * 3]
    return np.stack(terms).reshape(len(terms), 2, -1)


def _ring(terms_at: Callable[[Floats], np.ndarray], nu: Floats) -> np.ndarray:
    """w, F and Γ."""
    terms = terms_at(nu).reshape(1, -1, 2 * nu.size)
    noise = terms[:, FUNDAMENTAL].real, terms[:, OVERTONES].real
    return settled_shares(*noise, terms[:, LOOP_GAINS], np.ones(1)).reshape(3, 2, -1)


def _spectra(terms: np.ndarray, F: Floats | float) -> np.ndarray:
    power = F * terms[FUNDAMENTAL].real + terms[OVERTONES].real
    return (terms[GAINS][::2] * power + terms[GAINS][1::2] * power[::-1]).reshape(6, -1)
