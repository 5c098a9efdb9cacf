"""What the control "Dynamics" adds to the model. The setting of that name lists the chosen ones."""

import math
from collections.abc import Callable, Collection, Mapping
from typing import Any, NamedTuple

from kscore.distributions import Distribution
from kscore.dynamics import PARTS, Part, Populations, groups_of
from kscore.errors import one_of
from kscore.model import Model
from kscore.simulation.options import AUTO, SPLIT

from . import neurons
from .networks.choices import ALL_TO_ALL, Adjustment
from .neurons import NEURONS

POPULATIONS = "populations"
USUAL_BETWEEN = 0.4
JUMP = math.tau / 3  # of a drive's phase: eight time zones


class Extra(NamedTuple):
    noun: str  # completes "Add …"
    unused: dict[str, float]  # its settings, while it is not chosen
    first: Mapping[str, Callable[[Distribution], float]]  # and as it is added
    switch: str | None = None  # a link that gives this setting has chosen it


def _extra_of(part: Part) -> Extra:
    first = {one.name: one.first for one in part.parameters if one.first}
    return Extra(part.name, {one.name: one.absent or 0.0 for one in part.parameters}, first, part.parameters[0].name)


EXTRAS = {part.name.split()[-1]: _extra_of(part) for part in PARTS if any(one.first for one in part.parameters)}
EXTRAS[POPULATIONS] = Extra("a second population", {"between": USUAL_BETWEEN, "gap": 0.0}, {})
EXTRAS[NEURONS] = Extra("θ-neurons", {"excitability": 0.0}, {})
SETTINGS_OF_EXTRAS = {setting: name for name, extra in EXTRAS.items() for setting in extra.unused}


def chosen_in(text: str) -> list[str]:
    """In their usual order. A link turns + into a space."""
    words = [one_of("dynamics", word, EXTRAS) for word in text.lower().replace(",", " ").replace("+", " ").split()]
    return [name for name in EXTRAS if name in words]


def implied_by(values: Mapping[str, Any]) -> list[str]:
    return [name for name, extra in EXTRAS.items() if extra.switch and values[extra.switch]]


def adjustments(
    values: Mapping[str, Any], before: str, given: Collection[str], g: Callable[[], Distribution]
) -> dict[str, Adjustment]:
    """Brings the list and the sliders into line. `before` is the list as it was, and `given` the settings just set."""
    chosen = chosen_in(values["dynamics"])
    found = neurons.adjustments(values, NEURONS in chosen, before == NEURONS, given)
    reason = ""
    if NEURONS in chosen:
        is_asked = len(chosen) > 1 or any(EXTRAS[name].switch in given for name in implied_by(values))
        reason = neurons.ALONE if is_asked else ""
        chosen = [NEURONS]
        found |= {name: Adjustment(x) for name, x in _unused_beside(NEURONS).items()}
    if POPULATIONS in chosen and values["network"] != ALL_TO_ALL:
        chosen.remove(POPULATIONS)
        reason = "A second population needs all-to-all coupling, so there is only one."
    for name, extra in EXTRAS.items():
        if (name in chosen) != (name in chosen_in(before)):
            fresh = {setting: first(g()) for setting, first in extra.first.items()} if name in chosen else extra.unused
            is_implied = extra.switch in given and name in implied_by(values)
            found |= {setting: Adjustment(x) for setting, x in fresh.items() if setting not in given and not is_implied}
    implied = implied_by({**values, **{name: one.value for name, one in found.items()}})
    found["dynamics"] = Adjustment(",".join(name for name in EXTRAS if name in chosen + implied), reason)
    if values["method"] == "adler" and "inertia" in chosen + implied:
        found["method"] = Adjustment(AUTO, "The Adler method cannot follow inertia, so Method is Automatic.")
    if values["start"] == SPLIT and POPULATIONS not in chosen:
        found["start"] = Adjustment("random", "A split start needs a second population, so Start is Random.")
    return found


def _unused_beside(chosen: str) -> dict[str, float]:
    return {setting: x for name, extra in EXTRAS.items() if name != chosen for setting, x in extra.unused.items()}


def two_populations(between: float, distributions: list[Distribution] | None) -> Populations:
    within = round(1 - between, 12)
    return Populations([[within, between], [between, within]], distributions=distributions)


def settings_of_populations(model: Model) -> dict[str, Any]:
    """The nearest that the page has."""
    if model.populations is None:
        return {}
    shapes = groups_of(model).distributions
    return {
        "dynamics": POPULATIONS,
        "between": model.populations.coupling[0][-1],
        "gap": shapes[-1].center - shapes[0].center,
    }


def facts_of_populations(values: Mapping[str, Any]) -> list[str]:
    if POPULATIONS not in chosen_in(values["dynamics"]):
        return []
    return [f"two populations, b = {values['between']:.4g}, Δ = {values['gap']:.4g}"]


def jumped(phase: float) -> float:
    return round(math.remainder(phase + JUMP, math.tau), 9) + 0.0
