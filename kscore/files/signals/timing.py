"""Which series holds the times, and what those times are."""

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kscore.errors import InputError
from kscore.files.choices import NeedsChoice
from kscore.files.signals.daylight import clock_changes
from kscore.files.signals.request import Interval, SignalOptions
from kscore.files.signals.series import Series, mostly_advances
from kscore.files.signals.titles import NUMBERED_TIME, bare_words, is_default_title, names_counter
from kscore.files.tables import BLANK, DAY, NUMBER, STAMP, TEXT, Account, is_ramp, named, rises, split_unit
from kscore.files.tables.stamps import Place, has_clock, has_date, past_midnight, read_stamps
from kscore.recording.grid import usual_step
from kscore.recording.time_units import SECONDS, in_suitable_unit, names_time, stated_unit, unit_in, with_unit, words_of
from kscore.support import Floats

# Seconds since 1970 lie in this range from 2001 to 2033, and a spreadsheet's days from 1954 to 2119.
UNIX_SECONDS, SPREADSHEET_DAYS = (1e9, 2e9), (20_000, 80_000)
CLOCK_CHANGE = (
    "the clock jumps by an hour before {}. That was taken for a change of daylight saving time, so the samples follow "
    "on without a gap. If the clock did not change, write the zone after each time, as in 02:00Z."
)
COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])(?:([0-2]\d)([0-5]\d)([0-5]\d)?)?")


@dataclass(frozen=True)
class Clock:
    """`counts` means that the times only number the samples. `doubt` is settled by an interval with a unit."""

    times: Floats
    unit: str
    place: Place
    counts: bool = False
    doubt: str = ""
    remark: str = ""  # which deserves a warning in any case


@dataclass(frozen=True)
class TimeSource:
    """One series, or several that add up, such as a date and a clock time."""

    parts: tuple[Series, ...]
    counts: bool = False

    @property
    def label(self) -> str:
        return self.parts[-1].label

    def read(self, groups: Sequence[np.ndarray] | None = None) -> Clock:
        """`groups` hold the indices of each channel of a long table, since each passes midnight by itself."""
        last = self.parts[-1]
        if last.content == STAMP:
            return self._stamps(groups)
        if len(self.parts) > 1:
            unit = unit_in(last.title)
            times = sum(part.numbers * (SECONDS[unit_in(part.title)] / SECONDS[unit]) for part in self.parts)
            return Clock(np.asarray(times), unit, last.place)
        return replace(_numeric(last), counts=self.counts)

    def _stamps(self, groups: Sequence[np.ndarray] | None) -> Clock:
        first, last = self.parts[0], self.parts[-1]
        cells = list(last.cells)
        if first is not last:
            dates, date = [], ""
            for cell in first.cells:  # a date may stand only where it changes
                dates.append(date := cell.removesuffix(" 00:00:00") or date)
            cells = [f"{date} {cell}" if cell else "" for date, cell in zip(dates, cells, strict=True)]
        stamps = read_stamps(cells, last.title, last.place)
        seconds = stamps.seconds
        if groups is None:
            seconds = past_midnight(seconds, stamps.period)
        for group in groups or ():
            running = past_midnight(seconds[group], stamps.period)
            if (np.diff(running) >= 0).all():  # otherwise the rows are in no order
                seconds[group] = running
        remark = ""
        for group in (groups or [np.arange(seconds.size)]) if stamps.origin else ():
            changes = clock_changes(seconds[group] + (stamps.origin or 0))
            if changes.any():
                seconds[group] -= changes.cumsum()
                index = int(group[np.flatnonzero(changes)[0]])
                remark = remark or f"{last.place(index)}: {CLOCK_CHANGE.format(cells[index])}"
        times, unit = in_suitable_unit(seconds, max(groups, key=len) if groups else slice(None))
        return Clock(times, unit, last.place, doubt=stamps.doubt, remark=remark)


