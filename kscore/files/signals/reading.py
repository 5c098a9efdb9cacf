"""A recording from a file, with an account of how it was read."""

import datetime
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from kscore.errors import InputError, naming_unknown_options
from kscore.files.choices import NeedsChoice
from kscore.files.signals.block import Block, find_block
from kscore.files.signals.header import Header, with_header
from kscore.files.signals.long import MOST_COLUMNS, find_long
from kscore.files.signals.opening import open_tables
from kscore.files.signals.orientation import find_orientation
from kscore.files.signals.outliers import outlier_doubt
from kscore.files.signals.request import COLUMNS, LONG, ROWS, Account, Request
from kscore.files.signals.series import STAMP, content_of
from kscore.files.signals.views import column_series, row_series
from kscore.files.signals.wide import wide_samples
from kscore.files.tables.doubts import ending_doubt, thousands_doubt
from kscore.files.tables.table import Table, listed
from kscore.files.text import read_limited
from kscore.recording import Recording, Samples, Window
from kscore.recording.time_units import names_time, with_unit

if TYPE_CHECKING:
    import pandas as pd

SHAPES = {COLUMNS: "one to a column", ROWS: "one to a row", LONG: "as a long table"}


@dataclass(frozen=True)
class SignalReading:
    """Each of the `doubts` deserves a warning, as does each of the recording's repairs."""

    recording: Recording
    report: str
    doubts: tuple[str, ...]


@naming_unknown_options()
def read_signals(
    path: str | PathLike[str],
    *,
    interval: float | str | datetime.timedelta | None = None,
    layout: str | None = None,
    time: str | int | None = None,
    columns: str | int | Sequence[str | int] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    window: Window | None = None,
) -> "pd.DataFrame":
    """Read a recording of several oscillators, as signals or as phases, for :func:`fit`.

    Short gaps are bridged, uneven times are made even, and channels that are dead, constant or have a long gap are
    left out. Each such repair gives a warning, as does anything doubtful.

    Parameters
    ----------
    path
        A text table, a workbook, or a JSON, NumPy or MATLAB file. It may be compressed, and hold 4,000,000 values.
    interval
        The time between two samples, as a number or with a unit, as in ``"30 min"``, or a rate such as ``"25 Hz"``. It
        is needed only if the file has no times, or only counts its samples. Otherwise it overrules the file's times.
    layout
        Where the oscillators are: in ``"columns"``, in ``"rows"``, or in a ``"long"`` table of time, name and value.
        It is needed only if the file does not show that.
    time
        The column or the row that holds the times, as a title or a position counted from 1, or ``"none"``.
    columns
        The oscillators to read, as titles, positions counted from 1, or patterns such as ``"cell*"``. For a long
        table it is the column of the values, or the two columns of the names and the values.
    sheet
        A sheet or a variable, as a name or a position counted from 1. It is needed only if several could be meant.
    decimal
        The decimal mark, ``"."`` or ``","``. It is needed only if the file does not show which it uses.
    window
        ``(start, end)``, to read only that part. Either may be None. Gaps and dead channels outside it do not count.

    Returns
    -------
    pandas.DataFrame
        Its index holds evenly spaced times, and each column is an oscillator under its name. The unit of time is in
        the index's name and in ``attrs["time_unit"]``, and ``attrs["repairs"]`` holds a sentence for each repair.
        Dates count from the first sample, and clock times from 0:00 of the first day.

    Raises
    ------
    InputError
        If the file cannot be read, is ambiguous or past the limit, has fewer than two oscillators, has text among its
        numbers, or has times that are repeated, out of order or far from even. The message names the place.

    Examples
    --------
    >>> rows = [("23:00", 1.0, 5.5), ("23:30", 1.5, 5.0), ("00:00", 2.5, 4.0), ("00:30", 2.0, 4.5)]
    >>> np.savetxt("cells.csv", rows, fmt="%s", delimiter=",", header="time,left,right", comments="")
    >>> signals = ks.read_signals("cells.csv")
    >>> signals.index.name, signals.index.tolist(), signals.columns.tolist()
    ('time (h)', [23.0, 23.5, 24.0, 24.5], ['left', 'right'])
    """
    reading = parse_signals(path, Request(interval, layout, time, columns, sheet, decimal, window))
    for sentence in (*reading.doubts, *reading.recording.repairs):
        warnings.warn(sentence, stacklevel=3)
    return reading.recording.to_frame()


def parse_signals(path: str | PathLike[str], request: Request) -> SignalReading:
    file = SignalFile(read_limited(path, request.limits.file_bytes), Path(path).name, request)
    return file.read(file.choose())


