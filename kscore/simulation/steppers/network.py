"""Coupling through a network by RK4, without noise and with it."""

import cmath
import copy
import math
from typing import Any, Self
from weakref import WeakKeyDictionary

import numpy as np

from kscore.errors import InputError
from kscore.model import Model
from kscore.networks import Graph, graph_of
from kscore.simulation.steppers import network_kernel
from kscore.simulation.steppers.base import PRECISIONS, Saved, Schedule, Stepper, aligned_rows, stored_array
from kscore.simulation.steppers.network_kernel import ADVANCE, IS_LOCKED, PHASE, ROWS
from kscore.simulation.steppers.products import Weights, arrange
from kscore.simulation.steppers.rk4 import LARGEST_K_DT, RK4, check_advance
from kscore.support import Complexes, Floats, Mask

# The step times the strongest pull on a node. Neighbours can move against each other, which doubles the stiffness.
PULL_DT, LARGEST_PULL_DT = 1.0, LARGEST_K_DT / 2
# In RK4 steps of one oscillator with all-to-all coupling: a node, and a weight in a sparse and in a dense product.
NODE_COST, SPARSE_COST, DENSE_COST = 2.0, 0.8, 0.3

_arranged: WeakKeyDictionary[Graph, dict[str, Weights]] = WeakKeyDictionary()  # by precision


def _graph(model: Model) -> Graph:
    assert model.network is not None
    return graph_of(model.network)


class NetworkRK4(Stepper):
    """Keeps the nodes in the graph's order."""

    name = "rk4"

    @staticmethod
    def suits(model: Model) -> bool:
        return model.network is not None

    @staticmethod
    def cost(model: Model) -> float:
        graph = _graph(model)
        return NODE_COST + min(SPARSE_COST * graph.matrix.nnz / graph.N, DENSE_COST * graph.N)

    @staticmethod
    def choose_step(model: Model, dt: float | str | None, spread: float = 0.0) -> float:
        step, pull = RK4.choose_step(model, dt), abs(model.K) * _graph(model).strongest_pull
        if not isinstance(dt, float):
            return step if step * pull <= PULL_DT else PULL_DT / pull
        if pull * dt > LARGEST_PULL_DT:
            raise InputError(
                f"dt = {dt:g} may be unstable on this network, where the edges of one node pull with {pull:.3g} in "
                f"all. Use a dt of at most {LARGEST_PULL_DT / pull:.3g}, or leave it out."
            )
        return dt

    def turns(self, which: Any = slice(None)) -> np.ndarray:
        return self._turns[which].copy()

    def set_turns(self, turns: Floats) -> None:
        self._load(turns - np.rint(turns))

    def advance(self, schedule: Schedule, locked: Mask | None) -> Complexes:
        model, nodes, samples = self.model, schedule.nodes, np.empty((schedule.samples, 2), complex)
        self._work[IS_LOCKED, : self._turns.size] = 0 if locked is None else locked
        K = model.K * self._weights.scale
        coupling = K, cmath.rect(K * self.dt / math.tau, -model.lam)
        sums = nodes.sums if nodes else np.zeros((4, 0)), self._free_turns
        noise = math.sqrt(3 * model.noise * self.dt) / math.tau, self.options.seed, schedule.steps_before
        network_kernel.integrate(
            self._work, self._pairs, self._weights, *coupling, *schedule[:3], samples, *sums, *noise
        )
        if nodes:
            nodes.count(schedule.steps, schedule.samples)
        return samples

    def field(self, members: Mask | None = None) -> complex:
        turns = self._turns if members is None else self._turns[members]
        return complex(np.exp(1j * math.tau * turns.astype(float)).sum() / self._turns.size)

    def copy(self) -> Self:
        twin = copy.copy(self)
        NetworkRK4._load(twin, self._turns)
        return twin

    def saved_state(self, locked: Mask | None) -> Saved:
        return {}, {"turns": self._turns} | ({} if locked is None else {"locked": locked})

    def restore(self, settings: dict[str, Any], arrays: dict[str, np.ndarray]) -> Mask | None:
        shape = self.oscillators.frequencies.shape
        self._load(stored_array(arrays, "turns", shape))
        return stored_array(arrays, "locked", shape).astype(bool) if "locked" in arrays else None

    @property
    def _turns(self) -> np.ndarray:
        return self._work[PHASE, : self.oscillators.frequencies.size]

    def _load(self, turns: Floats) -> None:
        graph, precision = _graph(self.model), self.options.precision
        known = _arranged.setdefault(graph, {})
        if precision not in known:
            known[precision] = arrange(graph, PRECISIONS[precision])
        detunings = self.oscillators.frequencies - self.oscillators.frame
        check_advance(detunings, self.dt)
        self._weights, self._free_turns = known[precision], detunings * (self.dt / math.tau)
        self._work = aligned_rows(ROWS, graph.N + 1, PRECISIONS[precision])
        self._pairs = np.zeros(2 * graph.N + 2, PRECISIONS[precision])
        self._turns[:] = turns
        # Two turns a step are one turn a half step: no stage sees them, and float32 would lose digits.
        self._work[ADVANCE, : graph.N] = self._free_turns - 2 * np.rint(self._free_turns / 2)
