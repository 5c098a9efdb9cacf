"""What the user has said about a file, how large it may be, and the account of how it was read."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from kscore.errors import InputError, one_of, positive
from kscore.files.archives import MEGABYTE
from kscore.files.notation import parse_number
from kscore.files.tables.cells import DECIMAL_MARKS
from kscore.files.tables.table import Table
from kscore.recording import MOST_VALUES, Window
from kscore.recording.time_units import UNIT, in_suitable_unit, seconds_in, unit_in

COLUMNS, ROWS, LONG = LAYOUTS = ("columns", "rows", "long")
NO_TIME = "none"
MOST_CHANNELS = 20_000
Choice = str | int


@dataclass(frozen=True)
class Limits:
    values: int = MOST_VALUES
    file_bytes: int = 100 * MEGABYTE
    unpacked_bytes: int = 200 * MEGABYTE


@dataclass(frozen=True)
class Interval:
    length: float
    unit: str


@dataclass(frozen=True)
class Request:
    """The options of `read_signals`. None leaves a choice to the file."""

    interval: float | str | datetime.timedelta | None = None
    layout: str | None = None
    time: Choice | None = None
    columns: Choice | Sequence[Choice] | None = None
    sheet: Choice | None = None
    decimal: str | None = None
    window: Window | None = None
    kind: str = "signals"
    limits: Limits = Limits()

    def __post_init__(self) -> None:
        if self.layout is not None:
            one_of("layout", self.layout, LAYOUTS)
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise InputError(f"decimal = {self.decimal!r} is unknown: choose '.' or ','.")
        if self.step and self.step.length > 1e100:
            raise InputError(f"interval = {self.step.length:g} is out of range.")

    @cached_property
    def step(self) -> Interval | None:
        given = self.interval
        if given is None:
            return None
        if isinstance(given, datetime.timedelta | np.timedelta64):
            seconds = positive("interval", seconds_in(given))
            times, unit = in_suitable_unit(np.array([0, seconds]))
            return Interval(float(times[1]), unit)
        if not isinstance(given, str):
            return Interval(positive("interval", given), "")
        if rate := re.fullmatch(r"(.*[\d.])\s*(k?)(?:hz|fps)", given.strip()[:100], re.IGNORECASE):
            return Interval(1 / positive("interval", parse_number("interval", rate[1])) / (1000 if rate[2] else 1), "s")
        found = re.fullmatch(rf"(.*[\d.])\s*({UNIT})", given.strip()[:100], re.IGNORECASE)
        number, unit = (found[1], unit_in(found[2])) if found else (given, "")
        return Interval(positive("interval", parse_number("interval", number)), unit)

    @property
    def has_no_time(self) -> bool:
        return self.time is False or (isinstance(self.time, str) and self.time.casefold() == NO_TIME)

    @property
    def wanted_columns(self) -> list[Choice]:
        if self.columns is None:
            return []
        return np.atleast_1d(np.array(self.columns, object)).tolist()


@dataclass
class Account:
    """How a recording was read. It is filled in step by step, so that the page can show how far reading got.

    `header` and `rows` are indices into the table's rows, and `places` into their cells. `time_at` and `name_at` are
    places too, but `time_at` holds rows where the oscillators are in rows. Each of the `doubts` deserves a warning.
    """

    table: Table | None = None
    layout: str | None = None
    header: int | None = None
    rows: Sequence[int] = range(0)  # that hold the values
    places: Sequence[int] = range(0)
    time_at: list[int] = field(default_factory=list)
    name_at: int | None = None
    time: str | None = None  # the one of `times` that was taken
    times: list[str] = field(default_factory=list)  # what `time` could be
    values: list[str] = field(default_factory=list)  # what `columns` could be, where that has to be chosen
    notes: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # these sentences join the repairs
    doubts: list[str] = field(default_factory=list)
