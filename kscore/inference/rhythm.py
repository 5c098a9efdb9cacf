"""The period that a set of signals have in common, and which of them show it."""

import math
from typing import NamedTuple

import numpy as np
import scipy  # loads each part on first use

from kscore.errors import InputError
from kscore.inference.kernels import slide
from kscore.inference.phase_source import undetermined
from kscore.recording.kinds import SAMPLED_CHANNELS
from kscore.support import Floats, Mask

FEWEST_CYCLES = FEWEST_SAMPLES_IN_A_CYCLE = 5
TREND_CYCLES = 2.5  # anything slower than so many cycles in the recording is taken for a trend
SETTLING_CYCLES = (0.5, 1.0, 2.5)  # time constants, which between them follow any from half a cycle on
BAND = 0.3  # how far a peak reaches, as a share of its frequency
PROMINENCE = 4.0  # of a peak over the spectrum beside it, in power
RIVAL_SHARE = 0.1  # of the highest peak's power, which another peak needs to be taken in its place


class Rhythm(NamedTuple):
    period: float  # in samples
    is_rhythmic: Mask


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


def find_rhythm(signals: Floats) -> Rhythm:
    rows = len(signals)
    if rows < FEWEST_CYCLES * FEWEST_SAMPLES_IN_A_CYCLE:
        raise undetermined(f"it has {rows} samples, and a fit of signals needs at least 5 cycles of 5 samples each.")
    size = scipy.fft.next_fast_len(2 * rows, real=True)
    frequencies = np.arange(size // 2 + 1) / size
    powers = abs(scipy.fft.rfft(signals * np.hanning(rows)[:, None], size, axis=0)) ** 2
    power = powers.mean(axis=1) * (frequencies * rows > TREND_CYCLES)
    near = _near(frequencies, _fundamental(frequencies, power, rows))
    frequency = float(np.average(frequencies[near], weights=power[near]))
    is_rhythmic = _stands_out(frequencies, powers, frequency)
    if frequency * rows < FEWEST_CYCLES:
        raise undetermined(
            f"its strongest rhythm goes through {frequency * rows:.2g} cycles, and a fit needs at least "
            f"{FEWEST_CYCLES}. If that is only a drifting baseline, subtract it first."
        )
    if is_rhythmic.sum() < max(2, is_rhythmic.size / 2):
        raise undetermined(
            f"{is_rhythmic.sum():,} of its {is_rhythmic.size:,} signals share a rhythm, and a fit needs at least half "
            "of them to. Remove the others from the recording."
        )
    if frequency * FEWEST_SAMPLES_IN_A_CYCLE > 1:
        raise undetermined(
            f"it has {1 / frequency:.2g} samples in a cycle, and a fit needs at least {FEWEST_SAMPLES_IN_A_CYCLE}."
        )
    return Rhythm(1 / frequency, is_rhythmic)


def shows_a_rhythm(values: Floats) -> bool:
    """Whether the first channels would pass as signals."""
    try:
        find_rhythm(without_trend(values[:, :SAMPLED_CHANNELS]))
    except InputError:
        return False
    return True


def _near(frequencies: Floats, frequency: float, reach: float = BAND) -> Mask:
    return abs(frequencies / frequency - 1) < reach


def _fundamental(frequencies: Floats, power: Floats, rows: int) -> float:
    """The highest peak, unless that is a drift of the baseline or a harmonic of a spiky wave."""
    highest = float(frequencies[power.argmax()])
    if highest * rows < FEWEST_CYCLES:  # the rhythm must then be too fast to be one of its own first harmonics
        regions = [frequencies > 3.5 * highest]
    else:
        regions = [_near(frequencies, highest / order, 0.1) for order in (3, 2)]
    needed = RIVAL_SHARE * power[_near(frequencies, highest)].sum()
    for region in regions:
        rival = float(frequencies[(power * region).argmax()])
        is_strong = rival * rows >= FEWEST_CYCLES and power[_near(frequencies, rival)].sum() > needed
        if is_strong and _is_a_peak(frequencies, power, rival):
            return rival
    return highest


def _is_a_peak(frequencies: Floats, power: Floats, frequency: float) -> bool:
    """Rather than a point on the slope of a drift's spectrum."""
    below = power[_near(frequencies, 0.65 * frequency, 0.2)]
    return bool(power[_near(frequencies, frequency, 0.1)].mean() > PROMINENCE * below.mean())


def _stands_out(frequencies: Floats, powers: Floats, frequency: float) -> Mask:
    """For each signal, against its spectrum between the first harmonics."""
    order = frequencies / frequency
    between = (order > 0.4) & (order < 2.7) & (abs(order - np.rint(order)) > 0.25)
    return powers[_near(frequencies, frequency, 0.25)].mean(axis=0) > PROMINENCE * np.median(powers[between], axis=0)
