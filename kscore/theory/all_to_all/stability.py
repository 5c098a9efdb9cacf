"""Whether a state survives a small push. Incoherence changes its stability at the feet of the branches, p → 0."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from kscore.errors import TheoryError
from kscore.support import Floats
from kscore.theory.all_to_all.branches import SAME_K, branches
from kscore.theory.all_to_all.ensemble import Continuum, Ensemble
from kscore.theory.all_to_all.feedback import SMALLEST_FREQUENCY, Feedback, Instant

# For a cluster narrower than this fraction of g's finest feature, det is lost in rounding.
NARROW = 0.01
LARGEST_TURN = 0.6
MOST_HALVINGS = 16


@lru_cache(maxsize=256)
def crossings(g: Ensemble, lam: float) -> tuple[tuple[float, int], ...]:
    """Each K at which a mode of the incoherent state starts (+1) or stops (−1) growing.

    By Nyquist's criterion the sign is the direction in which J(0, Ω) crosses the ray arg J = λ.
    """
    points = (point for branch in branches(g, lam) for point in zip(branch.places, branch.K, strict=True))
    feet = sorted((column, K) for (row, column), K in points if row == 0)
    # arg J starts above λ and ends below it, so the directions alternate.
    if np.cos(lam) > 1e-5 and len(feet) % 2 == 0:
        raise TheoryError(f"The search for the onset of synchrony failed at lam = {lam:g}. Move lam slightly.")
    return tuple(sorted((float(K), (-1) ** index) for index, (_, K) in enumerate(feet)))


def growing_modes(g: Ensemble, lam: float, K: float) -> int:
    """How many perturbations of incoherence grow. Exactly at a threshold, the new one does not yet."""
    return sum(sign for threshold, sign in crossings(g, lam) if threshold < K * (1 - SAME_K))


def is_narrow(g: Ensemble, p: float) -> bool:
    return p < NARROW * g.finest_scale


def is_stable(g: Ensemble, K: float, lam: float, p: float, Omega: float) -> bool:
    if is_narrow(g, p):
        # Beside its threshold a branch is stable exactly if it takes over incoherence's stability.
        threshold = min((threshold for threshold, _ in crossings(g, lam)), key=lambda other: abs(other - K))
        across = threshold * (1 + np.copysign(1e-7, threshold - K))
        return growing_modes(g, lam, K) == 1 and growing_modes(g, lam, across) == 0
    return _growing_perturbations(g.population(p, Omega), K, lam) == 0


def _growing_perturbations(population: Continuum, K: float, lam: float) -> int:
    """The zeros of det in the lower half-plane: minus the winding number of det·(ν − i)/ν.

    That function at −ν is the conjugate of its value at ν, so half the line is enough.
    """

    def angle(nu: Floats) -> Floats:
        return np.angle(Feedback(population, Instant(K, lam), nu).det[: nu.size] * (nu - 1j * population.scale) / nu)

    return half_turns(angle, population.winding_grid(SMALLEST_FREQUENCY * population.scale, K))


def half_turns(angle: Callable[[Floats], Floats], nu: Floats) -> int:
    """By how many the angle falls along these frequencies, between which more are taken where it is steep."""
    angles = angle(nu)
    for _ in range(MOST_HALVINGS):
        steep = np.flatnonzero(np.abs(np.diff(np.unwrap(angles))) > LARGEST_TURN)
        if not steep.size:
            break
        middles = (nu[steep] + nu[steep + 1]) / 2
        nu = np.insert(nu, steep + 1, middles)
        angles = np.insert(angles, steep + 1, angle(middles))
    unwrapped = np.unwrap(angles)
    return round((unwrapped[0] - unwrapped[-1]) / np.pi)
