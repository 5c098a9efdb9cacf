"""Identical oscillators without noise. Any attraction locks them all."""

import math

from kscore.dynamics import AllToAll, Phase
from kscore.errors import TheoryError
from kscore.theory.all_to_all.branches import SMALLEST_COSINE
from kscore.theory.assessment import Assessment
from kscore.theory.base import Circumstances, Theory
from kscore.theory.curves import FLAT
from kscore.theory.noiseless.offers import OFFERS
from kscore.theory.noiseless.solving import NO_DIFFUSION
from kscore.theory.noiseless.theory import LOCKED
from kscore.theory.prediction import Details, Prediction
from kscore.theory.state import State

NO_ATTRACTION = (
    "The theory of identical oscillators without noise needs K > 0 and |λ| < π/2. Otherwise r depends on how they "
    "started. Add noise, or attraction."
)


class NoiselessIdenticalTheory(Theory):
    supports = AllToAll, Phase
    offers = {name: OFFERS[name] for name in ("bare", "response", "settled")}  # noqa: RUF012

    def states(self) -> list[State]:
        model = self.model
        if model.K <= 0 or not self.thresholds():
            raise TheoryError(NO_ATTRACTION)
        return [State(0.0, None, False), State(1.0, model.distribution.center - model.K * math.sin(model.lam), True)]

    def thresholds(self) -> list[float]:
        return [0.0] if math.cos(self.model.lam) >= SMALLEST_COSINE else []

    def folds(self) -> list[float]:
        return []

    def predict(self, name: str, state: State, run: Circumstances) -> Prediction:
        if name not in self.offers:
            raise TheoryError("Daido's theory covers incoherence only, and this state has r = 1.")
        return Prediction(self.model, name, state, 0.0, Details(FLAT, NO_DIFFUSION))

    def assess(self, run: Circumstances) -> Assessment:
        try:
            state = self.stable_states()[0]
        except TheoryError as error:
            return Assessment(None, None, (), str(error))
        return Assessment(state, "bare", (), LOCKED, self.predict("bare", state, run))

    def long_run(self, sampling: str) -> str:
        return "bare"

    def constant_field(self, state: State) -> tuple[float, float]:
        return self.model.K * state.r, self.model.distribution.center if state.Omega is None else state.Omega

    def is_still(self, state: State, run: Circumstances) -> bool:
        return True
