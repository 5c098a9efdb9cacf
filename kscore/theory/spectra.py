"""The spectra of the three theories.

Each function takes ν ≥ 0 and returns rows in pairs, at +ν and then at −ν: the spectrum of ζ, that of
its pseudo-covariance, and that of √N·r.
"""

import numpy as np

from kscore.arrays import Floats
from kscore.theory.feedback import Feedback, mirrored, settling_factor
from kscore.theory.population import Population

COVARIANCE, PSEUDO, VARIANCE = slice(0, 2), slice(2, 4), slice(4, 6)


def bare_spectra(population: Population, nu: Floats) -> np.ndarray:
    """The paper's: every oscillator feels a constant field, and half of |ζ|² lies along Z."""
    fundamental, overtones = population.noise(np.concatenate([nu, -nu]))
    spectrum = fundamental + overtones
    return _rows(spectrum, np.zeros_like(spectrum), spectrum / 2)


def feedback_spectra(population: Population, K: float, lam: float, settled: bool, nu: Floats) -> np.ndarray:
    """Linear response to the bare noise, whose fundamental a settled run has thinned out."""
    loop = Feedback(population, K, lam, nu)
    u, v = loop.channels()
    fundamental, overtones = population.noise(loop.nu)
    if settled:
        rho, eta = population.density(loop.nu)
        fundamental = fundamental * settling_factor(np.pi * rho * (loop.k * u[0] - loop.k.conj() * eta * v[0]))
    power = np.stack([fundamental + overtones, mirrored(fundamental + overtones)])
    d, a, b = loop.gains(u, v)
    Z_c = population.cluster_field
    pseudo = (a * b.conj() * power).sum(axis=0) * (Z_c.conjugate() / Z_c if Z_c else 0)
    return _rows((np.abs(a) ** 2 * power).sum(axis=0), pseudo, (np.abs(d) ** 2 * power).sum(axis=0))


def mirror_spectra(population: Population, K: float, nu: Floats) -> np.ndarray:
    """The settled state at λ = 0, where oscillators at ±ω move as mirror images and ζ is real."""
    loop = Feedback(population, K, 0.0, nu)
    M = 1 - loop.k * (loop.A + loop.B)
    rho, eta = population.density(loop.nu)
    fundamental, overtones = population.noise(loop.nu)
    spectrum = (settling_factor(np.pi * rho * loop.k * (1 + eta) / M) * fundamental + overtones) / np.abs(M) ** 2
    return _rows(spectrum, spectrum, spectrum)


def _rows(*spectra: np.ndarray) -> np.ndarray:
    return np.stack(spectra).reshape(2 * len(spectra), -1)
