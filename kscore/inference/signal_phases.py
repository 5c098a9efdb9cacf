"""Phases from signals, by fitting a wave in a sliding window two periods long."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from kscore.errors import InputError
from kscore.inference.doubts import common_jump, phases_for_signals, sharp_wave
from kscore.inference.kernels import angles, slide, unwrap
from kscore.inference.passes import through_window
from kscore.inference.phase_source import PhaseSource, undetermined
from kscore.inference.rhythm import baseline_fit, find_rhythm, without_settling, without_trend
from kscore.recording import Recording
from kscore.recording.kinds import circle_of
from kscore.support import Floats, Mask
from kscore.support.wording import listed

ROWS_IN_A_CYCLE = 10  # finer samples are averaged in blocks, down to between this and twice this
# A signal has lost its rhythm if its amplitude is below this share of its usual one for this share of the time.
COLLAPSE = 0.3
LONGEST_COLLAPSE = 0.01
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
            period, is_rhythmic = find_rhythm(signals)
        except InputError as error:
            raise InputError(" ".join([str(error), *advice])) from None
        # Wrapped phases have a rhythm too. Values that have one without wrapping are signals on a steep baseline.
        self.doubts = advice if circle_of(recording.values, "signals") else []
        self.recording = _only(recording, is_rhythmic)
        signals = without_settling(signals[:, is_rhythmic], period)
        self.doubts += common_jump(recording, signals, period)
        block = max(1, int(period / ROWS_IN_A_CYCLE))
        signals = _block_means(signals, block)
        period = period / block
        self.edge = round(period) - 1
        self.stride = round(period / 2)
        self._rate = math.tau / period
        self._baseline = baseline_fit(len(signals), period)
        self._window = _window_fit(self.edge, self._rate)
        inner = slice(self.edge, -self.edge)
        self.times = _block_means(recording.times, block)[inner]
        real, imag, baselines = (slide(signals, weights) for weights in self._window)
        self.phases = unwrap(angles(real, imag), self._rate)
        amplitudes = np.hypot(real, imag) + 1e-9
        envelopes = _envelopes(amplitudes, self.edge)
        self.shown = (signals[inner] - baselines) / envelopes[inner]
        self.doubts += sharp_wave(self.shown, self.phases, period * block)

        # The amplitude's scatter shows how large each channel's measurement error is beside the others'.
        roughness = (np.std(amplitudes - envelopes[inner], axis=0) + 1e-12) / envelopes
        roughness /= np.median(roughness)
        keeps_rhythm = np.mean(amplitudes < COLLAPSE * envelopes[inner], axis=0) < LONGEST_COLLAPSE
        if keeps_rhythm.sum() < max(2, keeps_rhythm.size / 2):
            cause = "most signals lose their rhythm at times, or it drowns in their noise or their baseline's drift."
            raise undetermined(cause, "Try a shorter window.", *self.doubts)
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


def _window_fit(edge: int, rate: float) -> Floats:
    """The weights that give A cos θ, A sin θ and the baseline at the window's middle, by tapered least squares."""
    places = np.arange(-edge, edge + 1)
    turned = rate * places
    taper = np.cos(math.pi / 2 * places / (edge + 1))
    waves = [np.cos(turned), -np.sin(turned), np.ones(places.size), turned, np.cos(2 * turned), np.sin(2 * turned)]
    return np.ascontiguousarray((np.linalg.pinv(np.transpose(waves * taper)) * taper)[:3])


def _block_means(values: Floats, block: int) -> Floats:
    rows = len(values) // block
    return np.ascontiguousarray(values[: rows * block].reshape(rows, block, *values.shape[1:]).mean(axis=1))


def _envelopes(amplitudes: Floats, edge: int) -> Floats:
    """An exponential through each signal's amplitudes, continued over the rows that the window loses."""
    slopes, levels = np.polyfit(np.arange(len(amplitudes)), np.log(amplitudes), 1)
    return np.exp(levels + slopes * np.arange(-edge, len(amplitudes) + edge)[:, None])


def _only(recording: Recording, kept: Mask) -> Recording:
    if kept.all():
        return recording
    names = np.array(recording.names, dtype=object)
    lost = listed(list(names[~kept]))
    repairs = (*recording.repairs, f"Left out, since they show no rhythm near the common period: {lost}.")
    return replace(recording, values=recording.values[:, kept], names=tuple(names[kept]), repairs=repairs)
