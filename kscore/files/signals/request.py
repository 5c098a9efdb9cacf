"""What the user has said about the file of a recording."""

import datetime
import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kscore.errors import InputError, one_of, positive
from kscore.files.notation import parse_number
from kscore.files.tables import Options
from kscore.recording import EVENTS, KINDS, Window
from kscore.recording.time_units import UNIT, in_suitable_unit, seconds_in, unit_in

COLUMNS, ROWS, LONG = LAYOUTS = ("columns", "rows", "long")
NO_TIME = "none"
MOST_CHANNELS = 20_000


@dataclass(frozen=True)
class Interval:
    length: float
    unit: str


@dataclass(frozen=True, kw_only=True)
class SignalOptions(Options):
    """The options of `read_signals`. None leaves a choice to the file."""

    interval: float | str | datetime.timedelta | None = None
    layout: str | None = None
    time: str | int | None = None
    window: Window | None = None
    kind: str = "signals"

    def __post_init__(self) -> None:
        if one_of("kind", self.kind, (*KINDS, EVENTS)) == EVENTS and (self.interval, self.time) != (None, None):
            raise InputError("Events are their own times: leave the interval and the time out.")
        if self.layout is not None:
            one_of("layout", self.layout, LAYOUTS)
        super().__post_init__()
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
