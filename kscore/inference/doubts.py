"""Features of a recording that the simulations do not imitate, and that its owner can do something about."""

import numpy as np

from kscore.inference.rhythm import shows_a_rhythm
from kscore.recording import Recording, apparent_kind
from kscore.recording.time_units import with_unit
from kscore.support import Floats

JUMP_PROMINENCE = 3.0  # over the steps that recur
SMALLEST_JUMP = 0.5  # in standard deviations of a signal
# A wave is sharp if this harmonic has a large amplitude. With few samples in a cycle, a smaller one does harm.
SHARP_HARMONIC = 4
SHARP = 0.25
SHARP_IF_COARSE = 0.1
COARSE_SAMPLING = 15


def common_jump(recording: Recording, signals: Floats, period: float) -> list[str]:
    """`signals` have no trend and a variance of about 1. A sawtooth's own jumps come in every cycle."""
    steps = abs(np.diff(signals.mean(axis=1)))
    recurring = np.sort(steps)[-max(3, int(len(signals) / period / 2))]
    if steps.max() < max(JUMP_PROMINENCE * recurring, SMALLEST_JUMP):
        return []
    when = with_unit(recording.times[steps.argmax() + 1], recording.unit)
    return [
        f"Most signals jump at t = {when}, as after a change of medium, which disturbs their phases. Fit the parts "
        "before and after it as separate windows."
    ]


def sharp_wave(waves: Floats, phases: Floats, period: float) -> list[str]:
    """`waves` have a fundamental of amplitude 1, and `period` is in the recording's own samples."""
    amplitude = 2 * abs(np.mean(waves * np.exp(-1j * SHARP_HARMONIC * phases)))
    if amplitude < (SHARP_IF_COARSE if period < COARSE_SAMPLING else SHARP):
        return []
    return [
        "The wave has sharp peaks or edges, which disturb its phase. The noise and K may therefore be too high by more "
        "than their errors, especially with few samples in a cycle."
    ]


def signals_for_phases(values: Floats, apparent: str) -> list[str]:
    if apparent != "signals" or not shows_a_rhythm(values):
        return []
    return [
        "These values rise and fall like signals, but were fitted as phases. If they are signals, fit them as such."
    ]


def phases_for_signals(values: Floats) -> list[str]:
    if (apparent := apparent_kind(values)) == "signals":
        return []
    unit, conversion = (" in degrees", "multiply them by π/180 and ") if apparent == "degrees" else ("", "")
    return [
        f"These values look like phases{unit}, but were fitted as signals. If they are phases, {conversion}fit "
        "them as such."
    ]
