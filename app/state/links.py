"""What a link means where it is silent, and the shortest link that restores some settings exactly."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any
from urllib.parse import parse_qsl, urlencode

from kscore.files.notation import parse_number

from .extras import EXTRAS, chosen_in, implied_by
from .lesson_parser import Step
from .lessons import lesson_files
from .setting_text import is_angle
from .settings import DEFAULTS, Settings, settings_of_step

APPEARANCE = ("theme", "present", "embed")
# A link with only these takes the other settings from its lesson's step.
AROUND_A_STEP = {"lesson", "step", "answer", *APPEARANCE}


def parse_link(query: object) -> tuple[dict[str, str], dict[str, str]]:
    """Its settings, and its part in a class."""
    link = dict(parse_qsl(str(query)[:4000].lstrip("?"), keep_blank_values=True))
    in_class: dict[str, str] = {name: link.pop(name) for name in ("join", "explore") if name in link}
    return link, in_class


def with_usual_coupling(link: Mapping[str, str]) -> dict[str, Any]:
    """Outside a lesson, a link without a K means four widths."""
    trial = Settings()
    trial.apply({name: link[name] for name in link.keys() & {"width", "lesson"}})
    return dict(link) if trial.lesson in lesson_files() else {"K": DEFAULTS["K"] * trial.width} | dict(link)


def short_link(settings: Settings, step: Step | None, start: str | None = None) -> str:
    """`start` takes the place of the one in the settings."""
    values = settings.values() | {"start": start or settings.start}
    implied = DEFAULTS if step else DEFAULTS | {"K": DEFAULTS["K"] * settings.width}
    kept = {name: value for name, value in values.items() if value != implied[name]} | _of_extras(values)
    if settings.dynamics == ",".join(implied_by(values)):
        kept.pop("dynamics", None)
    if step and _is_as_the_step_sets_it(values, step):
        kept = {name: value for name, value in kept.items() if name in AROUND_A_STEP}
    elif step and kept.keys() <= AROUND_A_STEP:  # or the step would fill in its own settings
        kept["K"] = settings.K
    return urlencode({name: _written(name, value) for name, value in kept.items()}, safe="/,")


def _of_extras(values: Mapping[str, Any]) -> dict[str, Any]:
    """Where the list has to be in the link, these would otherwise take the values with which they are added."""
    chosen = chosen_in(values["dynamics"])
    stated = [] if chosen == implied_by(values) else chosen
    return {setting: values[setting] for name in stated for setting in EXTRAS[name].first}


def _is_as_the_step_sets_it(values: Mapping[str, Any], step: Step) -> bool:
    fresh = settings_of_step(step.settings)
    return all(getattr(fresh, name) == values[name] for name in DEFAULTS.keys() - AROUND_A_STEP)


def _written(name: str, value: object) -> str:
    if isinstance(value, bool):
        return str(int(value))
    if not isinstance(value, float):
        return str(value)
    spellings = [repr(value).removesuffix(".0"), *(_multiples_of_pi(value) if is_angle(name) else [])]
    return min((text for text in spellings if parse_number(name, text) == value), key=len)


def _multiples_of_pi(angle: float) -> list[str]:
    """Near the angle. The slider's whole degrees can differ in their last bit from the reduced fraction."""
    degrees = round(math.degrees(angle))
    share = Fraction(degrees, 180)
    factor = {1: "", -1: "-"}.get(share.numerator, share.numerator)
    return [f"{factor}pi/{share.denominator}".removesuffix("/1"), f"{degrees}pi/180"]
