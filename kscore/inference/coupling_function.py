"""The coupling function as the recording shows it, with harmonics that the model does not have."""

import math
from typing import NamedTuple

import numpy as np

from kscore.inference.increments import Increments, mean_products
from kscore.inference.kernels import coupling_terms
from kscore.support import Floats

HARMONICS = 3
BINS = 24
RAREST = 0.03  # of an even share of the pairs. The function is not shown at differences that occur less
MOST_PHASES = 100_000  # for finding which do occur


class CouplingFunction(NamedTuple):
    """At the phase differences φ = θ_j − θ_i that occur: the measured function less K sin(φ − λ)."""

    differences: Floats
    departures: Floats
    errors: Floats


def harmonic_terms(increments: Increments) -> list[Floats]:
    """The centred terms of sin mφ and −cos mφ at each stride's start, for m = 1, 2, and so on."""
    higher = (coupling_terms(increments.phases[:-1], m)[0] for m in range(2, HARMONICS + 1))
    return [*increments.instruments, *(increments.source.centred(term) for pair in higher for term in pair)]


def coefficients(terms: list[Floats], residuals: Floats) -> tuple[Floats, Floats]:
    """Of the centred residuals' regression on all the terms, and on the first two harmonics alone."""
    squares = mean_products(terms, terms)
    products = mean_products(terms, [residuals])[:, 0]
    return np.linalg.pinv(squares) @ products, np.linalg.pinv(squares[:4, :4]) @ products[:4]


def measure_function(recorded: Increments, seen: Floats, simulated: Floats) -> CouplingFunction:
    """Measurement errors and filtering distort the coefficients alike in the simulations, so theirs are taken off."""
    terms = harmonic_terms(recorded)
    # The phases move during a stride, so a term at its start shows only part of the pull.
    ends = (coupling_terms(recorded.phases, m)[0] for m in range(2, HARMONICS + 1))
    means = [*recorded.mean_terms, *((term[1:] + term[:-1]) / 2 for pair in ends for term in pair)]
    overlaps = mean_products(terms, [recorded.source.centred(mean) for mean in means])
    to_function = np.linalg.pinv(overlaps) @ mean_products(terms, terms)

    differences, shares = _occurring_differences(recorded.phases)
    angles = np.arange(1, HARMONICS + 1)[:, None] * differences
    waves = np.stack([np.sin(angles), -np.cos(angles)], axis=1).reshape(2 * HARMONICS, -1)
    waves -= (waves @ shares)[:, None]  # a constant in the function cannot be told from the frequencies
    functions = (seen - simulated) @ to_function.T @ waves
    occurs = shares > RAREST / BINS
    return CouplingFunction(differences[occurs], functions.mean(axis=0)[occurs], functions.std(axis=0, ddof=1)[occurs])


def _occurring_differences(phases: Floats) -> tuple[Floats, Floats]:
    """Evenly spaced differences, and the share of all pairs near each."""
    rows = phases[:: math.ceil(phases.size / MOST_PHASES)]
    bins = np.floor(rows / math.tau * BINS).astype(int) % BINS
    counts = np.array([np.bincount(row, minlength=BINS) for row in bins])
    pairs = np.fft.irfft((abs(np.fft.rfft(counts)) ** 2).sum(axis=0), BINS)
    pairs[0] -= rows.size  # each oscillator with itself
    return (np.arange(BINS) - BINS // 2) * math.tau / BINS, np.fft.fftshift(pairs) / pairs.sum()
