"""The even times that a recording's own times stand for."""

from dataclasses import dataclass

import numpy as np

from kscore.errors import InputError
from kscore.recording.samples import Samples
from kscore.recording.time_units import with_unit
from kscore.support import Floats

MOST_MISSING = 0.2  # share of the samples
MOST_CROWDED = 0.05  # share of the steps that are under half the usual one
NEGLIGIBLE = 0.01  # of a step


@dataclass(frozen=True, eq=False)
class TimeGrid:
    """Sample i belongs in the row `slots[i]`. The rows stand at `actual` times, and are wanted at `even` ones."""

    slots: np.ndarray
    actual: Floats
    even: Floats

    @property
    def is_even(self) -> bool:
        return self.actual is self.even


def find_grid(samples: Samples) -> TimeGrid:
    times = samples.times
    steps = np.diff(samples.times)
    digit = _last_digit(times)
    slots = np.arange(times.size)
    if not _is_rounded(times, digit):
        slots = np.concatenate([[0], _intervals(samples).cumsum()]).astype(int)
    line = _line(slots, times)
    step = (line[-1] - line[0]) / slots[-1]
    rounding = 1.25 * digit if digit < 0.4 * step or slots[-1] < times.size else 0.0
    if np.ptp(times - line) <= max(rounding, 2 * NEGLIGIBLE * step):
        even = _tidiest(times, slots, line)
        return TimeGrid(slots, even, even)
    actual = np.interp(np.arange(slots[-1] + 1), slots, times)
    count = round((times[-1] - times[0]) / usual_step(steps)) + 1
    return TimeGrid(slots, actual, np.linspace(times[0], times[-1], count))


def pause_error(samples: Samples, index: int) -> InputError:
    """About the gap between the sample of this index and the one before it."""
    before, after = (with_unit(time, "") for time in samples.times[index - 1 : index + 1])
    return InputError(
        f"{samples.place(index)}: nothing was recorded from {samples.when(index - 1)} to {samples.when(index)}, which "
        f"is too long to bridge. Choose a window that ends at {before}, or one that starts at {after}."
    )


def usual_step(steps: Floats) -> float:
    middle = np.sort(steps)[(steps.size - 1) // 2]
    return float(steps[np.abs(steps - middle) < 0.6 * middle].mean())


def _intervals(samples: Samples) -> Floats:
    """How many usual steps each step spans."""
    steps = np.diff(samples.times)
    usual = usual_step(steps)
    spans = np.round(steps / usual)
    missing = np.maximum(spans - 1, 0)
    crowded = spans == 0
    too_sparse = missing.sum() > max(MOST_MISSING * spans.sum(), 3)
    if too_sparse and missing.max() > max(0.2 * missing.sum(), 3):
        raise pause_error(samples, int(missing.argmax()) + 1)
    if too_sparse or crowded.sum() > max(MOST_CROWDED * steps.size, 1):
        index = int((missing > 0 if too_sparse else crowded).argmax())
        raise InputError(
            f"{samples.place(index + 1)}: the step to {samples.when(index + 1)} is "
            f"{with_unit(steps[index], samples.unit)}, where the usual one is {with_unit(usual, samples.unit)}, and "
            f"{(spans != 1).sum():,} of the {steps.size:,} steps are that far off. The times are too uneven to "
            "repair: choose a window with one sampling interval."
        )
    return np.maximum(spans, 1)


def _last_digit(times: Floats) -> float:
    """The value of the last decimal that the times were written with, or 0 if they have very many."""
    for decimals in range(7):
        scaled = times * 10.0**decimals
        if np.abs(scaled - np.round(scaled)).max() < 1e-4:
            return 10.0**-decimals
    return 0.0


def _is_rounded(times: Floats, digit: float) -> bool:
    """Whether no sample is missing, as in 0.2, 0.3, 0.5, 0.7. In 1, 2, 4, 5 one is, unless that recurs evenly."""
    steps = np.diff(times)
    if np.ptp(steps) > 1.01 * digit or np.ptp(times - _line(np.arange(times.size), times)) > 1.25 * digit:
        return False
    return bool(steps.min() > 1.5 * digit or (steps > 1.5 * digit).sum() > 3)


def _line(slots: np.ndarray, times: Floats) -> Floats:
    centred = slots - slots.mean()
    elapsed = times - times[0]
    return times[0] + elapsed.mean() + centred * (centred @ elapsed) / (centred @ centred)


def _tidiest(times: Floats, slots: np.ndarray, line: Floats) -> Floats:
    """The file's own numbers if they are even already, and otherwise even ones from its first time on."""
    step = (line[-1] - line[0]) / slots[-1]
    if np.abs(times - line).max() < 1e-9 * step:
        return np.interp(np.arange(slots[-1] + 1), slots, times)
    return times[0] + step * np.arange(slots[-1] + 1)
