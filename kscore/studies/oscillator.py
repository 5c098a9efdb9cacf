"""One simulated oscillator beside the Adler solution that starts where it does."""

import math
from dataclasses import dataclass

import numpy as np

from kscore.estimators.estimate import Estimate, has_cluster
from kscore.estimators.observer import IMAG, REAL
from kscore.simulation.integrator import Integrator
from kscore.support import Floats, core_of
from kscore.theory import adler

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


def follow(integrator: Integrator, estimate: Estimate, rank: int) -> Track:
    """Advance `integrator`, watching its `rank`-th slowest oscillator. H and Ω are the run's own averages."""
    model = integrator.model
    clustered = has_cluster(estimate)
    phases = np.empty(SAMPLES)
    index = integrator.oscillators.by_frequency[rank]
    for sample in range(SAMPLES):
        guide = integrator.next_samples(1, core_of(estimate).locked)[0, 1]
        phases[sample] = math.tau * float(integrator.stepper.turns(index)) - (np.angle(guide) if clustered else 0)
    means = core_of(estimate).means[0]
    H = model.K * complex(means[REAL], means[IMAG]) * np.exp(-1j * model.lam) if clustered else 0j
    frequency = float(integrator.oscillators.frequencies[index])
    detuning = frequency - (integrator.oscillators.frame if estimate.Omega is None else estimate.Omega)
    time = np.arange(SAMPLES, dtype=float) * integrator.sample_interval
    solved = adler(time, H, detuning, np.exp(1j * phases[0]))
    return Track(frequency, detuning, abs(H), time, np.angle(np.exp(1j * phases)), np.angle(solved))
