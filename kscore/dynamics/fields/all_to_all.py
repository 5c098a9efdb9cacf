"""Every oscillator pulls on every other: H = K e^{−iλ} Z, where Z is the mean of e^{iθ}."""

import cmath
import math
from typing import TYPE_CHECKING, NamedTuple

from kscore.distributions import Distribution, peak_density
from kscore.dynamics.parameters import Parameter, Unit
from kscore.dynamics.part import Coupling, Setup, SystemState
from kscore.dynamics.pieces import Phasors

if TYPE_CHECKING:
    from kscore.model import Model


def largest_coupling(g: Distribution) -> float:
    """The end of the range of K that suits g: about five times the onset without lag, rounded to two digits."""
    return float(f"{max(10 / (math.pi * peak_density(g)), 3 * g.width):.2g}") if g.width else 8.0


STRENGTH = Parameter(
    "K",
    "Coupling K",
    "How hard the oscillators pull on each other.",
    Unit.RATE,
    span=lambda g: (0, largest_coupling(g)),
    is_signed=True,
    usual="4",
    absent=None,
    divisions=120,
)
LAG = Parameter(
    "lam",
    "Phase lag λ",
    "How far behind the crowd each one aims.",
    Unit.ANGLE,
    span=lambda g: (-math.pi / 2, math.pi / 2),
    is_signed=True,
    usual="pi/4",
    absent=None,
    swept=(-1.4, 1.4),
)


class MeanField(NamedTuple):
    coupling: complex  # K e^{−iλ} / N

    def add_field(self, now: Phasors, time: float) -> None:
        total = 0j
        for i in range(len(now.cos)):
            total += complex(now.cos[i], now.sin[i])
        H = self.coupling * total
        for i in range(len(now.cos)):
            now.field_x[i] += H.real
            now.field_y[i] += H.imag


class AllToAll(Coupling):
    name = "all-to-all coupling"
    parameters = STRENGTH, LAG
    first_format = 1
    keeps_band = keeps_ages = True

    def is_in(self, model: "Model") -> bool:
        """Where no other coupling is."""
        return True

    def piece(self, model: "Model", setup: Setup, state: SystemState) -> MeanField:
        return MeanField(cmath.rect(model.K / setup.detunings.size, -model.lam))
