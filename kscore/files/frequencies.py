"""Natural frequencies from a file, with an account of how it was read."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np

from kscore.errors import InputError, one_of
from kscore.files import names
from kscore.files.choice import choose_column
from kscore.files.columns import Column, find_columns
from kscore.files.numbers import DECIMAL_MARKS
from kscore.files.sheet import Sheet, check_count, counted
from kscore.files.text import check_size, decode_lines, read_limited
from kscore.files.units import UNITS, split_unit, unit_doubt
from kscore.files.values import missing_values, out_of_range, parse_values
from kscore.files.vectors import text_sheets
from kscore.files.workbooks import array_sheet, workbook_sheets
from kscore.support import Floats

MOST_VALUES = 1_000_000
MISSING_CHOICES = ("error", "skip")
PANDAS_HEADER = "0"


@dataclass(frozen=True)
class Reading:
    """`written` are the values in the file's own unit. Each of the `doubts` deserves a warning."""

    frequencies: Floats
    written: Floats
    report: str
    doubts: tuple[str, ...]
    skipped: str  # the doubt about missing values, if any

    @property
    def doubt(self) -> str:
        return " ".join(self.doubts)


def read_frequencies(
    path: str | PathLike[str],
    unit: str = "angular",
    column: str | int | None = None,
    decimal: str | None = None,
    missing: str = "error",
) -> Floats:
    """Read a table, a workbook, npy or a vector pasted from a program, and return angular frequencies.

    unit      what the file holds: "angular", "hz" (cycles per unit of time) or "period".
    column    a header, a variable, or a position counted from 1. Needed only where several could be meant.
    decimal   "." or ",". Needed only where the file does not show which.
    missing   "error", or "skip" to go on without missing values, with a warning that counts them.
    """
    reading = parse_frequencies(read_limited(path), Path(path).name, unit, column, decimal, missing)
    for doubt in reading.doubts:
        warnings.warn(doubt, stacklevel=2)
    return reading.frequencies


def parse_frequencies(
    content: bytes,
    name: str,
    unit: str = "angular",
    column: str | int | None = None,
    decimal: str | None = None,
    missing: str = "error",
) -> Reading:
    unit = one_of("unit", unit.lower() if isinstance(unit, str) else unit, UNITS)
    one_of("missing", missing, MISSING_CHOICES)
    file = FrequencyFile(content, name, column, decimal)
    return file.read(file.choose(unit), unit, missing)


