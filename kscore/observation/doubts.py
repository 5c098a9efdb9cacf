"""Features of a recording that disturb its phases, and that its owner can do something about."""

import numpy as np

from kscore.observation.rhythm import shows_a_rhythm
from kscore.recording import Recording, apparent_kind
from kscore.recording.events import may_be_events
from kscore.recording.time_units import with_unit
from kscore.support import Floats

JUMP_PROMINENCE = 3.0  # over the steps that recur
SMALLEST_JUMP = 0.5  # in standard deviations of a signal


def common_jump(recording: Recording, signals: Floats, period: float) -> list[str]:
    """`signals` have no trend and a variance of about 1. A sawtooth's own jumps come in every cycle."""
    steps = abs(np.diff(signals.mean(axis=1)))
    recurring = np.sort(steps)[-max(3, int(len(signals) / period / 2))]
    if steps.max() < max(JUMP_PROMINENCE * recurring, SMALLEST_JUMP):
        return []
    when = with_unit(recording.times[steps.argmax() + 1], recording.unit)
    return [
        f"Most signals jump at t = {when}, as after a change of medium, which disturbs their phases. Take the parts "
        "before and after it as separate windows."
    ]


def signals_for_phases(values: Floats, apparent: str) -> list[str]:
    if apparent != "signals" or not shows_a_rhythm(values):
        return []
    return [
        "These values rise and fall like signals, but were taken as phases. If they are signals, give them as such."
    ]


def phases_for_signals(values: Floats) -> list[str]:
    if (apparent := apparent_kind(values)) == "signals":
        return []
    unit, conversion = (" in degrees", "multiply them by π/180 and ") if apparent == "degrees" else ("", "")
    return [
        f"These values look like phases{unit}, but were taken as signals. If they are phases, {conversion}give "
        "them as such."
        + (' If they are the times of events, give kind="events" to ks.observe.' if may_be_events(values) else "")
    ]
