"""Sums for each node of a network. A stepper adds to them, since no sample of Z tells of single nodes."""

import math

import numpy as np

from kscore.support import Floats, Mask

# The turns travelled, summed over steps. Then, summed over samples: the parts of e^{iθ} conj Z/|Z|, and |H|.
TRAVELLED, ALONG, ACROSS, FIELD = range(4)
STEPS, SAMPLES = range(2)


class NodeSums:
    """`dt` is the time of a step. Frequencies count from that of the frame in which the phases are kept."""

    def __init__(self, N: int, dt: float) -> None:
        self.sums = np.zeros((4, N))
        self.totals = np.zeros(2, np.int64)
        self.dt = dt

    def count(self, steps: int, samples: int) -> None:
        self.totals += steps, samples

    def clear(self) -> None:
        self.sums[:] = self.totals[:] = 0

    @property
    def frequencies(self) -> Floats:
        return math.tau * self.sums[TRAVELLED] / (self.totals[STEPS] * self.dt)

    def keep_pace_with(self, frequency: float) -> Mask:
        """The nodes that have neither gained nor lost a turn on it, in all these steps."""
        return np.abs(self.frequencies - frequency) * self.totals[STEPS] * self.dt < math.pi

    @property
    def coherences(self) -> Floats:
        return np.hypot(self.sums[ALONG], self.sums[ACROSS]) / self.totals[SAMPLES]

    @property
    def fields(self) -> Floats:
        """The mean size of the field that each node feels."""
        return self.sums[FIELD] / self.totals[SAMPLES]

    def arrays(self) -> dict[str, np.ndarray]:
        return {"sums": self.sums, "totals": self.totals}
