"""A whole record at a resolution that halves as it grows, and the diffusion seen in it."""

import math

import numpy as np

from kscore.support import Floats

POINTS = 2048
SEGMENTS = 64
WALK_VARIANCE = 16 / 3  # of the slope over D², where the record is one lag long


class ThinnedSeries:
    def __init__(self, channels: int) -> None:
        self.kept = np.zeros((POINTS, channels))
        self.counter = np.zeros(1, np.int64)

    @property
    def stride(self) -> int:
        return 1 << (max(int(self.counter[0]) - 1, 0) // POINTS).bit_length()

    @property
    def points(self) -> Floats:
        """Every `stride`-th sample, from the first."""
        return self.kept[: -(-int(self.counter[0]) // self.stride)]

    def add(self, samples: Floats) -> None:
        seen = int(self.counter[0])
        old = self.points
        old_stride = self.stride
        self.counter += len(samples)
        stride = self.stride
        if stride > old_stride:
            old = old[:: stride // old_stride].copy()
            self.kept[:] = 0
            self.kept[: len(old)] = old
        new = samples[-seen % stride :: stride]
        self.kept[len(old) : len(old) + len(new)] = new

    def arrays(self) -> dict[str, np.ndarray]:
        return {"kept": self.kept, "count": self.counter}


def diffusion_coefficient(path: Floats, interval: float, memory: float = math.inf) -> tuple[float, float]:
    """D in ⟨Δφ²⟩ = 2Dt + const for a path with its drift taken out, and one standard error.

    The slope between two lags, 1/64 and 1/32 of the record, leaves out any bounded jitter. Where the
    path is known to forget within the time `memory`, shorter lags will do, and give a smaller error.
    """
    longest = len(path) // SEGMENTS
    lag = math.ceil(min(longest, memory / interval))
    if lag == 0:
        return 0.0, math.inf
    near = path[lag:-lag] - path[: -2 * lag]
    far = path[2 * lag :] - path[: -2 * lag]
    slopes = ((far - far.mean()) ** 2 - (near - near.mean()) ** 2) / (2 * lag * interval)
    # Taking out the path's own drift shortens the steps at these lags by this factor.
    slopes /= 1 - 3 / SEGMENTS * (lag / longest)
    batches = np.array([batch.mean() for batch in np.array_split(slopes, SEGMENTS // 4)])
    D = float(slopes.mean())
    scatter = float(batches.std(ddof=1) / math.sqrt(batches.size))
    # The batches overlap, and few of them often agree by chance. No estimate is better than that of a pure random walk.
    return D, max(scatter, abs(D) * math.sqrt(WALK_VARIANCE * lag / slopes.size))
