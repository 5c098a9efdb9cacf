"""A phase with inertia: m θ̈ + θ̇ = f, where f = ω + Im(H e^{−iθ}).

In u = θ + m θ̇ and v = θ̇, that is u̇ = f and m v̇ = f − v. The exponential Runge-Kutta method of Cox and Matthews takes
the friction exactly, so it is right for any m, and becomes the classical one as m goes to 0.
"""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import scipy  # loads each part on first use
from numba import njit

from kscore.dynamics.fields.strength import largest_coupling
from kscore.dynamics.oscillators.noise import Kicks, Noise, add_half_kicks, kicks_of
from kscore.dynamics.oscillators.phase import SHARES
from kscore.dynamics.parameters import Parameter, Unit
from kscore.dynamics.part import Oscillator, Setup, SystemState
from kscore.dynamics.pieces import OPTIONS, REACHES, Phasors, feel
from kscore.support import Floats

if TYPE_CHECKING:
    from kscore.model import Model

INERTIA = Parameter(
    "inertia",
    "Inertia m",
    "The time that an oscillator takes to change its speed.",
    Unit.TIME,
    span=lambda g: (0, float(f"{40 / largest_coupling(g):.1g}")),
    divisions=50,
    first=lambda g: float(f"{8 / largest_coupling(g):.1g}"),
)


class InertialMotion(NamedTuple):
    turns: np.ndarray
    speeds: Floats
    detunings: Floats
    dt: float
    kicks: Kicks
    kicked: tuple[float, float]  # what a kick of one turn adds to the phase, and to the speed
    # For each stage and for the end of the step: the turns that the speed and each earlier stage's f add to the phase.
    advances: Floats
    gains: Floats  # what each stage's f, less the speed, adds to the speed
    # Room for the phases of a stage, for each stage's f, and for the turns of a kick or of a stage.
    trial: np.ndarray
    forces: Floats
    shift: Floats

    def take_step(self, fields: tuple, now: Phasors, time: float, step: int) -> None:
        N = len(self.turns)
        now.moved[:] = 0
        _kick(self, step - 1, True, now.moved)
        for stage in range(4):
            _advance(self, stage, now.moved)
            for i in range(N):
                ahead = self.turns[i] + self.shift[i]
                self.trial[i] = ahead - np.rint(ahead)
            feel(fields, self.trial, now, time + REACHES[stage] * self.dt, stage)
            for i in range(N):
                self.forces[stage, i] = self.detunings[i] + now.field_y[i] * now.cos[i] - now.field_x[i] * now.sin[i]
        _advance(self, 4, now.moved)
        for i in range(N):
            now.moved[i] = self.shift[i]
            speed = self.speeds[i]
            for stage in range(4):
                self.speeds[i] += self.gains[stage] * (self.forces[stage, i] - speed)
        _kick(self, step, False, now.moved)
        for i in range(N):
            ahead = self.turns[i] + now.moved[i]
            self.turns[i] = ahead - np.rint(ahead)


@njit(**OPTIONS)
def _advance(motion: InertialMotion, stage: int, kicked: Floats) -> None:
    """Sets `shift` to the turns from the start of the step to this stage."""
    shift = motion.shift
    by_speed = motion.advances[stage, 0]
    for i in range(len(shift)):
        shift[i] = kicked[i] + by_speed * motion.speeds[i]
    for earlier in range(stage):
        by_force = motion.advances[stage, earlier + 1]
        force = motion.forces[earlier]
        for i in range(len(shift)):
            shift[i] += by_force * force[i]


@njit(**OPTIONS)
def _kick(motion: InertialMotion, moment: int, is_after: bool, moved: Floats) -> None:
    if motion.kicks.size:
        motion.shift[:] = 0
        add_half_kicks(motion.kicks, moment, is_after, motion.shift)
        for i in range(len(moved)):
            moved[i] += motion.kicked[0] * motion.shift[i]
            motion.speeds[i] += motion.kicked[1] * motion.shift[i]


def _phi(order: int, z: float) -> float:
    """The exponential series from its term of this order on, over z to that power."""
    if z > -1:
        return float(scipy.special.hyp1f1(1, order + 1, z)) / math.factorial(order)
    return (_phi(order - 1, z) - 1 / math.factorial(order - 1)) / z if order else math.exp(z)


def _coefficients(m: float, dt: float) -> tuple[Floats, Floats]:
    z = max(-dt / m, -1e100)
    first, second, third = (_phi(order, z) for order in (1, 2, 3))
    weights = np.array([first - 3 * second + 4 * third, *[2 * second - 4 * third] * 2, 4 * third - second])
    coasting = _phi(1, z / 2) / 2  # how far a speed carries in half a step
    kept = math.exp(z / 2)
    advances = [
        [0, 0, 0, 0, 0],
        [coasting, 0.5 - coasting, 0, 0, 0],
        [coasting, 0, 0.5 - coasting, 0, 0],
        [coasting * (1 + kept), coasting * (1 - kept), 0, 1 - 2 * coasting, 0],
        [first, *(SHARES - weights)],
    ]
    return np.array(advances) * (dt / math.tau), -z * weights


class Inertial(Oscillator):
    name = "inertia"
    parameters = (INERTIA,)
    takes = (Noise,)
    follows_field = False

    def memory(self, model: "Model") -> float:
        return model.inertia

    def rate(self, model: "Model", pull: float) -> float:
        """A heavy one swings, which is slower than following the pull at once."""
        return min(pull, math.sqrt(pull / model.inertia))

    def cost(self, model: "Model") -> float:
        return 2.0

    def completed(self, model: "Model", setup: Setup, state: SystemState) -> SystemState:
        return state._replace(speeds=setup.detunings.copy()) if state.speeds is None else state

    def piece(self, model: "Model", setup: Setup, state: SystemState) -> InertialMotion:
        """The speed takes as much of a kick as gives it the variance D/m at any step. The phase takes the rest."""
        assert state.speeds is not None
        m = model.inertia
        N = state.turns.size
        share = math.sqrt(math.tanh(setup.dt / m) * m / setup.dt)
        kicks = kicks_of(model, setup), (1 - share, math.tau * share / m)
        room = np.zeros_like(state.turns), np.zeros((4, N)), np.zeros(N)
        moving = state.turns, state.speeds, setup.detunings, setup.dt
        return InertialMotion(*moving, *kicks, *_coefficients(m, setup.dt), *room)
