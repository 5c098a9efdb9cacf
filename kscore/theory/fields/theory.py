"""States, predictions and verdicts for all-to-all coupling with a delay, a drive, populations or inertia."""

import cmath
import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache, partial

import numpy as np

from kscore.dynamics import (
    AllToAll,
    Delay,
    Forced,
    Inertial,
    InPopulations,
    Noise,
    Phase,
    groups_of,
    has_groups,
    largest_coupling,
    reference_of,
    refusal,
)
from kscore.errors import TheoryError
from kscore.model import Model, frequency_scale, is_noisy, longest_echo
from kscore.theory.all_to_all.theory import FORGETFUL_R, IN_ORDER, LARGEST_SCATTER, describe_scatter
from kscore.theory.assessment import Assessment
from kscore.theory.base import Circumstances, Offer, Theory
from kscore.theory.fields import offers, stability
from kscore.theory.fields.limits import Case, asymmetry, is_elsewhere
from kscore.theory.fields.predicting import predicted
from kscore.theory.fields.search import solutions
from kscore.theory.fields.spectra import MIRROR, Variant
from kscore.theory.fields.system import Solution, System, system_of
from kscore.theory.noiseless.ages import ages_per_oscillator, verdict_by_age
from kscore.theory.noiseless.theory import LOCKED, MIRROR_HALF_FORMED, MIRRORED, NoiselessTheory
from kscore.theory.prediction import Prediction
from kscore.theory.state import FieldState, State, expected_rogues

SEARCHED = 10  # times the range of K that suits the frequencies
EXACTLY = 1e-8


