"""A table of the times of events: a column or a row for each unit, or a row for each event with its unit's name."""

from functools import partial

import numpy as np

from kscore.files.choices import NeedsChoice
from kscore.files.signals.request import COLUMNS, LONG, ROWS, SignalOptions
from kscore.files.signals.series import Series, wanted_series
from kscore.files.signals.titles import names_channels
from kscore.files.signals.views import column_series
from kscore.files.tables import (
    BLANK,
    NUMBER,
    TEXT,
    Account,
    Parts,
    is_counter,
    is_ramp,
    name_in,
    parse_values,
    under_numbers,
)
from kscore.recording import Events
from kscore.recording.events import are_surely_events, may_be_events
from kscore.recording.samples import distinct_names
from kscore.recording.time_units import names_time, stated_unit
from kscore.support.wording import listed


def read_events(parts: Parts, request: SignalOptions, decimal: str, account: Account) -> Events:
    is_sideways = len(parts.rows) < parts.width and not parts.titles
    if request.layout == ROWS or (request.layout is None and is_sideways):
        account.taken["layout"] = ROWS
        return _in_rows(parts, decimal, account)
    series = column_series(under_numbers(parts), decimal, account)
    naming = [
        one
        for one in series
        if (one.content == TEXT or names_channels(one.title)) and len(one.codes[0]) <= len(one.cells) / 2
    ]
    numeric = [
        one for one in series if one not in naming and (one.content == NUMBER or (one.title and one.content == BLANK))
    ]
    chosen = wanted_series(series, request) or [one for one in numeric if not is_counter(one.cells)] or numeric
    if (
        naming
        and request.layout != COLUMNS
        and (len(chosen) == 1 or request.layout == LONG or names_channels(naming[0].title))
    ):
        account.taken["layout"] = LONG
        return _in_long_table(naming[0], [one for one in chosen if one not in naming], account)
    account.taken["layout"] = COLUMNS
    account.places = [one.at for one in chosen]
    if request.columns is None and (others := [one.label for one in series if one not in chosen and one.title]):
        account.doubt(f"Left out, since they hold words or only count the events: {listed(others)}.")
    units = {stated_unit(one.title) for one in chosen if one.title.endswith((")", "]"))}
    names = distinct_names([one.title for one in chosen])
    columns = [one.numbers for one in chosen]
    return Events.from_columns(columns, names, units.pop() if len(units) == 1 else "", lambda k, i: chosen[k].place(i))


def _in_rows(parts: Parts, decimal: str, account: Account) -> Events:
    table = parts.table
    rows = parts.rows
    places = account.places = range(parts.valued[0], max(len(table.rows[row]) for row in rows))

    def place(unit: int, index: int) -> str:
        return parts.place(rows[unit], places[index])

    columns = [parse_values(table.along(row, places), partial(place, k), decimal) for k, row in enumerate(rows)]
    names = distinct_names([name_in(table.rows[row][0]) if places.start else "" for row in rows])
    return Events.from_columns(columns, names, "", place)


def _in_long_table(naming: Series, numeric: list[Series], account: Account) -> Events:
    likely = [one for one in numeric if names_time(one.title)] or numeric
    if len(likely) != 1:
        raise NeedsChoice(f"The times of the events could be {listed([one.label for one in likely])}.", "columns")
    times = likely[0]
    account.places = [times.at]
    cells, codes = naming.codes
    groups = np.split(np.argsort(codes, kind="stable"), np.bincount(codes).cumsum()[:-1])
    columns = [times.numbers[group] for group in groups]
    names = distinct_names(list(map(name_in, cells)))
    return Events.from_columns(columns, names, stated_unit(times.title), lambda k, i: times.place(int(groups[k][i])))


def events_doubt(series: list[Series], request: SignalOptions) -> str:
    """For a table without titled times, which may hold events. Asks, unless the user has given an interval."""
    numeric = [one for one in series if one.content == NUMBER and not is_counter(one.cells[:50])]
    if len(numeric) < 2 or not all((np.diff(one.first_numbers) > 0).all() for one in numeric):
        return ""
    values = np.column_stack([one.numbers for one in numeric])
    if not may_be_events(values):
        return ""
    first, *others = np.nanmean(np.diff(values, axis=0), axis=0)
    if is_ramp(numeric[0].first_numbers, 0.1) and abs(first / np.median(others) - 1) > 0.2:
        return ""  # times beside phases
    finding = f"Every {series[0].word} rises, and all start together, as the times of events such as taps or spikes do."
    if are_surely_events(values) or request.step is None:
        raise NeedsChoice(finding, "events")
    return f"{finding} If that is what they are, read them as events, since they are no phases."
