"""States, predictions and verdicts, as far as they are the same with and without noise."""

import math
from abc import abstractmethod
from dataclasses import replace
from functools import lru_cache
from typing import ClassVar

import numpy as np

from kscore.dynamics import AllToAll, Noise, Phase
from kscore.errors import TheoryError
from kscore.theory.all_to_all.branches import branches, solutions
from kscore.theory.all_to_all.ensemble import Ensemble, UnitState
from kscore.theory.all_to_all.plane import LARGEST_K
from kscore.theory.all_to_all.stability import crossings, growing_modes, is_narrow, is_stable
from kscore.theory.assessment import STILL_SETTLING, Assessment
from kscore.theory.base import Circumstances, Theory
from kscore.theory.numerics.synthesis import COVARIANCE, VARIANCE
from kscore.theory.prediction import RAYLEIGH_VARIANCE, Details, Prediction
from kscore.theory.state import State

# Relatively closer to a threshold than this, the response's peak is narrower than rounding allows.
AT_THRESHOLD = 1e-6
SMALL_CLUSTER = 25  # N r∞²
NEAR_ONSET = 3  # N (K/K_crit − 1)²
# The linear response diverges at the onset, and is not trusted within this share of it at any N.
NEAR_ONSET_RESPONSE = 0.1
FORGETFUL_R = 0.4
LARGEST_SCATTER = 0.08  # of V between draws
UNCOUPLED = "Without coupling nothing acts back on the oscillators, and all the theories agree."
IN_ORDER = "Evenly spaced frequencies that start together stay in order, so r is not left to chance."


