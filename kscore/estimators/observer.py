"""From samples of Z and Z_c to the real signals that the estimators take."""

import math

import numpy as np

from kscore.support import Complexes, Floats, compiled

# r = |Z|; the parts of Z_mod; and how far the cluster has turned since the sample before, and in all.
R, REAL, IMAG, TURN, WINDING = range(5)


@compiled(error_model="numpy")
def _observe(samples: Complexes, clustered: bool, follows_Z: bool, memory: Floats, signals: Floats) -> None:
    for row in range(len(samples)):
        Z = samples[row, 0]
        guide = samples[row, 1] if clustered else Z
        turning = Z if follows_Z else guide
        turned = turning * complex(memory[0], -memory[1])
        turn = math.atan2(turned.imag, turned.real)
        memory[0], memory[1] = turning.real, turning.imag
        memory[2] += turn
        signals[row, R] = math.sqrt(Z.real**2 + Z.imag**2)
        size = math.sqrt(guide.real**2 + guide.imag**2)
        if clustered and size > 0:
            Z *= complex(guide.real / size, -guide.imag / size)
        signals[row, REAL], signals[row, IMAG] = Z.real, Z.imag
        signals[row, TURN] = turn
        signals[row, WINDING] = memory[2]


class Observer:
    """Z_mod = Z · conj Z_c / |Z_c|. Without a cluster, Z itself stands for both Z_mod and Z_c.

    The turns counted are those of Z_c, or with `follows_Z` those of Z.
    """

    def __init__(self, follows_Z: bool) -> None:
        self.follows_Z = follows_Z
        self.memory = np.zeros(3)

    def begin(self, guide: complex) -> None:
        """Count turns from this value of Z_c, or of Z."""
        self.memory[:] = guide.real, guide.imag, 0

    def signals(self, samples: Complexes, clustered: bool) -> Floats:
        signals = np.empty((len(samples), 5))
        _observe(samples, clustered, self.follows_Z, self.memory, signals)
        return signals

    def arrays(self) -> dict[str, np.ndarray]:
        return {"memory": self.memory}
