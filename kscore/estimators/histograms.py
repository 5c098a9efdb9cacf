"""Histograms whose range grows with the data."""

import math

import numpy as np

from kscore.support import Floats, compiled

BINS = 256
FIRST_WIDTH = 2.0**-60


@compiled()
def _count(counts: Floats, widths: Floats, samples: Floats, origin: Floats, start: int) -> int:
    """Count rows from `start` on. Return the first that does not fit, or the number of rows."""
    for row in range(start, samples.shape[0]):
        for channel in range(origin.size):
            if abs(samples[row, channel] - origin[channel]) >= widths[channel] * (BINS // 2):
                return row
        for channel in range(origin.size):
            place = math.floor((samples[row, channel] - origin[channel]) / widths[channel])
            counts[channel, place + BINS // 2] += 1
    return samples.shape[0]


class Histograms:
    """One for each channel, centred on its first sample. Bins merge in pairs to take in an outlier."""

    def __init__(self, channels: int) -> None:
        self.counts = np.zeros((channels, BINS))
        self.widths = np.full(channels, FIRST_WIDTH)
        self.origin = np.zeros(channels)

    def add(self, samples: Floats) -> None:
        channels = self.origin.size  # any further ones are left out
        if not self.counts[0].any():
            self.origin[:] = samples[0, :channels]
        row = 0
        while (row := _count(self.counts, self.widths, samples, self.origin, row)) < len(samples):
            narrow = np.abs(samples[row, :channels] - self.origin) >= self.widths * (BINS // 2)
            merged = self.counts[narrow, ::2] + self.counts[narrow, 1::2]
            self.counts[narrow] = 0
            self.counts[narrow, BINS // 4 : -BINS // 4] = merged
            self.widths[narrow] *= 2

    def arrays(self) -> dict[str, np.ndarray]:
        return {"counts": self.counts, "widths": self.widths, "origin": self.origin}

    def density(self, channel: int, most_bins: int = 64) -> tuple[Floats, Floats]:
        """Bin edges and the probability density between them, over the occupied range."""
        first, last = np.flatnonzero(self.counts[channel])[[0, -1]]
        group = -(-(last - first + 1) // most_bins)
        counts = np.add.reduceat(self.counts[channel, : last + 1], np.arange(first, last + 1, group))
        places = first - BINS // 2 + group * np.arange(counts.size + 1)
        width = self.widths[channel]
        return self.origin[channel] + width * places, counts / (counts.sum() * group * width)
