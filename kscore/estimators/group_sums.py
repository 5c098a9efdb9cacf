"""The moments of each population's r and of the field that it feels, from the columns Z_a and H_a of the samples."""

import math

import numpy as np

from kscore.estimators.cluster import is_steady
from kscore.estimators.moments import Moments
from kscore.support import Complexes, Floats, Mask, compiled

# For each population: r, |H|, and the parts of H times the conjugate of the H before.
CHANNELS = 4
R, FIELD, ALONG, ACROSS = (slice(first, None, CHANNELS) for first in range(CHANNELS))


@compiled(error_model="numpy")
def _signals(samples: Complexes, before: Complexes) -> Floats:
    count = before.size
    signals = np.empty((len(samples), CHANNELS * count))
    for row in range(len(samples)):
        for a in range(count):
            Z, H = samples[row, 2 + a], samples[row, 2 + count + a]
            turned = H * before[a].conjugate()
            before[a] = H
            signals[row, CHANNELS * a] = math.sqrt(Z.real**2 + Z.imag**2)
            signals[row, CHANNELS * a + 1] = math.sqrt(H.real**2 + H.imag**2)
            signals[row, CHANNELS * a + 2], signals[row, CHANNELS * a + 3] = turned.real, turned.imag
    return signals


class GroupSums:
    """`starts` has the index of each population's first oscillator, and then N."""

    def __init__(self, starts: np.ndarray, interval: float, frame: float) -> None:
        self.starts = starts
        self._interval = interval
        self._frame = frame
        self.clear()

    def clear(self) -> None:
        self._before = np.zeros(self.starts.size - 1, complex)
        self.moments = Moments(CHANNELS * self._before.size)

    def add(self, samples: Complexes) -> None:
        self.moments.add(_signals(samples, self._before))

    def locked(self, frequencies: Floats) -> Mask:
        """Those within the reach of their own population's field, if that is steady."""
        means, variances = self.moments.values()
        Omega = self._frame + np.arctan2(means[ACROSS], means[ALONG]) / self._interval
        reach = np.where(list(map(is_steady, means[FIELD], variances[FIELD])), means[FIELD], -1)
        sizes = np.diff(self.starts)
        return np.abs(frequencies - np.repeat(Omega, sizes)) <= np.repeat(reach, sizes)

    def arrays(self) -> dict[str, np.ndarray]:
        return self.moments.arrays() | {"before": self._before}
