"""An estimation as K, λ, D and the frequencies, in the recording's own unit of time."""

import math
from dataclasses import dataclass

import numpy as np

from kscore.distributions import measured_without_warning
from kscore.inference.estimation import Estimation
from kscore.inference.imitation import shrunk
from kscore.model import Model
from kscore.support import Floats


@dataclass(frozen=True, eq=False)
class Parameters:
    K: float
    K_error: float
    lam: float
    lam_error: float
    noise: float
    noise_error: float
    frequencies: Floats
    frequency_errors: Floats
    model: Model


def parameters_of(estimation: Estimation) -> Parameters:
    recorded = estimation.recorded
    covariance = estimation.covariance
    misses = estimation.frequency_misses
    interval = recorded.source.interval
    a, b, D = (float(value) / interval for value in estimation.p[:3])
    K = math.hypot(a, b)
    lam = math.atan2(b, a)
    turn = np.array([[math.cos(lam), math.sin(lam)], [-math.sin(lam), math.cos(lam)]])
    variances = [*np.diag(turn @ covariance[:2, :2] @ turn.T), covariance[2, 2]]
    along, across, noise_error = (math.sqrt(one) / interval if estimation.converged else math.inf for one in variances)
    if estimation.is_uncoupled:  # the test without coupling is the more reliable, so the errors must reach to 0
        along = max(along, K / 2)
        lam_error = math.inf
    else:
        lam_error = across / K

    # An error in the coupling moves each frequency by that oscillator's mean coupling terms.
    frequencies = recorded.frequencies(estimation.p) - misses.mean(axis=0)
    terms = recorded.time_means[1:]
    errors = np.sqrt(misses.var(axis=0, ddof=1) + np.sum(terms * (covariance[:2, :2] @ terms), axis=0))
    errors[:] = errors if estimation.converged else math.inf
    distribution = measured_without_warning(shrunk(frequencies, misses.var(axis=0).mean()) / interval)
    model = Model(K, lam, distribution, D)
    return Parameters(K, along, lam, lam_error, D, noise_error, frequencies / interval, errors / interval, model)
