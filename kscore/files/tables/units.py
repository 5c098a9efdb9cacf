"""Units as people write them: in a header, in a row under it, or after each number."""

import re
from functools import cache

TIMES = {"ms": "ms|msec", "s": "s|secs?|seconds?", "min": "mins?|minutes?", "h": r"h|hrs?|hours?", "d": "d|days?"}
TIME = "|".join(TIMES.values())
UNIT = rf"(?i:{TIME}|[kmgμu]?hz|[rbc]pm|(?:rad|1|cycles?) ?/ ?(?:{TIME}))\.?"
AFTER_NUMBER = re.compile(rf"(.*[\d.])[ ']?({UNIT})")
ALONE = re.compile(rf"[(\[]?(?:in )?{UNIT}[)\]]?")
UNCERTAINTY = re.compile(r"(?<=[\d.]) ?(?:±|\+/?-) ?(?:\d+(?:[.,]\d+)?|\.\d+)")
LONGEST_QUANTITY = 100


def split_unit(cell: str) -> tuple[str, str]:
    """The text before any uncertainty and unit, and the unit in one spelling, or ""."""
    if len(cell) > LONGEST_QUANTITY:
        return cell, ""
    cell = UNCERTAINTY.sub("", cell)
    found = AFTER_NUMBER.fullmatch(cell)
    return (found[1], _spelled(found[2].rstrip("."))) if found else (cell, "")


@cache
def _spelled(unit: str) -> str:
    short = (name for name, spellings in TIMES.items() if re.fullmatch(spellings, unit, re.IGNORECASE))
    return next(short, re.sub("(?i)hz", "Hz", unit))
