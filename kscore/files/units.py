"""Units as people write them: in a header, in a row under it, or after each number."""

import re

UNITS = {"angular": "angular frequencies", "hz": "frequencies in Hz", "period": "periods"}
TIMES = {"ms": "ms|msec", "s": "s|secs?|seconds?", "min": "mins?|minutes?", "h": r"h|hrs?|hours?", "d": "d|days?"}
TIME = "|".join(TIMES.values())
UNIT = rf"(?i:{TIME}|[kmgμu]?hz|[rbc]pm|(?:rad|1|cycles?) ?/ ?(?:{TIME}))\.?"
AFTER_NUMBER = re.compile(rf"(.*[\d.])[ ']?({UNIT})")
ALONE = re.compile(rf"[(\[]?(?:in )?{UNIT}[)\]]?")
SCALED = re.compile(r"(?<![a-z])([kmgμu]hz|[rbc]pm)(?![a-z])", re.IGNORECASE)
HINTS = {
    "hz": r"(?<![a-z])([kmgμu]?hz|[rbc]pm|cycles?/)",
    "period": rf"(?<!photo)p[eé]riod|(^|[(\[_]|[a-zτ] )({TIME})[)\]]?$",
    "angular": r"omega|ω|rad ?/|angular",
}


def split_unit(cell: str) -> tuple[str, str]:
    """The text before a unit, and the unit in one spelling. Without one, the cell and ""."""
    found = AFTER_NUMBER.fullmatch(cell)
    if not found:
        return cell, ""
    unit = found[2].rstrip(".")
    short = (name for name, spellings in TIMES.items() if re.fullmatch(spellings, unit, re.IGNORECASE))
    return found[1], next(short, re.sub("(?i)hz", "Hz", unit))


def hinted_units(words: str) -> list[str]:
    """The keys of UNITS that a header, or the unit in the cells, points to."""
    return [unit for unit, hint in HINTS.items() if re.search(hint, words, re.IGNORECASE)]


def unit_doubt(words: str, unit: str) -> str:
    if scaled := SCALED.search(words):
        return f"The file says {scaled[0]}, which is not converted: K and time are in that scale too."
    hinted = hinted_units(words)
    if hinted and unit not in hinted:
        return f"{words[:40]!r} suggests {UNITS[hinted[0]]}, but the unit is set to {unit}."
    return ""
