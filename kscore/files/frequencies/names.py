"""What a header says about its column."""

import re

from kscore.files.tables.units import TIME as TIME_UNIT

UNITS = {"angular": "angular frequencies", "hz": "frequencies in Hz", "period": "periods"}
FITTED, OBSERVED = OWN_TITLES = "fitted omega", "observed omega"  # in the files that kscore writes
FREQUENCY = re.compile(r"fr[eé][qck]|omega|ω|(?<!photo)p[eé]riod|(?<![a-z])hz|rad/|^[fw]$", re.IGNORECASE)
# Chronobiologists' name for the period. To others it is a lag, so it counts only where periods are asked for.
TAU = re.compile(r"(?<![a-z])(tau|τ|frp)(?![a-z])", re.IGNORECASE)
INDEX = re.compile(r"(.*[ _])?(id|index|no\.?|nr\.?|#)|unnamed: 0", re.IGNORECASE)
TIME = re.compile(
    r"(time\w*|t|zt|ct|zeit|hours?|days?|frames?|date\w*|min(ute)?s?|sec(ond)?s?)(\W.*|_.*)?", re.IGNORECASE
)
# Also where such a name mentions the period, as period_error does.
OTHER_QUANTITY = re.compile(
    r"err|uncert|sigma|ampl|phase|power|photo|light|zeitgeber|sampling|temp|intens|lumin|fluor|bright|p.?val"
    r"|(?<![a-z])(sd|std|sem?|ci|var|rae)(?![a-z])",
    re.IGNORECASE,
)
SETTING = re.compile(r"K|N|D|lam(bda)?|λ|dt|seed|noise|coupling|duration|mean|sd|std|sigma|gamma|width|steps")
SCALED = re.compile(r"(?<![a-z])([kmgμu]hz|[rbc]pm)(?![a-z])", re.IGNORECASE)
PER_TIME = rf"(/ ?|(?<![a-z])per[ _])({TIME_UNIT})(?![a-z])|(?<![a-z])({TIME_UNIT})\^?-1"
HINTS = {
    "hz": r"(?<![a-z])([kmgμu]?hz|[rbc]pm|cycles?(/|[ _]per))",
    "period": rf"(?<!photo)p[eé]riod|(^|[(\[_]|[a-zτ] )({TIME_UNIT})[)\]]?$",
    "angular": r"omega|ω|(?<![a-z])rad(ians?)?(?![a-z])|angular",
}


def names_the_values(header: str, unit: str | None = None) -> bool:
    """`unit` is the one asked for, if any."""
    named = FREQUENCY.search(header) or (unit in ("period", None) and TAU.search(header))
    return bool(named) and not OTHER_QUANTITY.search(header)


def names_a_quantity(header: str) -> bool:
    return names_the_values(header) or bool(OTHER_QUANTITY.search(header))


def hinted_units(words: str) -> list[str]:
    """The keys of UNITS that a header, or the unit in the cells, points to."""
    hints = [unit for unit, hint in HINTS.items() if re.search(hint, words, re.IGNORECASE)]
    if re.search(PER_TIME, words, re.IGNORECASE) and not re.search("p[eé]riod|tau|τ", words, re.IGNORECASE):
        return [unit for unit in hints if unit != "period"]  # 1/s alone does not tell cycles from radians
    return hints


def unit_doubt(words: str, unit: str) -> str:
    if scaled := SCALED.search(words):
        return f"The file says {scaled[0]}, which is not converted: K and time are in that scale too."
    hinted = hinted_units(words)
    if hinted and unit not in hinted:
        return f"{words[:40]!r} suggests {UNITS[hinted[0]]}, but the unit is set to {unit}."
    return ""
