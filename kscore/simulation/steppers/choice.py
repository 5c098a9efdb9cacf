"""The one place that picks a stepper."""

from contextlib import suppress

from kscore.errors import InputError
from kscore.model import Model
from kscore.simulation.options import AUTO, Options
from kscore.simulation.steppers.adler import Adler
from kscore.simulation.steppers.base import Stepper
from kscore.simulation.steppers.network import NetworkRK4
from kscore.simulation.steppers.rk4 import RK4

STEPPERS: tuple[type[Stepper], ...] = RK4, Adler, NetworkRK4
WORTH_OF_NO_DRIFT = 3  # in time


def stepper_named(name: str, model: Model) -> type[Stepper]:
    suited = {stepper.name: stepper for stepper in STEPPERS if stepper.suits(model)}
    if name not in suited:
        raise InputError(f'The method {name!r} needs all-to-all coupling. On a network, use "rk4" or "auto".')
    return suited[name]


def stepper_for(model: Model, options: Options, spread: float = 0.0) -> type[Stepper]:
    """`spread` is the range of the frequencies. "auto" goes by fixed costs, so every machine picks the same."""
    if options.method != AUTO:
        return stepper_named(options.method, model)
    costs = {}
    for stepper in (stepper for stepper in STEPPERS if stepper.suits(model)):
        with suppress(InputError):  # the user's step is too long for this one
            costs[stepper] = stepper.cost(model) / stepper.choose_step(model, options.dt, spread)
            costs[stepper] *= WORTH_OF_NO_DRIFT if stepper.drifts(model) else 1
    return min(costs, key=costs.__getitem__, default=stepper_named(RK4.name, model))
