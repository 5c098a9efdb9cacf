"""A recording from what a caller holds in memory: a DataFrame, or an array with its times."""

import datetime
import numbers
from dataclasses import dataclass, replace
from os import PathLike
from typing import Any

import numpy as np

from kscore.errors import InputError, one_of, positive
from kscore.recording.events import EVENTS, are_surely_events, may_be_events
from kscore.recording.kinds import KINDS
from kscore.recording.recording import Recording
from kscore.recording.samples import Samples, Window, check_count, distinct_names
from kscore.recording.time_units import in_suitable_unit, names_time, seconds_in, unit_in
from kscore.support import Floats

FOR_EVENTS = 'ks.observe describes events with kind="events", and kscore observe with --kind events.'
COUNTED_ROWS = "The index only counts the rows, so time is counted in samples. Give t for rates in a unit of time."


@dataclass(frozen=True)
class _Clock:
    times: Floats
    unit: str = ""
    label: str = "t"


def as_recording(signals: Any, t: Any = None, kind: str = "signals", window: Window | None = None) -> Recording:
    """`t` holds the times, or is the interval. It takes the place of a DataFrame's index."""
    if one_of("kind", kind, (*KINDS, EVENTS)) == EVENTS or getattr(signals, "attrs", {}).get("kind") == EVENTS:
        raise InputError(
            f"These are the times of events, which cannot be fitted or taken as signals or phases. {FOR_EVENTS}"
        )
    if isinstance(signals, Recording) and t is None:
        return signals.within(window)
    if isinstance(signals, str | PathLike):
        raise InputError(f"{str(signals)[:60]!r} is no recording: read the file with ks.read_signals, and pass that.")
    samples = (
        _frame_samples(signals, t) if hasattr(signals, "iloc") and signals.ndim == 2 else _array_samples(signals, t)
    )
    if are_surely_events(samples.values):
        raise InputError(
            f"These columns rise to the same end and differ in length, as the times of events do. {FOR_EVENTS}"
        )
    if COUNTED_ROWS in samples.repairs and may_be_events(samples.values):
        samples = replace(samples, repairs=(*samples.repairs, f"The columns may be the times of events. {FOR_EVENTS}"))
    return Recording.from_samples(samples, kind, window)


def _frame_samples(frame: Any, t: Any) -> Samples:
    import pandas as pd  # slow to load

    check_count(*frame.shape)
    titles = [" ".join(map(str, title)) if isinstance(title, tuple) else str(title) for title in frame.columns]
    repairs = list(frame.attrs.get("repairs", ()))
    index = frame.index
    unnamed = index.name is None and pd.api.types.is_integer_dtype(index)
    timing = [i for i, title in enumerate(titles) if names_time(title) and frame.iloc[:, i].is_monotonic_increasing]
    if timing and t is None and unnamed:  # as pandas.read_csv leaves it
        index = pd.Index(frame.iloc[:, timing[0]], name=titles[timing[0]])
    elif t is None and unnamed and index.equals(pd.RangeIndex(len(index))) and isinstance(index, pd.RangeIndex):
        repairs.append(COUNTED_ROWS)
    repairs += [f"The column {titles[i][:40]!r} holds times, so it is no channel." for i in timing]
    clock = _clock(index, len(frame), "index") if t is None else _clock(t, len(frame), "t")
    kept = [i for i in range(len(titles)) if i not in timing]
    names = distinct_names([titles[i] for i in kept])
    channels = frame.iloc[:, kept]
    # Some versions of pandas refuse NaN for whole numbers, even where none is missing.
    table = channels.to_numpy() if channels.notna().all(axis=None) else channels.to_numpy(na_value=np.nan)
    return _samples(clock, table, names, tuple(repairs))


def _array_samples(signals: Any, t: Any) -> Samples:
    try:
        table = np.asanyarray(signals)
    except ValueError as error:
        raise InputError("The rows of the signals differ in length: write NaN for a missing value.") from error
    table = table[:, None] if table.ndim == 1 else table
    if table.ndim != 2:
        raise InputError(
            f"The signals are a {type(signals).__name__} of shape {table.shape}: give a DataFrame or an array with a "
            "row for each time and a column for each oscillator."
        )
    check_count(*table.shape)
    if t is None:
        raise InputError("An array has no times: give them as t, or give the sampling interval, as in t=0.5.")
    if np.ndim(t) == 1 and table.shape[0] != len(t) == table.shape[1]:
        table = table.T
    return _samples(_clock(t, len(table), "t"), table, distinct_names([""] * table.shape[1]), ())


def _samples(clock: _Clock, table: np.ndarray, names: tuple[str, ...], repairs: tuple[str, ...]) -> Samples:
    values = _numbers(table, names)
    return Samples(clock.times, values, names, clock.unit, f"{clock.label}[{{}}]".format, repairs)


def _numbers(table: np.ndarray, names: tuple[str, ...]) -> Floats:
    if table.dtype.kind in "cmM":
        raise InputError(f"The signals hold {table.dtype}: give real numbers, such as np.angle(z) for phases.")
    try:
        values = np.array(np.ma.filled(table.astype(float), np.nan))
        bad = np.argwhere(np.isinf(values))
    except (TypeError, ValueError, OverflowError):
        bad = np.array([next(place for place, cell in np.ndenumerate(table) if not _is_number(cell))])
    if bad.size:
        row, column = bad[0]
        raise InputError(
            f"Row {row} of {names[column][:40]!r}: {str(table[row, column])[:40]!r} is not a finite number. "
            "Correct it, or write NaN if it is missing."
        )
    return values


def _is_number(cell: Any) -> bool:
    try:
        return cell is None or float(cell) is not None
    except (TypeError, ValueError, OverflowError):
        return False


def _clock(t: Any, count: int, label: str) -> _Clock:
    if isinstance(t, datetime.timedelta | np.timedelta64):
        return _Clock(*in_suitable_unit(np.arange(count, dtype=np.float64) * positive("t", seconds_in(t))), label)
    if np.ndim(t) == 0:
        return _Clock(positive("t", t) * np.arange(count, dtype=np.float64))
    if np.shape(t) != (count,):
        raise InputError(f"t has the shape {np.shape(t)}, but the signals have {count:,} rows: give a time for each.")
    given = np.asarray(t)
    if given.dtype.kind in "fiu" or (given.dtype == object and all(isinstance(time, numbers.Real) for time in given)):
        return _Clock(given.astype(float), unit_in(str(getattr(t, "name", None) or "")), label)
    return _Clock(*in_suitable_unit(_seconds(t, label)), label)


def _seconds(t: Any, label: str) -> Floats:
    """Dates count from the first of them."""
    import pandas as pd  # slow to load

    index = pd.Index(list(t) if np.asarray(t).dtype == object else t)
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    elif index.dtype == object and all(isinstance(time, datetime.date) for time in index):
        index = pd.to_datetime(index, utc=True)
    if isinstance(index, pd.DatetimeIndex):
        index = index - index.min()
    if not isinstance(index, pd.TimedeltaIndex):
        position = next((i for i, time in enumerate(index) if not isinstance(time, numbers.Real)), 0)
        raise InputError(
            f"{label}[{position}] = {str(index[position])[:40]!r} is no time: give numbers, dates or timedeltas. "
            "pandas.to_datetime converts text."
        )
    return np.asarray(index / pd.Timedelta(seconds=1), dtype=float)
