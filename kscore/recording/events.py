"""The times at which each of several units did something, such as tapping, flashing or spiking."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from os import PathLike
from typing import TYPE_CHECKING, Any

import numpy as np

from kscore.errors import InputError
from kscore.recording.samples import LARGEST, Window, check_count, distinct_names, ends_of
from kscore.recording.time_units import with_unit
from kscore.support import Floats

if TYPE_CHECKING:
    import pandas as pd

EVENTS = "events"
Place = Callable[[int, int], str]  # of a unit's event


@dataclass(frozen=True, eq=False)
class Events:
    """Each unit's `times` rise."""

    times: tuple[Floats, ...]
    names: tuple[str, ...]
    unit: str = ""
    repairs: tuple[str, ...] = ()

    @classmethod
    def from_columns(cls, columns: list[Floats], names: tuple[str, ...], unit: str, place: Place) -> "Events":
        """NaN fills up a short column."""
        check_count(sum(map(np.size, columns)), 1)
        for number, column in enumerate(columns):
            known = np.flatnonzero(~np.isnan(column))
            if (far := known[np.abs(column[known]) > LARGEST]).size:
                raise InputError(f"{place(number, int(far[0]))}: the time of this event is out of range.")
            if (back := np.flatnonzero(np.diff(column[known]) <= 0)).size:
                before, after = known[back[0] : back[0] + 2]
                raise InputError(
                    f"{place(number, int(after))}: the event at {with_unit(column[after], unit)} is out of order, "
                    f"since it follows one at {with_unit(column[before], unit)}. Each unit's times have to rise."
                )
        return cls(tuple(column[~np.isnan(column)] for column in columns), names, unit)

    def within(self, window: Window | None) -> "Events":
        if window is None:
            return self
        start, end = ends_of(window)
        return replace(self, times=tuple(times[(start <= times) & (times <= end)] for times in self.times))

    def to_frame(self) -> "pd.DataFrame":
        import pandas as pd  # slow to load

        frame = pd.DataFrame(dict(zip(self.names, map(pd.Series, self.times), strict=True))).rename_axis("event")
        frame.attrs = {"time_unit": self.unit, "repairs": self.repairs, "kind": EVENTS}
        return frame


def as_events(given: Any) -> Events:
    """From a DataFrame or an array with a column for each unit, or from a dict or a list of each unit's times."""
    if isinstance(given, str | PathLike):
        raise InputError(f'{str(given)[:60]!r} holds no events: read the file with ks.read_signals and kind="events".')
    try:
        if isinstance(given, Mapping) or getattr(given, "ndim", 0) == 2 == len(getattr(given, "axes", ())):
            titles, lists = zip(*given.items(), strict=True)
        else:
            lists = tuple(given.T if getattr(given, "ndim", 0) == 2 else given)
            titles = ("",) * len(lists)
        columns = [_times(times) for times in lists]
    except (TypeError, ValueError) as error:
        raise InputError(f"Events are a list of numbers for each unit, or a column of them ({error}).") from error
    names = distinct_names(list(map(str, titles)))
    about = getattr(given, "attrs", {})
    events = Events.from_columns(columns, names, about.get("time_unit", ""), lambda k, i: f"{names[k][:40]!r}[{i}]")
    return replace(events, repairs=tuple(about.get("repairs", ())))


def _times(given: Any) -> Floats:
    kind = np.asarray(given).dtype.kind
    if np.ndim(given) != 1 or kind in "cmM":
        raise ValueError("dates and durations have to become numbers first" if kind in "mM" else "one is no such list")
    return np.ma.filled(
        np.ma.array(given.to_numpy(float, na_value=np.nan) if hasattr(given, "iloc") else given, float), np.nan
    )


def may_be_events(values: Floats) -> bool:
    """Whether every column rises, and all begin within a few steps of each other. Unwrapped phases may do so too."""
    steps = np.diff(values, axis=0)
    if min(values.shape) < 2 or (steps <= 0).any() or np.isnan(steps[0]).any():
        return False
    return bool(np.ptp(values[0]) < 3 * np.nanmedian(steps))


def are_surely_events(values: Floats) -> bool:
    """Columns of unequal length that end at about the same value can be nothing else."""
    if not may_be_events(values):
        return False
    counts = np.isfinite(values).sum(axis=0)
    ends = np.nanmax(values, axis=0)
    is_ragged = np.ptp(counts) > 0 and np.isfinite(values[counts - 1, np.arange(counts.size)]).all()
    return bool(is_ragged and np.ptp(ends) < min(np.ptp(counts), 3) * np.nanmedian(np.diff(values, axis=0)))
