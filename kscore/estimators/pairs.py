"""The phase locking of every pair of oscillators: the size of the mean of e^{i(θ_j − θ_k)}."""

import math

import numpy as np

from kscore.errors import InputError
from kscore.support import Complexes, Floats

MOST_PAIRED = 5000  # oscillators, whose pairs take 400 MB
BATCH = 256


def check_paired(N: int) -> None:
    if N > MOST_PAIRED:
        raise InputError(f"{N:,} oscillators are past the limit of {MOST_PAIRED:,} for pairs: take fewer.")


def locking_of(phasors: Complexes) -> Floats:
    """`phasors` has a row for each time."""
    return np.minimum(np.abs(phasors.T @ phasors.conj()) / len(phasors), 1.0)


class PairSums:
    """Takes the phases a moment at a time, and multiplies them in batches."""

    def __init__(self, N: int) -> None:
        check_paired(N)
        self._sums = np.zeros((N, N), complex)
        self._waiting: list[np.ndarray] = []
        self._count = 0

    def add(self, turns: np.ndarray) -> None:
        self._waiting.append(turns)
        self._count += 1
        if len(self._waiting) == BATCH:
            self._multiply()

    def locking(self) -> Floats:
        self._multiply()
        return np.minimum(np.abs(self._sums) / self._count, 1.0)

    def _multiply(self) -> None:
        phasors = np.exp(1j * math.tau * np.array(self._waiting, float).reshape(-1, len(self._sums)))
        self._sums += phasors.T @ phasors.conj()
        self._waiting = []
