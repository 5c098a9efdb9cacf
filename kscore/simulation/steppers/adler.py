"""All-to-all coupling by Adler's solution, without noise and with it."""

import cmath
import copy
import math
from typing import Any, Self

import numpy as np

from kscore.dynamics import AllToAll, Noise, Phase, Saved, SystemState, has_band, pull_of
from kscore.dynamics.oscillators.noise import half_kick
from kscore.errors import InputError
from kscore.model import Model, frequency_scale
from kscore.simulation.steppers import adler_kernel
from kscore.simulation.steppers.adler_kernel import ANGLE, HALF_ADVANCE, IS_LOCKED, X, Y
from kscore.simulation.steppers.base import (
    PRECISIONS,
    Schedule,
    Stepper,
    aligned_rows,
    saved_mask,
    stored_array,
    stored_mask,
)
from kscore.simulation.steppers.step_rules import attraction, fitted_to_samples, noise_rate, softness
from kscore.support import Complexes, Mask

# Bounds on the step, times the width, |K|, and the speed at which the fastest oscillator passes the slowest.
WIDTH_DT = 0.2
K_DT = 0.8
SPREAD_DT = 2.4
# Without a firm attraction, nothing damps the error of the extrapolated field, which grows as (K·dt)³.
FIRM_ATTRACTION = 0.15
SOFT_ENOUGH = 0.02
WEAK_K_DT = 0.3
NEUTRAL_K_DT = 0.05
LATITUDE = 1.5  # by which a user's own step may exceed those
CHANCE = 4  # N·|Z|² below this is chance, and says little about how the field turns


def _longest_step(model: Model, spread: float) -> float:
    """With a delay, a drive or populations, the lag alone does not tell how firm the attraction is."""
    step = _longest_if_firm(model, spread)
    return step if has_band(model) and attraction(model) >= FIRM_ATTRACTION else min(step, weak_step(model))


def weak_step(model: Model) -> float:
    """The longest where the attraction may not be firm."""
    K_dt = max(WEAK_K_DT * min(softness(model) / SOFT_ENOUGH, 1) ** (1 / 3), NEUTRAL_K_DT)
    return K_dt / pull_of(model) if pull_of(model) else math.inf


def accepted_step(model: Model, dt: float | str | None, longest: float) -> float:
    if dt is None or isinstance(dt, str):
        return fitted_to_samples(model, longest)
    if dt > LATITUDE * longest:
        raise InputError(
            f"dt = {dt:g} is too long for the Adler method, which needs about {longest:.3g} for this coupling, "
            "lag, noise and range of frequencies. Use a smaller dt, or leave it out."
        )
    return dt


def _longest_if_firm(model: Model, spread: float) -> float:
    K = pull_of(model)
    return 1 / max(frequency_scale(model) / WIDTH_DT, K / K_DT, (spread + K) / SPREAD_DT, noise_rate(model))


class Adler(Stepper):
    """Keeps the oscillators in the user's order, in a frame of its own that follows the field."""

    name = "adler"
    supports = AllToAll, Phase, Noise
    _locked: Mask | None = None  # the one that the workspace holds
    _locked_count = 0

    @staticmethod
    def cost(model: Model) -> float:
        return 0.3

    @staticmethod
    def choose_step(model: Model, dt: float | str | None, spread: float = 0.0) -> float:
        return accepted_step(model, dt, _longest_step(model, spread))

    @staticmethod
    def is_outdated_step(model: Model, dt: float | str | None, spread: float) -> bool:
        earlier = _longest_if_firm(model, spread)
        longest = _longest_step(model, spread)
        return LATITUDE * longest < dt <= LATITUDE * earlier if isinstance(dt, float) else longest < earlier

    def turns(self, which: Any = slice(None)) -> np.ndarray:
        x, y = self._half_angles
        turns = np.arctan2(y[which], x[which]).astype(float) / math.pi + self._frame[ANGLE] / math.tau
        return turns - np.rint(turns)

    def set_state(self, state: SystemState) -> None:
        """The field's past and the frame's speed come from the present slope, so a change of K costs no accuracy."""
        model = self.model
        half = np.exp(1j * math.pi * np.asarray(state.turns, float))
        self._load(2 * np.array([half.real, half.imag]))
        points = half * half
        detunings = self.oscillators.frequencies - self.oscillators.frame
        Z = complex(points.mean())
        speeds = detunings + (cmath.rect(model.K, -model.lam) * Z * points.conj()).imag
        slope = 1j * (speeds * points).mean() - model.noise * Z
        Omega = (slope * Z.conjugate()).imag / max(abs(Z) ** 2, min(CHANCE / points.size, 0.25))
        self._fields = Z - (slope - 1j * Omega * Z) * self.dt * np.arange(3)
        self._frame = np.array([0, Omega * self.dt / 2, 2 * abs(Z) ** 2])

    def advance(self, schedule: Schedule, locked: Mask | None) -> Complexes:
        model = self.model
        N = self.oscillators.frequencies.size
        samples = np.empty((schedule.samples, 2), complex)
        if locked is not self._locked:
            self._work[IS_LOCKED, :N] = 0 if locked is None else locked
            self._locked = locked
            self._locked_count = 0 if locked is None else int(locked.sum())
        state = self._work, self._fields, self._frame, N, self._locked_count
        noise = math.tan(half_kick(model.noise, self.dt) / 2), self.options.seed, schedule.steps_before
        adler_kernel.integrate(*state, cmath.rect(model.K * self.dt / 2, -model.lam), *schedule[:3], samples, *noise)
        return samples

    def copy(self) -> Self:
        twin = copy.copy(self)
        Adler._load(twin, self._half_angles)
        vars(twin).update(_fields=self._fields.copy(), _frame=self._frame.copy())
        return twin

    def saved_state(self, locked: Mask | None) -> Saved:
        arrays = {"half_angles": self._half_angles, "past_fields": self._fields, "moving_frame": self._frame}
        return {}, arrays | saved_mask(locked)

    def restore(self, settings: dict[str, Any], arrays: dict[str, np.ndarray]) -> Mask | None:
        N = self.oscillators.frequencies.size
        half_angles = stored_array(arrays, "half_angles", (2, N))
        lengths = np.hypot(*half_angles)
        if not 0.1 < lengths.min() <= lengths.max() < 10:
            raise ValueError("half_angles is out of range")
        self._load(half_angles)
        self._fields = stored_array(arrays, "past_fields", (3,)).astype(complex)
        self._frame = stored_array(arrays, "moving_frame", (3,)).astype(float)
        return stored_mask(arrays, (N,))

    @property
    def _half_angles(self) -> np.ndarray:
        return self._work[X : Y + 1, : self.oscillators.frequencies.size]

    def _load(self, half_angles: np.ndarray) -> None:
        frequencies = self.oscillators.frequencies
        self._work = aligned_rows(4, frequencies.size, PRECISIONS[self.options.precision])
        self._half_angles[...] = half_angles
        self._work[HALF_ADVANCE, : frequencies.size] = (frequencies - self.oscillators.frame) * (self.dt / 2)
        self._locked = None
        self._locked_count = 0
