"""The one place that picks a stepper."""

from contextlib import suppress

from kscore.errors import InputError
from kscore.model import Model
from kscore.simulation.options import AUTO, Options
from kscore.simulation.steppers.adler import Adler
from kscore.simulation.steppers.base import Stepper
from kscore.simulation.steppers.general import General
from kscore.simulation.steppers.grouped.steppers import GroupedAdler, GroupedRK4
from kscore.simulation.steppers.network.adler import NetworkAdler
from kscore.simulation.steppers.network.stepper import NetworkRK4
from kscore.simulation.steppers.rk4 import RK4

# For each method, the first that supports a model is taken, so the fast paths come first.
STEPPERS: tuple[type[Stepper], ...] = RK4, Adler, GroupedRK4, GroupedAdler, NetworkRK4, General, NetworkAdler
WORTH_OF_NO_DRIFT = 3  # in time


def steppers_for(model: Model) -> dict[str, type[Stepper]]:
    """By the name of their method."""
    found: dict[str, type[Stepper]] = {}
    for stepper in STEPPERS:
        if not stepper.unsupported(model):
            found.setdefault(stepper.name, stepper)
    return found


def stepper_named(name: str, model: Model) -> type[Stepper]:
    suited = steppers_for(model)
    if name not in suited:
        lacking = min((stepper.unsupported(model) for stepper in STEPPERS if stepper.name == name), key=len)
        advice = ' Use "rk4" or "auto".' if suited else ""
        raise InputError(f"The method {name!r} cannot simulate {lacking}.{advice}")
    return suited[name]


def stepper_for(model: Model, options: Options, spread: float = 0.0) -> type[Stepper]:
    """`spread` is the range of the frequencies. "auto" goes by fixed costs, so every machine picks the same."""
    if options.method != AUTO:
        return stepper_named(options.method, model)
    costs = {}
    for stepper in steppers_for(model).values():
        with suppress(InputError):  # the user's step is too long for this one
            costs[stepper] = stepper.cost(model) / stepper.choose_step(model, options.dt, spread)
            costs[stepper] *= WORTH_OF_NO_DRIFT if stepper.drifts(model) else 1
    return min(costs, key=costs.__getitem__, default=stepper_named(RK4.name, model))
