"""All-to-all coupling by RK4, without noise and with it."""

import cmath
import copy
import math
from typing import Any, Self

import numpy as np

from kscore.dynamics import AllToAll, Noise, Phase, Saved, SystemState, rate_of
from kscore.dynamics.oscillators.noise import half_kick
from kscore.errors import InputError, whole
from kscore.model import Model, frequency_scale, time_scale
from kscore.simulation.steppers import noisy_rk4_kernel, rk4_kernel
from kscore.simulation.steppers.base import PRECISIONS, Schedule, Stepper, stored_array
from kscore.simulation.steppers.step_rules import NEUTRAL, fitted_to_samples, noise_rate, softness
from kscore.support import Complexes, Floats, Mask

STEP = 0.02
# The fast step, in units of 1/width and of 1/|K|. docs/performance.md shows that V and R(τ) do not notice it.
FAST_STEP = 0.1
FAST_K_DT = 0.25
LARGEST_NOISE_DT = 0.5  # a kick is only nearly Gaussian, and is split from the drift
# RK4 is unstable for locked oscillators from about here. A fast tail only aliases, and does no harm.
LARGEST_K_DT = 2.5
LARGEST_ADVANCE = 1e15  # radians in one step


def _choose_step(model: Model, dt: float | str | None, spread: float = 0.0) -> float:
    default = STEP * time_scale(model)
    if dt is None:
        return default
    if isinstance(dt, str):
        return _fast_step(model)
    pull = rate_of(model)
    if pull * dt >= LARGEST_K_DT:
        counted = "" if pull == abs(model.K) else f", where these fields count as K = {pull:g}"
        raise InputError(
            f"dt = {dt:g} is unstable at K = {model.K:g}: RK4 needs |K|·dt below {LARGEST_K_DT}{counted}. "
            f"Use a smaller dt, or leave it out to get {default:.3g}."
        )
    if model.noise * dt > LARGEST_NOISE_DT:
        raise InputError(
            f"dt = {dt:g} is too coarse for noise = {model.noise:g}: their product may be {LARGEST_NOISE_DT} at most. "
            f"Use a smaller dt, or leave it out to get {default:.3g}."
        )
    return dt


def _fast_step(model: Model) -> float:
    step = 1 / max(frequency_scale(model) / FAST_STEP, rate_of(model) / FAST_K_DT, noise_rate(model))
    return fitted_to_samples(model, step)


def check_advance(detunings: Floats, dt: float) -> None:
    fastest = float(np.abs(detunings).max())
    if fastest * dt > LARGEST_ADVANCE:
        raise InputError(
            f"A frequency {fastest:g} from the centre loses its phase to rounding in one step of "
            f"dt = {dt:g}: remove it, or use a smaller dt."
        )


class RK4(Stepper):
    """Keeps the oscillators in ascending order of frequency, where the locked ones are one range of indices."""

    name = "rk4"
    supports = AllToAll, Phase, Noise
    choose_step = staticmethod(_choose_step)
    _last_range: tuple[Mask | None, tuple[int, int]] = None, (0, 0)

    @staticmethod
    def drifts(model: Model) -> bool:
        return softness(model) < NEUTRAL and abs(model.K) > frequency_scale(model)

    def turns(self, which: Any = slice(None)) -> np.ndarray:
        return self._turns[self.oscillators.ranks[which]]

    def set_state(self, state: SystemState) -> None:
        self._load(state.turns[self.oscillators.by_frequency])

    def advance(self, schedule: Schedule, locked: Mask | None) -> Complexes:
        N = self._turns.size
        samples = np.empty((schedule.samples, 2), complex)
        coupling = cmath.rect(self.model.K * self.dt / (math.tau * N), -self.model.lam)
        arguments = self._work, N, coupling, *schedule[:3], self._range(locked), samples
        if self.model.noise:
            kick = half_kick(self.model.noise, self.dt) / math.tau
            noisy_rk4_kernel.integrate(*arguments, kick, self.options.seed, schedule.steps_before)
        else:
            rk4_kernel.integrate(*arguments)
        return samples

    def field(self, members: Mask | None = None) -> complex:
        turns = self._turns if members is None else self._turns[slice(*self._range(members))]
        return complex(np.exp(1j * math.tau * turns.astype(float)).sum() / self._turns.size)

    def copy(self) -> Self:
        twin = copy.copy(self)
        RK4._load(twin, self._turns)
        return twin

    def saved_state(self, locked: Mask | None) -> Saved:
        return {"locked": None if locked is None else self._range(locked)}, {"turns": self._turns}

    def restore(self, settings: dict[str, Any], arrays: dict[str, np.ndarray]) -> Mask | None:
        ranks = self.oscillators.ranks
        self._load(stored_array(arrays, "turns", ranks.shape))
        if settings["locked"] is None:
            return None
        first, stop = (whole("locked", index, 0, ranks.size) for index in settings["locked"])
        return (first <= ranks) & (ranks < whole("locked", stop, first, ranks.size))

    @property
    def _turns(self) -> np.ndarray:
        return self._work[rk4_kernel.PHASE, : self.oscillators.frequencies.size]

    def _load(self, ordered_turns: Floats) -> None:
        detunings = self.oscillators.frequencies[self.oscillators.by_frequency] - self.oscillators.frame
        check_advance(detunings, self.dt)
        advance = detunings * (self.dt / math.tau)
        self._work = rk4_kernel.workspace(ordered_turns, advance, PRECISIONS[self.options.precision])

    def _range(self, members: Mask | None) -> tuple[int, int]:
        """A run passes the same mask again and again, so the last one's range is kept."""
        if members is not self._last_range[0]:
            ranks = self.oscillators.ranks[members] if members is not None else np.zeros(0, int)
            first, stop = (int(ranks.min()), int(ranks.max()) + 1) if ranks.size else (0, 0)
            assert stop - first == ranks.size, "all-to-all coupling locks one band of frequencies"
            self._last_range = members, (first, stop)
        return self._last_range[1]
