"""Dates and clock times as people and instruments write them."""

import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from kscore.errors import InputError
from kscore.files.choices import NeedsChoice
from kscore.files.tables.values import distinct_cells
from kscore.support import Floats

MONTHS = ["jan", "f[eé][bv]", "m[aä]r|mrz", "a[pv]r", "ma[yi]", "jui?n", "jui?l", "aug|aoû", "sep", "o[ck]t", "nov"]
MONTHS += ["d[eé][cz]"]
MONTH = rf"(?:{'|'.join(MONTHS)})[^\W\d]{{0,6}}\.?"
DATE = (
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]{0,6},? )?"
    rf"(?P<date>\d{{4}}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](?:\d{{4}}|\d\d)"
    rf"|\d\d?\.?[- /]?{MONTH}[- /,]*\d\d(?:\d\d)?"
    rf"|{MONTH} \d\d?,? \d{{4}}|\d{{4}}-{MONTH}-\d\d?|(?:19|20)\d\d-(?:0\d|1[0-2]))"
)
CLOCK = (
    r"(?P<minus>-)?(?:(?P<days>\d{1,5})(?: (?P<word>days?),? \+?|d ?|[.:](?=\d\d:\d\d:\d\d)))?"
    r"(?P<first>\d{1,6}):(?P<second>[0-5]\d)"
    r"(?::(?P<third>[0-5]\d))?(?:[.,](?P<fraction>\d{1,12}))?(?:[ ']?(?P<half>[ap])\.?m\.?)?"
)
ZONES = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "cest": 2, "est": -5, "edt": -4, "cst": -6, "cdt": -5}
ZONES |= {"mst": -7, "mdt": -6, "pst": -8, "pdt": -7, "jst": 9}
ZONE = rf" ?(?P<zone>{'|'.join(ZONES)})? ?(?P<offset>[-+]\d\d(?::?\d\d)?)?"
WRITTEN = re.compile(rf"(?=.*\d)(?:{DATE}(?:$|[T_]|,? +))?(?:{CLOCK}{ZONE})?", re.IGNORECASE)
STANDARD = re.compile(r"[12]\d{3}-\d\d-\d\d(?:[T ]\d\d:\d\d[:.\d]*)?", re.ASCII)
DAY, HOUR = 86_400.0, 3600.0
SPREADSHEET_ZERO = datetime.date(1899, 12, 31).toordinal()  # its clock times of 24 hours and more count from here
Place = Callable[[int], str]


@dataclass(frozen=True)
class Stamps:
    """`period` is that after which a clock without a date starts again, or 0. `doubt` is about hours or minutes.

    `origin` is the date and time from which the seconds count, if they are local times that name no zone.
    """

    seconds: Floats
    period: float = 0.0
    doubt: str = ""
    origin: float | None = None


def is_stamp(cell: str) -> bool:
    return len(cell) < 60 and bool(WRITTEN.fullmatch(cell))


def has_date(cell: str) -> bool:
    return is_stamp(cell) and bool((found := WRITTEN.fullmatch(cell)) and found["date"])


def has_clock(cell: str) -> bool:
    return ":" in cell


def read_stamps(cells: Sequence[str], title: str, place: Place) -> Stamps:
    """Dates count from the earliest, and clock times from 0:00."""
    distinct, codes = distinct_cells(cells)

    def first_place(index: int) -> str:
        return place(int((codes == index).argmax()))

    if stamps := _standard(distinct, codes):
        return stamps
    parts = []
    for index, cell in enumerate(distinct):
        if not (found := len(cell) < 60 and WRITTEN.fullmatch(cell)):
            what = f"{cell[:40]!r} is not a date or a clock time" if cell else "the time is missing"
            raise InputError(f"{first_place(index)}: {what}. Correct it, or remove the sample.")
        parts.append(found)
    if any(found["date"] for found in parts):
        dated = _dated(parts, first_place)
        seconds = dated.seconds[codes]
        if not all(found["date"] for found in parts):
            return Stamps(_spreadsheet_durations(seconds))
        is_local = not any(found["zone"] or found["offset"] for found in parts)
        return Stamps(
            seconds - seconds.min(), origin=dated.origin + seconds.min() if is_local and dated.origin else None
        )
    return _undated(parts, codes, title, place)


def _standard(cells: list[str], codes: np.ndarray) -> Stamps | None:
    """pandas reads ISO 8601. In other forms it would guess in silence whether the day or the month comes first."""
    import pandas as pd  # slow to load

    if not all(map(STANDARD.fullmatch, cells)):
        return None
    times = pd.to_datetime(cells, format="ISO8601", errors="coerce")
    first = times.min()
    if times.hasnans:
        return None
    origin = first.toordinal() * DAY + (first - first.normalize()).total_seconds()
    return Stamps(np.asarray((times - first) / pd.Timedelta(1, "s"))[codes], origin=origin)


def past_midnight(seconds: Floats, period: float) -> Floats:
    """A step back is a new day only if it then becomes a short step forward. Any other is left for an error."""
    steps = np.diff(seconds, prepend=seconds[:1])
    return seconds + period * np.cumsum(steps <= -period / 2)


def _spreadsheet_durations(seconds: Floats) -> Floats:
    """A formula that was filled down falls a hair short of a whole day, and its cell then shows 0:00."""
    is_short = (seconds == 0) & (np.append(seconds[1:], 0) > DAY) & (np.append(0, seconds[:-1]) > 0)
    return seconds + DAY * is_short


