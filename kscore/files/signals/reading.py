"""A recording from a file, with an account of how it was read."""

import datetime
import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from os import PathLike
from typing import TYPE_CHECKING

from kscore.errors import InputError, naming_unknown_options
from kscore.files.limits import RECORDING_LIMITS
from kscore.files.signals.arrays import arranged
from kscore.files.signals.events import read_events
from kscore.files.signals.long import MOST_COLUMNS, find_long
from kscore.files.signals.opening import signal_separator, with_vectors_joined
from kscore.files.signals.orientation import find_orientation
from kscore.files.signals.outliers import outlier_doubt
from kscore.files.signals.request import COLUMNS, LONG, ROWS, SignalOptions
from kscore.files.signals.views import column_series, row_series, with_times_only
from kscore.files.signals.wide import wide_samples
from kscore.files.tables import (
    STAMP,
    Account,
    Contents,
    Options,
    Parts,
    Reader,
    Style,
    Table,
    Vocabulary,
    content_of,
    ending_doubt,
    find_parts,
    rises,
    rough_values,
    thousands_doubt,
)
from kscore.recording import EVENTS, Events, Recording, Samples, Window
from kscore.recording.time_units import names_time, with_unit
from kscore.support.wording import counted

if TYPE_CHECKING:
    import pandas as pd

SHAPES = {COLUMNS: "one to a column", ROWS: "one to a row", LONG: "as a long table"}
# The same misfit as that of R's row names arises where the last title is missing.
WORDS = Vocabulary(names_time, lambda title, cells: not names_time(title) or rises(rough_values(cells)))


