"""Phases from broadband signals, within a band of periods that the user names."""

import math
from typing import Any

import numpy as np
import scipy  # loads each part on first use

from kscore.errors import InputError, positive
from kscore.observation.kernels import unwrap
from kscore.observation.phases import FEWEST_CYCLES, Phases, Smoothing, examples_of
from kscore.observation.rhythm import without_trend
from kscore.recording import Recording
from kscore.recording.time_units import with_unit
from kscore.support import Complexes, Floats

ORDER = 2  # of the Butterworth filter, which runs forwards and then backwards
WIDEST = 4.0  # the ratio of the longest period to the shortest, past which a phase means little


def band_phases(recording: Recording, band: Any) -> Phases:
    shortest, longest = _periods(band, recording)
    count = recording.times.size
    middle = math.sqrt(shortest * longest)
    sections = scipy.signal.butter(ORDER, [1 / longest, 1 / shortest], "bandpass", output="sos", fs=1)
    edge = round(middle)
    inner = slice(edge, -edge)

    def analytic(signals: Floats) -> Complexes:
        """The filter rings on into the zeros around the signals, so the transform meets no jump at their ends."""
        padding = min(math.ceil(2 / (1 / shortest - 1 / longest)), count)
        padded = np.pad(signals, ((padding, padding), (0, 0)))
        filtered = scipy.signal.sosfiltfilt(sections, padded, axis=0, padlen=0)
        waves = scipy.signal.hilbert(filtered, scipy.fft.next_fast_len(len(padded)), axis=0)
        return waves[padding + edge : padding + len(signals) - edge]

    def phases_of(waves: Complexes) -> Floats:
        return unwrap(np.ascontiguousarray(np.angle(waves)), math.tau / middle)

    waves = analytic(without_trend(recording.values))
    chance = math.sqrt(math.pi / 4 / len(recording.names))
    cautions = [
        *recording.repairs,
        "A band gives a phase to any signal, even to noise, and every period then lies inside it. Independent "
        f"channels would have a mean r of about {chance:.2f}.",
    ]
    if longest > WIDEST * shortest:
        cautions.append("The band spans more than two octaves, so a phase in it may not belong to any one rhythm.")
    smoothing = Smoothing("The band's filter", lambda phases: phases_of(analytic(np.cos(phases))), edge)
    phases = phases_of(waves)
    examples = examples_of(waves.real / (np.abs(waves).mean(axis=0) + 1e-300), phases)
    return Phases(recording.times[inner], phases, recording.names, recording.unit, cautions, smoothing, examples)


def _periods(band: Any, recording: Recording) -> tuple[float, float]:
    """In samples."""
    if not isinstance(band, tuple | list | np.ndarray) or len(band) != 2:
        raise InputError(f"band = {str(band)[:40]} is not allowed: give the shortest and the longest period.")
    shortest, longest = sorted(positive("A period of the band", period) for period in band)
    interval = recording.interval
    duration = interval * recording.times.size
    if longest < 1.01 * shortest:
        raise InputError(f"The band from {shortest:g} to {longest:g} is too narrow: give two different periods.")
    if shortest <= 2 * interval * (1 + 1e-9) or FEWEST_CYCLES * longest > duration * (1 + 1e-9):
        raise InputError(
            f"The band from {shortest:g} to {with_unit(longest, recording.unit)} is outside what this recording "
            f"resolves. Its periods must be over two samples, {with_unit(2 * interval, recording.unit)}, and at most a "
            f"third of the recording, {with_unit(duration / FEWEST_CYCLES, recording.unit)}. A band is given as "
            "periods, and not as frequencies."
        )
    return shortest / interval, longest / interval
