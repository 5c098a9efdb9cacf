"""A long table: each row holds a time, an oscillator's name and one value."""

import re
from dataclasses import dataclass, replace

import numpy as np

from kscore.errors import InputError
from kscore.files.choices import NeedsChoice
from kscore.files.signals import titles
from kscore.files.signals.request import MOST_CHANNELS, SignalOptions
from kscore.files.signals.series import Series, wanted_series
from kscore.files.signals.timing import Clock, TimeSource, chosen_source, note_source, titled_sources, with_interval
from kscore.files.tables import BLANK, NUMBER, TEXT, Account, is_ramp, name_in
from kscore.recording import Samples
from kscore.recording.samples import check_count
from kscore.recording.staggered import are_staggered, on_common_times
from kscore.recording.time_units import with_unit
from kscore.support.wording import listed, mid_sentence

MOST_COLUMNS = 60


@dataclass(frozen=True)
class LongTable:
    """`values` are the columns that could hold them."""

    name: Series
    time: TimeSource | None
    values: list[Series]

    def samples(self, request: SignalOptions, account: Account, most: int) -> Samples:
        account.offered["columns"] = [one.label for one in self.values]
        value = self._value()
        account.places = [value.at]
        account.notes.append(f"taking the names from {self.name.label[:40]!r} and the values from {value.label[:40]!r}")
        names, codes = self._names()
        groups = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])
        clock = self._clock(groups, account)
        times, firsts, slots = np.unique(clock.times, return_index=True, return_inverse=True)
        self._check_repeats(clock, slots, codes, names)
        repairs: tuple[str, ...] = ()
        if are_staggered([clock.times[group] for group in groups], times.size):
            ordered = [group[np.argsort(clock.times[group])] for group in groups]
            firsts = max(ordered, key=len)
            times = clock.times[firsts]
            check_count(times.size, len(names), most)
            values = on_common_times(times, [(clock.times[group], value.numbers[group]) for group in ordered])
            fullest = names[codes[firsts[0]]][:40]
            repairs = (f"Each channel has times of its own, so all were interpolated to those of {fullest!r}.",)
        else:
            check_count(times.size, len(names), most)
            values = np.full((times.size, len(names)), np.nan)
            values[slots, codes] = value.numbers
        common = replace(clock, times=times, place=lambda index: clock.place(int(firsts[index])))
        common = with_interval(common, request.step, self.time.label if self.time else "", account)
        return Samples(common.times, values, names, common.unit, common.place, repairs)

    def _value(self) -> Series:
        likely = [one for one in self.values if not titles.names_position(one.title)] or self.values
        likely = [one for one in likely if not titles.names_no_oscillator(one.title)] or likely
        named = [one for one in likely if titles.names_values(one.title)]
        for found in likely, named:
            if len(found) == 1:
                return found[0]
        if not likely:
            raise InputError("The long table has no column of values beside its times and its names.")
        raise NeedsChoice(
            f"In this long table, the values could be {listed([one.label for one in likely])}.", "columns"
        )

    def _names(self) -> tuple[tuple[str, ...], np.ndarray]:
        cells, codes = self.name.codes
        if blank := [index for index, cell in enumerate(cells) if not name_in(cell)]:
            place = self.name.place(int((codes == blank[0]).argmax()))
            raise InputError(f"{place}: the oscillator's name is missing. Fill it in, or remove the row.")
        if len(cells) > MOST_CHANNELS:
            raise InputError(f"The table has {len(cells):,} names, past the limit of {MOST_CHANNELS:,} channels.")
        # np.savetxt writes the oscillator 12 as 1.200000e+01.
        written = [re.sub(r"^\d\.\d+e\+\d+$", lambda x: f"{float(x[0]):.0f}", name_in(cell)) for cell in cells]
        names = {name: index for index, name in enumerate(dict.fromkeys(written))}
        return tuple(names), np.array([names[name] for name in written])[codes]

    def _clock(self, groups: list[np.ndarray], account: Account) -> Clock:
        if self.time is None:
            counts = np.empty(len(self.name.cells))
            for group in groups:
                counts[group] = np.arange(group.size)
            if len(set(map(len, groups))) > 1:
                raise InputError(
                    "The long table has no times, and its oscillators differ in their number of rows: add the times."
                )
            return Clock(counts, "", self.name.place, counts=True)
        note_source(self.time, account)
        clock = self.time.read(groups)
        if (unknown := np.flatnonzero(np.isnan(clock.times))).size:
            raise InputError(f"{clock.place(int(unknown[0]))}: the time is missing. Fill it in, or remove the row.")
        return clock

    def _check_repeats(self, clock: Clock, slots: np.ndarray, codes: np.ndarray, names: tuple[str, ...]) -> None:
        keys = slots * len(names) + codes
        order = np.argsort(keys, kind="stable")
        if (same := np.flatnonzero(np.diff(keys[order]) == 0)).size:
            earliest = same[order[same + 1].argmin()]
            first, second = map(int, order[earliest : earliest + 2])
            raise InputError(
                f"{clock.place(second)}: the time {with_unit(clock.times[second], clock.unit)} is repeated for "
                f"{names[codes[second]][:40]!r}, from {mid_sentence(clock.place(first))}. Each oscillator needs a name "
                "of its own, and one value at each time."
            )


