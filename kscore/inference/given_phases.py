"""A recording that holds the phases themselves."""

import math

import numpy as np

from kscore.errors import InputError
from kscore.inference.doubts import signals_for_phases
from kscore.inference.kernels import coupling_terms, unwrap, white_noise
from kscore.inference.phase_source import PhaseSource, persistence, undetermined
from kscore.recording import Recording, apparent_kind
from kscore.support import Floats

FEWEST_ROWS = 20
# So many steps may come so near half a turn from the mean step, before whole turns would be miscounted.
NEARLY_HALF_A_TURN = 2.5
MOST_DOUBTFUL_STEPS = 0.005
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
            raise undetermined(f"it has {rows} samples of each phase, and a fit needs at least {FEWEST_ROWS}.")
        apparent = apparent_kind(recording.values)
        _check_radians(recording.values, apparent)
        self.recording = recording
        self.weights = np.ones(N)
        self.doubts = signals_for_phases(recording.values, apparent)
        self._unwrapped = _followed(recording.values)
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


def _check_radians(values: Floats, apparent: str) -> None:
    if apparent == "degrees":
        raise InputError(
            "These phases look like degrees, and the fit takes radians: multiply them by π/180. If they are radians "
            "that advance by more than π in a sample, subtract their common rotation."
        )
    span = float(np.ptp(values))
    steps = np.diff(values, axis=0)
    jumps = np.mean(abs(steps) > 0.6 * span)
    wraps_at_span = jumps > 0.002 and abs(np.exp(1j * math.tau / span * steps).mean()) > 0.9
    if wraps_at_span and abs(span / math.tau - 1) > 0.15:
        raise InputError(
            f"These phases seem to start again after {span:.2g}, and the fit takes radians: multiply them by "
            f"2π/{span:.2g}."
        )


def _followed(angles: Floats) -> Floats:
    steps = np.diff(angles, axis=0)
    rate = float(np.angle(np.exp(1j * steps).mean()))
    rate += math.tau * round((steps.mean() - rate) / math.tau)  # phases that come unwrapped may move any distance
    phases = unwrap(np.array(angles, dtype=float, order="C"), rate)
    if np.mean(abs(np.diff(phases, axis=0) - rate) > NEARLY_HALF_A_TURN) > MOST_DOUBTFUL_STEPS:
        hint = " If they are in degrees, multiply them by π/180." if np.ptp(angles) > 2 * math.tau else ""
        raise undetermined(f"the phases move too far between samples to be followed, so sample more often.{hint}")
    return phases
