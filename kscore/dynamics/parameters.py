"""The numbers of a model. Files, sweeps, commands, links and sliders know them only by these declarations."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum
from typing import Any

from kscore.distributions import Distribution
from kscore.errors import finite, non_negative

Span = tuple[float, float]


class Unit(Enum):
    RATE = "in the unit of the frequencies"
    TIME = "in the inverse unit of the frequencies"
    ANGLE = "in radians, such as 0.3 or pi/4"


@dataclass(frozen=True)
class Parameter:
    name: str  # in Model, in links, in the commands and in tables
    label: str  # ends with its symbol, as in "Coupling K"
    doc: str  # a sentence for a newcomer
    unit: Unit
    span: Callable[[Distribution], Span]  # the values that suit these frequencies, as for a slider
    is_signed: bool = False
    usual: str = "0"  # where the page and the commands begin
    absent: float | None = 0.0  # the value at which it has no effect, if a model can do without it
    divisions: int = 100  # a slider has at least this many steps
    swept: Span | None = None  # where a sweep on the page has to stay inside of `span`
    holder: str = ""  # the field of Model that holds it, as `forcing` holds `forcing_strength`
    first: Callable[[Distribution], float] | None = None  # the value with which the page adds its part

    @property
    def symbol(self) -> str:
        return self.label.split()[-1]

    @property
    def lowest(self) -> float:
        return -math.inf if self.is_signed else 0.0

    @property
    def attribute(self) -> str:
        """Its name within its holder."""
        return self.name.removeprefix(f"{self.holder}_")

    def of(self, model: object) -> Any:
        return getattr(getattr(model, self.holder) if self.holder else model, self.attribute, self.absent)

    def checked(self, value: object) -> float:
        if self.is_signed:
            return finite(self.name, value)
        return non_negative(self.name, value) + 0.0  # never −0.0
