"""A sweep's CSV table. docs/formats.md describes it."""

import csv
import io
import math
import re
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from kscore.errors import InputError
from kscore.files.atomic import FileLocked, append_durably, write_atomically
from kscore.files.tables import cell_at, is_number, tidy, to_float
from kscore.files.text import decode_text, read_limited

Row = dict[str, Any]

FORMAT = 4
# With the format that brought each. They stand on the right, so that a user's formula still finds the same cells.
ADDED_COLUMNS = {"V_predicted": 2, "noise": 2, "method": 3}
ADDED_COLUMNS |= dict.fromkeys(["binder", "binder_error", "mean_r_predicted", "applies", "first_format"], 4)
METHODS = ("rk4", "adler")  # the first made every table before format 3
COLUMNS = (
    *("K", "lam", "N", "V", "V_error", "V_bare", "V_response", "V_settled", "theory", "limits"),
    *("mean_r", "mean_r_error", "r_infinity", "Omega", "rogues", "settled", "distribution", "center", "width"),
    *("sampling", "start", "precision", "seed", "transient", "duration", "point", "sweep", "format"),
    *ADDED_COLUMNS,
)
TEXT_COLUMNS = {"theory", "limits", "settled", "distribution", "sampling", "start", "precision", "sweep", "method"}
TEXT_COLUMNS |= {"entrained", "applies"}
NEVER_EMPTY = {"K", "lam", "N", "V", "V_error", "mean_r", "mean_r_error", "point", "format", "first_format"}
# Large enough for a spreadsheet to group their digits, as in 10,000.
GROUPED_COLUMNS = ("N", "rogues", "seed", "transient", "duration", "point")
# What R, pandas and spreadsheets write in a cell that was empty.
NOT_AVAILABLE = {"na", "nan", "<na>", "n/a", "#n/a"}


