"""What a header says about its column."""

import re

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
PLAIN = re.compile(r"val\w*|data|[xy]", re.IGNORECASE)


def names_the_values(header: str, unit: str | None = None) -> bool:
    """`unit` is the one asked for, if any."""
    named = FREQUENCY.search(header) or (unit in ("period", None) and TAU.search(header))
    return bool(named) and not OTHER_QUANTITY.search(header)
