"""Where incoherence changes stability: the feet of the branches, at p → 0."""

from functools import lru_cache

import numpy as np

from kscore.distributions.base import Distribution
from kscore.distributions.from_scipy import as_distribution
from kscore.distributions.interface import UnitDensity
from kscore.errors import TheoryError, finite, non_negative
from kscore.model import Model, unit_population
from kscore.theory.branches import SAME_K, branches

LARGEST_NOISE = 1e5  # widths


def check_lag(lam: float) -> None:
    if abs(lam) > np.pi / 2:
        raise TheoryError(
            f"lam = {lam:g} is {abs(lam) - np.pi / 2:.2g} past ±π/2, where the theory ends. A simulation takes any."
        )


def check_noise(g: Distribution, noise: float) -> None:
    if noise > LARGEST_NOISE * g.width:
        raise TheoryError(f"The theory covers noise up to {LARGEST_NOISE:,.0f} widths of g, and noise = {noise:g}.")


@lru_cache(maxsize=256)
def crossings(g: UnitDensity, lam: float) -> tuple[tuple[float, int], ...]:
    """Each K at which a mode of the incoherent state starts (+1) or stops (−1) growing.

    By Nyquist's criterion the sign is the direction in which J(0, Ω) crosses the ray arg J = λ.
    """
    feet = sorted(
        (place[1], K)
        for branch in branches(g, lam)
        for place, K in zip(branch.places, branch.K, strict=True)
        if place[0] == 0
    )
    # arg J starts above λ and ends below it, so the directions alternate.
    if np.cos(lam) > 1e-5 and len(feet) % 2 == 0:
        raise TheoryError(f"The search for the onset of synchrony failed at lam = {lam:g}. Move lam slightly.")
    return tuple(sorted((float(K), (-1) ** index) for index, (_, K) in enumerate(feet)))


def growing_modes(g: UnitDensity, lam: float, K: float) -> int:
    """How many perturbations of incoherence grow. Exactly at a threshold, the new one does not yet."""
    return sum(sign for threshold, sign in crossings(g, lam) if threshold < K * (1 - SAME_K))


def critical_couplings(distribution: Distribution, lam: float, noise: float = 0.0) -> list[float]:
    """Every K at which incoherence changes stability at this lag and noise, ascending. There is none at λ = ±π/2."""
    distribution = as_distribution(distribution)
    lam = finite("lam", lam)
    check_lag(lam)
    check_noise(distribution, noise := non_negative("noise", noise))
    g, found, stable = unit_population(distribution, noise), [], True
    for K, _ in crossings(g, lam):
        if stable != (growing_modes(g, lam, K * (1 + 1e-7)) == 0):
            stable = not stable
            found.append(K * distribution.width)
    return found


def known_thresholds(model: Model) -> list[float]:
    """The model's critical couplings, or none outside the theory's domain."""
    try:
        return critical_couplings(model.distribution, model.lam, model.noise)
    except TheoryError:
        return []


def fold_couplings(model: Model) -> list[float]:
    """Roughly where branches turn back in K, so that a diagram can put points there."""
    found = []
    for branch in branches(unit_population(model.distribution, model.noise), model.lam):
        rises = np.diff(branch.K)
        turns = (rises[:-1] * rises[1:] < 0) & (np.abs(np.diff(rises)) > 1e-5 * branch.K[1:-1])
        found += list(branch.K[1:-1][turns] * model.distribution.width)
    return sorted(found)
