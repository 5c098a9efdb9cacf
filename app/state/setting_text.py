"""A setting's value from its text, as a box, a link or a lesson gives it."""

import math
import re
from typing import Any

import param

from kscore.distributions.shape import positive_width
from kscore.dynamics import Unit, parameters
from kscore.errors import InputError, one_of, whole
from kscore.files.notation import parse_number
from kscore.model import radians_hint

from .extras import chosen_in
from .panels import LESSONS_ONLY, parse_panels

GROUPED = re.compile(r"\+?\d{1,3}([, ] ?\d{2,3})*[, ] ?\d{3}(\.0*)?")  # thousands, as in 10,000 or 1,00,000
TRUTH = {"1": True, "true": True, "yes": True, "0": False, "false": False, "no": False}


def is_angle(name: str) -> bool:
    return name in parameters() and parameters()[name].unit == Unit.ANGLE


def parse_setting(name: str, declared: param.Parameter, raw: Any) -> Any:
    text = "" if raw is None else str(raw).strip()
    if isinstance(declared, param.Boolean):
        return TRUTH[one_of(name, text.lower(), TRUTH)]
    if isinstance(declared, param.Selector):
        spelled = {choice.lower(): choice for choice in declared.objects}
        return spelled[one_of(name, text.lower(), spelled)]
    if name == "embed":
        return ",".join(parse_panels(text, name, LESSONS_ONLY))
    if name == "dynamics":
        return ",".join(chosen_in(text))
    if isinstance(declared, param.String):
        return text[:80]
    if name == "dt" and text.lower() in ("", "auto", "fast"):
        return None
    low, high = declared.bounds or (-math.inf, math.inf)
    if isinstance(declared, param.Integer):
        number = parse_number(name, re.sub("[, ]", "", text) if GROUPED.fullmatch(text) else text)
        if number > high and name in ("N", "points"):
            raise InputError(f"Sorry, {name} = {number:,.0f} is past this server's limit of {high:,}.")
        return whole(name, int(number) if number.is_integer() else number, *declared.bounds)
    number = parse_number(name, text.replace(",", ".") if text.count(",") == 1 else text)
    if name == "width":
        positive_width(number)
    if not low <= number <= high:
        hint = radians_hint(number) if is_angle(name) else ""
        raise InputError(f"{name} = {number:g} is not allowed: give a number from {low:.3g} to {high:.3g}.{hint}")
    return number
