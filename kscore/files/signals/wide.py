"""A table with a series for each oscillator, in its columns or in its rows."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from kscore.errors import InputError
from kscore.files.choices import NeedsChoice
from kscore.files.signals import titles
from kscore.files.signals.events import events_doubt
from kscore.files.signals.request import SignalOptions
from kscore.files.signals.series import Series, mostly_advances, wanted_series
from kscore.files.signals.timing import (
    Clock,
    TimeSource,
    chosen_source,
    note_source,
    titled_sources,
    untitled_source,
    with_interval,
)
from kscore.files.tables import BLANK, NUMBER, STAMP, Account, is_ramp, rises
from kscore.files.tables.margins import computed_columns
from kscore.recording import Samples
from kscore.recording.samples import check_count, distinct_names
from kscore.support.wording import counted, listed


def wide_samples(
    series: list[Series], request: SignalOptions, account: Account, most: int
) -> tuple[Samples, list[Series]]:
    """Also gives the series that became channels."""
    sources = _sources(series)
    account.offered["time"] = list(
        dict.fromkeys([*(source.label for source in sources), *(one.label for one in series[:3])])
    )
    if request.time is None and all(source.counts for source in titled_sources(series)):
        account.left_out += filter(None, [events_doubt(series, request)])
    chosen = chosen_source(series, sources, request)
    timing = {part for source in (*chosen, *sources) for part in source.parts}
    if request.has_no_time:
        timing = {part for part in timing if part.content == STAMP or len(part.title) > 1}
    if wanted := wanted_series(series, request):
        used = {part for source in chosen[:1] for part in source.parts}
        channels = [one for one in wanted if one not in used]
    else:
        channels = _titled_channels([one for one in series if one not in timing], account)
    length = len(series[0].cells)
    check_count(length, len(channels), most)
    if len(channels) < 2:
        raise _too_few(channels, series[0].word, account)
    clock = _clock(chosen, series, request, account)
    if not wanted:
        channels = _without_derived(channels, account)
    values = np.column_stack([one.numbers for one in channels])
    names = distinct_names([one.title for one in channels])
    return Samples(clock.times, values, names, clock.unit, clock.place), channels


def _sources(series: list[Series]) -> list[TimeSource]:
    titled = titled_sources(series)
    titled = [source for source in titled if not source.counts or rises(source.parts[0].first_numbers)]
    taken = {part for source in titled for part in source.parts}
    has_header = any(one.title for one in series)
    if any(not source.counts for source in titled):
        index = [one for one in series[:1] if one not in taken and not one.title and is_ramp(one.first_numbers)]
        return titled + [TimeSource((one,), counts=True) for one in index]
    untitled = untitled_source([one for one in series if one not in taken], has_header)
    return sorted(titled + untitled, key=lambda source: source.counts)


def _clock(sources: list[TimeSource], series: list[Series], request: SignalOptions, account: Account) -> Clock:
    """From the first source whose times rise. If none does, the first one gives the error."""
    numbered = Clock(np.arange(float(len(series[0].cells))), "", series[0].place, counts=True)
    if not sources:
        return with_interval(numbered, request.step, "", account)
    rivals = [source for source in sources if source.counts == sources[0].counts]
    source = next(filter(_is_in_order, rivals), sources[0]) if len(rivals) > 1 else sources[0]
    note_source(source, account)
    try:
        clock = source.read()
    except NeedsChoice:
        if request.step is None:
            raise
        clock = numbered
    _check_repeated_columns(source, rivals)
    return with_interval(clock, request.step, source.label, account)


def _is_in_order(source: TimeSource) -> bool:
    try:
        return bool((np.diff(source.read().times) > 0).all())
    except InputError:
        return False


def _check_repeated_columns(source: TimeSource, rivals: list[TimeSource]) -> None:
    """Some programs write a column of times before each channel."""
    one = source.parts[-1]
    for other in (rival.parts[-1] for rival in rivals if rival.label == source.label and rival is not source):
        if differing := [
            i for i, pair in enumerate(zip(one.cells, other.cells, strict=True)) if pair[1] not in ("", pair[0])
        ]:
            raise NeedsChoice(
                f"{other.place(differing[0])}: the channels have times of their own, which differ. A long table of "
                "time, name and value would keep them. Otherwise one series of times has to serve for all.",
                "time",
            )


def _too_few(channels: list[Series], word: str, account: Account) -> InputError:
    finding = f"The table has no {word} of values besides its times."
    if channels:
        finding = f"{channels[0].place(0)}: the table has only one {word} of values, {channels[0].label[:40]!r}."
    advice = [*account.left_out, "If any of those is an oscillator, choose the columns."] if account.left_out else []
    return InputError(
        " ".join([finding, f"Coupling shows between oscillators: give a {word} for each of 2 or more.", *advice])
    )


def _titled_channels(series: list[Series], account: Account) -> list[Series]:
    """Without words, and without what a title marks as something else."""
    series = [one for one in series if one.title or one.content != BLANK]
    words = [one for one in series if one.content not in (NUMBER, BLANK)]
    numeric = [one for one in series if one.content in (NUMBER, BLANK)]
    _check_measures(numeric, account)
    others = [one for one in numeric if titles.names_no_oscillator(one.title)]
    if len({titles.bare_words(one.title) for one in others}) == 1 and 2 * len(others) > len(numeric):
        others = []  # each is a region's "Mean"
    _leave_out(words, "words instead of numbers", account)
    _leave_out(others, "a title that names no oscillator", account)
    return [one for one in numeric if one not in others]


def _check_measures(series: Sequence[Series], account: Account) -> None:
    """Area1, Mean1, Area2, Mean2 are two quantities for each of two oscillators."""
    families: dict[str, set[str]] = defaultdict(set)
    for one in series:
        if found := re.fullmatch(r"(\D+?)[ _]?(\d+|\(.+\))", one.title[:100]):
            families[found[1]].add(found[2])
    measures = [
        stem
        for stem, members in families.items()
        if len(members) > 1 and titles.MEASURE.fullmatch(titles.bare_words(stem))
    ]
    if len(measures) > 1:
        patterns = account.offered["columns"] = [f"{stem}*" for stem in measures]
        raise NeedsChoice(f"The table holds several quantities for each oscillator: {listed(patterns)}.", "columns")


def _without_derived(channels: list[Series], account: Account) -> list[Series]:
    """Without a counter among signals, or a mean of the others, whatever their titles."""
    rising = [one for one in channels if mostly_advances(one.numbers[~np.isnan(one.numbers)])]
    ramps = [one for one in rising if is_ramp(one.numbers[~np.isnan(one.numbers)], 0.1)]
    if 2 * len(rising) <= len(channels) and len(channels) - len(ramps) > 1:
        _leave_out(ramps, "values that rise evenly, as times do", account)
        channels = [one for one in channels if one not in ramps]
    margins = [channels[index] for index in computed_columns([one.numbers for one in channels])]
    _leave_out(margins, "the mean, the sum or the deviation of others", account)
    channels = [one for one in channels if one not in margins]
    account.doubt(_unit_doubt(channels))
    return channels


def _unit_doubt(channels: list[Series]) -> str:
    """Oscillators are measured alike, so a title with a name and a unit of its own suggests a sensor."""
    kinds = [(titles.stem_of(one.title), titles.bracketed(one.title)) for one in channels]
    usual, count = Counter(unit for _, unit in kinds).most_common(1)[0]
    stems = Counter(stem for stem, _ in kinds)
    odd = [
        one.label
        for one, (stem, unit) in zip(channels, kinds, strict=True)
        if unit not in ("", usual) and stems[stem] == 1
    ]
    if count < 2 or not odd:
        return ""
    return f"Some channels have units of their own: {listed(odd)}. Choose the columns if they are no oscillators."


def _leave_out(series: list[Series], reason: str, account: Account) -> None:
    if series:
        count = counted(len(series), series[0].word)
        account.left_out.append(f"Left out {count} with {reason}: {listed([one.label for one in series])}.")
