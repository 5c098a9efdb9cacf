"""Each oscillator feels the others as they were a time τ ago. The couplings keep that past, with past.py."""

from typing import TYPE_CHECKING

from kscore.distributions import Distribution
from kscore.dynamics.fields.strength import largest_coupling
from kscore.dynamics.parameters import Parameter, Unit
from kscore.dynamics.part import Part

if TYPE_CHECKING:
    from kscore.model import Model


def longest_delay(g: Distribution) -> float:
    """The end of the range that suits g."""
    return float(f"{24 / largest_coupling(g):.1g}")


DELAY = Parameter(
    "delay",
    "Delay τ",
    "How long the others' pull takes to arrive.",
    Unit.TIME,
    span=lambda g: (0, longest_delay(g)),
    first=lambda g: float(f"{longest_delay(g) / 10:.1g}"),
)


class Delay(Part):
    name = "a delay"
    parameters = (DELAY,)

    def keeps_groups(self, model: "Model") -> bool:
        return True

    def memory(self, model: "Model") -> float:
        return model.delay

    def cost(self, model: "Model") -> float:
        return 0.3
