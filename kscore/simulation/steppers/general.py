"""Any fields with any oscillator, through the pieces that the parts bring. The other steppers are its fast paths."""

import copy
import math
import sys
from functools import cached_property
from typing import Any, Self

import numpy as np
from numba import njit

from kscore import dynamics
from kscore.dynamics import (
    Field,
    Oscillator,
    Saved,
    SystemState,
    coupling_of,
    groups_of,
    oscillator_of,
    parts_of,
    sampled_groups,
)
from kscore.dynamics.fields.all_to_all import average
from kscore.dynamics.pieces import OPTIONS, Phasors, feel, look_at, observe, remember, take_step
from kscore.estimators import node_sums
from kscore.estimators.node_sums import ACROSS, ALONG, FIELD, TRAVELLED
from kscore.model import Model
from kscore.simulation.steppers.base import (
    Schedule,
    Stepper,
    columns_of,
    saved_mask,
    stored_array,
    stored_mask,
)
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
    starts: np.ndarray,
    samples: Complexes,
    sums: Floats,
) -> None:
    """`counts` and `times` are those of a Schedule, and `starts` those of the populations that are sampled.

    `sums` is the array of a NodeSums, or has no columns.
    """
    groups = len(starts) - 1
    steps, first_sample, stride, steps_before, steps_since_origin = counts
    origin, dt = times
    row = 0
    for step in range(1, steps + 1):
        take_step(motion, fields, now, origin + (steps_since_origin + step - 1) * dt, steps_before + step)
        remember(fields, turns, now)
        for i in range(sums.shape[1]):
            sums[TRAVELLED, i] += now.moved[i]
        if step == first_sample + row * stride and row < len(samples):
            if groups:
                feel(fields, turns, now, origin + (steps_since_origin + step) * dt, 0)
                average(starts, now.cos, now.sin, samples[row, 2 : 2 + groups])
                average(starts, now.field_x, now.field_y, samples[row, 2 + groups : 2 + 2 * groups])
            else:
                look_at(turns, now)
            _sample(now, is_locked, samples[row], sums)
            observe((motion, *fields), now, samples[row, 2 + 2 * groups :])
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
OWN_MODULES = [module for name, module in sorted(sys.modules.items()) if name.startswith(PACKAGE)]
_with_own_pieces = compiled(inlines=[node_sums, *OWN_MODULES], **OPTIONS)(_integrate)


class General(Stepper):
    """Keeps the oscillators in the user's order."""

    name = "rk4"

    @classmethod
    def unsupported(cls, model: Model) -> str:
        known: tuple[type, ...] = Field, Oscillator, *oscillator_of(model).takes, *coupling_of(model).takes
        return " and ".join(part.name for part in parts_of(model) if not isinstance(part, known))

    @staticmethod
    def cost(model: Model) -> float:
        return sum(part.cost(model) for part in parts_of(model))

    @staticmethod
    def choose_step(model: Model, dt: float | str | None, spread: float = 0.0) -> float:
        step = RK4.choose_step(model, dt)
        for part in parts_of(model):
            step = part.limited_step(model, step, isinstance(dt, float))
        return step

    @cached_property
    def sampled(self) -> tuple[str, ...]:
        return (*columns_of(self.model), *(name for part in self._with_pieces for name in part.sampled))

    def turns(self, which: Any = slice(None)) -> np.ndarray:
        return self._state.turns[which].copy()

    def state(self) -> SystemState:
        return self._state.copy(self._state.turns.dtype.type)

    def set_state(self, state: SystemState) -> None:
        check_advance(self.oscillators.frequencies - self.oscillators.frame, self.dt)
        self._load(self.completed(state._replace(turns=state.turns - np.rint(state.turns))))

    def advance(self, schedule: Schedule, locked: Mask | None) -> Complexes:
        samples = np.empty((schedule.samples, len(self.sampled)), complex)
        is_locked = np.zeros(self._state.turns.size, bool) if locked is None else locked
        sums = schedule.nodes.sums if schedule.nodes else np.zeros((4, 0))
        counts = *schedule[:3], schedule.steps_before, schedule.steps_since_origin
        motion, *fields = self._pieces
        is_own = all(type(piece).__module__.startswith(PACKAGE) for piece in self._pieces)
        kernel = _with_own_pieces if is_own else _with_foreign_pieces
        times = schedule.origin, self.dt
        moving = motion, tuple(fields), self._state.turns, self._phasors
        kernel(*moving, counts, times, is_locked, self._starts, samples, sums)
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

    @cached_property
    def _with_pieces(self) -> list[Oscillator | Field]:
        """The oscillator comes first."""
        parts = parts_of(self.model)
        return [part for role in (Oscillator, Field) for part in parts if isinstance(part, role)]

    def _load(self, state: SystemState) -> None:
        setup = self.setup()
        N = setup.detunings.size
        self._state = state.copy(setup.precision)
        self._phasors = Phasors(*np.zeros((4, N), setup.precision), np.zeros(N), np.zeros(1, int))  # type: ignore[call-arg]
        self._starts = groups_of(self.model).starts(N)[: sampled_groups(self.model) + 1]
        self._pieces = [part.piece(self.model, setup, self._state) for part in self._with_pieces]
