"""On a network there is one state and two predictions inside the rule, and a reason outside it."""

import math
from dataclasses import dataclass

from kscore.dynamics import Noise, Phase
from kscore.dynamics.fields.network.part import OnNetwork, network_of
from kscore.errors import TheoryError
from kscore.model import FORGOTTEN, fixed_size
from kscore.networks import Graph, Network, graph_of
from kscore.theory.assessment import Assessment
from kscore.theory.base import Circumstances, Offer, Theory
from kscore.theory.curves import FLAT
from kscore.theory.network import rule
from kscore.theory.network.memory import memory_of
from kscore.theory.network.solving import Solution, solve, thresholds_of
from kscore.theory.prediction import Details, Prediction
from kscore.theory.state import State

OFFERS = {
    "bare": Offer("constant fields", "on this network, with no feedback", "constant fields on this network", {}),
    "response": Offer("linear response", "our theory of this network", "our linear response on this network", {}),
}
NOT_OFFERED = {
    "settled": "The settled theory is one of all-to-all coupling: on a network, use response.",
    "daido": "Daido's theory is one of all-to-all coupling: on a network, use response.",
}
NO_ZETA = "On a network the theory gives V, mean r and each node's coherence, but not R(τ) or the spectrum."
NO_DIFFUSION = "On a network the theory does not give the diffusion of the phase. A measurement does."
FEWEST_POINTS = 10
CURVE_WORK = 3_000_000  # points times weights
SAME_STATE = 0.15  # a run whose mean r is within this share of a cluster's has not twisted
NOT_DRAWN = "On a network the model fixes each node's frequency. Give a random draw as Measured frequencies."
REMEMBERED = (
    "The run may still remember its aligned start, which the theory of a network does not cover. "
    "Start from random phases, or measure later and with noise."
)


@dataclass(frozen=True)
class NetworkTheory(Theory):
    """`all_to_all` is the theory of the same model without its network. None of its numbers is shown as it is."""

    all_to_all: Theory
    offers = OFFERS
    supports = OnNetwork, Phase, Noise
    is_quick = predicts_covariance = covers_onset = False
    predicts_r_alone = True

    @property
    def affordable_points(self) -> int:
        work = self._graph.matrix.nnz + min(self._graph.N, rule.MOST_NODES_BELOW) ** 2 // 16
        return max(CURVE_WORK // work, FEWEST_POINTS)

    def states(self) -> list[State]:
        solution = self._solution()
        if solution.state is None:
            raise TheoryError(solution.reason)
        return [solution.state]

    def thresholds(self) -> list[float]:
        return thresholds_of(memory_of(self._graph).wiring, self.all_to_all)

    def known_thresholds(self) -> list[float]:
        try:
            rule.check_size(self._graph.N, self._graph.matrix.nnz)
            wiring = memory_of(self._graph).wiring
            rule.check_graph(self.model, wiring)
            return self.thresholds() if rule.marks_the_onset(wiring) else []
        except TheoryError:
            return []

    def folds(self) -> list[float]:
        return []

    def predict(self, name: str, state: State, run: Circumstances) -> Prediction:
        if name in NOT_OFFERED:
            raise TheoryError(NOT_OFFERED[name])
        if run.sampling == "random":
            raise TheoryError(NOT_DRAWN)
        solution = self._solution()
        if name not in solution.levels:
            raise TheoryError(solution.reason)
        level = solution.levels[name]
        details = Details(FLAT, NO_DIFFUSION, NO_ZETA, coherences=level.coherences)
        return Prediction(self.model, name, state, level.V, details)

    def mean_r(self, state: State, N: int) -> float:
        fixed_size(self.model, N)
        return state.r or self.predict("response", state, Circumstances(N)).mean_r(N)

    def assess(self, run: Circumstances) -> Assessment:
        if run.sampling == "random":
            return Assessment(None, None, (), NOT_DRAWN)
        solution = self._solution()
        if (state := solution.state) is None:
            return Assessment(None, None, (), solution.reason)
        if self._remembers_start(run):
            return Assessment(None, None, ("memory",), REMEMBERED)
        limits = _limits(solution, state, run)
        if not solution.levels:
            return Assessment(state, None, limits, solution.reason)
        return Assessment(state, "response", limits, solution.reason, self.predict("response", state, run))

    def constant_field(self, state: State) -> tuple[float, float]:
        raise TheoryError("The paper's sum holds for all-to-all coupling only, and this model has a network.")

    def long_run(self, sampling: str) -> str:
        return "response"

    @property
    def _network(self) -> Network:
        return network_of(self.model)

    @property
    def _graph(self) -> Graph:
        return graph_of(self._network)

    def _solution(self) -> Solution:
        try:
            rule.check_size(self._graph.N, self._graph.matrix.nnz)
        except TheoryError as error:
            return Solution(str(error))
        memory = memory_of(self._graph)
        key = (self.all_to_all.model, self._network.seed)
        return memory.recall(key, lambda: solve(self.model, memory.wiring, self.all_to_all))

    def _remembers_start(self, run: Circumstances) -> bool:
        noise = self.model.noise
        age = run.ages[0] if run.ages else math.inf
        return run.start == "aligned" and (not noise or age * noise <= FORGOTTEN / 4)


def _limits(solution: Solution, state: State, run: Circumstances) -> tuple[str, ...]:
    """A run's own mean r tells whether it has twisted."""
    is_elsewhere = run.clustered not in (None, bool(state.r))
    limits = solution.limits
    if run.mean_r is not None and state.r:
        limits = tuple(limit for limit in limits if limit != "may twist")
        is_elsewhere |= abs(run.mean_r - state.r) > SAME_STATE * state.r
    return (*limits, "another state") if is_elsewhere else limits
