"""The phases that were found in a recording, whatever it held."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from kscore.recording.time_units import time_title
from kscore.support import Complexes, Floats

if TYPE_CHECKING:
    import pandas as pd

FEWEST_CYCLES = 3
EXAMPLES = 3


@dataclass(frozen=True)
class Smoothing:
    """What stands between the true phases and the found ones. `again` puts phases through it, less `edge` rows."""

    name: str
    again: Callable[[Floats], Floats]
    edge: int
    first_loss: str = "two to three times that"  # of V, beside the second. benchmarks/observing.py measures it


@dataclass(frozen=True, eq=False)
class Phases:
    """`values` are unwrapped, with a row for each of the even `times` and a column for each name."""

    times: Floats
    values: Floats
    names: Sequence[str]
    unit: str
    cautions: Sequence[str]
    smoothing: Smoothing | None = None
    examples: Mapping[int, Floats] = field(default_factory=dict)  # by column: a few signals with an amplitude near 1
    counted_frequencies: Floats | None = None  # where they are known from more than these times

    @property
    def interval(self) -> float:
        return float(self.times[-1] - self.times[0]) / (self.times.size - 1)

    @cached_property
    def frequencies(self) -> Floats:
        advance = self.values[-1] - self.values[0]
        return advance / np.ptp(self.times) if self.counted_frequencies is None else self.counted_frequencies

    def phasors(self) -> Complexes:
        return np.exp(1j * self.values)

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd  # slow to load

        return pd.DataFrame(self.values, pd.Index(self.times, name=time_title(self.unit)), list(self.names), copy=True)


def slow_middle_fast(frequencies: Floats) -> list[int]:
    """Columns that stand for the rest."""
    order = np.argsort(frequencies)
    count = min(EXAMPLES, frequencies.size)
    return [int(order[math.floor((k + 0.5) / count * order.size)]) for k in range(count)]


def examples_of(waves: Floats, phases: Floats) -> dict[int, Floats]:
    return {column: waves[:, column].copy() for column in slow_middle_fast(phases[-1] - phases[0])}
