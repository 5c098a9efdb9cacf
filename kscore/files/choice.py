"""Which column is meant. Names decide, before anyone looks at how well the cells parse."""

import numpy as np

from kscore.errors import InputError
from kscore.files import names
from kscore.files.columns import Column
from kscore.files.numbers import AmbiguousFile
from kscore.files.units import hinted_units
from kscore.support import Floats

SHORTEST_RECORDING = 24  # rows, for one to be known by its smoothness


def choose_column(columns: list[Column], wanted: str | int | None, unit: str | None) -> Column:
    offered = tuple(column.name for column in columns)
    listing = ", ".join(repr(name[:40]) for name in offered[:12])
    if wanted is not None:
        matches = _matching(columns, str(wanted).strip().casefold())
        if len(matches) != 1:
            raise AmbiguousFile(
                f"column = {wanted!r} does not name one column of numbers: choose from {listing}.", offered
            )
        return matches[0]
    if len({column.sheet.name for column in columns if column.sheet.is_variable}) > 1:
        raise AmbiguousFile(f"The file holds several variables: {listing}. Choose which one, as the column.", offered)
    # Beside "Bin", a spreadsheet's "Frequency" is a count.
    histogram = any(column.header.casefold() in ("bin", "bins") for column in columns)
    candidates = [] if histogram else _named(columns, unit)
    if not candidates and is_recording(columns):
        raise InputError(
            "This looks like a recording, with time down the rows and one signal in each column. The periods have "
            "to be estimated first, by a periodogram or a fit: then load those, one for each oscillator."
        )
    # 1, 2, 3 may be meant, unless its header says that it is something else.
    candidates = candidates or [column for column in columns if not column.is_index]
    candidates = candidates or [column for column in columns if not column.header]
    if not candidates:
        raise AmbiguousFile(f"The only numbers, in {listing}, look like an index. Choose the column.", offered)
    if len(candidates) > 1:
        raise AmbiguousFile(f"Several columns hold numbers: {listing}. Choose the column.", offered)
    return candidates[0]


def _matching(columns: list[Column], key: str) -> list[Column]:
    """By the full name, by the name without its unit, or by position."""
    spellings = (
        lambda c: c.name,
        lambda c: c.name.partition(" (")[0],
        lambda c: c.name.partition(": ")[0],
        lambda c: c.position,
    )
    found = ([column for column in columns if str(spell(column)).casefold() == key] for spell in spellings)
    return next(filter(None, found), [])


def _named(columns: list[Column], unit: str | None) -> list[Column]:
    titles = {column.name: column.header or column.sheet.name * (column.sheet.row_word == "Item") for column in columns}
    named = [column for column in columns if names.names_the_values(titles[column.name], unit)]
    hints = {column.name: hinted_units(titles[column.name]) for column in named}
    # One in another unit gives way only if that is plain for all of them.
    fitting = [column for column in named if hints[column.name] in ([unit], [])]
    return fitting if len(named) > 1 and fitting and all(hints.values()) else named


def is_recording(columns: list[Column]) -> bool:
    first, *others = columns
    rising = first.sample.size > 2 and (np.diff(first.sample) > 0).all()
    if rising and others and len(first.header) > 1 and names.TIME.fullmatch(first.header):
        return len(others) > 1 or _is_smooth(others[0].sample) or bool(names.OTHER_QUANTITY.search(others[0].header))
    signals = others if rising else columns
    return len(signals) > 1 and 2 * sum(_is_smooth(column.sample) for column in signals[:20]) > len(signals[:20])


def _is_smooth(values: Floats) -> bool:
    """Whether it rises and falls in small steps. Sorted values only do one of the two."""
    known = values[np.isfinite(values) & (np.abs(values) < 1e100)]
    if known.size < SHORTEST_RECORDING:
        return False
    steps = np.diff(known)
    return bool(steps.var() < 0.5 * known.var() and 0.15 < (steps > 0).mean() < 0.85)
