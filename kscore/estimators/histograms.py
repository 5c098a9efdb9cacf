"""Histograms whose range grows with the data."""

import math

import numpy as np
from numba import njit

from kscore.support import Floats, compiled

BINS = 256
FIRST_WIDTH = 2.0**-60


@compiled()
def _count(counts: Floats, widths: Floats, samples: Floats, origin: Floats) -> None:
    for row in range(samples.shape[0]):
        for channel in range(origin.size):
            offset = samples[row, channel] - origin[channel]
            if not math.isfinite(offset):
                continue
            while abs(offset) >= widths[channel] * (BINS // 2):
                _merge_bins(counts[channel])
                widths[channel] *= 2
            counts[channel, math.floor(offset / widths[channel]) + BINS // 2] += 1


@njit
def _merge_bins(counts: Floats) -> None:
    """In pairs, from the middle outwards, so that no bin is written before it has been read."""
    middle = BINS // 2
    for step in range(middle):
        kept = 2 * step < middle
        counts[middle + step] = counts[middle + 2 * step] + counts[middle + 2 * step + 1] if kept else 0
        counts[middle - 1 - step] = counts[middle - 2 - 2 * step] + counts[middle - 1 - 2 * step] if kept else 0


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
        _count(self.counts, self.widths, samples, self.origin)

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
