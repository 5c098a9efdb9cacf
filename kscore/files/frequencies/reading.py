"""Natural frequencies from a file, with an account of how it was read."""

import math
import warnings
from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike

import numpy as np

from kscore.errors import InputError, one_of
from kscore.files.choices import NeedsChoice
from kscore.files.frequencies import names
from kscore.files.frequencies.choice import choose_column
from kscore.files.frequencies.columns import Column, find_series
from kscore.files.frequencies.doubts import refuse_settings, value_doubts
from kscore.files.frequencies.matching import Names, match_nodes, names_beside
from kscore.files.frequencies.rows import check_rows, row_doubt
from kscore.files.limits import FREQUENCY_LIMITS
from kscore.files.tables import (
    Contents,
    Options,
    Reader,
    Table,
    ending_doubt,
    is_blank,
    parse_series,
    split_unit,
    thousands_doubt,
)
from kscore.networks import Network, as_network
from kscore.support import Floats
from kscore.support.wording import counted, mid_sentence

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


@dataclass(frozen=True, kw_only=True)
class FrequencyOptions(Options):
    unit: str = "angular"
    column: str | int | None = None
    missing: str = "error"

    def __post_init__(self) -> None:
        super().__post_init__()
        one_of("unit", self.unit, names.UNITS)
        one_of("missing", self.missing, ("error", "skip"))


