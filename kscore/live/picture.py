"""The slow clock: a copy of the simulation, cut into short clips for the browser to play."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from kscore.estimators.cluster import within_reach
from kscore.live.stages import ON_THE_WAY, ClusterTracker, Destination, Moment, Stage, StageTracker
from kscore.simulation.integrator import Integrator
from kscore.support import Complexes, Floats, Mask

MOST_DOTS = 500
SMOOTHING = 0.8  # the weight of the past in the cluster's speed, sample by sample


@dataclass(frozen=True)
class Clip:
    """Angles are in the frame of the centre of g, and dots are in order of frequency.

    samples   float32 (sample, 3): r, Re ζ and Im ζ. The last one is at `end`, the others `interval` apart.
              ζ is NaN while r has no steady mean to fluctuate about.
    frames    float32 (frame, 4): Re Z, Im Z, the turns that the cluster has made modulo 1, and the Stage.
    phases    uint16 (frame, dot): fractions of a turn.
    locked    bool (frame, dot).
    """

    end: float
    interval: float
    mean: complex  # of √N·Z_mod, as taken off ζ
    stages: set[Stage]
    samples: np.ndarray
    frames: np.ndarray
    phases: np.ndarray
    locked: np.ndarray


class Picture:
    """`before` is the picture whose oscillators this one goes on with."""

    def __init__(self, integrator: Integrator, before: "Picture | None" = None) -> None:
        self.integrator = integrator
        self.spin: float = before.spin if before else 0.0
        ranks = np.linspace(0, integrator.N - 1, min(integrator.N, MOST_DOTS)).round().astype(int)
        self._dots = integrator.oscillators.by_frequency[ranks]
        self._last = [integrator.stepper.field(), 0j]  # Z and Z_c
        clustered = before.tracker.clustered if before and not integrator.time else None
        self.tracker: StageTracker = ClusterTracker(integrator.N, abs(self._last[0]), clustered, integrator.time > 0)
        self._turn: float | None = None  # of Z in one sample, smoothed
        self._steady_sum = 0j
        self._steady_count = 0

    def clip(self, frames: int, samples_per_frame: int, destination: Destination) -> Clip:
        integrator = self.integrator
        root = math.sqrt(self.integrator.N)
        pieces = []
        moments = []
        rows = np.empty((frames, 4), np.float32)
        turns = np.empty((frames, self._dots.size))
        locked = np.zeros((frames, self._dots.size), bool)
        for frame in range(frames):
            pieces.append(integrator.next_samples(samples_per_frame, destination.locked)[:, :2])
            turns[frame] = integrator.stepper.turns(self._dots)
            moments.append(moment := self._follow(pieces[-1].tolist(), turns[frame], destination))
            rows[frame] = self._last[0].real, self._last[0].imag, self.spin, moment.stage
            if moment.stage in ON_THE_WAY:
                locked[frame] = self._within_reach()
        if destination.locked is not None:
            locked[rows[:, 3] == Stage.STEADY] = destination.locked[self._dots]
        phases = (turns * 2**16).astype(np.int32).astype(np.uint16)
        Z, Z_c = np.concatenate(pieces).T
        modified = Z * np.exp(-1j * np.angle(Z_c))
        steady = np.repeat([moment.is_steady for moment in moments], samples_per_frame)
        has_zeta = np.repeat([moment.has_zeta for moment in moments], samples_per_frame)
        mean = self._mean(modified[steady], destination)
        zeta = np.where(has_zeta, root * (modified - mean), complex(math.nan, math.nan))
        samples = np.stack([np.abs(Z), zeta.real, zeta.imag], 1).astype(np.float32)
        seen = {moment.stage for moment in moments}
        return Clip(integrator.time, integrator.sample_interval, root * mean, seen, samples, rows, phases, locked)

    def _follow(self, fields: list[list[complex]], turns: Floats, destination: Destination) -> Moment:
        """Takes rows (Z, Z_c). There are too few for NumPy to pay."""
        turned = cluster_turned = 0.0
        for Z, Z_c in fields:
            turned += cmath.phase(Z * self._last[0].conjugate())
            cluster_turned += cmath.phase(Z_c * self._last[1].conjugate())
            self._last = [Z, Z_c]
        turn = turned / len(fields)
        usual = len(fields) * self.integrator.coarseness  # the same time, in samples at the usual interval
        self._turn = turn if self._turn is None else turn + (self._turn - turn) * SMOOTHING**usual
        moment = self.tracker.follow(abs(Z), turns, usual, destination)
        if moment.has_angle:
            self.spin = (self.spin + (cluster_turned if moment.stage == Stage.STEADY else turned) / math.tau) % 1
        return moment

    def _within_reach(self) -> Mask:
        integrator = self.integrator
        oscillators = self.integrator.oscillators
        Omega = oscillators.frame + (self._turn or 0) / integrator.sample_interval
        return within_reach(oscillators.frequencies[self._dots], integrator.model.K, abs(self._last[0]), Omega)

    def _mean(self, steady: Complexes, destination: Destination) -> complex:
        """Until the measurement has a mean, the picture's own stands in."""
        self._steady_sum += steady.sum()
        self._steady_count += steady.size
        is_at_rest = destination.mean_field is not None and not destination.spread
        if destination.locked is None and not is_at_rest:
            return 0j
        if destination.mean_field is not None:
            return destination.mean_field
        return self._steady_sum / self._steady_count if self._steady_count else 0j