class FrequencyFile:
    """The steps of reading, one by one, so that the page can show how far it got."""

    def __init__(
        self, content: bytes, name: str, column: str | int | None, decimal: str | None, most: int = MOST_VALUES
    ) -> None:
        if decimal not in (None, *DECIMAL_MARKS):
            raise InputError(f"decimal = {decimal!r} is unknown: choose '.' or ','.")
        check_size(content, name)
        self._name, self._wanted, self._decimal, self._most = name, column, decimal, most
        sheets = [sheet for sheet in _sheets(content, name, decimal, most) if sheet.rows]
        self.columns = [found for sheet in sheets for found in self._columns_of(sheet, len(sheets) > 1)]
        if not self.columns:
            last = f" {sheets[0].place(-1)} reads {' '.join(sheets[0].rows[-1])[:40]!r}." if sheets else ""
            raise InputError(f"{name} holds no numbers.{last} Give plain numbers in one column or one row.")
        # pandas calls an unnamed column 0, which then looks like a first value.
        first = self.columns[0]
        self._below_zero = None
        if len(self.columns) == 1 and _has_lone_zero(first):
            self._below_zero = replace(first, name=PANDAS_HEADER, position=0, rows=first.rows[1:])
            self.columns.append(self._below_zero)

    def choose(self, unit: str | None) -> Column:
        if self._below_zero and (self._wanted is None or (unit == "period" and str(self._wanted) == "1")):
            return self._below_zero if unit == "period" else self.columns[0]  # no period is 0
        return choose_column(self.columns, self._wanted, unit)

    def read(self, column: Column, unit: str, missing: str) -> Reading:
        check_count(len(column.cells), self._most, self._name)
        values = parse_values(column, self._decimal)
        gaps = np.flatnonzero(np.isnan(values.numbers))
        if gaps.size == values.numbers.size:
            raise InputError(f"All {gaps.size:,} values in {column.name[:40]!r} are missing.")
        if gaps.size and missing == "error":
            raise missing_values(column, gaps)
        angular = np.delete(_angular(column, values.numbers, unit), gaps)
        if angular.size < 2:
            raise InputError(f"{self._name} holds only one value: a population needs at least 2.")
        skipped = f"Missing values: {gaps.size:,} skipped, of {values.numbers.size:,}." if gaps.size else ""
        doubts = [skipped, unit_doubt(unit_words(column), unit), *self._layout_doubts(column)]
        report = self._report(column, angular.size, values.decimal, unit)
        return Reading(angular, np.delete(values.numbers, gaps), report, tuple(filter(None, doubts)), skipped)

    def _columns_of(self, sheet: Sheet, among_several: bool) -> list[Column]:
        found = find_columns(sheet, f"{sheet.name}: " * among_several, self._wanted in (None, "the vector"))
        if len(found) == 1 and sheet.name and sheet.row_word != "Row":
            return [replace(found[0], name=sheet.name)]
        return found

    def _layout_doubts(self, column: Column) -> Iterator[str]:
        sheet, cells = column.sheet, column.cells
        if column.footer:
            text = " ".join(filter(None, sheet.rows[column.footer[0]]))[:40]
            more = f", and {len(column.footer) - 1} below it" * (len(column.footer) > 1)
            yield f"{sheet.place(column.footer[0])} ({text!r}){more} was left out as a count, summary or note."
        if self._wanted is not None:
            return
        if self._below_zero and column is not self._below_zero:
            yield (
                f"{column.place(0)}: the lone 0 was read as a value, but may be the header that pandas writes. "
                "Choose the column '0' to leave it out, or column 1 to keep it."
            )
        if names.OTHER_QUANTITY.search(column.header) and not names.FREQUENCY.search(column.header):
            yield f"The only numbers are in {column.name[:40]!r}, which sounds like no frequency or period."
        for index in {0, len(cells) - 1}:
            if cells[index] == str(len(cells) - 1) and len(cells) > 2 and not any(map(str.isdigit, cells[1:-1][:50])):
                yield f"{column.place(index)}: {cells[index]} was read as a value, but may be the count of the others."

    def _report(self, column: Column, count: int, mark: str, unit: str) -> str:
        details, lines = [f"Read {count:,} {UNITS[unit]} from {self._name}"], column.sheet.lines
        if column.header or len(self.columns) > 1:
            details.append(f"taking {column.name[:60]!r}")
        if mark == ",":
            details.append("with a decimal comma")
        if column.rows.start:
            details.append(f"below {counted(column.rows.start, 'line')} of title or header")
        if len(column.rows) > 1 < len(column.places):
            details.append(f"as one vector wrapped over {len(column.rows):,} lines")
        if blank := max(lines[column.rows[-1]] - lines[column.rows[0]] + 1 - len(column.rows), 0):
            details.append(f"passing over {counted(blank, 'blank or comment line')}")
        return ", ".join(details) + "."


def unit_words(column: Column) -> str:
    """What the file says about a column's unit: its header, and the unit in its cells."""
    in_cells = next((unit for cell in column.first_cells(20)[:20] if (unit := split_unit(cell)[1])), "")
    header = column.header or column.sheet.last_comment
    return f"{header} ({in_cells})".strip() if in_cells else header


def _sheets(content: bytes, name: str, decimal: str | None, most: int) -> list[Sheet]:
    if content.startswith(b"\x93NUMPY"):
        return [array_sheet(content, name, most)]
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return workbook_sheets(content, name, most)
    return text_sheets(decode_lines(content, name), name, decimal, most)


def _has_lone_zero(column: Column) -> bool:
    first, *rest = column.first_cells(50)[:50]
    decimals = 2 * sum("." in cell or "," in cell for cell in rest) > len(rest)
    bare = not column.rows.start and not column.sheet.is_variable and len(column.places) == 1
    return first == PANDAS_HEADER and decimals and bare


def _angular(column: Column, numbers: Floats, unit: str) -> Floats:
    if unit == "period" and (bad := np.flatnonzero(numbers <= 0)).size:
        raise InputError(
            f"{column.place(int(bad[0]))}: the period {column.cells[bad[0]][:40]} is not above 0. "
            "Correct it, write NA if it is missing, or choose another unit."
        )
    with np.errstate(over="ignore"):
        angular = math.tau / numbers if unit == "period" else math.tau * numbers if unit == "hz" else numbers
    if (far := np.flatnonzero(np.isinf(angular))).size:
        raise out_of_range(column, int(far[0]))
    return angular
