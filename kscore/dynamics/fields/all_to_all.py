"""Every oscillator pulls on every other, through the mean Z of e^{iθ} over its population.

H_a(t) = Σ_b K_ab e^{−iλ_ab} Z_b(t − τ)
"""

import cmath
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numba import njit

from kscore.dynamics.fields.delay import Delay
from kscore.dynamics.fields.past import Past, Taps, extend, past_of, recall, taps_for, with_past
from kscore.dynamics.fields.strength import LAG, STRENGTH
from kscore.dynamics.groups import Groups
from kscore.dynamics.part import Coupling, Setup, SystemState
from kscore.dynamics.pieces import OPTIONS, Phasors, look_at
from kscore.support import Complexes

if TYPE_CHECKING:
    from kscore.model import Model


class MeanFields(NamedTuple):
    starts: np.ndarray
    matrix: Complexes  # with the angle by which the frame turns within the delay
    past: Past
    taps: Taps
    # Room for each population's Z, for that Z as it is felt, and for its field.
    Z: Complexes
    felt: Complexes
    H: Complexes

    def add_field(self, now: Phasors, time: float) -> None:
        average(self.starts, now.cos, now.sin, self.Z)
        find_fields(self, now.stage[0])
        for a in range(len(self.H)):
            now.field_x[self.starts[a] : self.starts[a + 1]] += self.H[a].real
            now.field_y[self.starts[a] : self.starts[a + 1]] += self.H[a].imag

    def remember(self, turns: np.ndarray, now: Phasors) -> None:
        if len(self.past.values):
            look_at(turns, now)
            average(self.starts, now.cos, now.sin, self.Z)
            extend(self.past, self.Z)


@njit(**OPTIONS)
def average(starts: np.ndarray, x: np.ndarray, y: np.ndarray, means: Complexes) -> None:
    """The mean of x + iy over each population."""
    for a in range(len(means)):
        own_x = x[starts[a] : starts[a + 1]]
        own_y = y[starts[a] : starts[a + 1]]
        sum_x = sum_y = 0.0
        for i in range(len(own_x)):
            sum_x += own_x[i]
            sum_y += own_y[i]
        means[a] = complex(sum_x, sum_y) * (1 / len(own_x))


@njit(inline="always")
def find_fields(fields: MeanFields, stage: int) -> None:
    """Sets H, from the Z of this stage and from the past."""
    count = len(fields.Z)
    for b in range(count):
        fields.felt[b] = fields.Z[b]
    if len(fields.past.values):
        recall(fields.past, fields.taps, stage, fields.felt)
    for a in range(count):
        H = 0j
        for b in range(count):
            H += fields.matrix[a, b] * fields.felt[b]
        fields.H[a] = H


def mean_fields(groups: Groups, N: int, delay: float, past: Past, frame: float, dt: float) -> MeanFields:
    matrix = groups.matrix * cmath.rect(1, -frame * delay)
    room = (np.zeros(len(matrix), complex) for _ in range(3))
    return MeanFields(groups.starts(N), matrix, past, taps_for(np.array([delay / dt])), *room)


class AllToAll(Coupling):
    name = "all-to-all coupling"
    parameters = STRENGTH, LAG
    takes = (Delay,)
    first_format = 1
    keeps_band = keeps_ages = True

    def is_in(self, model: "Model") -> bool:
        """Where no other coupling is."""
        return True

    def completed(self, model: "Model", setup: Setup, state: SystemState) -> SystemState:
        return with_past(state, setup, self.groups(model).starts(state.turns.size), model.delay)

    def piece(self, model: "Model", setup: Setup, state: SystemState) -> MeanFields:
        return mean_fields(
            self.groups(model), state.turns.size, model.delay, past_of(state.past), setup.frame, setup.dt
        )
