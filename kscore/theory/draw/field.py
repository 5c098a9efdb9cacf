"""The constant field that a set of frequencies sustains: self-consistency, with a sum in place of the integral."""

from typing import NamedTuple

import numpy as np

from kscore.support import Floats, compiled
from kscore.theory.noisy import fokker_planck
from kscore.theory.noisy.fokker_planck import summed_pulls

MOST_STEPS = 3000
AVERAGED_STEPS = 500
DAMPING = 0.1
TURNING = 2.0  # widths. Ω has to keep up even with a weak field, or a cluster is lost on the way
TOLERANCE = 1e-9  # of K
FADING = 0.7  # of the smallest field that counts as a cluster. One that has sunk to this does not come back


class ConstantField(NamedTuple):
    """p = K·r, and the frequency Ω at which the field turns."""

    p: float
    Omega: float


NO_FIELD = ConstantField(0.0, 0.0)


def settled_field(
    omega: Floats, weights: Floats, K: float, lam: float, noise: float, start: ConstantField, smallest_p: float
) -> ConstantField:
    """Where damped iteration from `start` comes to rest, or NO_FIELD if that is below `smallest_p`."""
    field = ConstantField(*_iterate(omega, weights, K, lam, noise, start.p, start.Omega, FADING * smallest_p))
    return field if field.p >= smallest_p else NO_FIELD


@compiled(fastmath=True, error_model="numpy")
def mean_moment(Delta: Floats, weights: Floats, p: float) -> complex:
    """The time average of e^{iθ} in the real field p without noise, summed with these weights."""
    real = imag = 0.0
    for j in range(Delta.size):
        excess = Delta[j] * Delta[j] - p * p
        root = np.sqrt(abs(excess))
        real += weights[j] * (root / p if excess < 0 else 0.0)
        imag += weights[j] * (Delta[j] / p if excess < 0 else p / (Delta[j] + np.copysign(root, Delta[j])))
    return complex(real, imag)


@compiled(inlines=[fokker_planck], error_model="numpy")
def _iterate(
    omega: Floats, weights: Floats, K: float, lam: float, noise: float, p: float, Omega: float, vanished: float
) -> tuple[float, float]:
    """An oscillator at the cluster's edge can keep the iteration circling, and the last steps are then averaged."""
    coupling = K * np.exp(-1j * lam)
    counts = np.array([omega.size])
    late_p = late_Omega = 0.0
    for step in range(MOST_STEPS):
        if noise:
            H = coupling * p * summed_pulls(np.array([p]), noise, counts, omega - Omega, weights)[0]
        else:
            H = coupling * mean_moment(omega - Omega, weights, p)
        if abs(H - p) < TOLERANCE * K or p < vanished:
            return p, Omega
        Omega += DAMPING * (p + noise + TURNING) * np.angle(H)
        p += DAMPING * (abs(H) - p)
        if step >= MOST_STEPS - AVERAGED_STEPS:
            late_p += p / AVERAGED_STEPS
            late_Omega += Omega / AVERAGED_STEPS
    return late_p, late_Omega