def read_frequencies(
    path: str | PathLike[str],
    unit: str = "angular",
    column: str | int | None = None,
    decimal: str | None = None,
    missing: str = "error",
    network: Network | None = None,
    *,
    header: str | int | None = None,
    rows: str | int | None = None,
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
    header
        The number of the line that holds the titles, or 0 if there is none. It is needed only if it is misjudged.
    rows
        The lines that hold the values, as in ``"2:40"`` or ``"2:10,12:"``. None of those is then left out.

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
    unit = unit.lower() if isinstance(unit, str) else unit
    options = FrequencyOptions(unit=unit, column=column, decimal=decimal, missing=missing, header=header, rows=rows)
    reading = FrequencyReader(Contents.at(path, FREQUENCY_LIMITS), options).read()
    if (nodes := as_network(network)) is not None:
        reading = reading.on_nodes(nodes)
    for doubt in reading.doubts:
        warnings.warn(doubt, stacklevel=2)
    return reading.frequencies


class FrequencyReader(Reader[FrequencyOptions]):
    @cached_property
    def columns(self) -> list[Column]:
        """Those of all the sheets, unless one was asked for."""
        tables = self.tables if self.request.sheet is None else [self.tables[self.choose()]]
        columns = [found for table in tables for found in self._columns_of(table, len(tables) > 1)]
        if not columns:
            last = f" {tables[0].place(-1)} reads {tables[0].beginning(-1)!r}." if tables else ""
            raise InputError(f"{self.file.name} holds no numbers.{last} Give plain numbers in one column or one row.")
        # pandas calls an unnamed column 0, which then looks like a first value.
        if len(columns) == 1 and _has_lone_zero(columns[0]) and not self.request.states_lines:
            columns.append(replace(columns[0], name=PANDAS_HEADER, position=-1, rows=columns[0].rows[1:]))
        self._note(next((column for column in columns if not column.table.hidden), columns[0]), range(0))
        return columns

    def _note(self, column: Column, places: range) -> None:
        self.account.sheet = [table.name for table in self.tables].index(column.table.name)
        self.account.table = column.table
        self.account.header = column.parts.header
        self.account.rows = column.rows if places else column.parts.rows
        self.account.places = places

    def choose_column(self, unit: str | None) -> Column:
        wanted = self.request.column
        if self.columns[-1].position < 0 and (wanted is None or (unit == "period" and str(wanted) == "1")):
            return self.columns[unit == "period"]  # no period is 0
        return choose_column(self.columns, wanted, unit)

    def read(self, column: Column | None = None) -> Reading:
        request = self.request
        account = self.account
        column = column or self.choose_column(request.unit)
        parts = column.parts
        self._note(column, column.places)
        self.file.check_shape(len(column.cells), allowance=0)
        refuse_settings(column, self.file.name)
        self._check_layout(column)
        given = request.decimal or ("," if parts.shows_mark(",") and not parts.shows_mark(".") else None)
        numbers, mark = parse_series(column.cells, column.place, given, parts.table.separator == ";")
        account.doubt("" if given else thousands_doubt([column.cells], mark))
        gaps = np.flatnonzero(np.isnan(numbers))
        if gaps.size == numbers.size:
            raise InputError(f"All {gaps.size:,} values in {column.name[:40]!r} are missing.")
        if gaps.size and request.missing == "error":
            account.taken["missing"] = gaps.size
            raise _missing_values(column, gaps)
        if gaps.size and len(column.places) == 1:
            account.rows = np.delete(column.rows, gaps).tolist()
        angular = np.delete(_angular(column, numbers, request.unit), gaps)
        if angular.size < 2:
            raise InputError(f"{self.file.name} holds only one value: a population needs at least 2.")
        skipped = f"Missing values: {gaps.size:,} skipped, of {numbers.size:,}." if gaps.size else ""
        beside = [other for other in self.columns[:20] if other.rows == column.rows and other is not column]
        doubts = [skipped, names.unit_doubt(unit_words(column), request.unit), *account.doubts]
        doubts += value_doubts(column, numbers, beside)
        report = self._report(column, angular.size, mark)
        return Reading(angular, np.delete(numbers, gaps), report, tuple(filter(None, doubts)), skipped, column, gaps)

    def _columns_of(self, table: Table, among_several: bool) -> list[Column]:
        try:
            found = find_series(table, self.request, self.request.column in (None, "the vector"))
        except NeedsChoice:
            if among_several:  # the stated lines are those of another sheet
                return []
            raise
        if len(found) == 1 and table.name and table.row_word != "Row" and not (found[0].header and among_several):
            return [replace(found[0], name=table.name)]
        return [replace(column, name=f"{table.name}: {column.name}") for column in found] if among_several else found

    def _check_layout(self, column: Column) -> None:
        parts = column.parts
        table = parts.table
        doubt = self.account.doubt
        if len(column.places) == 1 and not parts.is_stated and table.row_word != "Item":
            check_rows(parts)
        if len(column.places) == 1 and table.may_slip:
            doubt(row_doubt(parts, column.rows, column.places[0]))
        doubt(parts.footer_note(), parts.misfit, parts.doubt)
        doubt(ending_doubt(table) if len(table.rows[-1]) - 1 in column.places else "")
        if self.request.column is None and self.columns[-1].position < 0 <= column.position:
            doubt(
                f"{column.place(0)}: the lone 0 was read as a value, but may be the header that pandas writes. "
                "Choose the column '0' to leave it out, or column 1 to keep it."
            )
        is_other = names.OTHER_QUANTITY.search(column.header) and not names.FREQUENCY.search(column.header)
        if self.request.column is None and is_other:
            doubt(f"The only numbers are in {column.name[:40]!r}, which sounds like no frequency or period.")

    def _report(self, column: Column, count: int, mark: str) -> str:
        details = [f"Read {count:,} {names.UNITS[self.request.unit]} from {self.file.name}"]
        lines = column.table.lines
        rows = column.rows
        if column.header or len(self.columns) > 1:
            details.append(f"taking {column.name[:60]!r}")
        if mark == ",":
            details.append("with a decimal comma")
        if rows[0] > 1:
            details.append(f"from {mid_sentence(column.table.place(rows[0]))} on")
        if len(rows) > 1 < len(column.places):
            details.append(f"as one vector wrapped over {len(rows):,} lines")
        if (blank := lines[rows[-1]] - lines[rows[0]] - (rows[-1] - rows[0])) > 0:
            details.append(f"passing over {counted(blank, 'line')}")
        return ", ".join(details) + "."


def unit_words(column: Column) -> str:
    """What the file says about a column's unit: its header, and the unit in its cells."""
    in_cells = next((unit for cell in column.cells[:20] if (unit := split_unit(cell)[1])), "")
    header = column.header or column.table.last_comment[:200]
    return f"{header} ({in_cells})".strip() if in_cells else header


def _has_lone_zero(column: Column) -> bool:
    first, *rest = column.first_cells
    decimals = 2 * sum("." in cell or "," in cell for cell in rest) > len(rest)
    bare = not column.rows[0] and column.table.row_word != "Item" and not column.table.is_variable
    return first == PANDAS_HEADER and decimals and bare and len(column.places) == 1


def _missing_values(column: Column, gaps: np.ndarray) -> NeedsChoice:
    text = column.cells[gaps[0]]
    first = column.place(int(gaps[0])) + (" has no value" if is_blank(text) else f": {text[:40]!r} is no value")
    share = f"{gaps.size:,} of {len(column.cells):,} values {'is' if gaps.size == 1 else 'are'}"
    return NeedsChoice(f"{first}. In {column.name[:40]!r}, {share} missing.", "missing")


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
