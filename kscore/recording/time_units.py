"""The unit of time: as a title gives it, and as it is chosen for dates and clock times."""

import datetime
import re

import numpy as np

from kscore.support import Floats

SPELLINGS = {
    "µs": "[µμu]s(?:ec)?|microsec(?:ond)?s?",
    "ms": "ms|msecs?|millis(?:ec(?:ond)?s?)?",
    "s": "s|se[ck]s?|seconde?s?|sekunden?|segundos?",
    "min": "mins?|minut(?:e[sn]?|os?)",
    "h": "h|hrs?|hours?|stunden?|heures?|horas?",
    "d": "d|days?|tage?|jours?|d[ií]as?",
}
UNIT = "|".join(SPELLINGS.values())
SECONDS = {"µs": 1e-6, "ms": 1e-3, "s": 1.0, "min": 60.0, "h": 3600.0, "d": 86_400.0}
WORD = (
    r"time(?:stamp|point)?s?|t|zeit|temps|tiempo|tempo|tijd|elapsed"
    r"|date(?:time)?|datum|uhrzeit|clock|zt|ct|时间|時間|время"
)
QUALIFIER = r"elapsed|rel(?:ative)?|abs(?:olute)?|real|run|sample|recording|acquisition|local|utc|unix|position"
TITLE = re.compile(
    rf"(?:(?:{QUALIFIER}) )?(?:{WORD})(?: (?:{WORD}|{QUALIFIER}|{UNIT}|in|stamp|points?|of day|[hms ]+))*"
    rf"(?: (?:since|after|from|post) .*)?|(?=\w{{3}})(?:{UNIT})(?: (?:since|after|from|post|in|elapsed)\b.*)?"
)


def words_of(title: str) -> str:
    """Time_h, timeH and Time [h] all become "time h"."""
    return " ".join(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", title[:200]))).lower()


def names_time(title: str) -> bool:
    """A remark in brackets, such as a unit that is not known here, does not count."""
    bare = re.sub(r"[(\[].*", "", title[:200])
    return bool(TITLE.fullmatch(words_of(title)) or TITLE.fullmatch(words_of(bare)))


def unit_in(title: str) -> str:
    """In its short spelling, or "". A pattern such as h:m:s names no unit."""
    words = re.sub(r"of day|(?<=\w) (?:since|after|from|post) [^(\[]*?(?= \w+$|$)", "", words_of(title)).split()
    units = {unit for word in words for unit, spellings in SPELLINGS.items() if re.fullmatch(spellings, word)}
    if not units and {"zt", "ct"} & {*words}:  # zeitgeber time and circadian time
        return "h"
    return units.pop() if len(units) == 1 else ""


def stated_unit(title: str) -> str:
    """Of a title that need not be about time. One such as "SCN day 3" or "the second slice" states none."""
    if names_time(title):
        return unit_in(title)
    bracketed = re.findall(r"[(\[]([^)\]]*)", title[:200])
    return unit_in(" ".join([*bracketed, *words_of(title).split()[-1:]]))


def time_title(unit: str) -> str:
    return f"time ({unit})" if unit else "time"


def in_suitable_unit(seconds: Floats, judged: np.ndarray | slice = slice(None)) -> tuple[Floats, str]:
    """In days for daily samples, in hours down to one sample a minute, and otherwise in seconds."""
    steps = np.diff(np.unique(seconds[judged][np.isfinite(seconds[judged])]))
    step = np.median(steps) if steps.size else 0.0
    unit = "d" if step > 0.9 * SECONDS["d"] else "h" if step > 0.9 * SECONDS["min"] else "s"
    return seconds / SECONDS[unit], unit


def with_unit(time: float, unit: str) -> str:
    return f"{time:.10g} {unit}".strip() if abs(time) >= 1e5 else f"{time:.6g} {unit}".strip()


def seconds_in(duration: datetime.timedelta | np.timedelta64) -> float:
    """NumPy's own conversion would drop the nanoseconds of a pandas.Timedelta."""
    exact = duration.to_timedelta64() if hasattr(duration, "to_timedelta64") else duration
    return float(np.asarray(exact, "m8[ns]") / np.timedelta64(1, "s"))
