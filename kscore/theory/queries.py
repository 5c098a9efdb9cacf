"""The public questions. Each checks its arguments, and asks the model's theory."""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from numpy.typing import ArrayLike

from kscore.distributions import Distribution, Measured
from kscore.errors import InputError, TheoryError, finite_array, non_negative, one_of, unmasked, whole
from kscore.model import SAMPLINGS, Model
from kscore.support import Complexes
from kscore.theory.assessment import Assessment
from kscore.theory.base import Circumstances
from kscore.theory.choice import theory_of
from kscore.theory.noiseless.adler import summed_covariance
from kscore.theory.noisy.theory import NoisyTheory
from kscore.theory.prediction import THEORIES, Prediction
from kscore.theory.state import State


def stationary_states(model: Model) -> list[State]:
    """Every State of the model, incoherence and unstable ones included, in ascending order of r."""
    return theory_of(model).states()


def mean_field(model: Model) -> State:
    """The model's stable State with the largest r. Raises a TheoryError if none is stable."""
    return theory_of(model).stable_states()[-1]


def critical_couplings(distribution: Distribution, lam: float, noise: float = 0.0) -> list[float]:
    """Every K at which incoherence changes stability at this lag and noise, ascending. There is none at λ = ±π/2."""
    return theory_of(Model(0, lam, distribution, noise)).thresholds()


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

    Without `N` the population is infinite. With it, `settled` and the noisy theories count only the frequencies
    that N oscillators reach, and with noise `response` stays finite across the onset. `ages` are the first and last
    time measured, need N, and matter only to `settled`. Without them the run is a long one.
    """
    one_of("theory", theory, THEORIES)
    if ages is not None:
        ages = _checked_ages(ages)
        if N is None:
            raise InputError("ages needs N, since a run ages in proportion to its size: give N too.")
        if ages[0] > ages[1]:
            raise InputError(f"ages = {ages} is not allowed: give the earlier one first.")
    chosen = theory_of(model)
    run = Circumstances(0 if N is None else whole("N", N, 2, 2**63), sampling_of(model, sampling), ages)
    return chosen.predict(theory, chosen.state_to_predict(state), run)


def assess_settings(model: Model, run: Circumstances) -> Assessment:
    """For circumstances as a user has given them."""
    theory, ages = theory_of(model), None if run.ages is None else _checked_ages(run.ages)
    run = run._replace(N=whole("N", run.N, 2, 2**63), sampling=sampling_of(model, run.sampling))
    return theory.assess(run._replace(ages=ages and (min(ages), max(ages))))


def finite_covariance(model: Model, frequencies: ArrayLike, tau: ArrayLike, state: State | None = None) -> Complexes:
    """The paper's R(τ) before it lets N → ∞: a sum over the actual frequencies, in which only rogues count."""
    chosen = theory_of(model)
    state, tau = chosen.state_to_predict(state), finite_array("tau", tau)
    if isinstance(chosen, NoisyTheory):
        raise TheoryError("The paper's sum holds without noise only: use predict, or noise=0.")
    omega = finite_array("frequencies", unmasked(frequencies)).ravel()
    if not omega.size:
        raise InputError("frequencies is empty: give at least one.")
    Omega = model.distribution.center if state.Omega is None else state.Omega
    return summed_covariance(model.K * state.r, omega - Omega, tau)


def bistable_range(model: Model) -> tuple[float, float] | None:
    """Roughly the couplings between which two states are stable, whatever the model's own K."""
    thresholds = theory_of(model).known_thresholds()
    edges = sorted(thresholds + theory_of(model).folds()[:4]) if thresholds else []
    inside = []
    for low, high in pairwise(edges):
        with suppress(TheoryError):
            if len(theory_of(replace(model, K=(low + high) / 2)).stable_states()) > 1:
                inside += [low, high]
    return (inside[0], inside[-1]) if inside else None


def sampling_of(model: Model, sampling: str) -> str:
    one_of("sampling", sampling, SAMPLINGS)
    return "measured" if isinstance(model.distribution, Measured) else sampling


def _checked_ages(ages: tuple[float, float]) -> tuple[float, float]:
    try:
        first, last = ages
    except (TypeError, ValueError):
        raise InputError(
            f"ages = {ages!r} is not allowed: give a first and a last time, such as (100, 2000)."
        ) from None
    return non_negative("age", first), non_negative("age", last)
