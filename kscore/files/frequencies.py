"""Natural frequencies from a file, with an account of how it was read."""

import math
import re
import warnings
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np

from kscore.arrays import Floats
from kscore.errors import InputError, one_of
from kscore.files.cells import check_count, read_sheets
from kscore.files.columns import Column, choose_column, numeric_columns
from kscore.files.numbers import DECIMAL_MARKS, find_decimal_mark, to_float
from kscore.files.text import check_size, read_limited

UNITS = {"angular": "angular frequencies", "hz": "frequencies in Hz", "period": "periods"}
UNIT_HINTS = {"hz": r"(?<![a-z])hz(?![a-z])", "period": r"p[eé]riod"}
OTHER_UNITS = r"(?<![a-z])([kmgμu]hz|[rbc]pm)(?![a-z])"
MOST_VALUES = 1_000_000


@dataclass(frozen=True)
class Reading:
    """`doubt` is empty unless the header suggests another unit than the one chosen."""

    frequencies: Floats
    report: str
    doubt: str


def read_frequencies(
    path: str | PathLike[str],
    unit: str = "angular",
    column: str | int | None = None,
    decimal: str | None = None,
) -> Floats:
    """Read CSV, TSV, text, xlsx or npy, and return angular frequencies.

    unit      what the file holds: "angular", "hz" (cycles per unit of time) or "period".
    column    a header, or a position counted from 1. Needed only where several columns could be meant.
    decimal   "." or ",". Needed only where the file does not show which.
    """
    reading = parse_frequencies(read_limited(path), Path(path).name, unit, column, decimal)
    if reading.doubt:
        warnings.warn(reading.doubt, stacklevel=2)
    return reading.frequencies


def parse_frequencies(
    content: bytes,
    name: str,
    unit: str = "angular",
    column: str | int | None = None,
    decimal: str | None = None,
    most: int = MOST_VALUES,
) -> Reading:
    unit = one_of("unit", unit.lower() if isinstance(unit, str) else unit, UNITS)
    if decimal not in (None, *DECIMAL_MARKS):
        raise InputError(f"decimal = {decimal!r} is unknown: choose '.' or ','.")
    check_size(content, name)
    sheets = [sheet for sheet in read_sheets(content, name, decimal, most) if sheet.rows]
    columns = [
        found for sheet in sheets for found in numeric_columns(sheet, f"{sheet.name}: " if len(sheets) > 1 else "")
    ]
    if not columns:
        last = f" Line {sheets[0].rows[-1][0]} reads {' '.join(sheets[0].rows[-1][1])[:40]!r}." if sheets else ""
        raise InputError(f"{name} holds no numbers.{last} Give plain numbers in one column or one row.")
    chosen = choose_column(columns, column)
    check_count(len(chosen.cells), most, name)
    mark = decimal or find_decimal_mark(chosen.cells, chosen.sheet.semicolons)
    values = np.array([_angular(place, text, mark, unit) for place, text in chosen.cells])
    if values.size < 2:
        raise InputError(f"{name} holds only one value: a population needs at least 2.")
    return Reading(values, _report(chosen, len(columns), name, mark, unit), _doubt(chosen, unit))


def _doubt(column: Column, unit: str) -> str:
    header = column.header or column.sheet.last_comment
    if scaled := re.search(OTHER_UNITS, header, re.IGNORECASE):
        return f"The header {header[:40]!r} says {scaled[0]}, which is not converted: K and time are in that scale too."
    hinted = [other for other, hint in UNIT_HINTS.items() if re.search(hint, header, re.IGNORECASE)]
    if hinted and unit not in hinted:
        return f"The header {header[:40]!r} suggests {UNITS[hinted[0]]}, but the unit is set to {unit}."
    return ""


def _angular(place: str, text: str, mark: str, unit: str) -> float:
    if not text:
        raise InputError(f"{place} has no value: fill it in or remove it.")
    value = to_float(text, mark)
    if value is None:
        raise InputError(
            f"{place}: {text[:40]!r} is not a number with the decimal mark {mark!r}. Correct or remove it."
        )
    if unit == "period" and value <= 0:
        raise InputError(f"{place}: the period {text[:40]} is not above 0. Correct it, or choose another unit.")
    angular = math.tau / value if unit == "period" else math.tau * value if unit == "hz" else value
    if not math.isfinite(angular) or not math.isfinite(value):
        raise InputError(f"{place}: {text[:40]} is out of range. Correct or remove it.")
    return angular


def _report(column: Column, columns: int, name: str, mark: str, unit: str) -> str:
    details = [f"Read {len(column.cells):,} {UNITS[unit]} from {name}"]
    if column.header or columns > 1:
        details.append(f"taking {column.name[:60]!r}")
    if mark == ",":
        details.append("with a decimal comma")
    if column.skipped:
        details.append(f"below {column.skipped} line{'s' * (column.skipped > 1)} of title or header")
    return ", ".join(details) + "."
