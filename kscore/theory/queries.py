"""The public questions. Each checks its arguments, and asks the model's theory."""

from contextlib import suppress
from dataclasses import replace
from itertools import pairwise
from typing import Any

from numpy.typing import ArrayLike

from kscore.distributions import Distribution
from kscore.dynamics import Populations, refusal
from kscore.errors import LARGEST_SEED, InputError, TheoryError, finite_array, non_negative, one_of, unmasked, whole
from kscore.model import LARGEST_N, SAMPLINGS, Model, check_model, drawn_frequencies, fixed_size, measured_frequencies
from kscore.support import Complexes
from kscore.theory.assessment import Assessment
from kscore.theory.base import DRAW, Circumstances
from kscore.theory.choice import given_draw, planned_draw, theory_of
from kscore.theory.draw.system import Draw
from kscore.theory.draw.theory import DrawTheory
from kscore.theory.noiseless.adler import summed_covariance
from kscore.theory.prediction import THEORIES, Prediction
from kscore.theory.state import State


def stationary_states(model: Model) -> list[State]:
    """Find the stationary states of infinitely many oscillators.

    Parameters
    ----------
    model
        The model, with K ≥ 0 and ``|λ| ≤ π/2``.

    Returns
    -------
    list of State
        Every state in ascending order of r, including incoherence and the unstable ones. On a network, the list
        holds only the one state that the theory predicts.

    Raises
    ------
    TheoryError
        If the model is outside the theory's range, or the search fails.

    Examples
    --------
    >>> [(round(state.r, 2), state.stable) for state in ks.stationary_states(ks.Model(K=4, lam=np.pi / 4))]
    [(0.0, False), (0.88, True)]
    """
    return theory_of(model).states()


def mean_field(model: Model) -> State:
    """Find the stable stationary state of infinitely many oscillators.

    Parameters
    ----------
    model
        The model, with K ≥ 0 and ``|λ| ≤ π/2``.

    Returns
    -------
    State
        The stable state, or the one with the largest r if there are several.

    Raises
    ------
    TheoryError
        If no state is stable, the model is outside the theory's range, or the search fails.

    Examples
    --------
    For a Lorentzian of half-width γ without a phase lag, r = √(1 − 2γ/K).

    >>> round(ks.mean_field(ks.Model(K=4, distribution=ks.Lorentzian())).r, 3)
    0.707
    """
    return theory_of(model).stable_states()[-1]


def critical_couplings(
    distribution: Distribution,
    lam: float = 0.0,
    noise: float = 0.0,
    *,
    network: Any = None,
    delay: float = 0.0,
    inertia: float = 0.0,
    populations: Populations | None = None,
) -> list[float]:
    """Find the couplings at which incoherence changes stability.

    Parameters
    ----------
    distribution
        The distribution of the natural frequencies.
    lam
        The phase lag λ in radians, from −π/2 to π/2.
    noise
        The noise strength D, in the unit of the frequencies.
    network
        A :class:`Network`, or anything that it takes. The couplings are then multiplied by ⟨k⟩/Λ, where Λ is the
        largest eigenvalue of its weights. That assumes frequencies which do not depend on the graph, and it is too
        low for sparse networks and for those like a ring.
    delay, inertia, populations
        As for a :class:`Model`. With any of these, the search ends at about fifty times the plain model's onset.

    Returns
    -------
    list of float
        The couplings in ascending order, in the unit of the frequencies. The list is empty at λ = ±π/2.

    Raises
    ------
    InputError
        If an argument is not valid for a :class:`Model`.
    TheoryError
        If the lag, the noise or the distribution is outside the theory's range, a weight is negative, or the search
        fails.

    Examples
    --------
    >>> [round(K, 3) for K in ks.critical_couplings(ks.Gaussian(), lam=0)]
    [1.596]
    >>> import networkx as nx
    >>> [round(K, 3) for K in ks.critical_couplings(ks.Gaussian(), lam=0, network=nx.star_graph(9))]
    [0.957]
    """
    model = Model(0, lam, distribution, noise, network, delay=delay, inertia=inertia, populations=populations)
    return theory_of(model).thresholds()


