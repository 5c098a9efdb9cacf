"""Sums kept block by block, and the error bars that follow from their scatter.

Block edges depend only on the number of samples seen, and every sum runs in sample order. So no
result depends on how the samples were handed over.
"""

from collections.abc import Callable, Iterator

import numpy as np

from kscore.support import Floats

BLOCKS = 40
EDGES = np.arange(BLOCKS + 1)
FIRST_LENGTH = 16
FEWEST_BLOCKS = 10
LARGEST_CORRELATION = 0.9
TREND_TERMS = 4
MEMORIES_PER_BLOCK = 10

# Takes sums and sample counts with any leading axes, and gives a value for each.
Statistic = Callable[[Floats, Floats], np.ndarray]


class Blocks:
    """Between 20 and 40 blocks: when all are full, neighbours merge and the length doubles."""

    def __init__(self, *shape: int) -> None:
        self.sums = np.zeros((BLOCKS, *shape))
        self.counter = np.zeros(1, np.int64)

    @property
    def count(self) -> int:
        return int(self.counter[0])

    @property
    def length(self) -> int:
        return FIRST_LENGTH << (self.count // (BLOCKS * FIRST_LENGTH)).bit_length()

    def spans(self, size: int) -> Iterator[tuple[slice, np.ndarray]]:
        """For `size` new samples, yield each stretch between two merges, and where in it each block's share begins."""
        start = 0
        while start < size:
            length = self.length
            stop = min(size, start + BLOCKS * length - self.count)
            yield slice(start, stop), np.minimum(np.maximum(length * EDGES - self.count, 0), stop - start)
            self.counter += stop - start
            start = stop
            if self.length > length:
                for block in range(BLOCKS // 2):  # in place, since fresh memory costs more than the sums
                    np.add(self.sums[2 * block], self.sums[2 * block + 1], out=self.sums[block])
                self.sums[BLOCKS // 2 :] = 0

    def value(self, statistic: Statistic) -> np.ndarray:
        return statistic(self.sums.sum(axis=0), np.array(float(self.count)))

    def error(self, statistic: Statistic, drifting: bool = False, memory: float = np.inf) -> np.ndarray:
        """One standard error, by leaving out a block at a time. Infinite while there are too few.

        For a complex statistic, the real and imaginary parts hold the errors of those parts.
        Where the statistic is `drifting`, a smooth trend belongs to the average, and is no error of it.
        `memory` is the number of samples after which the signal is known to have forgotten itself.
        """
        complete = self.count // self.length
        if complete < FEWEST_BLOCKS:
            value = self.value(statistic)
            return np.full_like(value, complex(np.inf, np.inf) if np.iscomplexobj(value) else np.inf)
        others = self.sums.sum(axis=0) - self.sums[:complete]
        replicas = statistic(others, np.full(complete, float(self.count - self.length)))
        independent = drifting and self.length >= MEMORIES_PER_BLOCK * memory
        error = _scatter(replicas.real, drifting, independent)
        if np.iscomplexobj(replicas):
            error = error + 1j * _scatter(replicas.imag, drifting, independent)
        return error * (self.count - self.length) / np.sqrt(self.count * self.length)


def _scatter(replicas: Floats, drifting: bool, independent: bool) -> Floats:
    """The standard deviation over blocks, widened where neighbouring blocks are still correlated."""
    size = len(replicas)
    fitted = TREND_TERMS if drifting else 1
    deviations = replicas - replicas.mean(axis=0)
    if drifting:  # fastest at the start, hence the root
        trends = np.linalg.qr(np.vander(np.sqrt(np.arange(size) + 0.5), fitted))[0]
        deviations -= np.tensordot(trends @ trends.T, deviations, axes=1)
    squares = (deviations**2).sum(axis=0)
    if independent:
        # Echoes bring ups and downs that every seed has alike. Differences miss the slow ones, and inflate the quick.
        return np.sqrt(np.minimum(squares / (size - fitted), (np.diff(deviations, axis=0) ** 2).mean(axis=0) / 2))
    neighbours = (deviations[1:] * deviations[:-1]).sum(axis=0)
    correlation = np.clip(neighbours / np.maximum(squares, 1e-300) + fitted / size, 0, LARGEST_CORRELATION)
    return np.sqrt(squares / (size - fitted) * (1 + correlation) / (1 - correlation))
