"""The loops that a fit runs hundreds of times. Arrays have a row for each time, and a column for each oscillator."""

import math

import numpy as np
from numba import njit, uint32
from numpy.typing import NDArray

from kscore.dynamics import kicks, sincos
from kscore.dynamics.kicks import kick_pair, step_key
from kscore.dynamics.sincos import cos_sin
from kscore.support import Complexes, Floats, compiled

Ranks = NDArray[np.uint32]  # which noise each oscillator gets
UNIT_KICK = math.sqrt(1.5)  # gives the sum of a pair of kicks a variance of 1
vectorised = compiled([kicks, sincos], fastmath={"contract"}, error_model="numpy")


@njit(fastmath={"reassoc"})
def _total(values: Floats) -> float:
    """The only loop that may add in any order, since it writes nothing.

    One that writes is compiled twice, and its scalar version runs where its arrays lie close together in memory. If
    the two added in different orders, the same seed would not give the same bits.
    """
    total = 0.0
    for i in range(values.size):
        total += values[i]
    return total


@njit(inline="always")
def _mean_phasor(phases: Floats, harmonic: int, cos: Floats, sin: Floats) -> complex:
    """Also fills in each oscillator's own."""
    for i in range(phases.size):
        cos[i], sin[i] = cos_sin(phases[i] * (harmonic / math.tau))
    return complex(_total(cos) / phases.size, _total(sin) / phases.size)


@njit(inline="always")
def _kick(key: int, oscillator: int) -> float:
    before, after = kick_pair(key, uint32(oscillator))
    return UNIT_KICK * (before + after)


@vectorised
def integrate(
    start: Floats, omega: Floats, pull: complex, D: float, rows: int, steps: int, seed: int, ranks: Ranks
) -> Floats:
    """Heun's method, with `steps` steps in each unit of time. `pull` is K e^{−iλ}."""
    N = start.size
    dt = 1 / steps
    spread = math.sqrt(2 * D * dt)
    path = np.empty((rows, N))
    phases = np.empty(N)
    guess = np.empty(N)
    cos, sin = np.empty(N), np.empty(N)
    for i in range(N):
        phases[i] = start[i]
    for row in range(rows):
        for i in range(N):
            path[row, i] = phases[i]
        for step in range(row * steps, (row + 1) * steps):
            key = step_key(seed, step)
            field = pull * dt / 2 * _mean_phasor(phases, 1, cos, sin)
            for i in range(N):
                half = field.imag * cos[i] - field.real * sin[i]
                phases[i] += dt * omega[i] + spread * _kick(key, ranks[i]) + half
                guess[i] = phases[i] + half
            field = pull * dt / 2 * _mean_phasor(guess, 1, cos, sin)
            for i in range(N):
                phases[i] += field.imag * cos[i] - field.real * sin[i]
    return path


@vectorised
def white_noise(rows: int, seed: int, ranks: Ranks) -> Floats:
    """With a Gaussian's first five moments."""
    noise = np.empty((rows, ranks.size))
    for row in range(rows):
        key = step_key(seed, row)
        for i in range(ranks.size):
            noise[row, i] = _kick(key, ranks[i])
    return noise


@vectorised
def cosines(phases: Floats) -> Floats:
    values = np.empty(phases.shape)
    sin = np.empty(phases.shape[1])
    for row in range(len(phases)):
        _mean_phasor(phases[row], 1, values[row], sin)
    return values


@vectorised
def coupling_terms(phases: Floats, harmonic: int) -> tuple[Floats, Complexes]:
    """The means over j of sin m(θ_j − θ_i) and of −cos m(θ_j − θ_i), and the order parameter of that harmonic m."""
    rows, N = phases.shape
    terms = np.empty((2, rows, N))
    Z = np.empty(rows, np.complex128)
    cos, sin = np.empty(N), np.empty(N)
    for row in range(rows):
        Z[row] = mean = _mean_phasor(phases[row], harmonic, cos, sin)
        for i in range(N):
            terms[0, row, i] = mean.imag * cos[i] - mean.real * sin[i]
            terms[1, row, i] = -mean.real * cos[i] - mean.imag * sin[i]
    return terms, Z


@vectorised
def centre(values: Floats, weights: Floats, rows_too: bool) -> Floats:
    """Less each column's mean, and if asked each row's weighted mean; times the root of the column's weight."""
    rows, N = values.shape
    means = np.zeros(N)
    roots = np.empty(N)
    weighted = np.zeros(N)
    total = _total(weights)
    for i in range(N):
        roots[i] = math.sqrt(weights[i])
    for row in range(rows):
        for i in range(N):
            means[i] += values[row, i] / rows
    centred = np.empty((rows, N))
    for row in range(rows):
        for i in range(N if rows_too else 0):
            weighted[i] = (values[row, i] - means[i]) * weights[i]
        common = _total(weighted) / total
        for i in range(N):
            centred[row, i] = (values[row, i] - means[i] - common) * roots[i]
    return centred
