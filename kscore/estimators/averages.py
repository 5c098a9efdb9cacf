"""The estimators behind an Estimate, and the oscillators that they have seen."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kscore.dynamics import has_band
from kscore.estimators import group_sums
from kscore.estimators.blocks import Blocks, Statistic
from kscore.estimators.group_sums import GroupSums
from kscore.estimators.node_sums import NodeSums
from kscore.estimators.observer import IMAG, REAL, TURN, WINDING, R
from kscore.estimators.statistics import Statistics
from kscore.estimators.thinned import diffusion_coefficient
from kscore.model import Model
from kscore.support import Floats, Mask

OBSERVED = "observed"  # in place of a sampling, for oscillators whose model is unknown


class Source(NamedTuple):
    """The oscillators from which samples come."""

    model: Model
    frequencies: Floats
    sampling: str
    start: str = "random"


@dataclass(frozen=True, eq=False)
class Averages:
    """The estimators behind an Estimate. A moment is its values and their errors, by the observer's channels."""

    source: Source
    statistics: Statistics
    interval: float
    frame: float
    locked: Mask
    ageing: bool
    memory: float
    follows_Z: bool  # whether the turns counted are those of Z, so that a cluster need hold nobody
    nodes: NodeSums | None = None
    groups: GroupSums | None = None
    pairs: Floats | None = None  # the phase locking

    @cached_property
    def means(self) -> tuple[Floats, Floats]:
        return self.moment(self.statistics.moments.mean)

    @cached_property
    def variances(self) -> tuple[Floats, Floats]:
        return self.moment(self.statistics.moments.variance)

    @cached_property
    def members(self) -> Mask:
        """Those that are reported as locked. Without noise, a node that its field could hold may still slip."""
        if self.groups and self.nodes is None and not self.locked.any():  # clusters whose sum is not steady
            return self.groups.locked(self.source.frequencies)
        if self.nodes is None or self.follows_Z or not self.locked.any():
            return self.locked
        turn = self.statistics.moments.blocks.value(self.statistics.moments.mean)[TURN]
        return self.nodes.keep_pace_with(turn / self.interval)

    @cached_property
    def variance_of_r(self) -> float:
        """Without its error, which costs far more."""
        return float(self.statistics.moments.blocks.value(self.statistics.moments.variance)[R])

    @cached_property
    def phase_paths(self) -> tuple[Floats, Floats, Floats]:
        """Times since measuring began, arg Z in the uniformly rotating frame, and arg Z_mod."""
        trace = self.statistics.trace
        samples = trace.stride * np.arange(len(trace.points), dtype=float)
        modified = np.arctan2(trace.points[:, IMAG], trace.points[:, REAL])
        wander = trace.points[:, WINDING] - self.means[0][TURN] * samples
        if not self.locked.any():
            modified = np.zeros_like(modified)
        beside_winding = 0 if self.follows_Z else modified
        return samples * self.interval, wander - wander[0] + beside_winding, modified

    @cached_property
    def diffusion(self) -> tuple[float, float]:
        return diffusion_coefficient(self.phase_paths[1], self.statistics.trace.stride * self.interval, self.memory)

    @cached_property
    def mirror_scatter(self) -> float:
        """How var r differs between seeds while oscillators at ±ω pair up as mirror images. No time average shows it.

        The power of ζ is the same for all seeds, but each pair that is not yet a mirror image puts a random part of
        its own into Im ζ. The number of those pairs follows from the share of Im ζ.
        """
        model = self.source.model
        frequencies = self.source.frequencies
        rogues = int((~self.locked).sum())
        if not self.ageing or self.follows_Z or abs(model.lam) > 1e-12 or not 0 < rogues < frequencies.size:
            return 0.0
        if not has_band(model) or np.ptp(frequencies + frequencies[::-1]) > 1e-6 * np.ptp(frequencies):
            return 0.0
        real, imag = self.variances[0][[REAL, IMAG]]
        return math.sqrt(imag * (real + imag) / rogues)

    @cached_property
    def mean_field(self) -> complex:
        """Of Z_mod."""
        return complex(*self.means[0][[REAL, IMAG]])

    @cached_property
    def turning(self) -> float:
        """The mean rate of the cluster's phase, in the laboratory frame."""
        return float(self.frame + self.means[0][TURN] / self.interval)

    def population_columns(self) -> dict[str, np.ndarray]:
        assert self.groups is not None
        moments = self.groups.moments
        starts = self.groups.starts
        sizes = np.diff(starts)
        columns: dict[str, np.ndarray] = {"N": sizes}
        for name, statistic, factor in ("mean_r", moments.mean, 1), ("V", moments.variance, sizes):
            columns[name] = factor * moments.blocks.value(statistic)[group_sums.R]
            columns[f"{name}_error"] = factor * self.error(moments.blocks, statistic)[group_sums.R]
        return columns | {"rogues": sizes - np.add.reduceat(self.members.astype(int), starts[:-1])}

    def moment(self, statistic: Statistic) -> tuple[Floats, Floats]:
        blocks = self.statistics.moments.blocks
        return blocks.value(statistic), self.error(blocks, statistic)

    def error(self, blocks: Blocks, statistic: Statistic) -> np.ndarray:
        return blocks.error(statistic, self.ageing, self._correlated_samples)

    @cached_property
    def _correlated_samples(self) -> float:
        return self.statistics.lags.memory