def find_long(series: list[Series], request: SignalOptions, account: Account) -> LongTable | None:
    """None unless a column repeats its names as only a long table does, or the user says that it is one."""
    sources = titled_sources(series)
    chosen = chosen_source(series, sources, request)
    timing = {part for source in (*sources, *chosen) for part in source.parts}
    rest = [one for one in series if one not in timing and _is_used(one)]
    wanted = wanted_series(series, request)
    if not chosen and not request.has_no_time and (untitled := _untitled_time(rest)):
        chosen, rest = [TimeSource((untitled,))], [one for one in rest if one is not untitled]
    naming = [one for one in (wanted if len(wanted) == 2 else rest) if _may_name(one, len(rest), request)]
    if not naming:
        return None
    keys = {source: _keys(source) for source in chosen}
    # The times that repeat most are the ones that all oscillators share.
    pairs = [(name, source, _distinct_share(name, keys[source])) for source in chosen for name in naming]
    best = max(
        pairs, key=lambda x: (round(x[2], 1), titles.names_channels(x[0].title), x[0].content == TEXT), default=None
    )
    name, source, share = best or (max(naming, key=lambda one: len(one.codes[0])), None, 0.0)
    keyed = [name]
    if source and share < 0.9 and len(wanted) < 2 and (second := _second_key(name, rest, keys[source])):
        keyed = sorted([name, second], key=lambda one: one.at)
        name = _joined(*keyed)
        share = 1.0
    values = [one for one in wanted or rest if one not in keyed and one.content in (NUMBER, BLANK)]
    values = [one for one in values if not titles.names_channels(one.title)] or values
    if request.layout is None and not _is_long(name, None if source is None else keys[source], share, len(values)):
        return None
    account.offered["time"] = [source.label for source in chosen]
    return LongTable(name, source, values)


def _second_key(name: Series, others: list[Series], times: np.ndarray) -> Series | None:
    """A column such as the replicate, which with the name tells apart all the rows of one time."""
    for other in others:
        if other is not name and (other.content == TEXT or other.has_whole_values) and _repeats(other):
            joined = _joined(name, other)
            if len(joined.codes[0]) * np.unique(times).size < 1.5 * times.size and _distinct_share(joined, times) == 1:
                return other
    return None


def _joined(first: Series, second: Series) -> Series:
    cells = [f"{one} {other}" if one and other else "" for one, other in zip(first.cells, second.cells, strict=True)]
    return replace(first, title=f"{first.label} and {second.label}", cells=cells)


def _is_long(name: Series, times: np.ndarray | None, share: float, values: int) -> bool:
    """In a wide table a column of conditions repeats too, but each time stands there once."""
    names, codes = name.codes
    if times is not None and np.unique(times).size < 0.7 * times.size:
        return share > 0.9 or (values == 1 and (name.content == TEXT or titles.names_channels(name.title)))
    takes_turns = (np.diff(codes) != 0).sum() > 2 * len(names)
    is_named = titles.names_channels(name.title) or (name.content == TEXT and (takes_turns or times is None))
    counts = np.bincount(codes)  # a signal in whole numbers repeats too, but some values far more than others
    return values == 1 and is_named and (name.content == TEXT or 2 * counts.min() > counts.max())


def _is_used(series: Series) -> bool:
    return titles.names_values(series.title) or (series.content in (NUMBER, TEXT) and not _is_index(series))


def _is_index(series: Series) -> bool:
    return (
        series.position == 1
        and not series.title
        and series.is_whole
        and is_ramp(series.first_numbers)
        and not _repeats(series)
    )


def _repeats(series: Series) -> bool:
    return 1 < len(series.codes[0]) <= len(series.cells) / 2


def _may_name(series: Series, count: int, request: SignalOptions) -> bool:
    if series.content == TEXT or titles.names_channels(series.title):
        return (series.content == TEXT or series.has_whole_values) and _repeats(series)
    return (count == 2 or request.layout is not None) and series.has_whole_values and _repeats(series)


def _keys(source: TimeSource) -> np.ndarray:
    keys = np.zeros(len(source.parts[0].cells), int)
    for part in source.parts:
        keys = keys * len(part.codes[0]) + part.codes[1]
    return keys


def _distinct_share(name: Series, times: np.ndarray) -> float:
    """Of the pairs of a name and a time."""
    return np.unique(times * len(name.codes[0]) + name.codes[1]).size / times.size


def _untitled_time(series: list[Series]) -> Series | None:
    """Of three columns, the one that forms a nearly full grid with the names."""
    if len(series) != 3:
        return None
    count = len(series[0].cells)
    pairs = [
        (name, time)
        for name in series
        for time in series
        if time is not name and time.content == NUMBER and (name.content == TEXT or name.has_whole_values)
        if _repeats(name) and _repeats(time) and len(name.codes[0]) * len(time.codes[0]) < 1.5 * count
        if _distinct_share(name, time.codes[1]) > 0.95
    ]
    pairs = [pair for pair in pairs if titles.names_channels(pair[0].title)] or pairs
    if len(pairs) > 1:
        labels = listed([time.label for _, time in pairs])
        raise NeedsChoice(f"This is a long table, in which either of {labels} could hold the times.", "time")
    return pairs[0][1] if pairs else None
