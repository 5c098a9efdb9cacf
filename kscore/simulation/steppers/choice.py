"""The one place that picks a stepper."""

from kscore.model import Model
from kscore.simulation.steppers.base import Stepper
from kscore.simulation.steppers.rk4 import RK4


def stepper_for(model: Model) -> type[Stepper]:
    return RK4
