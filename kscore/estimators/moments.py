"""Mean, variance, skewness and kurtosis of several channels."""

import numpy as np

from kscore.estimators.blocks import BLOCKS, Blocks
from kscore.support import Floats, compiled


@compiled()
def _add_powers(blocks: Floats, edges: np.ndarray, samples: Floats, origin: Floats) -> None:
    block = 0
    for row in range(samples.shape[0]):
        while row >= edges[block + 1]:
            block += 1
        sums = blocks[block]
        for channel in range(origin.size):
            x = samples[row, channel] - origin[channel]
            square = x * x
            sums[channel, 0] += x
            sums[channel, 1] += square
            sums[channel, 2] += square * x
            sums[channel, 3] += square * square


class Moments:
    """Powers are taken about the first sample, so a small variance on a large mean loses no digits."""

    def __init__(self, channels: int) -> None:
        self.blocks = Blocks(channels, 4)
        self.origin = np.zeros(channels)

    def add(self, samples: Floats) -> None:
        """`samples` has shape (time, channel). Any further channels are left out."""
        if self.blocks.count == 0:
            self.origin[:] = samples[0, : self.origin.size]
        for span, edges in self.blocks.spans(len(samples)):
            _add_powers(self.blocks.sums, edges, samples[span], self.origin)

    def later_half(self) -> "Moments":
        """The moments of the later half of the samples, just after the blocks have merged."""
        half = Moments(len(self.origin))
        half.origin[:] = self.origin
        half.blocks.counter[:] = self.blocks.count // 2
        half.blocks.sums[0] = self.blocks.sums[BLOCKS // 4 :].sum(axis=0)
        return half

    def values(self) -> Floats:
        """A row of means and a row of variances."""
        return np.array([self.blocks.value(self.mean), self.blocks.value(self.variance)])

    def arrays(self) -> dict[str, np.ndarray]:
        return {"sums": self.blocks.sums, "count": self.blocks.counter, "origin": self.origin}

    def mean(self, sums: Floats, count: Floats) -> Floats:
        return self.origin + sums[..., 0] / count[..., None]

    def variance(self, sums: Floats, count: Floats) -> Floats:
        return _central(sums, count)[0]

    def skewness(self, sums: Floats, count: Floats) -> Floats:
        second, third, _ = _central(sums, count)
        return third / np.maximum(second**1.5, 1e-300)

    def kurtosis(self, sums: Floats, count: Floats) -> Floats:
        second, _, fourth = _central(sums, count)
        return fourth / np.maximum(second**2, 1e-300)

    def binder(self, sums: Floats, count: Floats) -> Floats:
        mean = self.mean(sums, count)
        second, third, fourth = _central(sums, count)
        fourth_power = mean**4 + 6 * mean**2 * second + 4 * mean * third + fourth
        return 1 - fourth_power / np.maximum(3 * (mean**2 + second) ** 2, 1e-60)  # some channels hold only rounding


def _central(sums: Floats, count: Floats) -> tuple[Floats, Floats, Floats]:
    m1, m2, m3, m4 = np.moveaxis(sums, -1, 0) / count[..., None]
    return (np.maximum(m2 - m1**2, 0), m3 - 3 * m1 * m2 + 2 * m1**3, m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4)
