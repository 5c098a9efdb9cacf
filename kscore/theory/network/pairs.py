"""Below the onset: closed equations for the correlation C_ij = ⟨z_i conj z_j⟩ of every pair of nodes."""

import math
from typing import NamedTuple

import numpy as np

from kscore.errors import TheoryError
from kscore.support import Floats
from kscore.theory.network.kernels import relax_pairs
from kscore.theory.network.system import System, multiplier

MOST_STEPS = 300
TOLERANCE = 2e-3
NOT_CONVERGED = (
    "The equations for the correlations between nodes did not converge, as happens where some part of the network "
    "is close to synchronizing. Lower K."
)


class Incoherence(NamedTuple):
    """`power` is R(0). Z is taken to be Gaussian."""

    power: float
    coherences: Floats


def uncorrelated(N: int) -> Incoherence:
    return _from_row_sums(np.ones(N))


def correlated(system: System, gain: float) -> Incoherence:
    """`gain` is the largest eigenvalue of W. Single precision is ample, and halves the N² of memory."""
    N = system.N
    k = system.k
    damping = gain / 2
    pull = multiplier(system.W, np.float32)
    C = np.eye(N, dtype=np.complex64)
    for _ in range(MOST_STEPS):
        pulled = pull(C)
        rates = system.noise - 1j * system.omega + 2 * np.conj(k * pulled.diagonal())
        residual = relax_pairs(C, pulled, k, rates, damping)
        if residual <= TOLERANCE * N * damping:
            return _from_row_sums(C.sum(axis=1, dtype=complex))
        if not residual < N * N * damping:
            break
    raise TheoryError(NOT_CONVERGED)


def _from_row_sums(sums: np.ndarray) -> Incoherence:
    N = sums.size
    power = float(sums.real.mean())
    if not power > 0:
        raise TheoryError(NOT_CONVERGED)
    return Incoherence(power, np.abs(sums) * math.sqrt(math.pi / (4 * N * power)))