def _numeric(series: Series) -> Clock:
    first = next(filter(None, series.cells), "")
    unit = unit_in(split_unit(first)[1]) or stated_unit(series.title)
    if prefix := NUMBERED_TIME.match(first):  # ZT4 or "day 2"
        unit = unit_in(prefix[1]) or unit
        series = replace(series, cells=[cell.removeprefix(prefix[0]) for cell in series.cells])
    if not unit and all(map(COMPACT_DATE.fullmatch, series.cells)):
        dates = [COMPACT_DATE.sub(_spelled_out, cell) for cell in series.cells]
        return Clock(*in_suitable_unit(read_stamps(dates, series.title, series.place).seconds), series.place)
    times = series.numbers
    if not unit and np.isfinite(times).all():
        low, high = times.min(), times.max()
        scales = [
            scale for scale in (1, 1e3, 1e6, 1e9) if UNIX_SECONDS[0] < low / scale <= high / scale < UNIX_SECONDS[1]
        ]
        if "dat" in words_of(series.title) and SPREADSHEET_DAYS[0] < low <= high < SPREADSHEET_DAYS[1]:
            scales = [1 / DAY]
        if scales:
            return Clock(*in_suitable_unit(np.round((times - low) / scales[0], 6)), series.place)
    return Clock(times, unit, series.place)


def _spelled_out(compact: re.Match[str]) -> str:
    return "{}-{}-{} {}:{}:{}".format(*compact.groups("00"))


def titled_sources(series: Sequence[Series]) -> list[TimeSource]:
    """Those that a title or the look of their cells marks as times, the likeliest first. Counters come last."""
    stamped = [one for one in series if one.content == STAMP]
    dates = [one for one in stamped if has_date(_example(one))]
    days = [one for one in dates if all(not has_clock(cell.removesuffix(" 00:00:00")) for cell in one.cells[:200])]
    clocks = [one for one in stamped if one not in dates]
    numeric = [one for one in series if one not in stamped and _is_titled_time(one)]
    numeric.sort(key=lambda one: not unit_in(one.title))
    sources = [TimeSource((days[0], clocks[0]))] if days and clocks else []
    sources += [
        TimeSource((one,)) for one in (*dates, *clocks) if not (days and clocks and one in (days[0], clocks[0]))
    ]
    measured = [one for one in numeric if unit_in(one.title)]
    sources = [TimeSource((one,)) for one in measured] + sources
    sources += [TimeSource((one,)) for one in numeric if one not in measured]
    if _add_up(parts := sorted(measured, key=lambda one: -SECONDS[unit_in(one.title)])):
        sources.insert(0, TimeSource(tuple(parts)))
    counters = [one for one in series if one.title and names_counter(one.title) and one.content == NUMBER]
    return sources + [TimeSource((one,), counts=True) for one in counters if one.is_whole]


def _add_up(parts: Sequence[Series]) -> bool:
    """Whether each counts only up to the unit of the one before, as the hours of a day do."""
    return len(parts) > 1 and all(
        coarse.is_whole
        and fine.content == NUMBER
        and np.nanmax(fine.numbers) * SECONDS[unit_in(fine.title)] <= SECONDS[unit_in(coarse.title)]
        for coarse, fine in itertools.pairwise(parts)
    )


