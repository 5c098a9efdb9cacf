"""V, R(τ) and the spectrum of ζ, as each theory predicts them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from kscore.arrays import Complexes, Floats
from kscore.display import html_table
from kscore.distributions.interface import UnitDensity, unit_density
from kscore.distributions.measured import Measured
from kscore.errors import InputError, TheoryError, finite_array, non_negative, one_of, positive, whole
from kscore.model import FAINTEST_NOISE, SAMPLINGS, Model, is_noisy, time_scale, unit_population
from kscore.theory import spectra
from kscore.theory.quadrature import Piecewise
from kscore.theory.rogues import finite_power
from kscore.theory.solving import noisy_loop, solve
from kscore.theory.states import State, mean_field, stationary_states, unit_states
from kscore.theory.synthesis import gaussian_process

THEORIES = ("bare", "response", "settled", "daido")
RAYLEIGH_VARIANCE = 1 - math.pi / 4
MOST_SAMPLES = 20_000_000
NOT_WITH_NOISE = {
    "settled": "Noise erases the echoes by which a run settles, so there is no settled theory with it: use response.",
    "daido": "Daido's theory is one of oscillators without noise: use response.",
}
NOBODY_LOCKED = (
    "No oscillator is locked in so weak a cluster, so Z_c = 0, and ζ, which is measured against it, does not exist."
)


@dataclass(frozen=True, eq=False)
class Prediction:
    """One theory's fluctuations about one stationary state. V is N · var r.

    Frequencies ν count from Ω∞, or from the centre of g in the incoherent state.
    """

    model: Model
    theory: str
    state: State
    V: float
    _spectra: Callable[[Floats], np.ndarray] = field(repr=False)
    _table: Piecewise = field(repr=False)

    def covariance(self, tau: ArrayLike) -> Complexes:
        """R(τ) = ⟨ζ(t) conj ζ(t + τ)⟩ = ∫ S(ν) e^{−iντ} dν."""
        check_zeta(self)
        tau = finite_array("tau", tau)
        ahead, behind = self._table.transforms(self._unit_lags(tau), spectra.COVARIANCE)
        values = (ahead + behind.conj()).reshape(tau.shape)
        return np.where(tau < 0, values.conj(), values)[()]

    def pseudo_covariance(self, tau: ArrayLike) -> Complexes:
        """⟨ζ(t) ζ(t + τ)⟩, in the frame where Z_c is real and positive."""
        check_zeta(self)
        tau = finite_array("tau", tau)
        # Its spectrum is complex and even, so only the cosine transform of each part is needed.
        table, rows = self._table, self._table.coefficients[spectra.PSEUDO].sum(axis=0)
        parts = Piecewise(table.low, table.high, np.stack([rows.real, rows.imag]), table.converged)
        real, imag = parts.transforms(self._unit_lags(tau), slice(None)).real
        return (real + 1j * imag).reshape(tau.shape)[()]

    def spectrum(self, nu: ArrayLike) -> Floats:
        """S(ν) at the angular frequencies `nu`. Its integral is R(0)."""
        check_zeta(self)
        nu, width = finite_array("nu", nu), self.model.distribution.width
        ahead, behind = self._spectra(np.abs(nu).ravel() / width)[spectra.COVARIANCE].real
        return np.where(nu < 0, behind.reshape(nu.shape), ahead.reshape(nu.shape)) / width

    def mean_r(self, N: int) -> float:
        """r∞, or without a cluster the mean of a Rayleigh law, √(π R(0)/N)/2."""
        N = whole("N", N, 1, 2**63)
        if self.state.r:
            return self.state.r
        power = 1.0 if self.theory == "daido" else self.V / RAYLEIGH_VARIANCE
        if power > N + 1e-6:
            raise TheoryError(f"R(0) = {power:.3g} would put r above 1 at N = {N}: the theory needs a far larger N.")
        return math.sqrt(math.pi * power / N) / 2

    def phase_diffusion(self, N: int) -> float:
        """D_φ of N noisy oscillators, in rad² per unit of time: var arg Z grows as 2 D_φ t."""
        N, model = whole("N", N, 1, 2**63), self.model
        if not is_noisy(model):
            raise TheoryError(f"Phase diffusion is predicted only with noise, from {FAINTEST_NOISE} widths up.")
        if not self.state.r:
            raise TheoryError("Without a cluster there is no phase to diffuse: raise K past the onset.")
        if self.theory != "response":
            raise TheoryError("A constant field has no phase diffusion: use the response theory.")
        return noisy_loop(*_in_unit_terms(model, self.state)).phase_diffusion() * model.distribution.width / N

    def sample(self, duration: float, every: float | None = None, seed: int = 0) -> Complexes:
        """A Gaussian stand-in for ζ(t), with this covariance and pseudo-covariance, whatever N is.

        Returns a complex array over `duration`, with samples `every` apart (by default 0.1/width).
        """
        check_zeta(self)
        every = 0.1 * time_scale(self.model) if every is None else positive("every", every)
        count = whole("duration / every", round(positive("duration", duration) / every), 1, MOST_SAMPLES)
        random = np.random.default_rng(whole("seed", seed, 0, 2**63 - 1))
        return gaussian_process(self._table, count, every * self.model.distribution.width, random)

    def _repr_html_(self) -> str:
        rows = {"V": self.V, "r∞": self.state.r, "Ω∞": self.state.Omega}
        return html_table(
            f"Prediction: {self.theory}", rows | {"K": self.model.K, "λ": self.model.lam, "noise": self.model.noise}
        )

    def _unit_lags(self, tau: Floats) -> Floats:
        return np.abs(tau).ravel() * self.model.distribution.width


def has_zeta(prediction: Prediction) -> bool:
    model, state = prediction.model, prediction.state
    return not (is_noisy(model) and state.r) or bool(noisy_loop(*_in_unit_terms(model, state)).population.cluster_field)


def check_zeta(prediction: Prediction) -> None:
    if not has_zeta(prediction):
        raise TheoryError(NOBODY_LOCKED)


def predict(
    model: Model,
    theory: str = "bare",
    state: State | None = None,
    sampling: str = "equiprobable",
    *,
    N: int | None = None,
    ages: tuple[float, float] | None = None,
) -> Prediction:
    """Predict the fluctuations about `state`, by default the stable one with the largest r.

    bare      Omel'chenko and Gottwald: each oscillator feels a constant mean field.
    response  linear response: for random or measured frequencies, and for young runs.
    settled   this project's ring model for equiprobable runs: argued, with one calibrated constant.
    daido     Daido's theory as the paper writes it; below onset only.

    With noise, `response` holds for every sampling and age, `bare` carries the paper's method over, and the
    other two raise a TheoryError.

    `N` and `ages` matter only to `settled` with equiprobable frequencies, as its mirror case does. `ages` are
    the first and last time measured, and need N. Without them the run is a long one, and without N infinite.
    """
    one_of("theory", theory, THEORIES)
    one_of("sampling", sampling, SAMPLINGS)
    N = None if N is None else whole("N", N, 2, 2**63)
    if ages is not None:
        ages = check_ages(ages)
        if N is None:
            raise InputError("ages needs N, since a run ages in proportion to its size: give N too.")
        if ages[0] > ages[1]:
            raise InputError(f"ages = {ages} is not allowed: give the earlier one first.")
    state = state_to_predict(model, state)
    if is_noisy(model) and theory in NOT_WITH_NOISE:
        raise TheoryError(NOT_WITH_NOISE[theory])
    if theory == "daido" and state.r:
        raise TheoryError(f"Daido's theory covers incoherence only, and this state has r = {state.r:.3g}.")
    g, K, _, unit = _in_unit_terms(model, state)
    variant = "response" if theory == "daido" else theory
    if theory == "settled" and is_mirror_case(model, state, sampling):
        variant = "mirror"
    if theory != "settled" or sampling != "equiprobable" or isinstance(model.distribution, Measured):
        N = ages = None
    function, table = solve(g, K, model.lam, unit, variant, _ages_per_N(model, N, ages))
    if N and state.r and (infinite := solve(g, K, model.lam, unit, "bare", None)[1].integrals()[:2].sum()):
        factor = finite_power(g, K * unit.r, unit.Omega, N) / infinite
        function, table = partial(_scaled, function, factor), replace(table, coefficients=factor * table.coefficients)
    integrals = table.integrals().real
    power = float(integrals[spectra.COVARIANCE].sum())
    if state.r:
        V = float(integrals[spectra.VARIANCE].sum())
    else:
        V = power - math.pi / 4 if theory == "daido" else RAYLEIGH_VARIANCE * power
    return Prediction(model, theory, state, V, function, table)


def _in_unit_terms(model: Model, state: State) -> tuple[UnitDensity, float, float, State]:
    """The state is the solver's own, since subtracting a large centre would cost digits."""
    g, K = unit_population(model.distribution, model.noise), model.K / model.distribution.width
    return g, K, model.lam, unit_states(g, K, model.lam)[stationary_states(model).index(state)]


