"""Any fields with any oscillator, through the pieces that the parts bring. The other steppers are its fast paths."""

import copy
import math
import sys
from typing import Any, Self

import numpy as np
from numba import njit

from kscore import dynamics
from kscore.dynamics import Field, Oscillator, Saved, Setup, SystemState, has_nodes, parts_of
from kscore.dynamics.pieces import OPTIONS, Phasors, look_at, observe, take_step
from kscore.estimators import node_sums
from kscore.estimators.node_sums import ACROSS, ALONG, FIELD, TRAVELLED
from kscore.model import Model
from kscore.simulation.steppers.base import PRECISIONS, Schedule, Stepper, saved_mask, stored_array, stored_mask
from kscore.simulation.steppers.rk4 import RK4, check_advance
from kscore.support import Complexes, Floats, Mask, compiled

PACKAGE = dynamics.__name__


def _integrate(
    motion: tuple,
    fields: tuple,
    turns: np.ndarray,
    now: Phasors,
    counts: tuple[int, int, int, int, int],
    times: tuple[float, float],
    is_locked: Mask,
    samples: Complexes,
    sums: Floats,
) -> None:
    """`counts` and `times` are those of a Schedule. `sums` is the array of a NodeSums, or has no columns."""
    steps, first_sample, stride, steps_before, steps_since_origin = counts
    origin, dt = times
    row = 0
    for step in range(1, steps + 1):
        take_step(motion, fields, now, origin + (steps_since_origin + step - 1) * dt, steps_before + step)
        for i in range(sums.shape[1]):
            sums[TRAVELLED, i] += now.moved[i]
        if step == first_sample + row * stride and row < len(samples):
            look_at(turns, now)
            _sample(now, is_locked, samples[row], sums)
            observe((motion, *fields), now, samples[row, 2:])
            row += 1


@njit(**OPTIONS)
def _sample(now: Phasors, is_locked: Mask, row: Complexes, sums: Floats) -> None:
    """The fields that go into `sums` are those of the step's last stage."""
    total = cluster = 0j
    for i in range(len(is_locked)):
        point = complex(now.cos[i], now.sin[i])
        total += point
        cluster += is_locked[i] * point
    row[0] = total / len(is_locked)
    row[1] = cluster / len(is_locked)
    back = total.conjugate() / (abs(total) + 1e-300)
    for i in range(sums.shape[1]):
        beside_Z = complex(now.cos[i], now.sin[i]) * back
        sums[ALONG, i] += beside_Z.real
        sums[ACROSS, i] += beside_Z.imag
        sums[FIELD, i] += math.hypot(now.field_x[i], now.field_y[i])


# A cache that named a piece from outside could not be read by a process that lacks its module.
_with_foreign_pieces = njit(nogil=True, **OPTIONS)(_integrate)
_own_modules = [module for name, module in sorted(sys.modules.items()) if name.startswith(PACKAGE)]
_with_own_pieces = compiled(inlines=[node_sums, *_own_modules], **OPTIONS)(_integrate)


class General(Stepper):
    """Keeps the oscillators in the user's order."""

    name = "rk4"

    @classmethod
    def unsupported(cls, model: Model) -> str:
        parts = parts_of(model)
        (oscillator,) = (part for part in parts if isinstance(part, Oscillator))
        return " and ".join(part.name for part in parts if not isinstance(part, (Field, Oscillator, *oscillator.takes)))

    @staticmethod
    def cost(model: Model) -> float:
        return sum(part.cost(model) for part in parts_of(model))

    @staticmethod
    def choose_step(model: Model, dt: float | str | None, spread: float = 0.0) -> float:
        step = RK4.choose_step(model, dt)
        for part in parts_of(model):
            step = part.limited_step(model, step, isinstance(dt, float))
        return step

    @property
    def sampled(self) -> tuple[str, ...]:
        return (*super().sampled, *(name for part in self._with_pieces for name in part.sampled))

    def turns(self, which: Any = slice(None)) -> np.ndarray:
        return self._state.turns[which].copy()

    def state(self) -> SystemState:
        return _copied(self._state, self._state.turns.dtype.type)

    def set_state(self, state: SystemState) -> None:
        setup = self._setup()
        check_advance(setup.detunings, self.dt)
        state = state._replace(turns=state.turns - np.rint(state.turns))
        for part in parts_of(self.model):
            state = part.completed(self.model, setup, state)
        self._load(state)

    def advance(self, schedule: Schedule, locked: Mask | None) -> Complexes:
        samples = np.empty((schedule.samples, len(self.sampled)), complex)
        is_locked = np.zeros(self._state.turns.size, bool) if locked is None else locked
        sums = schedule.nodes.sums if schedule.nodes else np.zeros((4, 0))
        counts = *schedule[:3], schedule.steps_before, schedule.steps_since_origin
        motion, *fields = self._pieces
        is_own = all(type(piece).__module__.startswith(PACKAGE) for piece in self._pieces)
        kernel = _with_own_pieces if is_own else _with_foreign_pieces
        times = schedule.origin, self.dt
        kernel(motion, tuple(fields), self._state.turns, self._phasors, counts, times, is_locked, samples, sums)
        if schedule.nodes:
            schedule.nodes.count(schedule.steps, schedule.samples)
        return samples

    def copy(self) -> Self:
        twin = copy.copy(self)
        General._load(twin, self._state)
        return twin

    def saved_state(self, locked: Mask | None) -> Saved:
        return {}, self._state.arrays() | saved_mask(locked)

    def restore(self, settings: dict[str, Any], arrays: dict[str, np.ndarray]) -> Mask | None:
        for name, values in self._state.arrays().items():
            values[...] = stored_array(arrays, name, values.shape)
        return stored_mask(arrays, self._state.turns.shape)

    @property
    def _with_pieces(self) -> list[Oscillator | Field]:
        """The oscillator comes first."""
        parts = parts_of(self.model)
        return [part for role in (Oscillator, Field) for part in parts if isinstance(part, role)]

    def _setup(self) -> Setup:
        """The kicks are dealt out as in the fast paths, so that all give the same run."""
        oscillators = self.oscillators
        streams = np.arange(oscillators.frequencies.size) if has_nodes(self.model) else oscillators.ranks
        detunings = oscillators.frequencies - oscillators.frame
        precision = PRECISIONS[self.options.precision]
        return Setup(detunings, oscillators.frame, self.dt, precision, self.options.seed, streams)

    def _load(self, state: SystemState) -> None:
        setup = self._setup()
        N = setup.detunings.size
        self._state = _copied(state, setup.precision)
        self._phasors = Phasors(*np.zeros((4, N), setup.precision), np.zeros(N))  # type: ignore[call-arg]
        self._pieces = [part.piece(self.model, setup, self._state) for part in self._with_pieces]


def _copied(state: SystemState, precision: type) -> SystemState:
    speeds = None if state.speeds is None else state.speeds.copy()
    past = {name: values.copy() for name, values in state.past.items()}
    return SystemState(state.turns.astype(precision), speeds, past)