def _seconds(found: re.Match[str], in_minutes: bool = False) -> float:
    if not found["first"]:
        return 0.0
    first, second, fraction = int(found["first"]), int(found["second"]), float(f"0.{found['fraction'] or 0}")
    if found["half"]:
        first = first % 12 + 12 * (found["half"].lower() == "p")
    if in_minutes and not found["third"]:
        clock = 60 * first + second + fraction
    else:
        clock = HOUR * first + 60 * second + int(found["third"] or 0) + fraction
    offset = (found["offset"] or "+00").replace(":", "").ljust(5, "0")
    zone = HOUR * ZONES[(found["zone"] or "z").lower()] + int(f"{offset[0]}60") * (
        60 * int(offset[1:3]) + int(offset[3:])
    )
    days = DAY * int(found["days"] or 0)
    if found["minus"] and found["word"]:  # Python and pandas write half an hour ago as -1 days +23:30:00
        return clock - days
    return (-1 if found["minus"] else 1) * (days + clock) - zone


def _undated(parts: list[re.Match[str]], codes: np.ndarray, title: str, place: Place) -> Stamps:
    """12:30 is hours and minutes, unless a fraction, the title or a step from 59:59 to 0:00 shows otherwise."""
    short = [found for found in parts if not found["third"]]
    firsts = np.array([int(found["first"]) for found in parts])[codes]
    restarts = {int(first) for first in firsts[:-1][(firsts[1:] < firsts[:-1]) & (firsts[1:] < 6)]}
    in_hours = re.search(r"h+:m|\b(h|hours?|hrs?)\b", title, re.IGNORECASE) or any(found["half"] for found in short)
    in_minutes = not in_hours and bool(
        re.search(r"m+:s|\b(s|secs?|min(ute)?s?)\b", title, re.IGNORECASE)
        or any(found["fraction"] for found in short)
        or (short and max(restarts, default=0) > 54 and firsts.max() < 60)
        or (parts[0] in short[:1] and parts[-1]["third"] and int(short[-1]["first"]) > 54 and firsts[-1] < 54)
    )
    seconds = np.array([_seconds(found, in_minutes) for found in parts])[codes]
    period = HOUR if in_minutes and len(short) == len(parts) else DAY
    doubt = ""
    if len(short) == len(parts) and not (in_hours or in_minutes or (restarts and firsts.max() < 24)):
        doubt = (
            f"{place(len(codes) - 1)}: {parts[codes[-1]][0]} was read as hours and minutes. If it is minutes and "
            "seconds, write mm:ss in its title, or give the interval with its unit."
        )
    return Stamps(seconds, period if np.ptp(seconds) < period else 0.0, doubt)


def _dated(parts: list[re.Match[str]], place: Place) -> Stamps:
    dates = {found["date"]: index for index, found in reversed(list(enumerate(parts)))}
    if None in dates and not all(re.match("1899|1900", date) for date in dates if date):
        raise InputError(f"{place(dates[None])}: {parts[dates[None]][0]} has no date, unlike the other times. Add it.")
    clock = np.array([_seconds(found) for found in parts])
    readings, failures = [], []
    for order in "dmy", "mdy", "ymd":
        days = {date: _day(date, order) if date else SPREADSHEET_ZERO for date in dates}
        if invalid := [dates[date] for date, day in days.items() if day is None]:
            failures.append((len(invalid), min(invalid)))
            continue
        numbers = np.array([days[found["date"]] for found in parts])
        # Counted from the year 1, the seconds would lose their last digits.
        readings.append(Stamps((numbers - numbers.min()) * DAY + clock, origin=numbers.min() * DAY))
    if not readings:
        index = min(failures)[1]
        raise InputError(f"{place(index)}: {parts[index]['date']} is no valid date. Correct it.")
    return _settled(readings, parts[0][0], place)


def _settled(readings: list[Stamps], example: str, place: Place) -> Stamps:
    """Day first or month first: the wrong one makes a leap of a month wherever the day changes."""
    best, *others = sorted(readings, key=_unevenness)
    rivals = [other for other in others if not np.array_equal(other.seconds, best.seconds)]
    if all(_unevenness(other) > 3 * _unevenness(best) for other in rivals):
        return best
    raise NeedsChoice(
        f"{place(0)}: in dates such as {example}, the day or the month may come first. Dates such as 2024-12-31 "
        "would leave no doubt.",
        "interval",
    )


def _unevenness(stamps: Stamps) -> float:
    steps = np.diff(np.unique(stamps.seconds))
    return float(steps.max() / np.median(steps)) if steps.size else 1.0


def _day(date: str, order: str) -> int | None:
    """Its number, if it is valid. A year of four digits or the name of a month overrules the order."""
    numbers, word = re.findall(r"\d+", date), re.search(r"[^\W\d]+", date)
    if word:
        month = next(n for n, names in enumerate(MONTHS, 1) if re.match(names, word[0], re.IGNORECASE))
        numbers.insert(1, str(month))
    if len(numbers[0]) == 4:
        order, numbers = "ymd", [*numbers, "1"][:3]
    elif word or (order == "ymd" and len(numbers[2]) == 4):
        order = "dmy"
    year, month, day = (int(numbers[order.index(letter)]) for letter in "ymd")
    try:
        return datetime.date(year if year > 99 else year + (2000 if year < 70 else 1900), month, day).toordinal()
    except ValueError:
        return None
