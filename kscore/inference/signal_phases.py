"""Phases from signals, by fitting a wave in a sliding window two periods long."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from kscore.inference.doubts import sharp_wave
from kscore.inference.passes import through_window
from kscore.inference.phase_source import PhaseSource, Undetermined
from kscore.observation.doubts import common_jump, phases_for_signals
from kscore.observation.kernels import angles, slide, unwrap
from kscore.observation.rhythm import CLEAR_CYCLES, baseline_fit, find_rhythm, without_settling, without_trend
from kscore.observation.window import block_means, envelopes_of, keep_their_rhythm, window_fit
from kscore.recording import Recording
from kscore.recording.kinds import circle_of
from kscore.support import Floats, Mask
from kscore.support.wording import listed

ROWS_IN_A_CYCLE = 10  # finer samples are averaged in blocks, down to between this and twice this
# A channel loses weight from this multiple of the median variance of the amplitudes on. The noise D roughens an
# amplitude too, so a lower bound would favour channels that had little of it by chance, and make D too low.
ROUGH = 3.0
ROUGHEST = 4.0  # the simulated measurement error, in multiples of the median one


class SignalPhases(PhaseSource):
    lags = (2, 3)  # at a lag of 1, the wave's own harmonics would disturb the covariance
    least_shift = 0.1
    resolution = "one cycle"

    def __init__(self, recording: Recording) -> None:
        signals = without_trend(recording.values)
        advice = phases_for_signals(recording.values)
        try:
            period, is_rhythmic = _fit_rhythm(signals)
        except Undetermined as error:
            raise Undetermined(error.cause, *advice) from None
        # Wrapped phases have a rhythm too. Values that have one without wrapping are signals on a steep baseline.
        self.doubts = advice if circle_of(recording.values, "signals") else []
        self.recording = _only(recording, is_rhythmic)
        signals = without_settling(signals[:, is_rhythmic], period)
        self.doubts += common_jump(recording, signals, period)
        block = max(1, int(period / ROWS_IN_A_CYCLE))
        signals = block_means(signals, block)
        period = period / block
        self.edge = round(period) - 1
        self.stride = round(period / 2)
        self._rate = math.tau / period
        self._baseline = baseline_fit(len(signals), period)
        self._window = window_fit(self.edge, self._rate)
        inner = slice(self.edge, -self.edge)
        self.times = block_means(recording.times, block)[inner]
        real, imag, baselines = (slide(signals, weights) for weights in self._window)
        self.phases = unwrap(angles(real, imag), self._rate)
        amplitudes = np.hypot(real, imag) + 1e-9
        envelopes = envelopes_of(amplitudes, self.edge)
        self.shown = (signals[inner] - baselines) / envelopes[inner]
        self.doubts += sharp_wave(self.shown, self.phases, period * block)

        self.error_variance = float(np.mean((amplitudes / envelopes[inner] - 1) ** 2))

        # The amplitude's scatter shows how large each channel's measurement error is beside the others'.
        roughness = (np.std(amplitudes - envelopes[inner], axis=0) + 1e-12) / envelopes
        roughness /= np.median(roughness)
        keeps_rhythm = keep_their_rhythm(amplitudes, envelopes[inner])
        if keeps_rhythm.sum() < max(2, keeps_rhythm.size / 2):
            cause = "most signals lose their rhythm at times, or it drowns in their noise or their baseline's drift."
            raise Undetermined(cause, "Try a shorter window.", *self.doubts)
        self.weights = keeps_rhythm / np.maximum(1, np.mean(roughness**2, axis=0) / ROUGH)
        self._noise_levels = np.minimum(roughness, ROUGHEST) / math.sqrt(np.sum(self._window[:2] ** 2) / 2)

    def observe(self, true_phases: Floats, variance: float, seed: int) -> Floats:
        is_whole = len(true_phases) == len(self._noise_levels)  # a run of only the first cycles shows no baseline
        baseline = self._baseline if is_whole else np.zeros((2, len(true_phases), 0))
        size = math.sqrt(variance)
        return through_window(
            true_phases, self._noise_levels, size, baseline, self._window, self._rate, seed, self.ranks
        )

    def carry_over(self, D: float, variance: float) -> float:
        per_D, per_variance = self._overlaps
        return (per_D * D + per_variance * variance) / self.stride

    @cached_property
    def _overlaps(self) -> tuple[float, float]:
        """A found phase is a weighted mean of the true ones in its window, which overlaps the next stride's."""
        turned = self._rate * np.arange(-self.edge, self.edge + 1)
        first = np.pad(self._window[0] * np.cos(turned) - self._window[1] * np.sin(turned), (0, self.stride)) / 2
        second = np.roll(first, self.stride)
        first_kicks, second_kicks = (np.cumsum(weights[::-1]) for weights in (first, second))
        return float(2 * first_kicks @ (second_kicks - first_kicks)), float(first @ second / (first @ first) - 1)


def _fit_rhythm(signals: Floats) -> tuple[float, Mask]:
    """The period in samples, and which signals have it. A fit needs more of both than a description does."""
    rows = len(signals)
    if rows < CLEAR_CYCLES**2:
        raise Undetermined(f"it has {rows} samples, and a fit of signals needs at least 5 cycles of 5 samples each.")
    period, is_rhythmic, _ = find_rhythm(signals, CLEAR_CYCLES)
    if rows < CLEAR_CYCLES * period:
        raise Undetermined(
            f"its strongest rhythm goes through {math.floor(10 * rows / period) / 10:g} cycles, and a fit needs at "
            f"least {CLEAR_CYCLES}. If that is only a drifting baseline, subtract it first."
        )
    if is_rhythmic.sum() < max(2, is_rhythmic.size / 2):
        raise Undetermined(
            f"{is_rhythmic.sum():,} of its {is_rhythmic.size:,} signals share a rhythm, and a fit needs at least half "
            "of them to. Remove the others from the recording."
        )
    if period < CLEAR_CYCLES:
        raise Undetermined(f"it has {period:.2g} samples in a cycle, and a fit needs at least {CLEAR_CYCLES}.")
    return period, is_rhythmic


def _only(recording: Recording, kept: Mask) -> Recording:
    if kept.all():
        return recording
    names = np.array(recording.names, dtype=object)
    lost = listed(list(names[~kept]))
    repairs = (*recording.repairs, f"Left out, since they show no rhythm near the common period: {lost}.")
    return replace(recording, values=recording.values[:, kept], names=tuple(names[kept]), repairs=repairs)
