"""A draw's fluctuations as spectral lines: one at each rogue's beat frequency, and weaker ones at its multiples."""

from typing import NamedTuple

import numpy as np

from kscore.support import Complexes, Floats
from kscore.theory.all_to_all.feedback import Feedback, Instant
from kscore.theory.curves import TABULATED_LAGS
from kscore.theory.draw.closure import Modes
from kscore.theory.draw.population import DrawPopulation

MOST_HARMONICS = 30
FAINTEST_HARMONIC = 1e-4  # of its rogue's power
GRID_POINTS = 400
BINS = 32 * TABULATED_LAGS


class Lines(NamedTuple):
    """The rows of `powers` belong to R, to the pseudo-covariance and to V. They are still to be multiplied by N."""

    nu: Floats
    powers: Complexes


def joined(*parts: Lines) -> Lines:
    return Lines(np.concatenate([part.nu for part in parts]), np.concatenate([part.powers for part in parts], axis=1))


def line_covariances(lines: Lines, interval: float, decay: float) -> Complexes:
    """R and the pseudo-covariance at the tabulated lags. Each line is shared between the two nearest of many bins."""
    place = np.mod(lines.nu * interval / (2 * np.pi), 1) * BINS
    below = np.floor(place).astype(int)
    binned = np.zeros((BINS, 2), complex)
    np.add.at(binned, below % BINS, (lines.powers[:2] * (1 + below - place)).T)
    np.add.at(binned, (below + 1) % BINS, (lines.powers[:2] * (place - below)).T)
    waves = np.fft.fft(binned, axis=0)[:TABULATED_LAGS].T
    return waves * np.exp(-decay * interval * np.arange(TABULATED_LAGS))


def rows_of(loop: Feedback) -> Complexes:
    """What a unit source does to r, to ζ and to conj ζ, of shape (quantity, row of the source, ν)."""
    return np.stack(loop.gains(*loop.channels()))


def fundamentals(modes: Modes, rows: Complexes, driven: Complexes) -> Lines:
    """Each mode's own power, and its interference with the motion that it drives in the other rogues."""
    direct = (rows * modes.sources).sum(axis=1)
    echo = (rows * driven).sum(axis=1)
    return Lines(modes.nu, _products(direct + echo, direct) + _products(direct, echo))


def harmonics(population: DrawPopulation, K: float, lam: float, N: int, first: int) -> Lines:
    """From the harmonic `first` on. They meet the smooth response of all oscillators, so `population` is blurred."""
    xi = population.xi
    eta = population.eta
    loop = Feedback(population, Instant(K, lam), smooth_grid(K))
    order = np.argsort(loop.nu)
    gains = _products(*[rows_of(loop)[..., order]] * 2)
    nu = []
    powers = []
    left = (1 - eta) * eta ** (first - 1) * population.rogue_masses / N
    for harmonic in range(first, MOST_HARMONICS + 1):
        # The last harmonic that is worth a line takes the power of all the higher ones.
        goes_on = (eta**harmonic > FAINTEST_HARMONIC) & (harmonic < MOST_HARMONICS)
        nu.append(harmonic * xi)
        powers.append(np.where(goes_on, left * (1 - eta), left))
        xi, eta, left = xi[goes_on], eta[goes_on], (left * eta)[goes_on]
    at = np.concatenate(nu)
    power = np.concatenate(powers)
    ahead = [np.interp(at, loop.nu[order], row) for row in gains[:, 0]]
    behind = [np.interp(-at, loop.nu[order], row) for row in gains[:, 1]]
    return joined(Lines(at, power * np.array(ahead)), Lines(-at, power * np.array(behind)))


def smooth_grid(K: float) -> Floats:
    """Positive frequencies that resolve a blurred response, out to where there is none."""
    return 1e-3 + np.sinh(np.linspace(0, np.arcsinh(300 * (1 + K)), GRID_POINTS))


def _products(left: Complexes, right: Complexes) -> Complexes:
    """From amplitudes of r, ζ and conj ζ, the rows of `Lines.powers`."""
    return left[[1, 1, 0]] * right[[1, 2, 0]].conj()
