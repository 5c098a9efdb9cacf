"""The theory of a run whose frequencies are known. Every other offer stays that of their density."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from kscore.dynamics import AllToAll, Noise, Phase
from kscore.errors import TheoryError
from kscore.model import FORGOTTEN, SAMPLE_INTERVAL, time_scale
from kscore.support import core_of
from kscore.theory.all_to_all.branches import check_lag
from kscore.theory.all_to_all.theory import FORGETFUL_R, IN_ORDER, check_coupling
from kscore.theory.assessment import Assessment
from kscore.theory.base import DRAW, DRAW_OFFER, Circumstances, Offer, Theory, swinging
from kscore.theory.draw.field import ConstantField
from kscore.theory.draw.limits import is_young, limits_of
from kscore.theory.draw.moments import moments_of
from kscore.theory.draw.solving import solve
from kscore.theory.draw.states import stable_fields
from kscore.theory.draw.system import Draw, System
from kscore.theory.noiseless.solving import NO_DIFFUSION
from kscore.theory.noiseless.theory import LOCKED
from kscore.theory.noisy.theory import NO_CLUSTER, NOBODY_LOCKED, check_noise
from kscore.theory.prediction import Details, Prediction
from kscore.theory.state import DrawState, State

OURS = "Our own theory of exactly these frequencies. The others smooth them, and so describe an average over draws."
UNSETTLED = "The theory of these frequencies finds no steady answer, as happens very near the onset."
# A run whose mean r is further from the prediction than this, and than two standard deviations of r, is elsewhere.
SAME_STATE = 0.05


@dataclass(frozen=True)
class DrawTheory(Theory):
    """`averaged` is the theory of the density from which `draw` comes, or to which it is smoothed."""

    averaged: Theory
    draw: Draw
    supports = AllToAll, Phase, Noise
    is_quick = False

    @property
    def offers(self) -> Mapping[str, Offer]:
        return {**self.averaged.offers, DRAW: DRAW_OFFER}

    def states(self) -> list[State]:
        return self.averaged.states()

    def thresholds(self) -> list[float]:
        return self.averaged.thresholds()

    def folds(self) -> list[float]:
        return self.averaged.folds()

    def long_run(self, sampling: str) -> str:
        return DRAW

    def stable_states(self) -> list[State]:
        """Those of these frequencies, unlike `states`."""
        if not (fields := stable_fields(self._system())):
            raise TheoryError(swinging(self.model))
        return [self._state_of(field) for field in fields]

    def state_to_predict(self, state: State | None) -> State:
        if state is None:
            return self.stable_states()[-1]
        wanted = state if isinstance(state, DrawState) else self.averaged.state_to_predict(state)
        return self.nearest_state(wanted.r)

    def is_still(self, state: State, run: Circumstances) -> bool:
        if self.model.noise or state.Omega is None:
            return False
        return bool(np.abs(self.draw.values.frequencies - state.Omega).max() < self.model.K * state.r)

    def predict(self, name: str, state: State, run: Circumstances) -> Prediction:
        if name != DRAW:
            return self.averaged.predict(name, self.averaged.state_to_predict(state), run)
        system = self._system()
        field = self._field_of(state)
        solution = solve(system, field)
        V, mean_r = moments_of(system, field, solution)
        if not (solution.has_settled and 0 <= V <= system.N / 4):
            raise TheoryError(UNSETTLED)
        no_diffusion = NO_DIFFUSION if not system.is_noisy else NO_CLUSTER
        details = Details(
            solution.curves,
            solution.diffusion or no_diffusion,
            NOBODY_LOCKED if field.p and not solution.cluster_field else "",
            solution.cluster_field,
            self.draw.width,
            mean_r,
            spans_onset=True,
            limits=limits_of(system, field, solution, V),
        )
        return Prediction(self.model, DRAW, state, V, details)

    def assess(self, run: Circumstances) -> Assessment:
        try:
            state = self.nearest_state(1 if run.mean_r is None else run.mean_r)
        except TheoryError as error:
            return Assessment(None, None, (), str(error))
        if self._remembers_start(state, run):
            return Assessment(state, None, ("memory",), IN_ORDER)
        try:
            prediction = self.predict(DRAW, state, run)
        except TheoryError as error:
            return Assessment(state, None, ("unresolved",), str(error))
        holds = {
            "young run": prediction.V > 0 and self._is_young(run),
            "two states": run.mean_r is None and len(self.stable_states()) > 1,
            "another state": self._is_elsewhere(prediction, run),
        }
        limits = (*core_of(prediction).limits, *(limit for limit, applies in holds.items() if applies))
        return Assessment(state, DRAW, limits, OURS if prediction.V else LOCKED, prediction)

    def _system(self) -> System:
        model = self.model
        width = self.draw.width
        check_coupling(model.K, width)
        check_lag(model.lam)
        check_noise(model.noise, width)
        interval = SAMPLE_INTERVAL / 2 * time_scale(model) * width
        return System(self.draw, model.K / width, model.lam, model.noise / width, interval)

    def _state_of(self, field: ConstantField) -> State:
        if not field.p:
            return DrawState(0.0, None, True)
        r = min(field.p * self.draw.width / self.model.K, 1.0)
        return DrawState(r, self.draw.frame + self.draw.width * field.Omega, True)

    def _field_of(self, state: State) -> ConstantField:
        return stable_fields(self._system())[self.stable_states().index(state)]

    def _is_young(self, run: Circumstances) -> bool:
        return run.ages is not None and is_young(self._system(), run.ages[1] * self.draw.width)

    def _remembers_start(self, state: State, run: Circumstances) -> bool:
        is_forgotten = self._system().is_noisy and (not run.ages or run.ages[0] * self.model.noise > FORGOTTEN / 4)
        keeps_order = run.start == "aligned" and self.draw.is_evenly_spaced and not is_forgotten
        return keeps_order and not self.is_still(state, run) and (state.r < FORGETFUL_R or self._is_young(run))

    def _is_elsewhere(self, prediction: Prediction, run: Circumstances) -> bool:
        if run.clustered is None or run.mean_r is None:
            return False
        allowed = max(SAME_STATE, 2 * (prediction.V / run.N) ** 0.5)
        return run.clustered != bool(prediction.state.r) or abs(run.mean_r - prediction.mean_r(run.N)) > allowed
