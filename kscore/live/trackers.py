"""The stages that r alone cannot tell: those under a drive, and those of several populations."""

import math
from dataclasses import dataclass

import numpy as np

from kscore.dynamics import groups_of, reference_of
from kscore.live.stages import DWELL, Destination, Glimpse, Moment, Stage, StageTracker
from kscore.model import Model
from kscore.support import Floats

SMOOTHING = 0.98  # the weight of the past in each population's r, sample by sample. A chimera breathes
IN_STEP = 0.8  # r
SMALLEST_GAP = 0.1  # between the r of two populations
LEAVING = 0.6  # a chimera ends only at this share of that gap, so that the words do not flicker


@dataclass
class DriveTracker:
    inner: StageTracker
    N: int
    dwelt: int = 0

    @property
    def clustered(self) -> bool:
        return self.inner.clustered

    def follow(self, now: Glimpse, samples: int, destination: Destination) -> Moment:
        self.inner.follow(now, samples, destination)
        stage = self._stage(now.Z, samples, destination)
        is_steady = stage in (Stage.ENTRAINED, Stage.UNMOVED)
        return Moment(stage, is_steady, is_steady, False)

    def _stage(self, Z: complex, samples: int, destination: Destination) -> Stage:
        chance = 1 / math.sqrt(self.N)
        if destination.entrained is None or destination.mean_field is None:
            return Stage.DRIVEN
        if not destination.entrained:
            return Stage.BEATING if destination.mean_r > 3 * chance else Stage.UNMOVED
        band = max(2.5 * destination.scatter, 0.02)
        is_near = abs(Z - destination.mean_field) < band * (2 if self.dwelt >= DWELL else 1)
        self.dwelt = self.dwelt + samples if is_near else 0
        return Stage.ENTRAINED if self.dwelt >= DWELL else Stage.CATCHING_UP


@dataclass
class PopulationTracker:
    """Only populations that are alike make a chimera by differing."""

    inner: StageTracker
    N: int
    are_alike: bool
    each_r: Floats | None = None
    is_chimera: bool = False

    @property
    def clustered(self) -> bool:
        return self.inner.clustered

    def follow(self, now: Glimpse, samples: int, destination: Destination) -> Moment:
        moment = self.inner.follow(now, samples, destination)
        present = np.array(now.each_r)
        self.each_r = present if self.each_r is None else present + (self.each_r - present) * SMOOTHING**samples
        low, high = np.sort(self.each_r)[[0, -1]]
        chance = 1 / math.sqrt(self.N / present.size)
        gap = max(SMALLEST_GAP, chance) * (LEAVING if self.is_chimera else 1)
        self.is_chimera = self.are_alike and high > IN_STEP and min(high - low, destination.gap) > gap
        if self.is_chimera:
            return moment._replace(stage=Stage.CHIMERA, has_angle=True)
        are_apart = low > max(3 * chance, 0.3) and abs(now.Z) < 0.5 * present.min() and not destination.swinging
        return moment._replace(stage=Stage.APART) if are_apart else moment


def tracker_around(inner: StageTracker, model: Model, N: int) -> StageTracker:
    if reference_of(model):
        return DriveTracker(inner, N)
    groups = groups_of(model)
    return PopulationTracker(inner, N, len(groups.alike()) == 1) if len(groups.names) > 1 else inner