class SweepTable:
    """The finished `rows` by point, and whatever titles, columns and notes the user has put around them.

    `points` has the settings of each point by column, and `results` names any further columns. A file
    that is not this sweep's is refused, and left as it is.
    """

    def __init__(self, path: Path, fingerprint: str, points: Sequence[Row], results: Sequence[str] = ()) -> None:
        self.path, self._fingerprint, self._points = path, fingerprint, points
        self.rows: dict[int, Row] = {}
        # Newer parts have columns only in the sweeps that have those parts. The last cell is always a known one.
        self.columns = tuple(dict.fromkeys([*COLUMNS[:-1], *results, COLUMNS[-1], *(points[0] if points else ())]))
        self._title, self._header = "", list(self.columns)
        self._places = {name: place for place, name in enumerate(self.columns)}
        self._records: dict[int, list[str]] = {}
        self._notes: dict[int, list[list[str]]] = {}  # by the point that they stand above
        self._needs_mark = False
        # Excel locks a table that it has open. Points then go to a spare beside it, until the table is free again.
        self.spare, self.uses_spare = path.with_suffix(f".pending{path.suffix}"), False
        if path.exists():
            self._read(read_limited(path))
        if self.spare.exists():
            self.rows, self.uses_spare = SweepTable(self.spare, fingerprint, points, results).rows | self.rows, True

    def values(self) -> list[Row]:
        """The rows in order, to the digits that the file holds, so that resuming changes nothing."""
        records = map(self._record, sorted(self.rows))
        return [{name: _value(name, record[self._places[name]]) for name in self.columns} for record in records]

    def add(self, point: int, row: Row) -> None:
        """Appends one line to the saved file. It is on the disk when this returns."""
        self.rows[point] = self._points[point] | row | {"first_format": FORMAT}
        try:
            append_durably(self.spare if self.uses_spare else self.path, _as_csv([self._record(point)]).encode())
        except FileLocked:
            self.save()

    def save(self) -> None:
        """Writes the whole table, in order."""
        records = [self._header]
        for point in sorted(self.rows):
            records += [*self._notes.get(point, []), self._record(point)]
        text = self._title + _as_csv(records + self._notes.get(len(self._points), []))
        content = text.encode("utf-8-sig" if self._needs_mark and not text.isascii() else "utf-8")
        try:
            write_atomically(self.path, content)
        except FileLocked:
            if not self.path.exists():
                raise
            write_atomically(self.spare, content)
            self.uses_spare = True
        else:
            self.spare.unlink(missing_ok=True)
            self.uses_spare = False

    def _record(self, point: int) -> list[str]:
        record = self._records.get(point, [])
        record = record + [""] * (len(self._header) - len(record))
        for name, x in (self.rows[point] | {"point": point, "sweep": self._fingerprint, "format": FORMAT}).items():
            record[self._places[name]] = "" if x is None else f"{x:.12g}" if isinstance(x, float) else str(x)
        return record

    def _read(self, content: bytes) -> None:
        try:
            text = decode_text(content, self.path.name)
        except InputError as error:
            raise self._refusal("is not CSV text: it holds bytes that are not characters") from error
        # Whatever did not write plain UTF-8 will not read it without a byte-order mark.
        self._needs_mark = not content.startswith(text.encode())
        lines = io.StringIO(text, newline="").readlines()
        if not text.strip(" \t,;\r\n"):
            return
        at = next((i for i, line in enumerate(lines) if re.search(r"(?i)V_error.*mean_r|mean_r.*V_error", line)), None)
        if at is None:
            raise self._refusal("does not have the columns of a sweep table: no line names V_error and mean_r")
        self._title = "".join(line for line in lines[:at] if not re.match(r'(?i)"?sep=', line))
        reader = csv.reader(lines[at:], delimiter=max(",;\t", key=lines[at].count))
        try:
            self._header = next(reader)
            records = [(at + reader.line_num, record) for record in reader if any(map(str.strip, record))]
        except csv.Error as error:
            raise self._refusal(f"is not a sweep table ({error})") from error
        self._find_places([record for _, record in records])
        if records and self._is_cut_off(records[-1][1], ended=text.endswith(("\n", "\r"))):
            self._discard(*records.pop())
        notes: list[list[str]] = []
        for number, record in records:
            if self._is_note(record):
                notes.append(record)
                continue
            self._ungroup(record)
            row = self._row(number, record)
            point = int(row["point"])
            self.rows[point], self._records[point], self._notes[point], notes = row, record, notes, []
        self._notes[len(self._points)] = notes
        for name in ADDED_COLUMNS:
            if name not in self._places:
                self._header = [f"my {title}" if tidy(title) == name else title for title in self._header]
                self._places[name] = max([len(self._header), *(len(record) for _, record in records)])
                self._header += [""] * (self._places[name] - len(self._header)) + [name]

    def _find_places(self, records: list[list[str]]) -> None:
        """A column of the user's may be called v or n, so the exact spelling comes first."""
        titles = [tidy(title) for title in self._header]
        exact = {title: place for place, title in reversed(list(enumerate(titles)))}
        folded = {title.lower(): place for title, place in exact.items()}
        found = {name: exact.get(name, folded.get(name.lower())) for name in self.columns}
        self._places = {name: place for name, place in found.items() if place is not None}
        versions = (_number(self._cell(record, "format")) for record in records if "format" in self._places)
        version = next((int(x) for x in versions if x is not None and x.is_integer()), FORMAT)
        if version > FORMAT:
            raise self._refusal(f"has sweep format {version}, which needs a newer kscore")
        # A column with a later format's name is the user's own.
        self._places = {name: at for name, at in self._places.items() if ADDED_COLUMNS.get(name, version) <= version}
        if absent := [name for name in self.columns if name not in (*self._places, *ADDED_COLUMNS)]:
            raise self._refusal(f"does not have the columns of a sweep table: {absent[0]} is missing")

    def _is_note(self, record: list[str]) -> bool:
        """Such as a remark, or a row of means: it has neither a fingerprint nor the start of a point."""
        started = (is_number(self._cell(record, name)) for name in ("K", "lam", "N"))
        return not self._cell(record, "sweep") and not all(started)

    def _is_cut_off(self, record: list[str], ended: bool) -> bool:
        """For the last record. Unless a line break has `ended` it, its last cell may be only the start of a value."""
        last, needed = len(record) - 1, max(self._places.values())
        if self._is_note(record):
            *whole, rest = [self._cell(record, name) for name in ("K", "lam", "N") if self._places[name] <= last] or [
                ""
            ]
            begun = bool(whole or rest) and all(map(is_number, [*whole, f"{rest}0"]))
            return not ended and last < needed and begun
        if last != needed:
            return not ended and last < needed
        name = next(name for name, place in self._places.items() if place == last)
        cell, point = self._cell(record, name), self._point(record)
        expected = None if point is None else self._points[point].get(name)
        if expected is not None:
            value = _number(cell)
            if not ended:
                return value is None or f"{value:.12g}" != f"{expected:.12g}"
            # An editor may have added the line break since. A spreadsheet rounds, but not by this much.
            return (
                value is not None and str(expected).startswith(cell) and not math.isclose(value, expected, rel_tol=1e-6)
            )
        whole_values = {
            "sweep": [self._fingerprint],
            "format": [cell[:1]],
            "first_format": [cell[:1]],
            "method": METHODS,
        }
        return not ended and not (cell and cell.lower() in whole_values.get(name, ()))

    def _discard(self, number: int, record: list[str]) -> None:
        if not self._fingerprint.startswith(self._cell(record, "sweep").lower()):
            raise self._refusal("holds a different sweep")
        if self._places["point"] < len(record) - 1 and (point := self._point(record)) is not None:
            self._records[point] = record  # for the user's own cells
        warnings.warn(f"{self.path} is cut off in line {number}, so that point is measured again.", stacklevel=1)

    def _cell(self, record: list[str], name: str) -> str:
        return tidy(_available(cell_at(record, self._places[name])))

    def _point(self, record: list[str]) -> int | None:
        """None unless it is one of this sweep's."""
        point = _number(self._cell(record, "point"))
        return int(point) if point is not None and point.is_integer() and 0 <= point < len(self._points) else None

    def _ungroup(self, record: list[str]) -> None:
        """Whether 1,000 is a thousand follows from the decimal mark that mean_r has."""
        for mark, grouping in ".,", ",.":
            if mark in self._cell(record, "mean_r"):
                for name in GROUPED_COLUMNS:
                    cell = self._cell(record, name)
                    if grouping in cell and to_float(cell, mark) is not None:
                        record[self._places[name]] = cell.replace(grouping, "")

    def _row(self, number: int, record: list[str]) -> Row:
        try:
            if len(record) <= max(self._places.values()):
                raise ValueError(f"it has {len(record)} cells under a header of {len(self._header)}")
            row = {name: _value(name, record[place]) for name, place in self._places.items()}
        except ValueError as error:
            raise self._refusal(f"is damaged in line {number} ({error})") from error
        if tidy(row["sweep"]).lower() != self._fingerprint or self._point(record) is None:
            raise self._refusal("holds a different sweep")
        if row["point"] in self.rows:
            raise self._refusal(f"holds point {row['point']:g} a second time in line {number}")
        return {"method": METHODS[0], "first_format": row["format"]} | row

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"{self.path} {cause}. It was left as it is: choose another --out, or move it away.")


def _as_csv(records: list[list[str]]) -> str:
    out = io.StringIO()
    csv.writer(out, lineterminator="\n").writerows(records)
    return out.getvalue()


def _available(cell: str) -> str:
    return "" if cell.strip().lower() in NOT_AVAILABLE else cell


def _number(cell: str) -> float | None:
    return to_float(cell.replace(",", "."), ".")


def _value(name: str, cell: str) -> Any:
    if name in TEXT_COLUMNS:
        return _available(cell.strip())
    cell = tidy(cell)
    if not _available(cell) and name not in NEVER_EMPTY:
        return None
    value = math.inf if cell.lower() == "inf" and name.endswith("_error") else _number(cell)
    if value is None:
        raise ValueError(f"{name} is {cell[:40]!r}, not a number")
    return value
