"""From a model to its numbers or to a reason, with the cheap conditions first."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from kscore.errors import TheoryError
from kscore.model import Model, frequency_scale
from kscore.support import Floats
from kscore.theory.base import Theory
from kscore.theory.network import rule
from kscore.theory.network.pairs import correlated, uncorrelated
from kscore.theory.network.pattern import Pattern, find_pattern
from kscore.theory.network.response import Response
from kscore.theory.network.system import System, system_of
from kscore.theory.network.wiring import Wiring
from kscore.theory.prediction import RAYLEIGH_VARIANCE
from kscore.theory.state import State

OURS = "Our own theory of this network and these frequencies. Constant fields leave out the feedback along the edges."


@dataclass(frozen=True)
class Level:
    """One offer's numbers."""

    V: float
    coherences: Floats


@dataclass(frozen=True)
class Solution:
    """With a `state` but no `levels`, only mean r is predicted. It never refers to the model, or to its graph."""

    reason: str
    state: State | None = None
    levels: Mapping[str, Level] = field(default_factory=dict)


def thresholds_of(wiring: Wiring, all_to_all: Theory) -> list[float]:
    rule.check_signs(wiring)
    return [K / wiring.gain for K in all_to_all.thresholds()]


def solve(model: Model, wiring: Wiring, all_to_all: Theory) -> Solution:
    try:
        with np.errstate(all="ignore"):  # every result is checked, and NaN fails each check
            return _solve(model, wiring, all_to_all)
    except TheoryError as error:
        return Solution(str(error))
    except np.linalg.LinAlgError:
        return Solution("The network's eigenvalues could not be found. Its weights may span too many powers of ten.")


def _solve(model: Model, wiring: Wiring, all_to_all: Theory) -> Solution:
    rule.check_parameters(model)
    rule.check_graph(model, wiring)
    rule.check_loops(model, wiring)
    if not rule.has_noise(model):  # only mean r is left, so these hold on either side of the onset
        rule.check_whole(wiring)
        _check_hope(model, rule.lack_for_r_alone(model, wiring))
    if not (thresholds := thresholds_of(wiring, all_to_all)):
        raise TheoryError("The theory finds no onset for these frequencies at this phase lag. Use a smaller lag.")
    _check_hope(model, rule.lack_for_r_alone(model, wiring, thresholds[-1]))
    rule.check_distance(model, thresholds)
    equivalent = replace(all_to_all, model=replace(all_to_all.model, K=model.K * wiring.gain))
    if thresholds[-1] >= model.K:
        return _below_onset(model, wiring, equivalent, thresholds[0])
    return _above_onset(model, wiring, equivalent, thresholds[-1])


def _check_hope(model: Model, lack: str) -> None:
    """Without noise, and with a `lack` for mean r alone, there is nothing to compute."""
    try:
        rule.check_noise(model)
    except TheoryError as error:
        if lack:
            raise TheoryError(f"{error} {lack}") from None


def _below_onset(model: Model, wiring: Wiring, equivalent: Theory, onset: float) -> Solution:
    rule.check_noise(model)
    rule.check_pairs(wiring.N)
    rule.check_neighbours(wiring, model.K, onset)
    rule.check_one_state(equivalent, clustered=False)
    response = correlated(system_of(model, wiring), equivalent.model.K / frequency_scale(model))
    rule.check_power(response.power, wiring.N)
    found = {"bare": uncorrelated(wiring.N), "response": response}
    levels = {name: Level(RAYLEIGH_VARIANCE * one.power, one.coherences) for name, one in found.items()}
    return Solution(OURS, State(0.0, None, True), levels)


def _above_onset(model: Model, wiring: Wiring, equivalent: Theory, onset: float) -> Solution:
    rule.check_whole(wiring)
    rule.check_nodes(model.lam, wiring.N)
    rule.check_one_state(equivalent, clustered=True)
    system = system_of(model, wiring)
    pattern = find_pattern(system)
    state = State(pattern.r, model.distribution.center + frequency_scale(model) * float(pattern.Omega), True)
    try:
        rule.check_noise(model)
        V = _variance(system, pattern, wiring)
    except TheoryError as error:
        lack = rule.lack_for_r_alone(model, wiring, onset, pattern.r)
        return Solution(f"{error} {lack}") if lack else Solution(f"Only mean r is predicted. {error}", state)
    coherences = np.abs(pattern.z)
    return Solution(OURS, state, {"bare": Level(pattern.bare_V, coherences), "response": Level(V, coherences)})


def _variance(system: System, pattern: Pattern, wiring: Wiring) -> float:
    response = Response(system, pattern)
    rule.check_echo(response.echo(), wiring)
    V = response.V()
    rule.check_spread(V, pattern.r, system.N)
    return V
