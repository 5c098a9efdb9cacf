"""What the picture shows at each moment: no cluster, one on its way, or a steady one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple, Protocol

from kscore.support import Floats, Mask

# Samples for which r has to stay near its mean, so that an overshoot does not pass for arrival.
DWELL = 15


class Stage(IntEnum):
    INCOHERENT = 0
    STEADY = 1
    NOT_YET = 2  # a cluster is to come
    FORMING = 3
    ADJUSTING = 4  # from one cluster to another
    PASSING = 5  # a cluster that will not last
    SWINGING = 6
    LOOSE = 7  # under noise, a cluster that holds nobody for good
    # On a network, these take the place of the others.
    IN_STEP = 8
    PARTLY = 9
    LOCAL = 10  # neighbours agree, and distant nodes do not
    OPPOSED = 11
    SCATTERED = 12
    # With a drive, so do these. For neurons, the fixed angle of the spike stands for the drive.
    DRIVEN = 13  # whether it entrains is not known yet
    CATCHING_UP = 14
    ENTRAINED = 15
    BEATING = 16
    UNMOVED = 17
    # With populations, these come first where they hold.
    CHIMERA = 18
    APART = 19


WITHOUT_CLUSTER = (Stage.INCOHERENT, Stage.NOT_YET)
ON_THE_WAY = (Stage.FORMING, Stage.ADJUSTING, Stage.PASSING)
WITH_LOCKED = set(Stage) - {*WITHOUT_CLUSTER, Stage.SWINGING, Stage.LOOSE, Stage.UNMOVED}


@dataclass(frozen=True, eq=False)
class Destination:
    """Where the trajectory ends up: as measured ahead of the picture or, until then, as predicted."""

    mean_r: float = 0.0
    spread: float = 0.0  # the standard deviation of r
    locked: Mask | None = None  # None without a cluster
    mean_field: complex | None = None  # of Z_mod
    swinging: bool = False
    loose: bool = False
    entrained: bool | None = None  # by a drive
    scatter: float = 0.0  # the standard deviation of Z_mod
    gap: float = 0.0  # between the mean r of its populations
    is_known: bool = True


class Moment(NamedTuple):
    stage: Stage
    is_steady: bool  # whether r stays near the mean of a cluster
    has_zeta: bool  # whether Z has a known mean to fluctuate about
    has_angle: bool  # whether the angle of Z is more than chance


class Glimpse(NamedTuple):
    """The picture at one moment."""

    Z: complex  # seen from any drive
    turns: Floats  # of the dots
    each_r: Sequence[float] = ()  # of several populations


class StageTracker(Protocol):
    @property
    def clustered(self) -> bool:
        """Whether r is beyond chance. A picture that goes on with the same phases starts from this."""

    def follow(self, now: Glimpse, samples: int, destination: Destination) -> Moment:
        """The moment `samples` later."""


class ClusterTracker:
    """Goes by r alone. Each threshold is wider on the way out than on the way in, so that the words do not flicker."""

    def __init__(self, N: int, r: float, clustered: bool | None, arrived: bool) -> None:
        self._chance = 1 / math.sqrt(N)
        if clustered is None:
            clustered = r > 3 * self._chance
        self.stage = Stage.ADJUSTING if clustered else Stage.INCOHERENT
        self._dwelt = DWELL if arrived else 0

    @property
    def clustered(self) -> bool:
        return self.stage not in WITHOUT_CLUSTER

    def follow(self, now: Glimpse, samples: int, destination: Destination) -> Moment:
        r = abs(now.Z)
        if destination.swinging:
            self.stage = Stage.SWINGING
        elif destination.loose:
            self.stage = Stage.LOOSE
        elif not destination.is_known:
            self.stage = Stage.ADJUSTING if r > max(3 * self._chance, 0.2) else Stage.INCOHERENT
        elif destination.locked is not None:
            self.stage = self._towards_cluster(r, samples, destination)
        else:
            limit = 2 * self._chance if self.clustered else max(6 * self._chance, 0.3)
            self.stage = Stage.INCOHERENT if r < limit else Stage.PASSING
        steady = self.stage == Stage.STEADY
        return Moment(self.stage, steady, steady or self.stage == Stage.INCOHERENT, steady or self.stage in ON_THE_WAY)

    def _towards_cluster(self, r: float, samples: int, destination: Destination) -> Stage:
        # The floor lets a fully locked population arrive.
        band = min(3 * max(destination.spread, 0.02 * self._chance), 0.35 * destination.mean_r)
        near = abs(r - destination.mean_r) < band * (2 if self.stage == Stage.STEADY else 1)
        self._dwelt = self._dwelt + samples if near else 0
        if self._dwelt >= DWELL:
            return Stage.STEADY
        scattered = not self.clustered
        if r < min(3 * self._chance, 0.6 * destination.mean_r) * (1 if scattered else 0.5):
            return Stage.NOT_YET
        return Stage.FORMING if scattered or self.stage == Stage.FORMING else Stage.ADJUSTING
