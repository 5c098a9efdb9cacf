"""The slow clock: a copy of the simulation, cut into short clips for the browser to play."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from kscore.dynamics import groups_of, has_spikes, oscillator_of, pull_of, sampled_groups
from kscore.estimators.cluster import within_reach
from kscore.live.stages import WITH_LOCKED, ClusterTracker, Destination, Glimpse, Moment, Stage, StageTracker
from kscore.live.trackers import tracker_around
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

    A drive takes the cluster's place in `frames`, without its phase.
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
        # Under a drive, new settings begin with phases that count from it. This turns them back to where they were.
        self.offset: float = 0.0 if not before else before.offset
        if integrator.reference and not integrator.time:
            self.offset = self.spin
        ranks = np.linspace(0, integrator.N - 1, min(integrator.N, MOST_DOTS)).round().astype(int)
        dots = integrator.stepper.order()[ranks]
        self._dots = self._choose_dots(dots[np.argsort(integrator.oscillators.ranks[dots])])
        self.populations = groups_of(integrator.model).membership(integrator.N)[self._dots]
        self._groups = sampled_groups(integrator.model)
        self._last = [integrator.stepper.field(), 0j]  # Z and Z_c
        clustered = before.tracker.clustered if before and not integrator.time else None
        by_r = ClusterTracker(integrator.N, abs(self._last[0]), clustered, integrator.time > 0)
        self.tracker: StageTracker = tracker_around(self._tracker_of_field(by_r), integrator.model, integrator.N)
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
            pieces.append(integrator.next_samples(samples_per_frame, destination.locked))
            turns[frame] = integrator.stepper.turns(self._dots)
            moments.append(moment := self._follow(pieces[-1].tolist(), turns[frame], destination))
            tip = self._last[0] * cmath.rect(1, math.tau * self.offset)
            rows[frame] = tip.real, tip.imag, self.spin, moment.stage
            if moment.stage in WITH_LOCKED and moment.is_steady and destination.locked is not None:
                locked[frame] = destination.locked[self._dots]
            elif moment.stage in WITH_LOCKED:
                locked[frame] = self._within_reach(pieces[-2:])
        phases = ((turns + self.offset) * 2**16).astype(np.int32).astype(np.uint16)
        Z, Z_c = np.concatenate(pieces)[:, :2].T
        modified = Z * np.exp(-1j * np.angle(Z_c))
        steady = np.repeat([moment.is_steady for moment in moments], samples_per_frame)
        has_zeta = np.repeat([moment.has_zeta for moment in moments], samples_per_frame)
        mean = self._mean(modified[steady], destination)
        zeta = np.where(has_zeta, root * (modified - mean), complex(math.nan, math.nan))
        samples = np.stack([np.abs(Z), zeta.real, zeta.imag], 1).astype(np.float32)
        seen = {moment.stage for moment in moments}
        return Clip(integrator.time, integrator.sample_interval, root * mean, seen, samples, rows, phases, locked)

    def _choose_dots(self, spread_out: np.ndarray) -> np.ndarray:
        return spread_out

    def _tracker_of_field(self, by_r: StageTracker) -> StageTracker:
        return by_r

    def _follow(self, fields: list[list[complex]], turns: Floats, destination: Destination) -> Moment:
        """Takes rows (Z, Z_c, …). There are too few for NumPy to pay."""
        turned = cluster_turned = 0.0
        for Z, Z_c, *_ in fields:
            turned += cmath.phase(Z * self._last[0].conjugate())
            cluster_turned += cmath.phase(Z_c * self._last[1].conjugate())
            self._last = [Z, Z_c]
        turn = turned / len(fields)
        usual = len(fields) * self.integrator.coarseness  # the same time, in samples at the usual interval
        self._turn = turn if self._turn is None else turn + (self._turn - turn) * SMOOTHING**usual
        reference = self.integrator.reference
        each_r = list(map(abs, fields[-1][2 : 2 + self._groups]))
        moment = self.tracker.follow(Glimpse(Z / Z_c if reference else Z, turns, each_r), usual, destination)
        if reference:
            self.spin = (self.offset + self.integrator.reference_turns) % 1
        elif moment.has_angle:
            self.spin = (self.spin + (cluster_turned if moment.stage == Stage.STEADY else turned) / math.tau) % 1
        return moment

    def _within_reach(self, pieces: list[Complexes]) -> Mask:
        """Of the field that each feels at the end of these samples."""
        integrator = self.integrator
        oscillators = self.integrator.oscillators
        frequencies = oscillators.frequencies[self._dots]
        if has_spikes(integrator.model):
            return oscillator_of(integrator.model).at_rest(integrator.model, frequencies, self._last[0])
        Omega = oscillators.frame + (self._turn or 0) / integrator.sample_interval
        if not self._groups:
            return within_reach(frequencies, pull_of(integrator.model), abs(self._last[0]), Omega)
        H = np.concatenate(pieces)[:, 2 + self._groups : 2 + 2 * self._groups]
        if len(H) > 1:
            rates = np.angle((H[1:] * H[:-1].conj()).sum(axis=0)) / integrator.sample_interval
            Omega = oscillators.frame + rates[self.populations]
        return np.abs(frequencies - Omega) <= np.abs(H[-1])[self.populations]

    def _mean(self, steady: Complexes, destination: Destination) -> complex:
        """Until the measurement has a mean, the picture's own stands in."""
        self._steady_sum += steady.sum()
        self._steady_count += steady.size
        is_at_rest = destination.mean_field is not None and not destination.spread
        if destination.locked is None and not is_at_rest and not self.integrator.reference:
            return 0j
        if destination.mean_field is not None:
            return destination.mean_field
        return self._steady_sum / self._steady_count if self._steady_count else 0j
