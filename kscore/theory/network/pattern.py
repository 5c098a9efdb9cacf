"""Above the onset: each node is a noisy oscillator in a constant field of its own, which its neighbours make."""

from typing import NamedTuple

import numpy as np

from kscore.errors import TheoryError
from kscore.model import FAINTEST_NOISE
from kscore.support import Complexes, Floats
from kscore.theory.network.kernels import add_heard_noise, descend
from kscore.theory.network.system import System, multiplier

MOST_STEPS = 1500
TOLERANCE = 1e-6  # the change in a step at which to stop
ENOUGH = 1e-4  # the change that will do at the last step
VANISHED = 0.01  # r
NO_CLUSTER = (
    "The theory finds no steady cluster at this K. A sparse network synchronizes later than its K_crit suggests: "
    "raise K or the degree."
)


class Pattern(NamedTuple):
    """A steadily rotating state. `z` and `second` are each node's mean of e^{iθ} and of e^{2iθ}, and H its field."""

    z: Complexes
    second: Complexes
    H: Complexes
    Omega: float
    noise: Floats  # with what a node hears from its neighbours

    @property
    def r(self) -> float:
        return float(abs(self.z.mean()))

    @property
    def direction(self) -> complex:
        return complex(self.z.mean() / self.r)

    @property
    def bare_V(self) -> float:
        """The mean of the nodes' own variances along Z."""
        along = (self.second - self.z**2) / self.direction**2
        return float(np.mean(1 - np.abs(self.z) ** 2 + along.real) / 2)


def find_pattern(system: System) -> Pattern:
    """The one that full synchrony leads to."""
    pattern, change = relaxed(system, np.ones(system.N, complex))
    if not (change < ENOUGH and pattern.r > VANISHED):
        raise TheoryError(NO_CLUSTER)
    return pattern


def relaxed(system: System, z: Complexes) -> tuple[Pattern, float]:
    """Where damped iteration from z ends, and its last change. Ω is adjusted until the pattern no longer turns."""
    W = system.W
    N = system.N
    pull = multiplier(W, np.float64)
    noise = np.full(N, system.noise + 0.1)
    Omega = float(np.median(system.omega) - np.sin(system.lam) * W.sum() / N)
    for _ in range(MOST_STEPS):
        H = 2 * system.k * pull(z)
        p = np.abs(H)
        Delta = system.omega - Omega
        phase = np.exp(1j * np.angle(H))
        first, second = moments(p, Delta, noise)
        turn = float(np.angle(np.vdot(z, first * phase)))
        next_z = first * phase * np.exp(-1j * turn)
        next_noise = np.full(N, system.noise)
        add_heard_noise(W.indptr, W.indices, W.data, 1 - np.abs(first) ** 2, noise - 1j * Delta + p * first, next_noise)
        next_noise = np.maximum(next_noise, FAINTEST_NOISE)
        change = np.max([np.abs(next_z - z).max(), abs(turn), np.abs(next_noise / noise - 1).max()])
        found = Pattern(first * phase, second * phase**2, H, Omega, noise)
        if not (change > TOLERANCE and np.abs(first).mean() > VANISHED):
            break
        z = (z + next_z) / 2
        noise = (noise + next_noise) / 2
        Omega += 0.3 * turn * max(p.mean(), 1.0)
    return found, float(change)


def moments(p: Floats, Delta: Floats, noise: Floats) -> tuple[Complexes, Complexes]:
    """a₁ and a₂, in the frame where each node's field is real."""
    real, imag = np.zeros((2, p.size))
    descend(p, Delta, noise, int(depths(p, noise).max()), real, imag)
    ratio = real + 1j * imag
    first = np.asarray(p / 2 / (noise - 1j * Delta + p / 2 * ratio), complex)
    return first, first * ratio


def depths(p: Floats, noise: Floats) -> np.ndarray:
    """The number of harmonics that matter to each node."""
    return (8 + 4.5 * np.sqrt(p / noise)).astype(np.int16)