class SignalFile:
    """The steps of reading, one by one, so that the page can show how far it got. See `account`."""

    def __init__(self, content: bytes, name: str, request: Request) -> None:
        self._name, self._request, self.account = name, request, Account()
        self.tables = open_tables(content, name, request)
        self.account.table = next(iter(self.tables), None)

    def choose(self) -> Table:
        """The sheet or variable that was asked for, or else the only one that looks like a recording."""
        names = [table.name or f"table {number}" for number, table in enumerate(self.tables, 1)]
        if not self.tables:
            raise InputError(f"{self._name} holds no table of numbers.")
        if (wanted := self._request.sheet) is not None:
            key = str(wanted).strip().casefold()
            found = [i for i, name in enumerate(names) if isinstance(wanted, str) and name.casefold() == key]
            found = found or [i for i in range(len(names)) if str(i + 1) == key]
            if not found:
                raise NeedsChoice(f"sheet = {key[:40]!r} is not in the file, which has {listed(names)}.", "sheet")
            return self.tables[found[0]]
        promises = [_promise(table) for table in self.tables] if len(self.tables) > 1 else [()]
        best = [index for index, promise in enumerate(promises) if promise == max(promises)]
        if len(best) > 1 and max(promises)[0]:
            raise NeedsChoice(f"The recording could be in {listed([names[index] for index in best])}.", "sheet")
        return self.tables[best[0]]

    def read(self, table: Table) -> SignalReading:
        account, request = self.account, self._request
        account.table = table
        if (block := find_block(table)) is None:
            last = " ".join(table.rows[-1][:9])[:40]
            raise InputError(f"{self._name} holds no numbers. {table.place(-1)} reads {last!r}.")
        account.rows, account.places = block.rows, range(block.width)
        account.left_out += filter(None, [block.footer_note()])
        mark = request.decimal or block.decimal_mark()
        samples = self._samples(block, mark)
        if not request.decimal and not block.shows_mark(mark):
            channels = (table.cells(account.rows, range(place, place + 1)) for place in account.places)
            account.doubts += filter(None, [thousands_doubt(channels, mark)])
        samples = replace(samples, repairs=(*account.left_out, *samples.repairs))
        recording = Recording.from_samples(samples, request.kind, request.window)
        account.doubts += filter(None, [outlier_doubt(recording), ending_doubt(table)])
        return SignalReading(recording, self._report(recording, table), tuple(account.doubts))

    def _samples(self, block: Block, decimal: str) -> Samples:
        account, request = self.account, self._request
        columns = None
        if request.layout == LONG or (request.layout is None and block.width <= MOST_COLUMNS):
            body, header = self._headed(block, True)
            columns = column_series(body, header, decimal, trial := Account())
            if long := find_long(columns, request, account):
                account.layout = LONG
                account.doubts += trial.doubts
                return long.samples(request, account)
            if request.layout == LONG:
                raise InputError("No column repeats the names of oscillators, as one in a long table does.")
        account.layout = request.layout or find_orientation(block)
        body, header = self._headed(block, account.layout == COLUMNS)
        account.doubts += filter(None, [header.doubt])
        series = (column_series if account.layout == COLUMNS else row_series)(body, header, decimal, account)
        samples, channels = wide_samples(series, request, account)
        if account.layout == COLUMNS:
            account.places = [one.at for one in channels]
        else:
            account.rows = [one.at for one in channels]
        return samples

    def _headed(self, block: Block, may_be_numbered: bool) -> tuple[Block, Header]:
        body, header = with_header(block, may_be_numbered)
        self.account.header, self.account.rows = header.row, body.rows
        return body, header

    def _report(self, recording: Recording, table: Table) -> str:
        times, unit = recording.times, recording.unit
        source = f"{table.name[:40]!r} in {self._name}" if len(self.tables) > 1 and table.name else self._name
        details = [f"Read {len(recording.names):,} channels from {source}", SHAPES[self.account.layout or COLUMNS]]
        span = f"from {with_unit(times[0], '')} to {with_unit(times[-1], unit)}"
        sampling = f"There are {times.size:,} samples {span}, one every {with_unit(recording.interval, unit)}."
        return f"{', '.join([*details, *self.account.notes])}. {sampling}"


def _promise(table: Table) -> tuple[bool, ...]:
    """Whether it could be a recording, is visible, and has times."""
    block = find_block(table)
    if block is None or min(len(block.rows), len(block.valued)) < 2 or max(len(block.rows), block.width) < 6:
        return False, block is not None
    top = [cell for row in range(max(block.rows.start - 2, 0), block.rows.start + 2) for cell in table.rows[row][:4]]
    return True, not table.hidden, any(names_time(cell) or content_of(cell) == STAMP for cell in top)
