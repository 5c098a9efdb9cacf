"""A recording that holds the phases themselves."""

import math

import numpy as np

from kscore.inference.kernels import coupling_terms, white_noise
from kscore.inference.phase_source import PhaseSource, Undetermined, persistence
from kscore.observation.angles import MOST_DOUBTFUL_STEPS, check_radians, followed
from kscore.observation.doubts import signals_for_phases
from kscore.recording import Recording, apparent_kind
from kscore.support import Floats

FEWEST_ROWS = 20
# Thinning may cost this much of the coupling term's correlation from row to row, and must leave so many rows.
KEPT_PERSISTENCE = 0.85
FEWEST_THINNED_ROWS = 30


class GivenPhases(PhaseSource):
    stride = 1
    lags = (1,)
    edge = 0
    least_shift = 0.0
    resolution = "one sample"

    def __init__(self, recording: Recording) -> None:
        rows, N = recording.values.shape
        if rows < FEWEST_ROWS:
            raise Undetermined(f"it has {rows} samples of each phase, and a fit needs at least {FEWEST_ROWS}.")
        apparent = apparent_kind(recording.values)
        check_radians(recording.values, apparent)
        self.recording = recording
        self.weights = np.ones(N)
        self.doubts = signals_for_phases(recording.values, apparent)
        self._unwrapped, is_doubtful = followed(recording.values)
        if is_doubtful.mean() > MOST_DOUBTFUL_STEPS:
            hint = " If they are in degrees, multiply them by π/180." if np.ptp(recording.values) > 2 * math.tau else ""
            raise Undetermined(f"the phases move too far between samples to be followed, so sample more often.{hint}")
        every = self._thinning()
        self.times = recording.times[::every]
        self.phases = np.ascontiguousarray(self._unwrapped[::every])

    def observe(self, true_phases: Floats, variance: float, seed: int) -> Floats:
        return true_phases + math.sqrt(variance) * white_noise(len(true_phases), seed, self.ranks)

    def carry_over(self, D: float, variance: float) -> float:
        return -variance

    def all_phases(self) -> tuple[Floats, Floats]:
        return self.recording.times, self._unwrapped

    def _thinning(self) -> int:
        """Over very short intervals, rates hold little but the measurement errors."""
        term = self.centred(coupling_terms(self._unwrapped, 1)[0][0])
        wanted = KEPT_PERSISTENCE * persistence(term, 1)
        every = 1
        while len(term) >= 2 * every * FEWEST_THINNED_ROWS and persistence(term, 2 * every) > wanted > 0:
            every *= 2
        return every
