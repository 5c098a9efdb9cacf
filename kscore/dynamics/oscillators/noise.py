"""Independent white noise on each oscillator: dθ gains √(2D) dW. A step begins and ends with half a kick."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numba import njit, uint32

from kscore.distributions import Distribution
from kscore.dynamics.fields.strength import largest_coupling
from kscore.dynamics.kicks import kick_pair, step_key
from kscore.dynamics.parameters import Parameter, Unit
from kscore.dynamics.part import Part, Setup

if TYPE_CHECKING:
    from kscore.model import Model


def largest_noise(g: Distribution) -> float:
    """The end of the range of D that suits g: it keeps the onset within the range of K."""
    return float(f"{largest_coupling(g) / 8:.1g}")


INTENSITY = Parameter(
    "noise",
    "Noise D",
    "Random kicks, which make each phase diffuse.",
    Unit.RATE,
    span=lambda g: (0, largest_noise(g)),
    divisions=50,
)


class Kicks(NamedTuple):
    size: float  # of a half kick, in turns. It is 0 without noise
    seed: int
    streams: np.ndarray


def half_kick(noise: float, dt: float) -> float:
    """In radians. A kick of kicks.py has the variance 1/3, and each half of a step adds D·dt."""
    return math.sqrt(3 * noise * dt)


def kicks_of(model: "Model", setup: Setup) -> Kicks:
    return Kicks(half_kick(model.noise, setup.dt) / math.tau, setup.seed, setup.streams)


@njit(fastmath=True)
def add_half_kicks(kicks: Kicks, moment: int, is_after: bool, turns: np.ndarray) -> None:
    """Those just before, or just after, the end of the step `moment`."""
    if kicks.size:
        key = step_key(kicks.seed, moment)
        for i in range(len(turns)):
            before, after = kick_pair(key, uint32(kicks.streams[i]))
            turns[i] += kicks.size * (after if is_after else before)


class Noise(Part):
    name = "noise"
    parameters = (INTENSITY,)
    first_format = 2
    keeps_band = keeps_ages = True
