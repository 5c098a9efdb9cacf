"""The picture of a network, where r alone cannot tell order from disorder: a twisted ring has r = 0."""

import math
from dataclasses import replace

import numpy as np

from kscore.live.picture import Clip, Picture
from kscore.live.stages import Destination, Stage
from kscore.networks import Graph, graph_of
from kscore.simulation.integrator import Integrator
from kscore.support import Complexes, Floats

SMOOTHING = 0.85  # the weight of the past in r and in the alignment, sample by sample
IN_STEP = 0.9  # r from which the nodes count as one
LOCAL = 0.35  # how much more alike neighbours have to be than any two nodes
OPPOSED = 0.2
LEAVING = 0.8  # a stage ends only at this share of the level at which it began, so that the words do not flicker


def alignment(graph: Graph, z: Complexes) -> Floats:
    """The mean cosine of the phase difference across an edge, for each column of e^{iψ}. Weights count by size.

    It is 1 where neighbours agree, 0 by chance, and r² if neighbours are no more alike than any two nodes.
    """
    weights = abs(graph.matrix)
    loops = weights.diagonal().sum()
    return ((z.conj() * (weights @ z)).real.sum(axis=0) - loops) / (weights.sum() - loops)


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


class NetworkPicture(Picture):
    """Its clips have every node, in the graph's order, and mark none as locked."""

    def __init__(self, integrator: Integrator, before: Picture | None = None) -> None:
        super().__init__(integrator, before)
        assert integrator.model.network is not None
        self._graph, self._dots = graph_of(integrator.model.network), np.arange(integrator.N)
        self._order: Floats | None = None  # r and the alignment, smoothed
        self._told: Stage | None = None
        self._angle = float(np.angle(integrator.stepper.field()))

    def clip(self, frames: int, samples_per_frame: int, destination: Destination) -> Clip:
        spin, clip = self.spin, super().clip(frames, samples_per_frame, destination)
        z = np.exp(1j * math.tau / 2**16 * clip.phases.T)
        Z, moments = z.mean(axis=0), clip.frames
        past = SMOOTHING ** (samples_per_frame * self.integrator.coarseness)
        for frame, now in enumerate(np.c_[np.abs(Z), alignment(self._graph, z)]):
            self._order = now if self._order is None else now + (self._order - now) * past
            self._told = stage_of(self._order[0], self._order[1], self.integrator.N, self._told)
            angle = float(np.angle(Z[frame]))
            if self._told in (Stage.IN_STEP, Stage.PARTLY):  # otherwise the angle of Z is chance
                spin = (spin + (angle - self._angle) / math.tau) % 1
            self._angle, moments[frame, 2:] = angle, (spin, self._told)
        self.spin = spin
        return replace(clip, stages={Stage(int(stage)) for stage in moments[:, 3]}, locked=clip.locked[:, :0])


def picture_of(integrator: Integrator, before: Picture | None = None) -> Picture:
    return (NetworkPicture if integrator.model.network else Picture)(integrator, before)
