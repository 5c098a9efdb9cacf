"""The picture of a network, where r alone cannot tell order from disorder: a twisted ring has r = 0."""

import math
from dataclasses import replace

import numpy as np

from kscore.dynamics.fields.network.part import network_of
from kscore.live.picture import Clip, Picture
from kscore.live.stages import Destination, Glimpse, Moment, Stage, StageTracker
from kscore.networks import Graph, graph_of
from kscore.simulation.integrator import Integrator
from kscore.support import Floats

SMOOTHING = 0.85  # the weight of the past in r and in the alignment, sample by sample
IN_STEP = 0.9  # r from which the nodes count as one
LOCAL = 0.35  # how much more alike neighbours have to be than any two nodes
OPPOSED = 0.2
LEAVING = 0.8  # a stage ends only at this share of the level at which it began, so that the words do not flicker


class Alignment:
    """The mean cosine of the phase difference across an edge. Weights count by size.

    It is 1 where neighbours agree, 0 by chance, and r² if neighbours are no more alike than any two nodes.
    """

    def __init__(self, graph: Graph) -> None:
        self._weights = abs(graph.matrix)
        self._loops = self._weights.diagonal().sum()
        self._edges = self._weights.sum() - self._loops

    def at(self, phases: Floats) -> float:
        points = np.c_[np.cos(phases), np.sin(phases)]
        return float(((points * (self._weights @ points)).sum() - self._loops) / self._edges)


def stage_of(r: float, aligned: float, N: int, before: Stage | None) -> Stage:
    def reaches(value: float, level: float, stage: Stage) -> bool:
        return value > level * (LEAVING if stage == before else 1)

    if r > IN_STEP - (0.02 if before == Stage.IN_STEP else 0):
        return Stage.IN_STEP
    if reaches(aligned - r**2, LOCAL, Stage.LOCAL):
        return Stage.LOCAL
    if reaches(r, min(max(3.5 / math.sqrt(N), 0.2), 0.8), Stage.PARTLY):
        return Stage.PARTLY
    return Stage.OPPOSED if reaches(-aligned, OPPOSED, Stage.OPPOSED) else Stage.SCATTERED


class NetworkTracker:
    """Names the kind of order. `by_r` still tells whether r has reached its mean, which ζ needs."""

    def __init__(self, graph: Graph, by_r: StageTracker) -> None:
        self._alignment = Alignment(graph)
        self._N = graph.N
        self._by_r = by_r
        self._order: Floats | None = None  # r and the alignment, smoothed
        self._stage: Stage | None = None

    @property
    def clustered(self) -> bool:
        return self._by_r.clustered

    def follow(self, now: Glimpse, samples: int, destination: Destination) -> Moment:
        order = np.array([abs(now.Z), self._alignment.at(math.tau * now.turns)])
        self._order = order if self._order is None else order + (self._order - order) * SMOOTHING**samples
        self._stage = stage_of(self._order[0], self._order[1], self._N, self._stage)
        by_r = self._by_r.follow(now, samples, destination)
        # No prediction stands in for a network's mean, so there is none before the first estimate.
        has_zeta = by_r.has_zeta and destination.mean_field is not None
        return Moment(self._stage, by_r.is_steady, has_zeta, self._stage in (Stage.IN_STEP, Stage.PARTLY))


class NetworkPicture(Picture):
    """Its clips have every node, in the graph's order, and mark none as locked."""

    def _choose_dots(self, spread_out: np.ndarray) -> np.ndarray:
        return np.arange(self.integrator.N)

    def _tracker_of_field(self, by_r: StageTracker) -> StageTracker:
        return NetworkTracker(graph_of(network_of(self.integrator.model)), by_r)

    def clip(self, frames: int, samples_per_frame: int, destination: Destination) -> Clip:
        clip = super().clip(frames, samples_per_frame, destination)
        return replace(clip, locked=clip.locked[:, :0])


def picture_of(integrator: Integrator, before: Picture | None = None) -> Picture:
    return (NetworkPicture if integrator.model.network else Picture)(integrator, before)