def check_ages(ages: tuple[float, float]) -> tuple[float, float]:
    try:
        first, last = ages
    except (TypeError, ValueError):
        raise InputError(
            f"ages = {ages!r} is not allowed: give a first and a last time, such as (100, 2000)."
        ) from None
    return non_negative("age", first), non_negative("age", last)


def _ages_per_N(model: Model, N: int | None, ages: tuple[float, float] | None) -> tuple[float, float] | None:
    if N is None or ages is None:
        return None
    first, last = (min(age * model.distribution.width / N, 1e12) for age in ages)
    return first, max(last, first * (1 + 1e-6) + 1e-12)  # one moment is a very short stretch


def _scaled(function: Callable[[Floats], np.ndarray], factor: float, nu: Floats) -> np.ndarray:
    return factor * function(nu)


def state_to_predict(model: Model, state: State | None) -> State:
    if state is None:
        return mean_field(model)
    if state not in stationary_states(model):
        raise InputError(f"state = {state!r} is not this model's: pick one from stationary_states(model).")
    if not state.stable:
        raise TheoryError(f"The state with r = {state.r:.3g} is unstable, so no run stays near it.")
    return state


def is_mirror_case(model: Model, state: State, sampling: str) -> bool:
    g = model.distribution
    if state.Omega is None or sampling != "equiprobable" or abs(model.lam) > 1e-12 or is_noisy(model):
        return False
    return unit_density(g).features.symmetric and abs(state.Omega - g.center) < 1e-3 * g.width
