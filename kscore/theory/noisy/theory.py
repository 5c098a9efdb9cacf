"""With noise nothing settles, and the linear response holds for every sampling and age."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from kscore.distributions import Identical, unit_density
from kscore.errors import TheoryError
from kscore.model import FORGOTTEN, Model, echo_time
from kscore.support import Floats, core_of
from kscore.theory.all_to_all.ensemble import UnitState
from kscore.theory.all_to_all.theory import SMALL_CLUSTER, AllToAllTheory
from kscore.theory.assessment import Assessment
from kscore.theory.base import Circumstances, Offer
from kscore.theory.curves import FLAT, SmoothCurves
from kscore.theory.noisy.finite import contributing_share, finite_shares, largest_part
from kscore.theory.noisy.population import IdenticalEnsemble, NoisyEnsemble, NoisyPopulation
from kscore.theory.noisy.spectra import NoisyLoop, Shares
from kscore.theory.numerics.quadrature import approximate
from kscore.theory.onset import BESIDE, LARGEST_FIRST_R, OnsetLaw
from kscore.theory.prediction import RAYLEIGH_VARIANCE, Details, Prediction, has_zeta, spans_onset
from kscore.theory.state import State, expected_rogues

INCOHERENT = r"R(\tau) = e^{-D \tau} \int g(\omega)\, e^{-i \omega \tau} \, d\omega"
CLUSTER = r"R(\tau) = \text{the mean of the oscillators' own covariances}"
PSEUDO = r"\tilde{R}(\tau) = \langle \zeta(t)\, \zeta(t + \tau) \rangle = 0"
SPECTRA = r"S = g_D, \text{ which is } g \text{ blurred by the noise}", r"S = \text{the oscillators' own noise}"
CONSTANT_FIELD = {"covariance": (INCOHERENT, CLUSTER), "pseudo": (PSEUDO, ""), "spectrum": SPECTRA}
RESPONSE = {"spectrum": (r"S = g_D / |Q|^2", r"S = \text{that noise, fed back}")}
# The paper has no noise, so its method goes by another name here.
OFFERS = {
    "bare": Offer("constant field", "no feedback, carried over to noise", "a constant field", CONSTANT_FIELD),
    "response": Offer("linear response", "with noise, at any age", "linear response", RESPONSE),
}
NOT_OFFERED = {
    "settled": "Noise erases the echoes by which a run settles, so there is no settled theory with it: use response.",
    "daido": "Daido's theory is one of oscillators without noise: use response.",
}
LARGEST_NOISE = 1e5  # widths
TOLERANCE = 2e-4
NEAR = 0.7  # of a threshold: from here on, K counts as near it
FAR_ABOVE = 8  # a clearance at which the law and the linear response agree
# The bounds of the cautions. The gain is V over that of a constant field.
SATURATED = 0.9  # the law's V over the linear one
CLEAR_CLUSTER = 3  # a clearance
NEAR_GAIN = 0.05  # gain²/N
TIGHT_CLUSTER = 0.9  # r∞
FEW = 20
LARGEST_PART = 0.18  # of V, from one oscillator
BARELY_STABLE = 3  # gain
WEAK_NOISE = 150  # D times the echo time
WEAK_PER_N = 0.6
ECHOES_PER_GAIN = 50
NOBODY_LOCKED = (
    "No oscillator is locked in so weak a cluster, so Z_c = 0, and ζ, which is measured against it, does not exist."
)
AT_ONSET = "At the onset the linear response diverges, and only V and mean r are predicted."
NO_CLUSTER = "Without a cluster there is no phase to diffuse: raise K past the onset."
CONSTANT_PHASE = "A constant field has no phase diffusion: use the response theory."


class NoisyTheory(AllToAllTheory):
    offers = OFFERS
    scatter_factor = 2.5

    def long_run(self, sampling: str) -> str:
        return "response"

    def predict(self, name: str, state: State, run: Circumstances) -> Prediction:
        if name in NOT_OFFERED:
            raise TheoryError(NOT_OFFERED[name])
        return self._saturated(state, run) if name == "response" and run.N else super().predict(name, state, run)

    def _saturated(self, state: State, run: Circumstances) -> Prediction:
        """The linear response, with the V and mean r of the law across the onset wherever that matters."""
        try:
            linear = super().predict("response", state, run)
        except TheoryError:
            if self._distance_to_onset() > BESIDE or not self._onset_beside(state):
                raise
            linear = Prediction(self.model, "response", state, math.inf, Details(FLAT, AT_ONSET, AT_ONSET))
        if _clearance(linear, run.N) > FAR_ABOVE or not (onset := self._onset_beside(state)):
            return linear
        distance = abs(self.model.K / onset.K - 1)
        if state.r:
            law = OnsetLaw(state.r**2, onset.s if distance < BESIDE else 4 * state.r**2 * linear.V)
        else:
            # The saturation is the coupling's doing, so far from the onset it fades as K².
            s = onset.s / min(max(self.model.K / (NEAR * onset.K), 1e-6), 1) ** 2
            law = OnsetLaw(-s * RAYLEIGH_VARIANCE / linear.V, s)
        V = min(linear.V, law.moments(run.N)[1])
        return replace(linear, V=V, __core__=core_of(linear)._replace(mean_r=law.mean_r, spans_onset=True))

    def _onset_beside(self, state: State) -> "Onset | None":
        """The nearest onset, if it is continuous and `state` is incoherence or the cluster that grows from it."""
        K = min(self.thresholds(), key=lambda K: abs(self.model.K / K - 1), default=None)
        if K is None or not self.model.K or state != self.stable_states()[0]:
            return None
        return _continuous_onset(type(self), replace(self.model, K=K))

    def _ensemble(self) -> NoisyEnsemble:
        check_noise(self.model.noise, self._width)
        return NoisyEnsemble(**vars(unit_density(self.model.distribution)), noise=self.model.noise / self._width)

    def _details(self, name: str, state: State, unit: UnitState, run: Circumstances) -> Details:
        counted = run.N and state.r and run.sampling != "random"
        return _solve(unit, name, finite_shares(unit, run.N) if counted else None)

    def _assess(self, state: State, run: Circumstances) -> Assessment:
        return self._with_prediction(Assessment(state, "response", (), ""), "response", state, run)

    def _own_limits(self, prediction: Prediction, run: Circumstances) -> dict[str, bool]:
        model = self.model
        g = self._ensemble()
        N = run.N
        r = prediction.state.r
        gain = prediction.V / self.predict("bare", prediction.state, run).V
        distance = self._distance_to_onset()
        locked = N - expected_rogues(model, prediction.state, N, run.sampling)
        echoes = model.noise * echo_time(model.distribution, N)  # how far the noise dephases within an echo time
        saturated = spans_onset(prediction)
        return {
            "across onset": saturated and self._is_across_onset(prediction, run),
            "near onset": not saturated and (self._is_near_onset(prediction, N) or (not r and gain**2 > NEAR_GAIN * N)),
            "small cluster": 0 < N * r**2 < SMALL_CLUSTER and r < TIGHT_CLUSTER,
            "few oscillators": N < FEW,
            "few locked": r > 0 and locked < FEW <= N,
            "one oscillator": r > 0 and largest_part(self._unit_state(prediction.state), N) > LARGEST_PART,
            "barely stable": r > 0 and distance > 1 - NEAR and gain > BARELY_STABLE,
            "weak noise": run.sampling == "equiprobable"
            and 0 < echoes < min(WEAK_NOISE, WEAK_PER_N * N, ECHOES_PER_GAIN * (gain - 1)),
            "ties": g.features.tied and model.K > 0 and g.noise < g.features.finest_width,
        }

    def _is_across_onset(self, prediction: Prediction, run: Circumstances) -> bool:
        if not has_zeta(prediction) and self._distance_to_onset() <= BESIDE:
            return True
        linear = super().predict("response", prediction.state, run)
        return prediction.V < SATURATED * linear.V or 0 < _clearance(linear, run.N) < CLEAR_CLUSTER

    def _reason(self, prediction: Prediction, run: Circumstances) -> str:
        return "With noise, the linear response needs no calibration. A constant field leaves its feedback out."

    def _contributors(self, state: State, run: Circumstances) -> float:
        return run.N * contributing_share(self._unit_state(state))

    def _keeps_order(self, run: Circumstances) -> bool:
        return super()._keeps_order(run) and run.ages is not None and run.ages[0] * self.model.noise <= FORGOTTEN / 4


def check_noise(noise: float, width: float) -> None:
    if noise > LARGEST_NOISE * width:
        raise TheoryError(f"The theory covers noise up to {LARGEST_NOISE:,.0f} widths of g, and noise = {noise:g}.")


class Onset(NamedTuple):
    K: float
    s: float  # the limit of 4 r∞² V


@lru_cache(maxsize=256)
def _continuous_onset(kind: type[NoisyTheory], model: Model) -> Onset | None:
    """For a model at a threshold. None where r jumps, or starts to swing."""
    for side in BESIDE, -BESIDE:
        theory = kind(replace(model, K=model.K * (1 + side)))
        with suppress(TheoryError):
            if 0 < (state := theory.stable_states()[0]).r < LARGEST_FIRST_R:
                return Onset(model.K, 4 * state.r**2 * theory.predict("response", state, Circumstances(0)).V)
    return None


def _clearance(prediction: Prediction, N: int) -> float:
    """r∞² in standard deviations of r²."""
    return prediction.state.r * math.sqrt(N / prediction.V) / 2


@lru_cache(maxsize=512)
def _solve(unit: UnitState, name: str, shares: Shares | None) -> Details:
    function = partial(_spectra_at, unit, name, shares)
    population = _population(unit)
    table = approximate(function, population.spectral_edges, TOLERANCE, most_panels=300, enough=0.01)
    curves = SmoothCurves(function, table)
    if not unit.state.r:
        return Details(curves, NO_CLUSTER)
    diffusion = partial(_diffusion, unit, shares) if name == "response" else CONSTANT_PHASE
    Z_c = population.cluster_field
    return Details(curves, diffusion, "" if Z_c else NOBODY_LOCKED, Z_c)


def _spectra_at(unit: UnitState, name: str, shares: Shares | None, nu: Floats) -> np.ndarray:
    return _loop(unit).spectra(nu, shares)[:6] if name == "bare" else _loop(unit).spectra(nu, shares)[6:]


def _diffusion(unit: UnitState, shares: Shares | None) -> float:
    """Every locked oscillator turns the cluster about equally, so their share of r's variance does not count here."""
    return _loop(unit).phase_diffusion(shares and shares._replace(locked=1.0))


@lru_cache(maxsize=96)
def _population(unit: UnitState) -> NoisyPopulation:
    assert isinstance(unit.g, NoisyEnsemble)
    return unit.g.population(*unit.field)


@lru_cache(maxsize=96)
def _loop(unit: UnitState) -> NoisyLoop:
    return NoisyLoop(_population(unit), unit.K, unit.lam)


class NoisyIdenticalTheory(NoisyTheory):
    """For identical oscillators, the noise is the only scale of frequency."""

    @property
    def _width(self) -> float:
        return self.model.noise

    def _ensemble(self) -> IdenticalEnsemble:
        return IdenticalEnsemble(**vars(unit_density(Identical())), noise=1.0)
