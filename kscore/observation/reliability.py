"""What is unreliable in a recording's ⟨r⟩ and V."""

import math

import numpy as np

from kscore.estimators.blocks import FEWEST_BLOCKS, FIRST_LENGTH
from kscore.observation.phases import Phases
from kscore.support import Floats

FEWEST_SAMPLES = FEWEST_BLOCKS * FIRST_LENGTH
# In memories of r: the least for any error bars, and the least for ones that hold.
SHORTEST_RECORD = 5
LONG_RECORD = 30
TREND = 2.5  # standard deviations of the later r, by which its first tenth departs from it
SMALLEST_TREND = 0.02
ROUNDING = 1e-12  # a variance of r


def memories_in(r: Floats) -> float:
    """How often the record spans the time in which r forgets itself, which is twice its integrated correlation."""
    if r.var() < ROUNDING:
        return math.inf
    covariance = np.fft.irfft(np.abs(np.fft.rfft(r - r.mean(), 2 * r.size)) ** 2)[: r.size]
    first_lobe = covariance[: int(np.argmax(covariance <= 0))]
    return r.size / float(2 * first_lobe.sum() / covariance[0] - 1)


def has_error_bars(r: Floats) -> bool:
    return r.size >= FEWEST_SAMPLES and memories_in(r) >= SHORTEST_RECORD


def shortness(r: Floats) -> list[str]:
    memories = memories_in(r)
    span = f"it lasts only {memories:.2g} times as long as r remembers its past"
    if not has_error_bars(r):
        cause = span if r.size >= FEWEST_SAMPLES else f"it gives {r.size} samples of r, and they need {FEWEST_SAMPLES}"
        return [f"The recording is too short for error bars, so there is no estimate of R(τ): {cause}."]
    return [f"The error bars are rough, and probably too small, because {span}."] if memories < LONG_RECORD else []


def trend(r: Floats) -> list[str]:
    first = r[: r.size // 10 + 1]
    later = r[r.size // 2 :]
    if math.sqrt(np.mean((first - later.mean()) ** 2)) < max(TREND * later.std(), SMALLEST_TREND):
        return []
    last = r[-first.size :].mean()
    way = "rising" if last > first.mean() else "falling"
    return [
        f"r is still {way}, from {first.mean():.2f} at the start to {last:.2f} at the end. V then measures that change "
        "more than any fluctuations: choose a window in which r is level."
    ]


def smoothing_loss(phases: Phases, r: Floats) -> float | None:
    """The share of V that is lost if the phases are found once more. None if that cannot be tried."""
    smoothing = phases.smoothing
    if smoothing is None or r.size < 3 * smoothing.edge or r.var() < ROUNDING:
        return None
    again = np.abs(np.exp(1j * smoothing.again(phases.values)).mean(axis=1))
    return max(1 - float(again.var() / r[smoothing.edge : -smoothing.edge].var()), 0.0)


def smoothing_caution(phases: Phases, r: Floats) -> list[str]:
    if phases.smoothing is None:
        return []
    words = f"{phases.smoothing.name} hides changes within a cycle or two, which lowers V."
    if (loss := smoothing_loss(phases, r)) is None:
        return [words]
    share = f"{loss:.0%}" if loss >= 0.01 else "under 1%"
    second = f"Doing so once more lowers it by {share}, and the first loss is usually {phases.smoothing.first_loss}."
    return [f"{words} {second} Errors of measurement raise V."]
