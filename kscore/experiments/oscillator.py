"""One simulated oscillator beside the Adler solution that starts where it does."""

import math
from dataclasses import dataclass

import numpy as np

from kscore.arrays import Floats
from kscore.estimators.observer import IMAG, REAL
from kscore.experiments.estimate import Estimate
from kscore.simulation.simulation import Simulation
from kscore.theory.adler import adler

SAMPLES = 300


@dataclass(frozen=True)
class Track:
    """Phases against the cluster, or against the centre of g without one, in (−π, π]."""

    frequency: float
    detuning: float
    field: float
    time: Floats
    simulated: Floats
    solved: Floats


def follow(simulation: Simulation, estimate: Estimate, locked: tuple[int, int], rank: int) -> Track:
    """Advance `simulation`, watching its `rank`-th slowest oscillator. H and Ω are the run's own averages."""
    model, clustered = simulation.model, estimate._clustered
    phases = np.empty(SAMPLES)
    for sample in range(SAMPLES):
        guide = simulation._next_sample(locked)[1]
        phases[sample] = math.tau * float(simulation._turns[rank]) - (np.angle(guide) if clustered else 0)
    means = estimate._means[0]
    H = model.K * complex(means[REAL], means[IMAG]) * np.exp(-1j * model.lam) if clustered else 0j
    frequency = float(simulation.frequencies[simulation._order[rank]])
    detuning = frequency - (simulation._frame if estimate.Omega is None else estimate.Omega)
    time = np.arange(SAMPLES, dtype=float) * simulation._sample_interval
    solved = adler(time, H, detuning, np.exp(1j * phases[0]))
    return Track(frequency, detuning, abs(H), time, np.angle(np.exp(1j * phases)), np.angle(solved))