def _example(series: Series) -> str:
    return next(filter(None, series.cells[len(series.cells) // 2 :]), "") or next(filter(None, series.cells))


def _is_titled_time(series: Series) -> bool:
    """T, Min or Clock may as well be a channel's title."""
    if not names_time(series.title) or series.content == BLANK:
        return False
    if series.content == TEXT:
        return series.position == 1 or bool(NUMBERED_TIME.match(_example(series)))
    words = bare_words(series.title)
    if len(words) > 3 and words not in ("clock", "tempo"):
        return True
    if series.title[0] == "t" and len(words) < 4 and (series.position < 4 or unit_in(series.title)):
        return True
    steps = np.diff(series.first_numbers)
    return (steps >= 0).sum() > 0.8 * steps.size and "°" not in series.title


def untitled_source(series: Sequence[Series], has_header: bool) -> list[TimeSource]:
    """Among the first two, those that rise as times do. Unwrapped phases rise too, but not as evenly."""
    numeric = [one for one in series if one.content == NUMBER]
    others = numeric[2:12] or numeric[1:]
    sources = []
    for one in numeric[:2]:
        if _is_named_like(one, numeric[-1]):
            break
        rivals = [other.first_numbers for other in others if other is not one]
        if 2 * sum(map(mostly_advances, rivals)) <= len(rivals):
            is_time = is_ramp(one.first_numbers, 0.55) or (rises(one.first_numbers) and one is numeric[0])
        else:
            is_time = _evenness(one) < 0.2 * min(map(_evenness, (other for other in others if other is not one)))
        if not is_time:
            break
        counts = one.is_whole and is_ramp(one.first_numbers) and np.median(np.diff(one.first_numbers)) == 1
        sources.append(TimeSource((one,), counts=bool(counts and has_header and not one.title)))
        if not counts:
            break
    return sources[::-1]


def _is_named_like(one: Series, other: Series) -> bool:
    """As "theta 1" is like "theta 20"."""
    stems = {re.sub(r"\d+", "", series.title) for series in (one, other)}
    return one is not other and len(stems) == 1 and not is_default_title(stems.pop().strip(" _"))


def _evenness(series: Series) -> float:
    """How far it strays from a straight line, in steps. A few missing samples do not count."""
    steps = np.diff(series.first_numbers)
    usual = np.median(steps) if steps.size else 0.0
    if not usual:
        return np.inf
    regular = steps[np.abs(steps / usual - 1) < 0.6]
    return float(np.ptp(np.cumsum(regular - regular.mean())) / abs(usual)) + 1e-6 if regular.size else np.inf


def chosen_source(series: Sequence[Series], sources: Sequence[TimeSource], request: SignalOptions) -> list[TimeSource]:
    """The one that the user named, or else all."""
    if request.has_no_time:
        return []
    if request.time is None:
        return list(sources)
    one = series[named([one.label for one in series], request.time, "time", series[0].word)[0]]
    paired = [source for source in sources if len(source.parts) > 1 and one in source.parts]
    return paired[:1] or [TimeSource((one,))]


def note_source(source: TimeSource, account: Account) -> None:
    account.taken["time"] = source.label
    account.time_at = [part.at for part in source.parts]
    if not source.counts:
        account.notes.append(f"with the times in {' and '.join(repr(part.label[:40]) for part in source.parts)}")


def with_interval(clock: Clock, step: Interval | None, label: str, account: Account) -> Clock:
    """The user's interval scales counted samples. It overrules the file's own times, with a warning."""
    account.doubt(clock.remark)
    if step is None:
        if clock.counts:
            what = f"The numbers in {label[:40]!r} only count the samples" if label else "The file has no times"
            raise NeedsChoice(f"{what}, so the time between two samples is unknown.", "interval")
        account.doubt(clock.doubt)
        return clock
    steps = np.diff(clock.times)
    if not (steps > 0).all():
        if not clock.counts and (steps >= 0).all() and (steps == 0).mean() > 0.1:  # written with too few digits
            account.doubts.append(f"The times in {label[:40]!r} repeat, and the interval was used in their place.")
            return Clock(step.length * np.arange(float(clock.times.size)), step.unit, clock.place)
        return clock
    if not steps.size:
        raise InputError("The recording has only one sample.")
    own = usual_step(steps)
    scale = SECONDS[clock.unit] / SECONDS[step.unit] if clock.unit and step.unit else 1.0
    if not clock.counts and abs(own * scale / step.length - 1) < 0.01:
        return Clock(clock.times * scale, step.unit or clock.unit, clock.place)
    if not clock.counts and not clock.doubt and (clock.unit or own != 1):
        account.doubts.append(
            f"The times in {label[:40]!r} have a step of {with_unit(own, clock.unit)}, but the interval of "
            f"{with_unit(step.length, step.unit)} was used."
        )
    return Clock((clock.times - clock.times[0]) / own * step.length, step.unit, clock.place)
