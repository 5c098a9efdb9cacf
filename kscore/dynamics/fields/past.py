"""The past of each population's Z, or of each node's e^{iθ}, and how a delayed value is read from it.

The past is known at the ends of the steps, and a cubic through four of those gives the values between. A delay shorter
than a step reaches into the step that is being taken, and there the stage's own value is the fourth point.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numba import njit

from kscore.dynamics import sincos
from kscore.dynamics.part import Setup, SystemState
from kscore.dynamics.pieces import OPTIONS
from kscore.dynamics.sincos import cos_sin
from kscore.errors import InputError
from kscore.support import Complexes, Floats, compiled

# In a SystemState's past. The last is the rate at which a run that kept no past was turning.
VALUES, CLOCK, RATE = KEYS = "delay.values", "delay.clock", "delay.rate"
STEP, NEWEST = range(2)  # in the clock
MOST_VALUES = 10_000_000  # 160 MB
POINTS = 4
MOMENTS = (0.0, 0.5, 1.0)  # the parts of a step at which a field is asked for
MOMENT_OF_STAGE = (0, 1, 1, 2)


class Past(NamedTuple):
    """Each row of `values` is a ring, whose first three places are repeated at its end. It is empty without a delay."""

    values: Complexes
    clock: Floats


class Taps(NamedTuple):
    """For each of the MOMENTS and each delay: four neighbours in the past, and the stage's own value."""

    backs: np.ndarray  # the steps from the first of them to the newest
    weights: np.ndarray
    present: np.ndarray


def taps_for(lags: Floats, precision: type = np.float64) -> Taps:
    """`lags` are delays in steps."""
    reach = np.array(MOMENTS)[:, None]
    wanted = reach - lags
    is_ahead = wanted > 0
    first = np.minimum(np.floor(wanted) - 1, 1 - POINTS)
    places = first[..., None] + np.arange(POINTS)
    places[..., 0] = np.where(is_ahead, reach, first)
    weights = np.ones(places.shape)
    for point in range(POINTS):
        for other in set(range(POINTS)) - {point}:
            weights[..., point] *= (wanted - places[..., other]) / (places[..., point] - places[..., other])
    present = np.where(is_ahead, weights[..., 0], 0)
    weights[..., 0] -= present
    return Taps((-first).astype(np.int32), weights.astype(precision), present.astype(precision))


def past_of(kept: Mapping[str, np.ndarray]) -> Past:
    return Past(kept.get(VALUES, np.zeros((0, 0), complex)), kept.get(CLOCK, np.zeros(2)))


def with_past(state: SystemState, setup: Setup, starts: np.ndarray, longest: float) -> SystemState:
    """With a past that reaches back by the `longest` delay. A row is the mean from one of `starts` to the next."""
    others = {name: values for name, values in state.past.items() if name not in KEYS}
    if not longest:
        return state._replace(past=others)
    rows = starts.size - 1
    if rows * (longest / setup.dt + POINTS) > MOST_VALUES:
        raise InputError(
            f"A delay of {longest:g} is {longest / setup.dt:,.0f} steps, and its past would exceed the limit of "
            f"{MOST_VALUES:,} values, or {16 * MOST_VALUES // 10**6} MB. Use a shorter delay or a longer step."
        )
    length = math.ceil(longest / setup.dt) + POINTS
    past = past_of(state.past)
    if past.values.shape == (rows, length + POINTS - 1) and past.clock[STEP] == setup.dt:
        return state
    if len(past.values) == rows:
        values = _resampled(past, setup.dt * np.arange(length, dtype=float))
    else:
        rates = np.broadcast_to(state.past.get(RATE, setup.detunings), setup.detunings.shape)
        values = _turning_freely(state.turns.astype(float), rates * (setup.dt / math.tau), starts, length)
    ring = np.pad(values[:, ::-1], ((0, 0), (0, POINTS - 1)), "wrap")
    return state._replace(past=others | {VALUES: np.ascontiguousarray(ring), CLOCK: np.array([setup.dt, length - 1])})


def turned(state: SystemState, turns: float) -> SystemState:
    """The same state, with every phase ahead by so much."""
    past = {VALUES: state.past[VALUES] * np.exp(1j * math.tau * turns)} if VALUES in state.past else {}
    return state._replace(turns=state.turns + turns, past={**state.past, **past})


def _resampled(past: Past, ages: Floats) -> Complexes:
    """Beyond the oldest value, that goes on backwards at the speed that it had."""
    length = past.values.shape[1] - POINTS + 1
    known = np.roll(past.values[:, :length], -1 - int(past.clock[NEWEST]), axis=1)  # from the oldest on
    lags = ages / past.clock[STEP]
    within = lags <= length - 3
    taps = taps_for(lags[within])
    first = length - 1 - taps.backs[0]
    inner = sum(known[:, first + point] * taps.weights[0, :, point] for point in range(POINTS))
    oldest = known[:, 2:3]
    turn = np.angle(oldest * known[:, 1:2].conj())
    return np.concatenate([inner, oldest * np.exp(-1j * turn * (lags[~within] - length + 3))], axis=1)


@compiled(inlines=[sincos], **OPTIONS)
def _turning_freely(turns: Floats, advances: Floats, starts: np.ndarray, length: int) -> Complexes:
    """From the present backwards."""
    values = np.empty((starts.size - 1, length), np.complex128)
    for row in range(len(values)):
        own_turns = turns[starts[row] : starts[row + 1]]
        own_advances = advances[starts[row] : starts[row + 1]]
        for back in range(length):
            sum_cos = sum_sin = 0.0
            for i in range(own_turns.size):
                cos, sin = cos_sin(own_turns[i] - back * own_advances[i])
                sum_cos += cos
                sum_sin += sin
            values[row, back] = complex(sum_cos, sum_sin) * (1 / own_turns.size)
    return values


@njit(inline="always")
def ring_of(past: Past) -> tuple[int, int]:
    """Its length, and the place of its newest value. A damaged file must not lead outside of it."""
    length = past.values.shape[1] - POINTS + 1
    return length, min(max(int(past.clock[NEWEST]), 0), length - 1)


@njit(**OPTIONS)
def recall(past: Past, taps: Taps, stage: int, values: Complexes) -> None:
    """Replaces each row's value at this stage by the delayed one. All rows have the first delay of `taps`."""
    length, newest = ring_of(past)
    moment = MOMENT_OF_STAGE[stage]
    first = newest - taps.backs[moment, 0]
    first += length * (first < 0)
    for row in range(len(past.values)):
        real = taps.present[moment, 0] * values[row].real
        imag = taps.present[moment, 0] * values[row].imag
        for point in range(POINTS):
            real += taps.weights[moment, 0, point] * past.values[row, first + point].real
            imag += taps.weights[moment, 0, point] * past.values[row, first + point].imag
        values[row] = complex(real, imag)


@njit(**OPTIONS)
def extend(past: Past, values: Complexes) -> None:
    """Adds each row's value at the end of a step."""
    length, newest = ring_of(past)
    newest = newest + 1 if newest + 1 < length else 0
    past.clock[NEWEST] = newest
    for row in range(len(past.values)):
        past.values[row, newest] = values[row]
        if newest < POINTS - 1:
            past.values[row, newest + length] = values[row]
