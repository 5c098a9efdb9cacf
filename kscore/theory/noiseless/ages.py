"""What a run's age does to a prediction, for the theories that share the ring."""

import numpy as np

from kscore.model import SETTLED_AGE, YOUNG_AGE
from kscore.support import Complexes, Floats
from kscore.theory.assessment import STILL_SETTLING, Assessment
from kscore.theory.base import Circumstances
from kscore.theory.noiseless.ring import aged_share, settled_shares
from kscore.theory.state import State

Ages = tuple[float, float]


def verdict_by_age(state: State, run: Circumstances, echo: float) -> Assessment:
    """For evenly spaced frequencies without noise."""
    first, last = (age / echo for age in run.ages) if run.ages and echo else (np.inf, np.inf)
    if last > YOUNG_AGE and first < SETTLED_AGE * (1 - 1e-3):
        return Assessment(state, None, (STILL_SETTLING,), "")
    return Assessment(state, "response" if last <= YOUNG_AGE else "settled", (), "")


def ages_per_oscillator(run: Circumstances, echo: float, unit: float) -> Ages | None:
    """None for a run that has settled. One moment is a very short stretch."""
    if not run.ages or run.ages[0] >= SETTLED_AGE * echo * (1 - 1e-3):
        return None
    first, last = (min(age * unit / run.N, 1e12) for age in run.ages)
    return first, max(last, first * (1 + 1e-6) + 1e-12)


def delivered(beats: Floats, gains: Complexes, shares: Floats, ages: Ages | None) -> Floats:
    """Each population's spectrum, less what has been drained. `beats` has its fundamental, its overtones and ρ."""
    fundamental, overtones, rho = np.moveaxis(beats[:, :3], 1, 0)
    ring = settled_shares(fundamental, overtones, gains, shares)
    F = ring[1]
    if ages:
        echo = 2 * np.pi * np.maximum(rho, 1e-100) * shares[:, None]
        F = aged_share(*ring.reshape(3, -1), *((age / echo).ravel() for age in ages)).reshape(F.shape)
    return F * fundamental + overtones
