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
from kscore.theory.network.slow_modes import bending_variance
from kscore.theory.network.system import system_of
from kscore.theory.network.wiring import Wiring
from kscore.theory.prediction import RAYLEIGH_VARIANCE
from kscore.theory.state import State

OURS = "Our own theory of this network and these frequencies. Constant fields leave out the feedback along the edges."
TOO_LOOSE = "On this network, V needs a cluster that is far larger than its fluctuations. Raise K or N."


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
    limits: tuple[str, ...] = ()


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
    if not (thresholds := thresholds_of(wiring, all_to_all)):
        raise TheoryError("The theory finds no onset for these frequencies at this phase lag. Use a smaller lag.")
    rule.check_distance(model, thresholds)
    equivalent = replace(all_to_all, model=replace(all_to_all.model, K=model.K * wiring.gain))
    if thresholds[-1] >= model.K:
        return _below_onset(model, wiring, equivalent, thresholds[0])
    return _above_onset(model, wiring, equivalent, thresholds[-1])


def _below_onset(model: Model, wiring: Wiring, equivalent: Theory, onset: float) -> Solution:
    rule.check_connected(wiring, rule.CONNECTED_FOR_ONSET)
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
    rule.check_one_state(equivalent, clustered=True)
    # On a poorly connected graph, refusals come before the costly work that they would make useless.
    is_poor = not rule.is_well_connected(wiring, model.lam)
    if is_poor:
        rule.check_bending(model, wiring)
    system = system_of(model, wiring)
    pattern = find_pattern(system)
    state = State(pattern.r, model.distribution.center + frequency_scale(model) * float(pattern.Omega), True)
    if is_poor:
        rule.mean_r_applies(model, wiring, pattern, onset)
    V = 0.0
    lack = TOO_LOOSE
    size = wiring.N * pattern.r**2
    try:
        rule.check_noise(model)
        response = Response(system, pattern)
        V = response.V()
        if rule.V_applies(wiring, model.lam, response.echo(), V / size):
            return Solution(OURS, state, _levels(pattern, V))
    except TheoryError as error:
        lack = str(error)
    r_applies = rule.mean_r_applies(model, wiring, pattern, onset, V)
    has_V = r_applies and rule.V_is_rough(V / size)
    holds = {
        "rough network": has_V,
        "weak cluster": not r_applies,
        "loose nodes": rule.has_loose_nodes(wiring),
        "may twist": rule.may_twist(system, pattern, wiring),
    }
    limits = tuple(limit for limit, applies in holds.items() if applies)
    if not has_V:
        return Solution(f"Only mean r is predicted. {lack}", state, limits=limits)
    return Solution(OURS, state, _levels(pattern, V + bending_variance(system, pattern, wiring.connected)), limits)


def _levels(pattern: Pattern, V: float) -> dict[str, Level]:
    coherences = np.abs(pattern.z)
    return {"bare": Level(pattern.bare_V, coherences), "response": Level(V, coherences)}
