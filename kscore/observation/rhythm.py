"""The period that a set of signals have in common, and which of them show it."""

import math
from typing import NamedTuple

import numpy as np
import scipy  # loads each part on first use

from kscore.observation.kernels import slide
from kscore.recording.kinds import SAMPLED_CHANNELS
from kscore.support import Floats, Mask

CLEAR_CYCLES = 5  # and as many samples in each
TREND_CYCLES = 2.5  # anything slower than so many cycles in the recording is taken for a trend
SETTLING_CYCLES = (0.5, 1.0, 2.5)  # time constants, which between them follow any from half a cycle on
BAND = 0.3  # how far a peak reaches, as a share of its frequency
PROMINENCE = 4.0  # of a peak over the spectrum beside it, in power
DRIFT_PROMINENCE = 1.2  # over the slower part of the spectrum, which for a drift is the higher
OWN_SHARE = 0.7
RIVAL_SHARE = 0.1  # of the highest peak's power, which another peak needs to be taken in its place


class Rhythm(NamedTuple):
    period: float  # in samples
    is_rhythmic: Mask
    may_be_drift: bool


def without_trend(signals: Floats) -> Floats:
    """Less each signal's best parabola, and scaled to a variance of 1."""
    basis = np.linalg.qr(np.vander(np.linspace(-1, 1, len(signals)), 3))[0]
    rest = signals - signals.mean(axis=0)
    rest -= basis @ (basis.T @ rest)
    return rest / np.maximum(rest.std(axis=0), 1e-300)


def baseline_fit(count: int, period: float) -> Floats:
    """The shapes of a baseline, and the weights that give their sizes in a signal. Each has a row for each sample.

    The shapes are a parabola and a decay from the start, as a freshly prepared culture has. They are fitted to the
    means over one period, or the decay would take up part of the first cycle.
    """
    rows = np.arange(count)
    shapes = np.column_stack([np.vander(rows / count, 3), *(np.exp(-rows / (period * n)) for n in SETTLING_CYCLES)])
    box = np.minimum(period - np.arange(math.ceil(period)), 1)
    weights_of_means = np.linalg.pinv(slide(shapes, box))
    return np.array([shapes, np.transpose([np.convolve(weights, box) for weights in weights_of_means])])


def without_settling(signals: Floats, period: float) -> Floats:
    """Less each signal's baseline, and scaled to a variance of 1."""
    shapes, weights = baseline_fit(len(signals), period)
    rest = signals - shapes @ (weights.T @ signals)
    return rest / np.maximum(rest.std(axis=0), 1e-300)


def find_rhythm(signals: Floats, fewest_cycles: float) -> Rhythm:
    """`signals` have no trend. A peak of under `fewest_cycles` may be a drift, and gives way to a clear faster one."""
    rows = len(signals)
    frequencies, powers = spectra(signals)
    whole = powers.mean(axis=1)
    power = whole * (frequencies * rows > TREND_CYCLES)
    near = _near(frequencies, _fundamental(frequencies, power, fewest_cycles / rows))
    frequency = float(np.average(frequencies[near], weights=power[near] + 1e-300))
    is_drift = not _is_a_peak(frequencies, whole, frequency, DRIFT_PROMINENCE)
    return Rhythm(1 / frequency, _stands_out(frequencies, powers, frequency), is_drift)


def spectra(signals: Floats) -> tuple[Floats, Floats]:
    """The frequencies in cycles per sample, and each signal's power at those."""
    rows = len(signals)
    size = scipy.fft.next_fast_len(2 * rows, real=True)
    return np.arange(size // 2 + 1) / size, abs(scipy.fft.rfft(signals * np.hanning(rows)[:, None], size, axis=0)) ** 2


def own_periods(signals: Floats) -> Floats:
    """In samples, for each signal whose highest peak holds most of its power. The others get NaN."""
    frequencies, powers = spectra(signals)
    peaks = frequencies[1:][powers[1:].argmax(axis=0)]
    is_near = abs(frequencies[:, None] / peaks - 1) < BAND / 2
    return np.where((powers * is_near).sum(axis=0) > OWN_SHARE * powers.sum(axis=0), 1 / peaks, np.nan)


def shows_a_rhythm(values: Floats) -> bool:
    """Whether most of the first channels have a clear one, of five cycles or more."""
    if len(values) < CLEAR_CYCLES**2:
        return False
    period, is_rhythmic, _ = find_rhythm(without_trend(values[:, :SAMPLED_CHANNELS]), CLEAR_CYCLES)
    return CLEAR_CYCLES <= period <= len(values) / CLEAR_CYCLES and is_rhythmic.sum() >= max(2, is_rhythmic.size / 2)


def _near(frequencies: Floats, frequency: float, reach: float = BAND) -> Mask:
    return abs(frequencies / frequency - 1) < reach


def _fundamental(frequencies: Floats, power: Floats, slowest: float) -> float:
    """The highest peak, unless that is a drift of the baseline or a harmonic of a spiky wave."""
    highest = float(frequencies[power.argmax()])
    if highest < slowest:  # the rhythm must then be too fast to be one of its own first harmonics
        regions = [frequencies > 3.5 * highest]
    else:
        regions = [_near(frequencies, highest / order, 0.1) for order in (3, 2)]
    needed = RIVAL_SHARE * power[_near(frequencies, highest)].sum()
    for region in regions:
        rival = float(frequencies[(power * region).argmax()])
        is_strong = rival >= slowest and power[_near(frequencies, rival)].sum() > needed
        if is_strong and _is_a_peak(frequencies, power, rival):
            return rival
    return highest


def _is_a_peak(frequencies: Floats, power: Floats, frequency: float, prominence: float = PROMINENCE) -> bool:
    """Rather than a point on the slope of a drift's spectrum."""
    below = power[_near(frequencies, 0.65 * frequency, 0.2)]
    return bool(power[_near(frequencies, frequency, 0.1)].mean() > prominence * below.mean())


def _stands_out(frequencies: Floats, powers: Floats, frequency: float) -> Mask:
    """For each signal, against its spectrum between the first harmonics."""
    order = frequencies / frequency
    between = (order > 0.4) & (order < 2.7) & (abs(order - np.rint(order)) > 0.25)
    return powers[_near(frequencies, frequency, 0.25)].mean(axis=0) > PROMINENCE * np.median(powers[between], axis=0)