class FieldTheory(Theory):
    supports = AllToAll, InPopulations, Phase, Inertial, Noise, Delay, Forced
    is_quick = False

    @classmethod
    def covers(cls, model: Model) -> bool:
        """With inertia there is a theory only of incoherence, which a drive rules out."""
        is_covered = not reference_of(model) if model.inertia else has_groups(model)
        return is_covered and not refusal(model, cls.supports)

    @property
    def offers(self) -> Mapping[str, Offer]:
        return offers.NOISY if is_noisy(self.model) else offers.NOISELESS

    @property
    def affordable_points(self) -> int:
        return 30

    def states(self) -> list[State]:
        return list(self._solutions)

    def thresholds(self) -> list[float]:
        return [] if reference_of(self.model) else list(_thresholds(replace(self.model, K=0.0)))

    def folds(self) -> list[float]:
        return []

    def long_run(self, sampling: str) -> str:
        return "settled" if sampling == "equiprobable" and not is_noisy(self.model) else "response"

    def is_still(self, state: State, run: Circumstances) -> bool:
        return not self.model.noise and expected_rogues(self.model, state, run.N, run.sampling) == 0

    def predict(self, name: str, state: State, run: Circumstances) -> Prediction:
        if name not in self.offers:
            raise TheoryError(f"This model has no theory called {name}: use {' or '.join(self.offers)}.")
        return predicted(self.model, name, state, self._solutions[state], self._variant(name, state, run), run.N)

    def assess(self, run: Circumstances) -> Assessment:
        try:
            state = self._state_of(run)
        except TheoryError as error:
            return Assessment(None, None, (), str(error))
        verdict, best = self._by_age(state, run)
        if self._remembers_its_start(verdict, run):
            return Assessment(state, None, ("memory",), offers.MAY_PERSIST if self.model.inertia else IN_ORDER)
        try:
            prediction = self.predict(best, state, run)
            if prediction.V > run.N / 4:
                raise TheoryError("So near an onset the linear response diverges, past the largest possible V, N/4.")
        except TheoryError as error:
            return replace(verdict, limits=("unresolved",), reason=str(error))
        holds, reason = ({}, LOCKED) if self.is_still(state, run) else self._limits(prediction, run)
        holds["another state"] = is_elsewhere(prediction, run, frequency_scale(self.model))
        holds["two states"] = run.clustered is None and len(self.stable_states()) > 1
        limits = (*verdict.limits, *(limit for limit, applies in holds.items() if applies))
        return replace(verdict, limits=limits, reason=reason, prediction=prediction)

    @cached_property
    def _system(self) -> System:
        return system_of(self.model)

    @cached_property
    def _solutions(self) -> dict[State, Solution]:
        system = self._system
        unit = frequency_scale(self.model)
        center = groups_of(self.model).center
        found = {}
        for solution, stable in _judged(system, with_clusters=not self.model.inertia):
            Z = complex(np.dot(system.shares, solution.Z))
            Omega = center + unit * solution.Omega if any(solution.Z) or system.is_forced else None
            each = tuple(min(abs(own), 1.0) for own in solution.Z)
            fields = tuple((unit * np.abs(system.fields_of(solution))).tolist())
            phase = cmath.phase(Z) if system.is_forced else None
            found[FieldState(min(abs(Z), 1.0), Omega, stable, each, fields, phase)] = solution
        return {state: found[state] for state in sorted(found, key=lambda state: state.r)}

    def _why_none_is_stable(self) -> str:
        if self.model.inertia:
            return offers.ABOVE_ONSET
        return offers.NOT_ENTRAINED if self._system.is_forced else super()._why_none_is_stable()

    def _state_of(self, run: Circumstances) -> State:
        """Under a delay, several clusters may have about the same r, and differ in their frequency."""
        scale = frequency_scale(self.model) * (self._system.pull + 1)

        def distance(state: State) -> float:
            off = 0 if run.Omega is None or state.Omega is None else abs(run.Omega - state.Omega) / scale
            return abs(state.r - (1 if run.mean_r is None else run.mean_r)) + off

        return min(self.stable_states(), key=distance)

    def _by_age(self, state: State, run: Circumstances) -> tuple[Assessment, str]:
        """The verdict so far, and the name of the best prediction."""
        best = self.long_run(run.sampling)
        echo = longest_echo(self.model, run.N)
        if best != "settled" or not (run.ages and echo):
            return Assessment(state, best, (), ""), best
        # Mirror images take time to find each other, and until then the run is like any young one.
        is_unpaired = self._is_mirror_case(state, run) and run.ages[1] < MIRROR_HALF_FORMED * echo
        return verdict_by_age(state, run, echo), "response" if is_unpaired else best

    def _remembers_its_start(self, verdict: Assessment, run: Circumstances) -> bool:
        assert verdict.state is not None
        if run.start == "random" or self.is_still(verdict.state, run):
            return False
        if self.model.inertia and run.clustered is not False:
            return True
        is_ordered = self.long_run(run.sampling) == "settled"
        return is_ordered and (verdict.theory != "settled" or min(self._sizes(verdict.state)) < FORGETFUL_R)

    def _sizes(self, state: State) -> list[float]:
        return list(map(abs, self._solutions[state].Z))

    def _is_mirror_case(self, state: State, run: Circumstances) -> bool:
        is_plain = len(self._system.groups) == 1 and self.long_run(run.sampling) == "settled"
        return is_plain and asymmetry(self._system, self._solutions[state]) < EXACTLY

    def _variant(self, name: str, state: State, run: Circumstances) -> Variant:
        system = self._system
        solution = self._solutions[state]
        powers: tuple[tuple[float, float], ...] = ((1.0, 1.0),) * len(system.groups)
        is_even = run.sampling == "equiprobable"
        if run.N and is_even and name != "bare":
            groups = groups_of(self.model)
            alike = groups.alike()
            counts = (round(run.N * sum(groups.shares[a] for a in alike[g])) for g in groups.distributions)
            each = zip(system.groups, np.abs(system.fields_of(solution)).tolist(), counts, strict=True)
            powers = tuple(group.share(p, solution.Omega, max(count, 2)) for group, p, count in each)
        if name != "settled" or not is_even:
            return Variant("response" if name == "settled" else name, powers)
        ages = ages_per_oscillator(run, longest_echo(self.model, run.N), frequency_scale(self.model))
        return Variant(MIRROR if self._is_mirror_case(state, run) else name, powers, ages)

    def _limits(self, best: Prediction, run: Circumstances) -> tuple[dict[str, bool], str]:
        state = best.state
        unlimited = partial(self.predict, state=state, run=Circumstances(0, run.sampling))
        response = None
        with suppress(TheoryError):
            response = unlimited("response")
        distance = min((abs(self.model.K / K - 1) for K in self.known_thresholds()), default=math.inf)
        is_mirror_case = self._is_mirror_case(state, run)
        solution = self._solutions[state]
        case = Case(self._system, solution, run, best, unlimited("bare"), response, is_mirror_case, distance)
        holds = case.limits()
        reason = MIRRORED if is_mirror_case and best.theory == "settled" else offers.FEEDBACK
        if run.sampling != "equiprobable" and groups_of(self.model).width:
            contributors = run.N if is_noisy(self.model) else case.rogues
            scatter = NoiselessTheory.scatter_factor * max(case.gain, 1) / math.sqrt(max(contributors, 1))
            holds |= {"one draw": True, "wide scatter": scatter > LARGEST_SCATTER}
            reason += describe_scatter(scatter)
        return holds, reason


@lru_cache(maxsize=256)
def _judged(system: System, with_clusters: bool) -> tuple[tuple[Solution, bool], ...]:
    """Each state, and whether it is stable."""
    found = [*([] if system.is_forced else [system.incoherence]), *(solutions(system) if with_clusters else [])]
    return tuple((solution, stability.is_stable(system, solution)) for solution in found)


@lru_cache(maxsize=256)
def _thresholds(uncoupled: Model) -> tuple[float, ...]:
    groups = groups_of(uncoupled)
    unit = groups.width or uncoupled.noise
    if not unit:
        return ()
    largest = SEARCHED * max(*(largest_coupling(g) for g in groups.distributions if g.width), 8 * uncoupled.noise, unit)
    factors = stability.thresholds(system_of(replace(uncoupled, K=unit)), largest / unit)
    return tuple(unit * factor for factor in factors)
