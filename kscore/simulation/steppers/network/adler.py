"""Coupling through a network by Adler's solution, with any noise, delay and drive."""

import copy
import math
from functools import lru_cache
from typing import Any, Self

import numpy as np
import scipy  # loads each part on first use

from kscore.dynamics import Delay, Forced, Noise, Phase, Saved, SystemState, coupling_of, pull_of
from kscore.dynamics.fields.network.part import OnNetwork, network_of
from kscore.dynamics.oscillators.noise import half_kick
from kscore.model import Model, frequency_scale
from kscore.networks import graph_of
from kscore.networks.conversion import Matrix
from kscore.simulation.steppers.adler import FIRM_ATTRACTION, SPREAD_DT, accepted_step, weak_step
from kscore.simulation.steppers.base import Schedule, stored_array
from kscore.simulation.steppers.general import General
from kscore.simulation.steppers.network import adler_kernel
from kscore.simulation.steppers.step_rules import attraction, noise_rate
from kscore.support import Complexes, Floats, Mask

# Bounds on the step, times the width and |K|. A node's field changes more quickly than that of a whole population.
WIDTH_DT = 0.18
K_DT = 0.65
ALTERNATING_GAIN = 44 / 12  # of the extrapolation, for a field that flips at every step
MARGIN = 1.2  # for lags and rogues, which that pattern leaves out
SHORTER = 0.9  # steps are shortened by powers of this, so that rounding hardly ever changes them
SMALLEST_SPARSE = 50  # nodes


@lru_cache(maxsize=16)
def _stable_step(model: Model, step: float, is_firm: bool) -> float:
    """A stiff node copies its extrapolated field, so nodes that mostly hear each other can start to flip in turn."""
    graph = graph_of(network_of(model))
    weights = abs(graph.matrix)
    strengths = weights.sum(axis=1)
    while True:
        gains = ALTERNATING_GAIN * np.tanh(abs(model.K) / graph.mean_degree * strengths * step / 2)
        for_each_weight = gains / np.where(strengths, strengths, 1)
        growth = math.sqrt((for_each_weight * (weights @ gains)).max())  # a bound, whatever the phases
        if growth > 1 and is_firm:
            growth = min(growth, MARGIN * _opposed_growth(weights, for_each_weight))
        if growth <= 1:
            return step
        step *= SHORTER ** math.ceil(math.log(growth) / -math.log(SHORTER))


def _opposed_growth(weights: Matrix, factors: Floats) -> float:
    """Where neighbours are in step, only a pattern in which they move against each other can grow."""
    roots = scipy.sparse.diags_array(np.sqrt(factors))
    loop = roots @ (weights + weights.T) @ roots / 2
    if factors.size < SMALLEST_SPARSE:
        return -float(np.linalg.eigvalsh(loop.toarray())[0])
    start = np.random.default_rng(0).normal(size=factors.size)
    return -float(scipy.sparse.linalg.eigsh(loop, 1, which="SA", v0=start, tol=0.02, return_eigenvectors=False)[0])


def _longest_step(model: Model, spread: float) -> float:
    K = pull_of(model)
    step = 1 / max(frequency_scale(model) / WIDTH_DT, K / K_DT, (spread + K) / SPREAD_DT, noise_rate(model))
    is_firm = attraction(model) >= FIRM_ATTRACTION and not model.delay and graph_of(network_of(model)).balance == 1
    return _stable_step(model, step if is_firm else min(step, weak_step(model)), is_firm)


class NetworkAdler(General):
    """It takes the fields' pieces, and moves the nodes in its own way."""

    name = "adler"
    supports = OnNetwork, Phase, Noise, Delay, Forced
    first_format = 4

    @classmethod
    def unsupported(cls, model: Model) -> str:
        return super(General, cls).unsupported(model)

    @staticmethod
    def cost(model: Model) -> float:
        return 0.3 * coupling_of(model).cost(model) + 0.5

    @staticmethod
    def choose_step(model: Model, dt: float | str | None, spread: float = 0.0) -> float:
        return accepted_step(model, dt, _longest_step(model, spread))

    def set_state(self, state: SystemState) -> None:
        super().set_state(state)
        turns = self._state.turns
        fields = np.zeros((4, turns.size), turns.dtype)
        self._memory = adler_kernel.Memory(*fields, np.array([0, adler_kernel.NOT_BEGUN]))  # type: ignore[call-arg]

    def advance(self, schedule: Schedule, locked: Mask | None) -> Complexes:
        turns = self._state.turns
        samples = np.empty((schedule.samples, 2), complex)
        half_advances = (self.oscillators.frequencies - self.oscillators.frame) * (self.dt / 2)
        is_locked = np.zeros(turns.size) if locked is None else locked
        nodes = adler_kernel.Nodes(turns, half_advances.astype(turns.dtype), is_locked.astype(turns.dtype), 0 * turns)
        sums = schedule.nodes.sums if schedule.nodes else np.zeros((4, 0))
        counts = *schedule[:3], schedule.steps_before, schedule.steps_since_origin
        moving = nodes, self._memory, tuple(self._pieces[1:]), self._phasors
        noise = half_kick(self.model.noise, self.dt), self.options.seed
        adler_kernel.integrate(*moving, counts, (schedule.origin, self.dt), samples, sums, *noise)
        if schedule.nodes:
            schedule.nodes.count(schedule.steps, schedule.samples)
        return samples

    def copy(self) -> Self:
        twin = super().copy()
        vars(twin).update(_memory=copy.deepcopy(self._memory))
        return twin

    def saved_state(self, locked: Mask | None) -> Saved:
        settings, arrays = super().saved_state(locked)
        return settings, arrays | self._remembered()

    def restore(self, settings: dict[str, Any], arrays: dict[str, np.ndarray]) -> Mask | None:
        for name, values in self._remembered().items():
            values[...] = stored_array(arrays, name, values.shape)
        return super().restore(settings, arrays)

    def _remembered(self) -> dict[str, np.ndarray]:
        return {f"fields.{name}": values for name, values in self._memory._asdict().items()}
