"""The one place that picks a stepper."""

from contextlib import suppress

from kscore.errors import InputError
from kscore.model import Model
from kscore.simulation.options import AUTO, Options
from kscore.simulation.steppers.adler import Adler
from kscore.simulation.steppers.base import Stepper
from kscore.simulation.steppers.rk4 import RK4

STEPPERS: dict[str, type[Stepper]] = {stepper.name: stepper for stepper in (RK4, Adler)}


def stepper_for(model: Model, options: Options, spread: float = 0.0) -> type[Stepper]:
    """`spread` is the range of the frequencies. "auto" goes by fixed costs, so every machine picks the same."""
    if options.method != AUTO:
        return STEPPERS[options.method]
    costs = {}
    for stepper in STEPPERS.values():
        with suppress(InputError):  # the user's step is too long for this one
            costs[stepper] = stepper.cost / stepper.choose_step(model, options.dt, spread)
    return min(costs, key=costs.__getitem__, default=RK4)