@dataclass(frozen=True)
class SignalReading:
    """Each of the `doubts` deserves a warning, as does each of the recording's repairs."""

    recording: Recording | Events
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
    header: str | int | None = None,
    rows: str | int | None = None,
    kind: str = "signals",
) -> "pd.DataFrame":
    """Read a recording of several oscillators, for :func:`observe` or :func:`fit`.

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
        The oscillators to read, as titles, positions counted from 1, spans such as ``"2:9"``, or patterns such as
        ``"cell*"``. For a long table it is the column of the values, or the two columns of the names and the values.
    sheet
        A sheet or a variable, as a name or a position counted from 1. It is needed only if several could be meant.
    decimal
        The decimal mark, ``"."`` or ``","``. It is needed only if the file does not show which it uses.
    window
        ``(start, end)``, to read only that part. Either may be None. Gaps and dead channels outside it do not count.
    header
        The number of the line that holds the titles, or 0 if there is none. The titles of several, as in ``"1:2"``, are
        joined. It is needed only if the header is misjudged.
    rows
        The lines that hold the data, as in ``"5:100"`` or ``"2:10,12:"``.
    kind
        ``"events"`` reads the times of events, such as taps or spikes. The result then has a column of times for each
        unit, filled up with NaN, which :func:`observe` knows as such. ``"phases"`` bridges gaps as suits phases.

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
    options = SignalOptions(
        interval=interval,
        layout=layout,
        time=time,
        columns=columns,
        sheet=sheet,
        decimal=decimal,
        window=window,
        header=header,
        rows=rows,
        kind=kind,
    )
    reading = SignalReader(Contents.at(path, RECORDING_LIMITS), options).read()
    for sentence in (*reading.doubts, *reading.recording.repairs):
        warnings.warn(sentence, stacklevel=3)
    return reading.recording.to_frame()


class SignalReader(Reader[SignalOptions]):
    style = Style(signal_separator, arranged)

    def find_tables(self) -> list[Table]:
        return with_vectors_joined(super().find_tables())

    def promise(self, index: int) -> tuple[int, ...]:
        """Whether it could be a recording, is visible, and has times."""
        table = self.tables[index]
        parts = find_parts(table, Options(), WORDS)
        if parts is None or min(len(parts.rows), len(parts.valued)) < 2 or max(len(parts.rows), parts.width) < 6:
            return False, parts is not None
        top = table.cells(range(max(parts.rows.start - 2, 0), parts.rows.start + 2), range(4))
        return True, not table.hidden, any(names_time(cell) or content_of(cell) == STAMP for cell in top)

    def read(self) -> SignalReading:
        account = self.account
        request = self.request
        table = self.tables[self.choose()]
        if (parts := find_parts(table, request, WORDS)) is None:
            raise InputError(f"{self.file.name} holds no numbers. {table.place(-1)} reads {table.beginning(-1)!r}.")
        # Two rows or columns may hold times or names, and a narrow table may be a long one.
        shape = len(parts.rows) - 2, parts.width - 2
        if min(shape) > MOST_COLUMNS and math.prod(shape) > self.file.limits.values:
            raise self.file.too_large()
        self._note(parts)
        mark = request.decimal or parts.decimal_mark()
        if request.kind == EVENTS:
            return self._events(parts, mark)
        samples, parts = self._samples(parts, mark)
        if not request.decimal and not parts.shows_mark(mark):
            account.doubt(thousands_doubt((parts.table.column(account.rows, at) for at in account.places), mark))
        repairs = filter(None, [parts.footer_note(), *account.left_out, *samples.repairs])
        recording = Recording.from_samples(replace(samples, repairs=tuple(repairs)), request.kind, request.window)
        account.doubt(parts.doubt, outlier_doubt(recording), ending_doubt(parts.table))
        return SignalReading(recording, self._report(recording, table), tuple(account.doubts))

    def _events(self, parts: Parts, mark: str) -> SignalReading:
        account = self.account
        events = read_events(parts, self.request, mark, account).within(self.request.window)
        account.doubt(parts.doubt, parts.footer_note())
        count = sum(times.size for times in events.times)
        shape = SHAPES[account.taken["layout"]]
        report = f"Read {count:,} events of {counted(len(events.names), 'unit')} from {self.file.name}, {shape}."
        return SignalReading(events, report, tuple(account.doubts))

    def _note(self, parts: Parts) -> None:
        self.account.table = parts.table
        self.account.header = parts.header
        self.account.rows = parts.rows

    def _samples(self, parts: Parts, decimal: str) -> tuple[Samples, Parts]:
        account = self.account
        request = self.request
        most = self.file.limits.values
        layout = request.layout
        may_be_long = layout == LONG or (layout is None and parts.width <= MOST_COLUMNS)
        layout = layout or (None if may_be_long else find_orientation(parts))
        upright = Account()
        if layout != ROWS:
            self._note(body := with_times_only(parts, upright))
            series = column_series(body, decimal, upright)
        long = find_long(series, request, account) if may_be_long else None
        if layout == LONG and not long:
            raise InputError("No column repeats the names of oscillators, as one in a long table does.")
        layout = account.taken["layout"] = LONG if long else layout or find_orientation(parts)
        if layout == ROWS:
            self._note(parts)
            samples, channels = wide_samples(row_series(parts, decimal, account), request, account, most)
            account.rows = sorted(one.at for one in channels)
            return samples, parts
        account.doubts += upright.doubts
        if long:
            return long.samples(request, account, most), body
        samples, channels = wide_samples(series, request, account, most)
        account.places = [one.at for one in channels]
        return samples, body

    def _report(self, recording: Recording, table: Table) -> str:
        times = recording.times
        unit = recording.unit
        source = f"{table.name[:40]!r} in {self.file.name}" if len(self.tables) > 1 and table.name else self.file.name
        details = [f"Read {len(recording.names):,} channels from {source}", SHAPES[self.account.taken["layout"]]]
        span = f"from {with_unit(times[0], '')} to {with_unit(times[-1], unit)}"
        sampling = f"There are {times.size:,} samples {span}, one every {with_unit(recording.interval, unit)}."
        return f"{', '.join([*details, *self.account.notes])}. {sampling}"
