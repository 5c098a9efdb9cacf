"""Natural frequencies from a file, with an account of how it was read."""

import math
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path

import numpy as np

from kscore.errors import InputError, one_of
from kscore.files.frequencies import names
from kscore.files.frequencies.alignment import row_doubt
from kscore.files.frequencies.choice import choose_column
from kscore.files.frequencies.columns import Column, find_columns
from kscore.files.frequencies.doubts import refuse_settings, value_doubts
from kscore.files.frequencies.matching import Names, match_nodes, names_beside
from kscore.files.tables.cells import DECIMAL_MARKS, is_number, to_float
from kscore.files.tables.doubts import ending_doubt, thousands_doubt
from kscore.files.tables.formats import read_tables
from kscore.files.tables.table import EMPTY, PREAMBLE, Table, check_shape, counted
from kscore.files.tables.units import split_unit
from kscore.files.tables.values import parse_values
from kscore.files.text import read_limited
from kscore.networks import Network, as_network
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
    column: Column
    gaps: np.ndarray  # the indices of the missing values among its cells
    matching: str = ""  # how the frequencies were given to the nodes of a network

    @property
    def names(self) -> list[Names]:
        return names_beside(self.column, self.gaps)

    def on_nodes(self, network: Network) -> "Reading":
        """With the frequencies in the order of the nodes."""
        match = match_nodes(self.frequencies.size, self.names, network.labels)
        return replace(
            self, frequencies=self.frequencies[match.order], matching=match.report, doubts=self.doubts + match.doubts
        )


class MissingValues(InputError):
    def __init__(self, message: str, count: int = 0, finding: str = "") -> None:
        super().__init__(message)
        self.count, self.finding = count, finding  # the message without its advice


def read_frequencies(
    path: str | PathLike[str],
    unit: str = "angular",
    column: str | int | None = None,
    decimal: str | None = None,
    missing: str = "error",
    network: Network | None = None,
) -> Floats:
    """Read natural frequencies from a file, and convert them to angular frequencies.

    Anything doubtful, such as a header that suggests another unit, gives a warning.

    Parameters
    ----------
    path
        A text table, a workbook, a JSON, NumPy or MATLAB file, or a text file with a pasted vector. It may hold up
        to 1,000,000 values.
    unit
        What the file holds: ``"angular"`` frequencies, ``"hz"`` for cycles per unit of time, or ``"period"``.
    column
        A header, the name of a variable, or a position counted from 1. It is needed only if several columns could
        be meant.
    decimal
        The decimal mark, ``"."`` or ``","``. It is needed only if the file does not show which it uses.
    missing
        ``"error"`` refuses a file with missing values. ``"skip"`` leaves them out, with a warning that counts them.
    network
        A :class:`Network`, or anything that it takes. The frequencies then come in the order of its nodes. They are
        matched by name where both have names, and are otherwise taken in the order of the file.

    Returns
    -------
    numpy.ndarray
        Angular frequencies, in radians per the file's unit of time. Pass them to :class:`Measured`.

    Raises
    ------
    InputError
        If the file cannot be read, is ambiguous, has fewer than two values, or has a value that is not valid.
        Also if its names or its number of values are not those of the network.

    Examples
    --------
    >>> np.savetxt("periods.csv", [23.5, 24.0, 25.1], fmt="%.1f", header="period", comments="")
    >>> print(ks.read_frequencies("periods.csv", unit="period").round(3))
    [0.267 0.262 0.25 ]
    """
    reading = parse_frequencies(read_limited(path), Path(path).name, unit, column, decimal, missing)
    if (nodes := as_network(network)) is not None:
        reading = reading.on_nodes(nodes)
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
    unit = one_of("unit", unit.lower() if isinstance(unit, str) else unit, names.UNITS)
    one_of("missing", missing, MISSING_CHOICES)
    if decimal not in (None, *DECIMAL_MARKS):
        raise InputError(f"decimal = {decimal!r} is unknown: choose '.' or ','.")
    file = FrequencyFile(read_tables(content, name, MOST_VALUES, decimal), name, column, decimal)
    return file.read(file.choose(unit), unit, missing)


