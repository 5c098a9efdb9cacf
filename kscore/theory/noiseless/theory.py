"""Without noise, the prediction for a run depends on how its frequencies were drawn, and on its age."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial

from kscore.distributions import unit_density
from kscore.errors import TheoryError
from kscore.model import SETTLED_AGE, YOUNG_AGE, Model, echo_time
from kscore.support import core_of
from kscore.theory.all_to_all.ensemble import UnitState
from kscore.theory.all_to_all.theory import SMALL_CLUSTER, AllToAllTheory
from kscore.theory.assessment import STILL_SETTLING, Assessment
from kscore.theory.base import Circumstances
from kscore.theory.curves import SmoothCurves
from kscore.theory.noiseless.offers import OFFERS
from kscore.theory.noiseless.population import NoiselessEnsemble
from kscore.theory.noiseless.solving import NO_DIFFUSION, at_size, cluster_field, solve
from kscore.theory.numerics.synthesis import COVARIANCE
from kscore.theory.onset import BESIDE, LARGEST_FIRST_R, OnsetLaw, uncoupled_r
from kscore.theory.prediction import RAYLEIGH_VARIANCE, Details, Prediction
from kscore.theory.state import State, expected_rogues

LOCKED = "Every oscillator is locked, so r stays constant and V is 0."
MIRRORED = "At λ = 0 the oscillators at ±ω move as mirror images, so all of ζ goes into r, where the paper counts half."
MIRROR_HALF_FORMED = 0.5  # echo times
NEAR = 0.5  # of a threshold: further from it, mean r needs no bound
FEW_ROGUES = 40
FEW_OSCILLATORS = 10
BARELY_STABLE = 10  # the linear response's V over the settled one
WEAK_MIRROR = 0.7  # r∞
NEARLY_MIRROR = 0.003  # at N = 1000, this lag is enough to break the symmetry


class NoiselessTheory(AllToAllTheory):
    """It also stands in where the noise is too faint to resolve."""

    offers = OFFERS
    scatter_factor = 4.0

    def long_run(self, sampling: str) -> str:
        return "settled" if sampling == "equiprobable" else "response"

    def predict(self, name: str, state: State, run: Circumstances) -> Prediction:
        if name == "daido" and state.r:
            raise TheoryError(f"Daido's theory covers incoherence only, and this state has r = {state.r:.3g}.")
        prediction = super().predict(name, state, run)
        if name == "response" or (name == "settled" and state.r):
            mean_r = partial(self._mean_r_near_onset, prediction)
            return replace(prediction, __core__=core_of(prediction)._replace(mean_r=mean_r))
        return prediction

    def constant_field(self, state: State) -> tuple[float, float]:
        return self.model.K * state.r, self.model.distribution.center if state.Omega is None else state.Omega

    def is_still(self, state: State, run: Circumstances) -> bool:
        return not self.model.noise and expected_rogues(self.model, state, run.N, run.sampling) == 0

    def _ensemble(self) -> NoiselessEnsemble:
        return NoiselessEnsemble(**vars(unit_density(self.model.distribution)))

    def _details(self, name: str, state: State, unit: UnitState, run: Circumstances) -> Details:
        return Details(self._curves(name, state, unit, run), NO_DIFFUSION, cluster_field=cluster_field(unit))

    def _curves(self, name: str, state: State, unit: UnitState, run: Circumstances) -> SmoothCurves:
        if name != "settled" or run.sampling != "equiprobable":
            return solve(unit, "response" if name == "daido" else name, None)
        ages = None
        if run.ages:
            first, last = (min(age * self._width / run.N, 1e12) for age in run.ages)
            ages = first, max(last, first * (1 + 1e-6) + 1e-12)  # one moment is a very short stretch
        curves = solve(unit, "mirror" if self._is_mirror_case(state, run) else name, ages)
        return at_size(curves, unit, run.N) if run.N and state.r else curves

    def _assess(self, state: State, run: Circumstances) -> Assessment:
        model = self.model
        faint = ("faint noise",) if self.model.noise else ()
        if expected_rogues(model, state, run.N, run.sampling) == 0:
            if expected_rogues(model, state, 10**9, run.sampling) == 0:
                return Assessment(state, "bare", faint, LOCKED, self.predict("bare", state, run))
            tail = f"{LOCKED} The paper counts a tail of rogues that this N does not reach."
            still = self.predict("settled", state, run._replace(ages=None)) if self._keeps_order(run) else None
            return Assessment(state, None, faint, tail, still)
        best = self.long_run(run.sampling)
        (first, last) = self._ages_in_echoes(run)
        verdict = Assessment(state, "response" if last <= YOUNG_AGE else best, faint, "")
        if verdict.theory == "settled" and first < SETTLED_AGE * (1 - 1e-3):
            verdict = replace(verdict, theory=None, limits=(STILL_SETTLING, *faint))
        # Mirror images take time to find each other, and until then the run is like any young one.
        forming = self._is_mirror_case(state, run) and last < MIRROR_HALF_FORMED
        return self._with_prediction(verdict, "response" if forming else best, state, run)

    def _own_limits(self, prediction: Prediction, run: Circumstances) -> dict[str, bool]:
        r = prediction.state.r
        settled = prediction.theory == "settled"
        lag = abs(self.model.lam)
        distance = self._distance_to_onset()
        ages = self._ages_in_echoes(run)
        mirror = self._is_mirror_case(prediction.state, run)
        rogues = expected_rogues(self.model, prediction.state, run.N, run.sampling)
        return {
            "near onset": self._is_near_onset(prediction, run.N),
            "small cluster": 0 < run.N * r**2 < SMALL_CLUSTER,
            "few rogues": rogues < (FEW_ROGUES if r or not settled else FEW_OSCILLATORS),
            "barely stable": settled and r > 0 and distance > 0.05 and self._amplification(prediction) > BARELY_STABLE,
            "weak mirror": settled and mirror and r < WEAK_MIRROR,
            "nearly mirrored": settled and r > 0 and 1e-12 < lag < NEARLY_MIRROR,
            "mirror forming": mirror and ages[1] > 0.05 and share_between(ages, 0, 1.5) > 0.05,
            "first echo": settled and not r and lag < 0.35 and distance < 0.6 and share_between(ages, 0.2, 2) > 0.3,
            "ties": self._ensemble().features.tied and self.model.K > 0,
        }

    def _reason(self, prediction: Prediction, run: Circumstances) -> str:
        start = "The paper holds the mean field Z constant, but "
        settled = prediction.theory == "settled"
        if settled and self._is_mirror_case(prediction.state, run):
            return MIRRORED
        if prediction.state.r:
            return start + "its fluctuations act back on the oscillators that cause them."
        if settled and abs(prediction.V / RAYLEIGH_VARIANCE - 1) < 0.05:
            return start + "feedback skews the spectrum; in a long run its total, and so V, stays near the paper's."
        return start + "each chance alignment pulls in more oscillators, which changes its size."

    def _contributors(self, state: State, run: Circumstances) -> float:
        return expected_rogues(self.model, state, run.N, run.sampling)

    def _mean_r_near_onset(self, prediction: Prediction, N: int) -> float:
        """The mean of r rises with K, so its value at the onset bounds it on either side."""
        r = prediction.state.r
        by_chance = math.sqrt(core_of(prediction).curves.table.integrals().real[COVARIANCE].sum()) * uncoupled_r(N)
        if prediction.theory == "settled":
            return max(prediction.mean_r(N), min(by_chance, 1.0))
        onset = min(self.thresholds(), key=lambda K: abs(self.model.K / K - 1), default=None)
        s = _saturation(replace(self.model, K=onset)) if onset and self._distance_to_onset() < NEAR else None
        if s is None:
            return prediction.mean_r(N)
        at_onset = max(OnsetLaw(0.0, s).mean_r(N), uncoupled_r(N))
        return max(r, at_onset) if r else min(by_chance, at_onset)

    def _is_mirror_case(self, state: State, run: Circumstances) -> bool:
        g = self.model.distribution
        if state.Omega is None or run.sampling != "equiprobable" or abs(self.model.lam) > 1e-12:
            return False
        return unit_density(g).features.symmetric and abs(state.Omega - g.center) < 1e-3 * g.width

    def _ages_in_echoes(self, run: Circumstances) -> tuple[float, float]:
        echo = echo_time(self.model.distribution, run.N)
        return (run.ages[0] / echo, run.ages[1] / echo) if run.ages else (math.inf, math.inf)

    def _amplification(self, prediction: Prediction) -> float:
        try:
            return self.predict("response", prediction.state, Circumstances(0)).V / max(prediction.V, 1e-300)
        except TheoryError:
            return math.inf


@lru_cache(maxsize=256)
def _saturation(model: Model) -> float | None:
    """The s of the onset law, for a model at a threshold: R(0) on one side of it, times r∞² on the other."""
    sides = [NoiselessTheory(replace(model, K=model.K * (1 + side))) for side in (-BESIDE, BESIDE)]
    with suppress(TheoryError):
        incoherent, clustered = sorted(sides, key=lambda theory: theory.stable_states()[0].r)
        if 0 < (r := clustered.stable_states()[0].r) < LARGEST_FIRST_R:
            return (
                r**2
                * incoherent.predict("response", incoherent.stable_states()[0], Circumstances(0)).V
                / RAYLEIGH_VARIANCE
            )
    return None


def share_between(ages: tuple[float, float], low: float, high: float) -> float:
    first, last = ages
    if first == last:
        return float(low <= first < high)
    return max(min(last, high) - max(first, low), 0) / (last - first)
