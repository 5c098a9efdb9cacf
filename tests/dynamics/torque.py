"""A toy part, whole: a constant extra torque on every oscillator. As a field, that is H = i·torque·e^{iθ}."""

from dataclasses import dataclass, field
from typing import NamedTuple

import kscore as ks
from kscore.dynamics import Field, Parameter, Unit


@dataclass(frozen=True, repr=False)
class Driven(ks.Model):
    torque: float = field(default=0.0, kw_only=True)


class Push(NamedTuple):
    torque: float

    def add_field(self, now, time):
        for i in range(len(now.cos)):
            now.field_x[i] -= self.torque * now.sin[i]
            now.field_y[i] += self.torque * now.cos[i]


class Torque(Field):
    name = "a torque"
    parameters = (Parameter("torque", "Torque T", "A constant push.", Unit.RATE, lambda g: (-2, 2), is_signed=True),)
    model_class = Driven

    def piece(self, model, setup, state):
        return Push(model.torque)