def predict(
    model: Model,
    theory: str = "bare",
    state: State | None = None,
    sampling: str = "equiprobable",
    *,
    N: int | None = None,
    ages: tuple[float, float] | None = None,
    seed: int | None = None,
) -> Prediction:
    """Predict the fluctuations of the order parameter about a stationary state.

    To have the theory chosen for a particular run, use :func:`assess`.

    Parameters
    ----------
    model
        The model, with K ≥ 0 and ``|λ| ≤ π/2``.
    theory
        One of these five names.

        - ``"bare"`` is the theory of Omel'chenko and Gottwald, in which each oscillator feels a constant mean field.
          With noise, their method is carried over.
        - ``"response"`` is linear response. It holds for young runs, on average over random frequencies, and with
          noise for equiprobable ones at every age.
        - ``"settled"`` is this project's ring model for equiprobable frequencies without noise. It rests on a
          physical argument and one calibrated constant.
        - ``"daido"`` is Daido's theory as Omel'chenko and Gottwald write it, for incoherence without noise.
        - ``"draw"`` is this project's theory of one particular set of frequencies, with or without noise. It takes
          those of a :class:`Measured` distribution, or those that a simulation with this ``N``, ``sampling`` and
          ``seed`` has.

        A network has only the first two, and only where :func:`assess` finds that its theory holds.
    state
        One of the model's stable :func:`stationary_states`. The default is the one with the largest r. ``"draw"`` takes
        the nearest state of its own frequencies.
    sampling
        ``"equiprobable"``, ``"random"`` or ``"measured"``. Only equiprobable frequencies can form the mirror case at
        λ = 0, and ``"settled"`` uses ``N`` and ``ages`` only for them.
    N
        The number of oscillators, by default infinite. With it, ``"settled"`` and the theories with noise count only
        the frequencies that N oscillators reach, and with noise ``"response"`` stays finite across the onset.
        On a network it is the number of nodes, and can be left out.
    ages
        The first and last time measured, in the inverse unit of the frequencies. They need ``N``, and matter only to
        ``"settled"``. The default is a long run.
    seed
        The seed of random frequencies, as for :class:`Simulation`. It matters only to ``"draw"``.

    Returns
    -------
    Prediction
        V = N · var r, the covariances and the spectrum.

    Raises
    ------
    InputError
        If an argument is not valid, or ``state`` does not belong to this model.
    TheoryError
        If the theory does not cover this model or state, the state is unstable, or the result diverges, as linear
        response does at the onset.

    Examples
    --------
    >>> model = ks.Model(K=4, lam=np.pi / 4)
    >>> round(ks.predict(model, "bare").V, 3), round(ks.predict(model, "settled").V, 3)
    (0.041, 0.033)
    """
    one_of("theory", theory, THEORIES)
    check_model(model)
    N = fixed_size(model, N)
    if ages is not None:
        ages = _checked_ages(ages)
        if N is None:
            raise InputError("ages needs N, since a run ages in proportion to its size: give N too.")
        if ages[0] > ages[1]:
            raise InputError(f"ages = {ages} is not allowed: give the earlier one first.")
    run = Circumstances(0 if N is None else whole("N", N, 2, 2**63), sampling_of(model, sampling), ages)
    chosen = theory_of(model, _required_draw(model, run, seed) if theory == DRAW else None)
    return chosen.predict(theory, chosen.state_to_predict(state), run)


def assess_settings(model: Model, run: Circumstances, seed: int | None) -> Assessment:
    """For circumstances as a user has given them."""
    check_model(model)
    ages = None if run.ages is None else _checked_ages(run.ages)
    run = run._replace(N=whole("N", run.N, 2, 2**63), sampling=sampling_of(model, run.sampling))
    theory = theory_of(model, planned_draw(model, run.N, run.sampling, _checked_seed(seed)))
    return theory.assess(run._replace(ages=ages and (min(ages), max(ages))))


def _required_draw(model: Model, run: Circumstances, seed: int | None) -> Draw:
    g = model.distribution
    if refusal(model, DrawTheory.supports) or not g.width:
        raise TheoryError("The draw theory needs plain all-to-all coupling and frequencies that differ: use response.")
    draw = planned_draw(model, run.N or None, run.sampling, _checked_seed(seed))
    if run.sampling == "equiprobable" and 0 < run.N <= LARGEST_N:
        draw = given_draw(model, drawn_frequencies(g, run.N, run.sampling, 0), g.center)
    if draw is None:
        raise TheoryError(
            "The draw theory needs the frequencies themselves. Give them as Measured and leave N out, or give an N "
            f"of up to {LARGEST_N:,}, with the seed if the sampling is random."
        )
    return draw


def finite_covariance(model: Model, frequencies: ArrayLike, tau: ArrayLike, state: State | None = None) -> Complexes:
    """Compute the ``"bare"`` covariance R(τ) as a sum over given frequencies, without taking N → ∞.

    Only the drifting oscillators contribute to the sum.

    Parameters
    ----------
    model
        A model without noise, and with all-to-all coupling.
    frequencies
        The oscillators' natural angular frequencies.
    tau
        One or more time lags, in the inverse unit of the frequencies.
    state
        The stable state that supplies the constant mean field. The default is the one with the largest r.

    Returns
    -------
    numpy.ndarray
        Dimensionless complex values, in the shape of ``tau``.

    Raises
    ------
    InputError
        If ``frequencies`` is empty, a value is not finite, or ``state`` does not belong to this model.
    TheoryError
        If the model has noise or a network, or is outside the theory's range, or the state is not stable.

    Examples
    --------
    >>> model = ks.Model(K=4, lam=np.pi / 4)
    >>> frequencies = model.distribution.quantile(np.arange(1, 1001) / 1001)
    >>> print(abs(ks.finite_covariance(model, frequencies, 0) - ks.predict(model).covariance(0)) < 0.002)
    True
    """
    chosen = theory_of(model)
    p, Omega = chosen.constant_field(chosen.state_to_predict(state))
    tau = finite_array("tau", tau)
    omega = finite_array("frequencies", unmasked(frequencies)).ravel()
    if not omega.size:
        raise InputError("frequencies is empty: give at least one.")
    return summed_covariance(p, omega - Omega, tau)


def bistable_range(model: Model) -> tuple[float, float] | None:
    """Roughly the couplings between which two states are stable, whatever the model's own K."""
    if not theory_of(model).covers_onset:
        return None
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
    return sampling if measured_frequencies(model) is None else "measured"


def _checked_seed(seed: int | None) -> int | None:
    return None if seed is None else whole("seed", seed, 0, LARGEST_SEED)


def _checked_ages(ages: tuple[float, float]) -> tuple[float, float]:
    try:
        first, last = ages
    except (TypeError, ValueError):
        raise InputError(
            f"ages = {ages!r} is not allowed: give a first and a last time, such as (100, 2000)."
        ) from None
    return non_negative("age", first), non_negative("age", last)