class FrequencyFile:
    """The steps of reading, one by one, so that the page can show how far it got."""

    def __init__(self, tables: list[Table], name: str, column: str | int | None, decimal: str | None) -> None:
        self._name, self._wanted, self._decimal = name, column, decimal
        self.columns = [found for table in tables for found in self._columns_of(table, len(tables) > 1)]
        if not self.columns:
            last = f" {tables[0].place(-1)} reads {' '.join(tables[0].rows[-1][:9])[:40]!r}." if tables else ""
            raise InputError(f"{name} holds no numbers.{last} Give plain numbers in one column or one row.")
        # pandas calls an unnamed column 0, which then looks like a first value.
        first, self._below_zero = self.columns[0], None
        if len(self.columns) == 1 and _has_lone_zero(first):
            self._below_zero = replace(first, name=PANDAS_HEADER, position=0, rows=first.rows[1:])
            self.columns.append(self._below_zero)

    def choose(self, unit: str | None) -> Column:
        if self._below_zero and (self._wanted is None or (unit == "period" and str(self._wanted) == "1")):
            return self._below_zero if unit == "period" else self.columns[0]  # no period is 0
        return choose_column(self.columns, self._wanted, unit)

    def read(self, column: Column, unit: str, missing: str, most: int = MOST_VALUES) -> Reading:
        check_shape(len(column.cells), 1, most, self._name, allowance=0)
        refuse_settings(column, self._name)
        ragged = row_doubt(column.table, column.head, column.rows, column.places[0]) if len(column.places) == 1 else ""
        semicolons = column.table.separator == ";"
        mark = self._decimal or _mark_beside(column)
        values = parse_values(column.cells, column.place, mark, semicolons)
        thousands = "" if mark else thousands_doubt([column.cells], values.decimal)
        gaps = np.flatnonzero(np.isnan(values.numbers))
        if gaps.size == values.numbers.size:
            raise InputError(f"All {gaps.size:,} values in {column.name[:40]!r} are missing.")
        if gaps.size and missing == "error":
            raise _missing_values(column, gaps)
        angular, written = np.delete(_angular(column, values.numbers, unit), gaps), np.delete(values.numbers, gaps)
        if angular.size < 2:
            raise InputError(f"{self._name} holds only one value: a population needs at least 2.")
        skipped = f"Missing values: {gaps.size:,} skipped, of {values.numbers.size:,}." if gaps.size else ""
        beside = [other for other in self.columns[:20] if other.rows == column.rows and other is not column]
        doubts = [skipped, names.unit_doubt(unit_words(column), unit), column.misfit, ragged, thousands]
        doubts.append(ending_doubt(column.table) if len(column.table.rows[-1]) - 1 in column.places else "")
        doubts += [*self._layout_doubts(column), *value_doubts(column, values.numbers, beside)]
        report = self._report(column, written.size, values.decimal, unit)
        return Reading(angular, written, report, tuple(filter(None, doubts)), skipped, column, gaps)

    def _columns_of(self, table: Table, among_several: bool) -> list[Column]:
        found = find_columns(table, self._wanted in (None, "the vector"))
        if len(found) == 1 and table.name and table.row_word != "Row" and not (found[0].header and among_several):
            return [replace(found[0], name=table.name)]
        return [replace(column, name=f"{table.name}: {column.name}") for column in found] if among_several else found

    def _layout_doubts(self, column: Column) -> Iterator[str]:
        if column.footer:
            text = " ".join(filter(None, column.table.rows[column.footer[0]]))[:40]
            verb = f"and {len(column.footer) - 1} below it were" if len(column.footer) > 1 else "was"
            yield f"{column.table.place(column.footer[0])} ({text!r}) {verb} left out as a count, summary or note."
        if self._wanted is not None:
            return
        if self._below_zero and column is not self._below_zero:
            yield (
                f"{column.place(0)}: the lone 0 was read as a value, but may be the header that pandas writes. "
                "Choose the column '0' to leave it out, or column 1 to keep it."
            )
        if names.OTHER_QUANTITY.search(column.header) and not names.FREQUENCY.search(column.header):
            yield f"The only numbers are in {column.name[:40]!r}, which sounds like no frequency or period."

    def _report(self, column: Column, count: int, mark: str, unit: str) -> str:
        details, lines = [f"Read {count:,} {names.UNITS[unit]} from {self._name}"], column.table.lines
        first, last = column.rows[0], column.rows[-1]
        if column.header or len(self.columns) > 1:
            details.append(f"taking {column.name[:60]!r}")
        if mark == ",":
            details.append("with a decimal comma")
        if column.head.start > 1:
            details.append(f"below {counted(column.head.start, 'line')} of title or header")
        if len(column.rows) > 1 < len(column.places):
            details.append(f"as one vector wrapped over {len(column.rows):,} lines")
        if (blank := lines[last] - lines[first] - (last - first)) > 0:
            details.append(f"passing over {counted(blank, 'blank or comment line')}")
        return ", ".join(details) + "."


