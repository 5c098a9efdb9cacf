"""Coupling through a network by RK4, without noise and with it."""

import cmath
import copy
import math
from typing import Any, Self

import numpy as np

from kscore.dynamics import Noise, Phase, Saved, SystemState, coupling_of
from kscore.dynamics.fields.network.part import OnNetwork, weights_of
from kscore.dynamics.oscillators.noise import half_kick
from kscore.model import Model
from kscore.simulation.steppers.base import (
    PRECISIONS,
    Schedule,
    Stepper,
    aligned_rows,
    saved_mask,
    stored_array,
    stored_mask,
)
from kscore.simulation.steppers.general import General
from kscore.simulation.steppers.network import kernel
from kscore.simulation.steppers.network.kernel import ADVANCE, IS_LOCKED, PHASE, ROWS
from kscore.simulation.steppers.rk4 import check_advance
from kscore.support import Complexes, Floats, Mask


class NetworkRK4(Stepper):
    """Keeps the nodes in the graph's order."""

    name = "rk4"
    supports = OnNetwork, Phase, Noise
    choose_step = staticmethod(General.choose_step)

    @staticmethod
    def cost(model: Model) -> float:
        return coupling_of(model).cost(model)

    def turns(self, which: Any = slice(None)) -> np.ndarray:
        return self._turns[which].copy()

    def set_state(self, state: SystemState) -> None:
        self._load(state.turns - np.rint(state.turns))

    def advance(self, schedule: Schedule, locked: Mask | None) -> Complexes:
        model = self.model
        nodes = schedule.nodes
        samples = np.empty((schedule.samples, 2), complex)
        self._work[IS_LOCKED, : self._turns.size] = 0 if locked is None else locked
        K = model.K * self._weights.scale
        coupling = K, cmath.rect(K * self.dt / math.tau, -model.lam)
        sums = nodes.sums if nodes else np.zeros((4, 0)), self._free_turns
        noise = half_kick(model.noise, self.dt) / math.tau, self.options.seed, schedule.steps_before
        kernel.integrate(self._work, self._pairs, self._weights, *coupling, *schedule[:3], samples, *sums, *noise)
        if nodes:
            nodes.count(schedule.steps, schedule.samples)
        return samples

    def copy(self) -> Self:
        twin = copy.copy(self)
        NetworkRK4._load(twin, self._turns)
        return twin

    def saved_state(self, locked: Mask | None) -> Saved:
        return {}, {"turns": self._turns} | saved_mask(locked)

    def restore(self, settings: dict[str, Any], arrays: dict[str, np.ndarray]) -> Mask | None:
        shape = self.oscillators.frequencies.shape
        self._load(stored_array(arrays, "turns", shape))
        return stored_mask(arrays, shape)

    @property
    def _turns(self) -> np.ndarray:
        return self._work[PHASE, : self.oscillators.frequencies.size]

    def _load(self, turns: Floats) -> None:
        N = self.oscillators.frequencies.size
        precision = PRECISIONS[self.options.precision]
        detunings = self.oscillators.frequencies - self.oscillators.frame
        check_advance(detunings, self.dt)
        self._weights = weights_of(self.model, precision)
        self._free_turns = detunings * (self.dt / math.tau)
        self._work = aligned_rows(ROWS, N + 1, precision)
        self._pairs = np.zeros(2 * N + 2, precision)
        self._turns[:] = turns
        # Two turns a step are one turn a half step: no stage sees them, and float32 would lose digits.
        self._work[ADVANCE, :N] = self._free_turns - 2 * np.rint(self._free_turns / 2)
