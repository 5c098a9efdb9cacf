"""The slow clock: a copy of the simulation, cut into short clips for the browser to play."""

import math
from dataclasses import dataclass

import numpy as np

from kscore.arrays import Complexes
from kscore.estimators.cluster import NO_CLUSTER, find_locked
from kscore.estimators.observer import IMAG, REAL, TURN, Observer
from kscore.facade import core_of
from kscore.measurement.estimate import Estimate
from kscore.simulation.integrator import Integrator

MOST_DOTS = 500
RECENT_SAMPLES = 200


@dataclass(frozen=True)
class Clip:
    """Angles are in the frame of the centre of g, and dots are in order of frequency.

    samples   float32 (sample, 3): r, Re ζ and Im ζ. The last one is at `end`, the others `interval` apart.
    frames    float32 (frame, 3): Re Z, Im Z, and the turns that the cluster has made, modulo 1.
    phases    uint16 (frame, dot): fractions of a turn.
    """

    end: float
    interval: float
    locked_dots: tuple[int, int]
    mean: complex  # of √N·Z_mod, as taken off ζ
    samples: np.ndarray
    frames: np.ndarray
    phases: np.ndarray


class Picture:
    def __init__(self, integrator: Integrator, spin: float = 0.0) -> None:
        self.integrator, self.spin = integrator, spin
        self._dots = np.linspace(0, integrator.N - 1, min(integrator.N, MOST_DOTS)).round().astype(int)
        self._recent: Complexes = np.zeros((0, 2), complex)
        self._observer = Observer()
        self._locked: tuple[int, int] | None = None

    def clip(
        self, frames: int, samples_per_frame: int, locked: tuple[int, int] | None, estimate: Estimate | None
    ) -> Clip:
        """Until the measurement has a locked set and a mean, the picture's own recent past stands in."""
        integrator = self.integrator
        locked = self._guess_locked() if locked is None else locked
        if locked != self._locked:
            self._locked = locked
            self._observer.begin(integrator.field(locked))
        pieces, phases = [], np.empty((frames, self._dots.size), np.uint16)
        for frame in range(frames):
            pieces.append(integrator.next_samples(samples_per_frame, locked))
            phases[frame] = (integrator.turns[self._dots] * 2**16).astype(np.int32) & 0xFFFF
        fields = np.concatenate(pieces)
        signals = self._observer.signals(fields, locked != NO_CLUSTER)
        modified = signals[:, REAL] + 1j * signals[:, IMAG]
        self._recent = np.concatenate([self._recent, np.stack([fields[:, 0], modified], 1)])[-RECENT_SAMPLES:]

        if estimate is not None:
            mean = complex(*core_of(estimate).means[0][[REAL, IMAG]])
        else:
            mean = self._recent[:, 1].mean() if locked != NO_CLUSTER else 0j
        zeta = math.sqrt(integrator.N) * (modified - mean)
        spins = self.spin + np.cumsum(signals[:, TURN]) / math.tau * (locked != NO_CLUSTER)
        self.spin = spins[-1] % 1
        at_frames = np.stack([fields[:, 0].real, fields[:, 0].imag, spins % 1], 1)[
            samples_per_frame - 1 :: samples_per_frame
        ]
        first, stop = np.searchsorted(self._dots, locked).tolist()
        samples = np.stack([np.abs(modified), zeta.real, zeta.imag], 1).astype(np.float32)
        return Clip(
            integrator.time,
            integrator.sample_interval,
            (first, stop),
            math.sqrt(integrator.N) * mean,
            samples,
            at_frames.astype(np.float32),
            phases,
        )

    def _guess_locked(self) -> tuple[int, int]:
        Z, integrator = self._recent[-RECENT_SAMPLES // 2 :, 0], self.integrator
        if Z.size < 4 or np.abs(Z).mean() < 3 / math.sqrt(integrator.N):
            return NO_CLUSTER
        Omega = integrator.frame + np.angle(Z[1:] * Z[:-1].conj()).mean() / integrator.sample_interval
        return find_locked(integrator.sorted_frequencies, integrator.model.K, np.abs(Z).mean(), np.abs(Z).var(), Omega)
