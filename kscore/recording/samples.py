"""A recording as it was given, before any repair."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from kscore.errors import InputError, finite
from kscore.recording.time_units import with_unit
from kscore.support import Floats
from kscore.support.wording import mid_sentence

MOST_VALUES = 4_000_000
FEWEST_TIMES = 3
LARGEST = 1e100  # whose square is still a number
Window = tuple[float | None, float | None]


class TooLarge(InputError):
    """A file or a recording has more values than the limit."""


@dataclass(frozen=True, eq=False)
class Samples:
    """`values` is times × channels, with NaN for a missing one. `place` says where the time of an index stands."""

    times: Floats
    values: Floats
    names: tuple[str, ...]
    unit: str
    place: Callable[[int], str]
    repairs: tuple[str, ...] = ()

    def check(self) -> None:
        check_count(*self.values.shape)
        if len(self.names) < 2:
            only = f"only one channel, {self.names[0][:40]!r}" if self.names else "no channel"
            raise InputError(f"The recording has {only}. Coupling shows between oscillators: give at least 2.")
        if (unknown := np.flatnonzero(~np.isfinite(self.times))).size:
            raise InputError(f"{self.place(int(unknown[0]))}: the time is missing. Fill it in, or remove the sample.")
        if (far := np.argwhere(np.abs(np.column_stack([self.times, self.values])) > LARGEST)).size:
            what = ("the time", *(f"the value of {name[:40]!r}" for name in self.names))[far[0, 1]]
            raise InputError(f"{self.place(int(far[0, 0]))}: {what} is out of range. Correct it, or remove it.")
        if (back := np.flatnonzero(np.diff(self.times) <= 0)).size:
            raise self._disorder(int(back[0]) + 1)

    def within(self, window: Window | None) -> "Samples":
        """Without the samples that hold no value at all, which then count as missing."""
        chosen = slice_of(self.times, window, self.unit)
        filled = chosen.start + np.flatnonzero(~np.isnan(self.values[chosen]).all(axis=1))
        if filled.size < FEWEST_TIMES:
            raise InputError(
                f"The recording has values at {filled.size} of its times: it needs at least {FEWEST_TIMES}."
            )
        kept = replace(self, times=self.times[filled], values=self.values[filled])
        if (filled[0], filled[-1] + 1) != (chosen.start, chosen.stop):
            span = f"from {kept.when(0)} to {kept.when(-1)}"
            kept = replace(kept, repairs=(*kept.repairs, f"Kept only the part {span}, since the rest has no values."))
        return replace(kept, place=lambda index: self.place(int(filled[index])))

    def when(self, index: int) -> str:
        return with_unit(self.times[index], self.unit)

    def _disorder(self, index: int) -> InputError:
        if (same := np.flatnonzero(self.times[:index] == self.times[index])).size:
            return InputError(
                f"{self.place(index)}: the time {self.when(index)} is repeated from "
                f"{mid_sentence(self.place(int(same[0])))}. Each sample needs a time of its own: correct or remove one."
            )
        return InputError(
            f"{self.place(index)}: the time {self.when(index)} is out of order, since it follows "
            f"{self.when(index - 1)}. Correct it, or sort the samples by time."
        )


def check_count(times: int, channels: int, most: int = MOST_VALUES) -> None:
    if times * channels > most:
        raise TooLarge(
            f"The recording has {channels:,} channels of {times:,} samples, past the limit of {most:,} values. "
            "Keep fewer channels, a shorter stretch, or every second sample."
        )


def slice_of(times: Floats, window: Window | None, unit: str) -> slice:
    """The times from the window's start to its end, both included."""
    if window is None:
        return slice(0, times.size)
    start, end = ends_of(window)
    slack = 1e-6 * np.ptp(times) / times.size  # 3 × 0.1 is not quite 0.3
    chosen = slice(int(np.searchsorted(times, start - slack)), int(np.searchsorted(times, end + slack, "right")))
    if (count := chosen.stop - chosen.start) < FEWEST_TIMES:
        ends = [f"{word} {time:g}" for word, time in (("from", start), ("to", end)) if math.isfinite(time)]
        raise InputError(
            f"The window {' '.join(ends)} holds {count} of the samples. The recording runs from "
            f"{with_unit(times[0], unit)} to {with_unit(times[-1], unit)}: choose a longer part of that."
        )
    return chosen


def ends_of(window: Window) -> tuple[float, float]:
    if not isinstance(window, tuple | list | np.ndarray) or len(window) != 2:
        raise InputError(f"window = {str(window)[:40]} is not allowed: give (start, end), with None for an open end.")
    start = -math.inf if window[0] in (None, -math.inf) else finite("The window's start", window[0])
    end = math.inf if window[1] in (None, math.inf) else finite("The window's end", window[1])
    if start >= end:
        raise InputError(f"The window from {start:g} to {end:g} is empty: its end must come after its start.")
    return start, end


def distinct_names(names: Sequence[str]) -> tuple[str, ...]:
    """A channel without a name is called by its number, and a repeated name gets a count."""
    reserved = set(names)
    counts = dict.fromkeys(names, 0)
    distinct = []
    for number, given in enumerate(names, 1):
        name = stem = given or f"channel {number}"
        if counts[given] or not given:
            while name in reserved:
                counts[stem] = counts.get(stem, 1) + 1
                name = f"{stem} ({counts[stem]})"
        counts[given] = max(counts[given], 1)
        reserved.add(name)
        distinct.append(name)
    return tuple(distinct)
