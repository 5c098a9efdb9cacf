"""Each population has a block of the plain kernels' rows, in which its oscillators ascend by frequency."""

import copy
import math
from typing import Any, ClassVar, Self

import numpy as np

from kscore.dynamics import (
    AllToAll,
    Delay,
    Forced,
    InPopulations,
    Noise,
    Phase,
    Saved,
    SystemState,
    groups_of,
    has_groups,
)
from kscore.dynamics.fields.all_to_all import mean_fields
from kscore.dynamics.fields.forcing import drive_of, strengths_by_group
from kscore.dynamics.fields.past import past_of
from kscore.dynamics.oscillators.noise import half_kick
from kscore.model import Model
from kscore.simulation.steppers import adler_kernel, rk4_kernel
from kscore.simulation.steppers.adler import Adler
from kscore.simulation.steppers.base import (
    LANES,
    PRECISIONS,
    Schedule,
    Stepper,
    aligned_rows,
    saved_mask,
    stored_array,
    stored_mask,
)
from kscore.simulation.steppers.grouped import kernels
from kscore.simulation.steppers.rk4 import RK4, check_advance
from kscore.support import Complexes, Floats, Mask


class Grouped(Stepper):
    supports = AllToAll, InPopulations, Phase, Noise, Delay, Forced
    rows: ClassVar[int]
    _locked: Mask | None = None  # the one that `_ranges` stand for

    @classmethod
    def unsupported(cls, model: Model) -> str:
        return super().unsupported(model) or ("" if has_groups(model) else "a drive of single oscillators")

    def state(self) -> SystemState:
        return SystemState(self.turns(), None, {name: values.copy() for name, values in self._past.items()})

    def set_state(self, state: SystemState) -> None:
        oscillators = self.oscillators
        detunings = oscillators.frequencies - oscillators.frame
        check_advance(detunings, self.dt)
        self._order = self.order()
        self._starts = groups_of(self.model).starts(detunings.size)
        self._edges = np.cumsum([0, *(-(-np.diff(self._starts) // LANES) * LANES)])  # of the padded blocks
        self._ranges = np.zeros((self._starts.size - 1, 2), np.int64)
        self._locked = None
        self._drive = drive_of(self.model, oscillators.frame, strengths_by_group(self.model))
        # Where each oscillator stands in the first row of its block, and how far apart that block's rows are.
        group = groups_of(self.model).membership(detunings.size)
        self._places = self.rows * self._edges[group] + np.argsort(self._order) - self._starts[group]
        self._row_lengths = np.diff(self._edges)[group]
        self._load(self.completed(state).copy(float).past)
        for block, members in zip(self._blocks(), np.split(self._order, self._starts[1:-1]), strict=True):
            self._fill(block, np.asarray(state.turns, float)[members], detunings[members])

    def advance(self, schedule: Schedule, locked: Mask | None) -> Complexes:
        if locked is not self._locked:
            self._mark(locked)
        samples = np.empty((schedule.samples, len(self.sampled)), complex)
        counts = *schedule[:3], schedule.steps_before, schedule.steps_since_origin
        self._integrate(counts, (schedule.origin, self.dt), samples)
        return samples

    def copy(self) -> Self:
        twin = copy.copy(self)
        Grouped._load(twin, {name: values.copy() for name, values in self._past.items()}, self._memory)
        return twin

    def saved_state(self, locked: Mask | None) -> Saved:
        return {}, self._arrays() | saved_mask(locked)

    def restore(self, settings: dict[str, Any], arrays: dict[str, np.ndarray]) -> Mask | None:
        for name, values in self._arrays().items():
            values[...] = stored_array(arrays, name, values.shape)
        return stored_mask(arrays, self._order.shape)

    def _fill(self, block: np.ndarray, turns: Floats, detunings: Floats) -> None:
        raise NotImplementedError

    def _integrate(self, counts: tuple[int, ...], times: tuple[float, float], samples: Complexes) -> None:
        raise NotImplementedError

    def _arrays(self) -> dict[str, np.ndarray]:
        """All that a run goes on from, as the live arrays."""
        return {f"past.{name}": values for name, values in self._past.items()}

    def _blocks(self) -> list[np.ndarray]:
        return [block.reshape(self.rows, -1) for block in np.split(self._memory, self.rows * self._edges[1:-1])]

    def _row(self, row: int, which: Any) -> np.ndarray:
        return self._memory[self._places[which] + row * self._row_lengths[which]]

    def _load(self, past: Any, memory: np.ndarray | float = 0) -> None:
        self._past = past
        self._memory = aligned_rows(1, self.rows * self._edges[-1], PRECISIONS[self.options.precision])[0]
        self._memory[:] = memory
        frame = self.oscillators.frame
        self._fields = mean_fields(
            groups_of(self.model), self._order.size, self.model.delay, past_of(past), frame, self.dt
        )

    def _mark(self, locked: Mask | None) -> None:
        self._locked = locked
        self._ranges = np.zeros_like(self._ranges)
        for a, members in enumerate(np.split(self._order, self._starts[1:-1]) if locked is not None else ()):
            if (ranks := np.flatnonzero(locked[members])).size:  # type: ignore[index]
                assert ranks[-1] - ranks[0] + 1 == ranks.size, "each population locks one band of frequencies"
                self._ranges[a] = ranks[0], ranks[-1] + 1


class GroupedRK4(Grouped):
    name = "rk4"
    rows = 5
    choose_step = staticmethod(RK4.choose_step)
    drifts = staticmethod(RK4.drifts)

    def turns(self, which: Any = slice(None)) -> np.ndarray:
        return self._row(rk4_kernel.PHASE, which)

    def _fill(self, block: np.ndarray, turns: Floats, detunings: Floats) -> None:
        block[...] = rk4_kernel.workspace(turns, detunings * (self.dt / math.tau), block.dtype.type)

    def _integrate(self, counts: tuple[int, ...], times: tuple[float, float], samples: Complexes) -> None:
        noise = half_kick(self.model.noise, self.dt) / math.tau, self.options.seed
        moving = self._memory, self._edges, np.zeros_like(self._fields.Z), self._fields, self._drive
        kernels.by_rk4(*moving, counts, times, self._ranges, samples, *noise)

    def _arrays(self) -> dict[str, np.ndarray]:
        phases = {f"turns.{a}": block[rk4_kernel.PHASE] for a, block in enumerate(self._blocks())}
        return super()._arrays() | phases


class GroupedAdler(Grouped):
    """Each population has a frame of its own, which follows its field."""

    name = "adler"
    rows = 4
    choose_step = staticmethod(Adler.choose_step)
    cost = staticmethod(Adler.cost)

    def turns(self, which: Any = slice(None)) -> np.ndarray:
        half = np.arctan2(self._row(adler_kernel.Y, which), self._row(adler_kernel.X, which)).astype(float)
        group = np.searchsorted(self.rows * self._edges, self._places[which], "right") - 1
        turns = half / math.pi + self._frames[group, adler_kernel.ANGLE] / math.tau
        return turns - np.rint(turns)

    def set_state(self, state: SystemState) -> None:
        super().set_state(state)
        points = np.exp(1j * math.tau * np.asarray(state.turns, float))
        self._recent = np.zeros((self._starts.size - 1, 3), complex)
        self._recent[:, adler_kernel.NOW] = np.add.reduceat(points, self._starts[:-1]) / np.diff(self._starts)
        self._frames = np.tile([0, 0, kernels.NOT_BEGUN], (len(self._recent), 1))

    def copy(self) -> Self:
        twin = super().copy()
        vars(twin).update(_recent=self._recent.copy(), _frames=self._frames.copy())
        return twin

    def _fill(self, block: np.ndarray, turns: Floats, detunings: Floats) -> None:
        values = 2 * np.cos(math.pi * turns), 2 * np.sin(math.pi * turns), detunings * (self.dt / 2)
        block[: adler_kernel.IS_LOCKED, : turns.size] = values

    def _mark(self, locked: Mask | None) -> None:
        super()._mark(locked)
        for block, (first, stop) in zip(self._blocks(), self._ranges, strict=True):
            block[adler_kernel.IS_LOCKED] = 0
            block[adler_kernel.IS_LOCKED, first:stop] = 1

    def _integrate(self, counts: tuple[int, ...], times: tuple[float, float], samples: Complexes) -> None:
        noise = math.tan(half_kick(self.model.noise, self.dt) / 2), self.options.seed
        frames = self._recent, self._frames, np.ones_like(self._fields.Z)
        kernels.by_adler(
            self._memory, self._edges, *frames, self._fields, self._drive, counts, times, self._ranges, samples, *noise
        )

    def _arrays(self) -> dict[str, np.ndarray]:
        halves = {f"half_angles.{a}": block[: adler_kernel.Y + 1] for a, block in enumerate(self._blocks())}
        return super()._arrays() | halves | {"past_fields": self._recent, "moving_frames": self._frames}