class AllToAllTheory(Theory):
    supports = AllToAll, Phase, Noise
    scatter_factor: ClassVar[float]  # calibrated on runs with random frequencies

    def states(self) -> list[State]:
        g = self._ensemble()
        center = self.model.distribution.center
        width = self._width
        check_coupling(self.model.K, width)
        return [
            State(state.r, None if state.Omega is None else center + width * state.Omega, state.stable)
            for state in _unit_states(g, self.model.K / width, self.model.lam)
        ]

    def thresholds(self) -> list[float]:
        g = self._ensemble()
        lam = self.model.lam
        found = []
        stable = True
        for K, _ in crossings(g, lam):
            if stable != (growing_modes(g, lam, K * (1 + 1e-7)) == 0):
                stable = not stable
                found.append(K * self._width)
        return found

    def folds(self) -> list[float]:
        found = []
        for branch in branches(self._ensemble(), self.model.lam):
            rises = np.diff(branch.K)
            turns = (rises[:-1] * rises[1:] < 0) & (np.abs(np.diff(rises)) > 1e-5 * branch.K[1:-1])
            found += list(branch.K[1:-1][turns] * self._width)
        return sorted(found)

    def predict(self, name: str, state: State, run: Circumstances) -> Prediction:
        unit = self._unit_state(state)
        g, K, lam, _ = unit
        at_onset = any(abs(K - threshold) < AT_THRESHOLD * threshold for threshold, _ in crossings(g, lam))
        if name != "bare" and (is_narrow(g, K * state.r) if state.r else at_onset):
            raise TheoryError("K is at the onset of synchrony, where the linear response diverges.")
        details = self._details(name, state, unit, run)
        table = details.curves.table
        if not table.converged:
            raise TheoryError("The spectrum has a peak too narrow to resolve, so V has not converged.")
        power, variance = (float(table.integrals().real[rows].sum()) for rows in (COVARIANCE, VARIANCE))
        V = variance if state.r else power - math.pi / 4 if name == "daido" else RAYLEIGH_VARIANCE * power
        return Prediction(self.model, name, state, V, details._replace(unit=self._width))

    def assess(self, run: Circumstances) -> Assessment:
        try:
            state = self.nearest_state(1 if run.mean_r is None else run.mean_r)
        except TheoryError as error:
            return Assessment(None, None, (), str(error))
        verdict = self._assess(state, run)
        young = verdict.theory == "response" or STILL_SETTLING in verdict.limits
        # An aligned start is forgotten only by a settled run with a large cluster, or by uneven frequencies.
        if run.start == "aligned" and self._keeps_order(run) and (young or state.r < FORGETFUL_R):
            return Assessment(state, None, ("memory",), IN_ORDER)
        if verdict.prediction and run.clustered not in (None, bool(state.r)):
            return replace(verdict, limits=(*verdict.limits, "another state"))
        return verdict

    @abstractmethod
    def _ensemble(self) -> Ensemble: ...

    @abstractmethod
    def _details(self, name: str, state: State, unit: UnitState, run: Circumstances) -> Details: ...

    @abstractmethod
    def _assess(self, state: State, run: Circumstances) -> Assessment: ...

    @abstractmethod
    def _own_limits(self, prediction: Prediction, run: Circumstances) -> dict[str, bool]: ...

    @abstractmethod
    def _reason(self, prediction: Prediction, run: Circumstances) -> str: ...

    @abstractmethod
    def _contributors(self, state: State, run: Circumstances) -> float:
        """The number of oscillators from which a cluster's V comes."""

    @property
    def _width(self) -> float:
        return self.model.distribution.width

    def _unit_state(self, state: State) -> UnitState:
        """The solver's own, since subtracting a large centre would cost digits."""
        g = self._ensemble()
        K = self.model.K / self._width
        lam = self.model.lam
        return UnitState(g, K, lam, _unit_states(g, K, lam)[self.states().index(state)])

    def _keeps_order(self, run: Circumstances) -> bool:
        return run.sampling == "equiprobable"

    def _distance_to_onset(self) -> float:
        """To the nearest threshold, as a share of it."""
        return min((abs(self.model.K / K - 1) for K in self.known_thresholds()), default=math.inf)

    def _is_near_onset(self, prediction: Prediction, N: int) -> bool:
        distance = self._distance_to_onset()
        r = prediction.state.r
        too_near = not r and distance < 0.3 and N * distance**2 < NEAR_ONSET
        diverging = prediction.theory != "settled" and distance < NEAR_ONSET_RESPONSE and r < 0.75
        return too_near or diverging

    def _with_prediction(self, verdict: Assessment, best: str, state: State, run: Circumstances) -> Assessment:
        """Adds the prediction `best` to a verdict, with its limits and its reason."""
        try:
            prediction = self.predict(best, state, run)
            if prediction.V > run.N / 4:
                raise TheoryError("So near the onset the linear response diverges, past the largest possible V, N/4.")
        except TheoryError as error:
            limit = "near onset" if self._distance_to_onset() < NEAR_ONSET_RESPONSE else "unresolved"
            return replace(verdict, limits=(*verdict.limits, limit), reason=str(error))
        holds = self._own_limits(prediction, run)
        reason = self._reason(prediction, run) if self.model.K else UNCOUPLED
        if run.sampling != "equiprobable" and self.model.distribution.width > 0:
            scatter = self._scatter(prediction, run)
            holds |= {"one draw": True, "wide scatter": scatter > LARGEST_SCATTER}
            reason += describe_scatter(scatter)
        limits = (*verdict.limits, *(limit for limit, applies in holds.items() if applies))
        return replace(verdict, limits=limits, reason=reason, prediction=prediction)

    def _scatter(self, prediction: Prediction, run: Circumstances) -> float:
        """Nineteen in twenty draws of the frequencies have a V within this share of the prediction."""
        gain = prediction.V / max(self.predict("bare", prediction.state, run).V, 1e-300)
        if not prediction.state.r:
            return self.scatter_factor * max(gain - 1, 0) / math.sqrt(run.N)
        return self.scatter_factor * max(gain, 1) / math.sqrt(max(self._contributors(prediction.state, run), 1))


def describe_scatter(scatter: float) -> str:
    if scatter > 1:
        return " The V of one draw of the frequencies may be over twice this average, or under half of it."
    return f" The V of one draw of the frequencies may lie {max(scatter, 0.01):.0%} from this average."


def check_coupling(K: float, width: float) -> None:
    if K < 0:
        raise TheoryError(f"The theory covers K ≥ 0, and K = {K:g}. The simulation takes any coupling.")
    if LARGEST_K * width < K:
        raise TheoryError(f"The theory covers K up to a million widths of g, and K = {K:g}.")


@lru_cache(maxsize=1024)
def _unit_states(g: Ensemble, K: float, lam: float) -> tuple[State, ...]:
    clusters = (State(min(p / K, 1.0), Omega, is_stable(g, K, lam, p, Omega)) for p, Omega in solutions(g, K, lam))
    return State(0.0, None, growing_modes(g, lam, K) == 0), *clusters