def unit_words(column: Column) -> str:
    """What the file says about a column's unit: its header, and the unit in its cells."""
    in_cells = next((unit for cell in column.cells[:20] if (unit := split_unit(cell)[1])), "")
    header = column.header or column.table.last_comment[:200]
    return f"{header} ({in_cells})".strip() if in_cells else header


def _mark_beside(column: Column) -> str | None:
    """Where every value looks like 24,301, a cell such as 0,75 elsewhere in the table settles the decimal mark."""
    if not all(re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", cell) for cell in column.first_cells[:5]):
        return None
    rows = [*column.rows[:PREAMBLE], *column.footer]
    cells = [cell for row in rows for cell in column.table.rows[row][:PREAMBLE] if is_number(cell)]
    return "," if any(to_float(cell, ".") is None for cell in cells) and "." not in "".join(cells) else None


def _has_lone_zero(column: Column) -> bool:
    first, *rest = column.first_cells
    decimals = 2 * sum("." in cell or "," in cell for cell in rest) > len(rest)
    bare = not column.rows[0] and column.table.row_word != "Item" and not column.table.is_variable
    return first == PANDAS_HEADER and decimals and bare and len(column.places) == 1


def _missing_values(column: Column, gaps: np.ndarray) -> MissingValues:
    text, place = column.cells[gaps[0]], column.place(int(gaps[0]))
    first = f"{place} has no value" if text in ("", EMPTY) else f"{place}: {text[:40]!r} is no value"
    verb, them = ("is", "it") if gaps.size == 1 else ("are", "them")
    finding = f"{first}. In {column.name[:40]!r}, {gaps.size:,} of {len(column.cells):,} values {verb} missing."
    advice = f'To go on without {them}, use missing="skip" or --missing skip.'
    return MissingValues(f"{finding} {advice}", gaps.size, finding)


def _angular(column: Column, numbers: Floats, unit: str) -> Floats:
    if unit == "period" and (bad := np.flatnonzero(numbers <= 0)).size:
        raise InputError(
            f"{column.place(int(bad[0]))}: the period {column.cells[bad[0]][:40]} is not above 0. "
            "Correct it, write NA if it is missing, or choose another unit."
        )
    with np.errstate(over="ignore"):
        angular = math.tau / numbers if unit == "period" else math.tau * numbers if unit == "hz" else numbers
    if (far := np.flatnonzero(np.isinf(angular))).size:
        raise InputError(f"{column.place(int(far[0]))}: {column.cells[far[0]][:40]} is out of range. Correct it.")
    return angular
