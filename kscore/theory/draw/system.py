"""A model with its N frequencies, in units of their width."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kscore.distributions import Measured
from kscore.model import FAINTEST_NOISE
from kscore.support import Floats

MIRROR_TOLERANCE = 1e-3
EVEN = 0.15


@dataclass(frozen=True)
class Draw:
    """The frequencies of a run. Without a cluster, its ζ is taken in a frame that turns at `frame`."""

    values: Measured
    frame: float

    @property
    def N(self) -> int:
        return self.values.frequencies.size

    @property
    def width(self) -> float:
        return self.values.width

    @cached_property
    def omega(self) -> Floats:
        """Ascending, in widths from the frame."""
        return np.sort(self.values.frequencies - self.frame) / self.width

    @cached_property
    def is_evenly_spaced(self) -> bool:
        """Neighbouring gaps between random frequencies differ by half of their sum, in the median."""
        gaps = np.diff(self.omega)
        sums = gaps[1:] + gaps[:-1]
        differences = np.divide(np.abs(np.diff(gaps)), sums, out=np.ones_like(sums), where=sums > 0)
        return differences.size > 0 and bool(np.median(differences) < EVEN)

    @cached_property
    def is_symmetric(self) -> bool:
        return bool(np.ptp(self.omega + self.omega[::-1]) < MIRROR_TOLERANCE)


@dataclass(frozen=True)
class System:
    """Solutions are remembered by this. `interval` is the step between the lags at which R(τ) is tabulated."""

    draw: Draw
    K: float
    lam: float
    noise: float
    interval: float

    @property
    def N(self) -> int:
        return self.draw.N

    @property
    def own_pull(self) -> float:
        """The rate at which a rogue would grow in linear response, by answering its own part of the field."""
        return self.K * math.cos(self.lam) / (2 * self.N)

    @property
    def is_noisy(self) -> bool:
        """Whether the noise is strong enough to be resolved in a cluster."""
        return self.noise > FAINTEST_NOISE * (1 - 1e-9)
