"""Numbers as typed on the command line or in a link: 0.5, 1e5, pi/4, -3π/8."""

import math
import re
import warnings
from collections import Counter

import numpy as np

from kscore.errors import InputError, finite, whole

MULTIPLE_OF_PI = re.compile(r"([-+]?)(\d*\.?\d+)?\s*\*?\s*(?:pi|π)(?:\s*/\s*(\d*\.?\d+))?", re.IGNORECASE)
LONGEST_RANGE = 10_000


def parse_number(name: str, text: str) -> float:
    text = text.strip().replace("−", "-")
    try:
        if found := MULTIPLE_OF_PI.fullmatch(text):
            sign, factor, divisor = found.groups()
            return finite(name, float(sign + (factor or "1")) * math.pi / float(divisor or 1))
        number = float(text)
    except (ValueError, ZeroDivisionError):
        raise InputError(f"{name} = {text[:40]!r} is not a number: write it like 0.5, 1e3 or pi/4.") from None
    return finite(name, number)


def parse_numbers(name: str, text: str) -> list[float]:
    """A list such as 1,2.5,3, in which an item may be a range first:last:count."""
    values: list[float] = []
    for item in text.split(","):
        parts = [parse_number(name, part) for part in item.split(":")]
        if len(parts) == 3:
            count = whole(f"The count in the range of {name}", parts[2], 2, LONGEST_RANGE)
            values += [float(f"{x:.15g}") for x in np.linspace(parts[0], parts[1], count)]
        elif len(parts) == 1:
            values += parts
        else:
            raise InputError(f"{name} = {item!r} is not a range: write first:last:count, as in 0:6:25.")
    return without_repeats(name, values)


def without_repeats(name: str, values: list[float]) -> list[float]:
    if repeated := [f"{value:g}" for value, count in Counter(values).items() if count > 1]:
        advice = "For several runs at one point, use draws or another seed."
        warnings.warn(f"{name} repeats {', '.join(repeated[:5])}, which counts only once. {advice}", stacklevel=2)
    return list(dict.fromkeys(values))
