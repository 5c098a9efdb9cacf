"""Which column is meant. Names decide, before anyone looks at how well the cells parse."""

import numpy as np

from kscore.errors import InputError
from kscore.files.choices import NeedsChoice
from kscore.files.frequencies import names
from kscore.files.frequencies.columns import Column
from kscore.files.frequencies.doubts import changes_slowly
from kscore.support.wording import listed

MOST_SIGNALS = 20  # that are looked at
FIT = "read it with ks.read_signals and pass that to ks.fit, or run kscore fit."


def choose_column(columns: list[Column], wanted: str | int | None, unit: str | None) -> Column:
    if wanted is None:
        columns = [column for column in columns if not column.table.hidden] or columns
    listing = listed([column.name for column in columns], 12)
    if wanted is not None:
        matches = _matching(columns, str(wanted).strip().casefold())
        if len(matches) != 1:
            raise NeedsChoice(
                f"column = {wanted!r} does not name one column of numbers: there are {listing}.", "column"
            )
        return matches[0]
    if len({column.table.name for column in columns if column.table.is_variable}) > 1:
        raise NeedsChoice(f"The file holds several variables: {listing}.", "column")
    # Beside "Bin", a spreadsheet's "Frequency" is a count.
    histogram = any(column.header.casefold() in ("bin", "bins") for column in columns)
    candidates = [] if histogram else _named(columns, unit)
    if not candidates and _is_recording(columns):
        raise InputError(
            "This looks like a recording, with a signal for each oscillator. The periods have to be estimated first: "
            + FIT
        )
    # 1, 2, 3 may be meant, unless its header says that it is something else.
    candidates = candidates or [column for column in columns if not column.is_index]
    candidates = candidates or [column for column in columns if not column.header]
    if not candidates:
        raise NeedsChoice(f"The only numbers, in {listing}, look like an index.", "column")
    if len(candidates) > 1:
        finding = candidates[0].parts.misfit or f"Several columns hold numbers: {listing}."
        raise NeedsChoice(
            f"{finding} If the file is a recording, {FIT}" if _may_be_recording(columns) else finding, "column"
        )
    return candidates[0]


def _matching(columns: list[Column], key: str) -> list[Column]:
    """By the full name, by the name without its unit, by the table's name, or by position."""
    spellings = (
        lambda c: c.name,
        lambda c: c.name.partition(" (")[0],
        lambda c: c.name.partition(": ")[0],
        lambda c: c.position,
        lambda c: c.header or c.name.rpartition(".")[2],
    )
    found = ([column for column in columns if str(spell(column)).casefold() == key] for spell in spellings)
    return next(filter(None, found), [])


def _named(columns: list[Column], unit: str | None) -> list[Column]:
    titles = {c.name: c.header or (c.table.name if c.table.row_word == "Item" else "") for c in columns}
    named = [c for c in columns if names.names_the_values(titles[c.name], unit) and (c.header or not c.is_index)]
    hints = {column.name: names.hinted_units(titles[column.name]) for column in named}
    # One in another unit gives way only if that is plain for all of them.
    fitting = [column for column in named if hints[column.name] in ([unit], [])]
    return fitting if len(named) > 1 and fitting and all(hints.values()) else named


def _may_be_recording(columns: list[Column]) -> bool:
    """In rows, in a long table, or beside clock times."""
    titles = [*columns[0].parts.titles[:MOST_SIGNALS], *(column.table.name for column in columns[:MOST_SIGNALS])]
    return len(columns) >= MOST_SIGNALS or any(map(names.TIME.fullmatch, titles))


def _is_recording(columns: list[Column]) -> bool:
    first, *others = columns[:MOST_SIGNALS]
    rising = first.sample.size > 2 and (np.diff(first.sample) > 0).all()
    if rising and others and len(first.header) > 1 and names.TIME.fullmatch(first.header):
        return (
            len(others) > 1 or changes_slowly(others[0].sample) or bool(names.OTHER_QUANTITY.search(others[0].header))
        )
    signals = others if rising else [first, *others]
    return len(signals) > 1 and 2 * sum(changes_slowly(column.sample) for column in signals) > len(signals)
