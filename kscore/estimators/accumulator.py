"""From samples of Z and Z_c to an Estimate. Where the samples come from makes no difference here."""

import copy
import math
from typing import Any

import numpy as np

from kscore.dynamics import has_spikes, reference_of
from kscore.estimators.averages import Averages, Source
from kscore.estimators.cluster import is_steady, overturns
from kscore.estimators.estimate import Estimate
from kscore.estimators.group_sums import GroupSums
from kscore.estimators.lags import LAGS
from kscore.estimators.locking import Survey, find_locked
from kscore.estimators.moments import Moments
from kscore.estimators.node_sums import NodeSums
from kscore.estimators.observer import TURN, WINDING, Observer, R
from kscore.estimators.statistics import Statistics
from kscore.model import settled_age, time_scale
from kscore.support import Complexes, Mask

FEWEST_SAMPLES = 4
NOISY_MEMORY = 50.0  # time scales, after which a noisy cluster's steps in phase count as independent


class Accumulator:
    """Takes rows (Z, Z_c) that lie `interval` apart, in a frame that rotates at `frame`.

    The first go to the `survey`, which tells who is locked. Those after `begin` go to the `statistics`.
    On a network, whoever makes the samples also adds to `nodes`, which start anew at `begin`. So do the
    `groups`, which take the further columns of each population.
    """

    def __init__(
        self,
        source: Source,
        interval: float,
        frame: float,
        lags: int = LAGS,
        nodes: NodeSums | None = None,
        groups: GroupSums | None = None,
    ) -> None:
        self.source = source
        self._interval = interval
        self._frame = frame
        self._lags = lags
        self.locked: Mask | None = None
        self.nodes = nodes
        self.groups = groups
        self._is_pinned = reference_of(source.model) is not None  # Z_c then stands for the reference
        # Under noise a small Z_c slips whole turns against Z, and a cluster may hold nobody for good.
        self.observer = Observer(follows_Z=source.model.noise > 0 or self._is_pinned)
        self.survey = Moments(WINDING)
        self.statistics = Statistics(lags)

    def add_to_survey(self, samples: Complexes) -> None:
        if len(samples):
            self.survey.add(self.observer.signals(samples, False))
            if self.groups:
                self.groups.add(samples)

    def surveyed_locked(self) -> Mask:
        means, variances = self.survey.values()
        Omega = self._frame + means[TURN] / self._interval
        survey = Survey(means[R], variances[R], Omega, self._frame, self.nodes, self.groups)
        return find_locked(self.source.model, self.source.frequencies, survey)

    def begin(self, locked: Mask, Z: complex, Z_c: complex) -> None:
        """Start the statistics, from a moment with these fields."""
        self.locked = locked
        self.statistics = Statistics(self._lags)
        for sums in self.nodes, self.groups:
            if sums:
                sums.clear()
        self.observer.begin(Z if self.observer.follows_Z or not locked.any() else Z_c)

    def add(self, samples: Complexes) -> None:
        if len(samples):
            self.statistics.add(self.observer.signals(samples, self._is_pinned or bool(np.any(self.locked))))
            if self.groups:
                self.groups.add(samples)

    def take_as_survey(self, later: Moments) -> None:
        """The later half of the statistics takes the survey's place."""
        self.survey = later
        if self.groups:
            self.groups.moments = self.groups.moments.later_half()

    def overturning_survey(self) -> Moments | None:
        """The later half of the statistics, if it contradicts the survey's verdict on the cluster."""
        assert self.locked is not None
        later = self.statistics.moments.later_half()
        (surveyed_r, surveyed_variance) = self.survey.values()[:, R]
        (mean_r, variance) = later.values()[:, R]
        is_held = self.locked.any() and not has_spikes(self.source.model)  # resting neurons need no steady r
        clustered = is_held or (self.observer.follows_Z and is_steady(surveyed_r, surveyed_variance))
        return later if overturns(bool(clustered), surveyed_r, mean_r, variance, self.locked.size) else None

    def estimate(self, transient: float, is_last: bool = False) -> Estimate:
        """`transient` is the age at which the statistics began. If no more samples will come, nothing is copied."""
        model = self.source.model
        sampling = self.source.sampling
        locked = self.locked
        interval = self._interval
        assert locked is not None
        ageing = sampling == "equiprobable" and transient + interval < settled_age(model, locked.size)
        memory = max(NOISY_MEMORY * time_scale(model), 3 / model.noise) if model.noise else math.inf
        sums = self.statistics, self.nodes, self.groups
        statistics, nodes, groups = sums if is_last else copy.deepcopy(sums)
        follows_Z = self.observer.follows_Z
        averages = Averages(
            self.source, statistics, interval, self._frame, locked, ageing, memory, follows_Z, nodes, groups
        )
        return Estimate(model, locked.size, sampling, transient, int((~averages.members).sum()), averages)

    def arrays(self) -> dict[str, np.ndarray]:
        """The estimators' whole state, as the live arrays: writing into them restores it."""
        parts: dict[str, Any] = {"observer": self.observer, "survey": self.survey, "statistics": self.statistics}
        parts |= {name: sums for name, sums in (("nodes", self.nodes), ("groups", self.groups)) if sums}
        return {f"{name}.{key}": array for name, part in parts.items() for key, array in part.arrays().items()}
