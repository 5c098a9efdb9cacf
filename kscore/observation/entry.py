"""The public way to describe a recording."""

import math
from typing import Any

import numpy as np

from kscore.distributions import Gaussian
from kscore.errors import InputError, naming_unknown_options
from kscore.estimators.averages import OBSERVED, Source
from kscore.model import Model
from kscore.observation.angles import given_phases
from kscore.observation.band import band_phases
from kscore.observation.beats import event_phases
from kscore.observation.cluster import find_cluster
from kscore.observation.phases import Phases
from kscore.observation.reliability import has_error_bars, shortness, smoothing_caution, trend
from kscore.observation.result import Observation
from kscore.observation.waves import wave_phases
from kscore.recording import EVENTS, Events, Recording, as_events, as_recording
from kscore.trace import Origin, Trace


@naming_unknown_options()
def observe(
    signals: Any,
    t: Any = None,
    *,
    kind: str = "signals",
    window: tuple[float | None, float | None] | None = None,
    band: tuple[float, float] | None = None,
) -> Observation:
    """Describe a recording without any model: its phases, frequencies, order parameter and fluctuations.

    Parameters
    ----------
    signals
        A DataFrame with time as its index and a column for each oscillator, such as one from :func:`read_signals`, or
        an array with a row for each time. Events may also be a list or a dict with each unit's times, or columns that
        end in NaN.
    t
        The times of the rows, or the interval between them as one number. It is needed with an array, and not for
        events.
    kind
        ``"signals"`` for oscillating values, of which there must be 3 cycles with 4 samples each; ``"phases"`` for
        angles in radians, wrapped or not; or ``"events"`` for the times of taps, flashes or spikes.
    window
        The first and the last time to use. None leaves that end open.
    band
        The shortest and the longest period to keep, for broadband signals such as fMRI or EEG.

    Returns
    -------
    Observation
        Its ``cautions`` say what was left out, and what is unreliable.

    Raises
    ------
    InputError
        If the recording or an option is not valid, the signals have no rhythm, event times are out of order, or the
        band lies outside what the sampling resolves.

    Examples
    --------
    >>> t = np.arange(0, 100, 0.1)
    >>> o = ks.observe(np.cos(np.outer(t, [1.0, 1.0, 1.1]) + [0, 0.5, 1]), t)
    >>> print(o.frequencies.round(2), o.phase_locking.iloc[0].round(1).tolist())
    [1.  1.  1.1] [1.0, 1.0, 0.2]
    >>> ks.observe({"Ann": [0, 1, 2, 3, 4], "Bo": [0.1, 1.1, 2.1, 3.1]}, kind="events").trace.r.mean().round(2).item()
    0.95
    """
    if kind == EVENTS or (isinstance(kind, str) and kind == "signals" and _holds_events(signals)):
        if t is not None:
            raise InputError("Events are their own times: leave t out.")
        return describe(as_events(signals).within(window), EVENTS, band)
    return describe(as_recording(signals, t, kind, window), kind, band)


def describe(recording: Recording | Events, kind: str, band: Any = None) -> Observation:
    if band is not None and kind != "signals":
        raise InputError(f"A band filters signals, and these are {kind}: leave it out.")
    if isinstance(recording, Events):
        phases = event_phases(recording)
    elif kind == "phases":
        phases = given_phases(recording)
    else:
        phases = wave_phases(recording) if band is None else band_phases(recording, band)
    trace = _trace(phases)
    r = trace.r
    cautions = *phases.cautions, *trend(r), *shortness(r), *smoothing_caution(phases, r)
    estimate = trace.estimate() if has_error_bars(r) else None
    return Observation(phases.frequencies, trace, estimate, cautions, phases.unit, phases)


def _holds_events(signals: Any) -> bool:
    return getattr(signals, "attrs", {}).get("kind") == EVENTS


def _trace(phases: Phases) -> Trace:
    phasors = phases.phasors()
    N = len(phases.names)
    Z = phasors.mean(axis=1)
    locked, turn = find_cluster(phases.values, Z)
    guide = phasors @ locked / N if locked.any() else Z
    frame = turn / phases.interval
    modified = Z * np.exp(-1j * (np.angle(guide) if locked.any() else frame * phases.times))
    frequencies = phases.frequencies
    width = max(frequencies.std(), 1 / np.ptp(phases.times))
    model = Model(0.0, distribution=Gaussian(float(np.median(frequencies)), width))
    origin = Origin(Source(model, frequencies, OBSERVED), guide, frame, float(phases.times[0]))
    zeta = math.sqrt(N) * (modified - modified.mean())
    return Trace(model, N, phases.times, Z, np.abs(Z), zeta, phases.values, int((~locked).sum()), __core__=origin)
