"""A phase and nothing else: dθ/dt = ω + Im(H e^{−iθ}), by the classical Runge-Kutta method."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from kscore.dynamics.oscillators.noise import Kicks, Noise, add_half_kicks, kicks_of
from kscore.dynamics.part import Oscillator, Setup, SystemState
from kscore.dynamics.pieces import REACHES, Phasors, feel

if TYPE_CHECKING:
    from kscore.model import Model

SHARES = (1 / 6, 1 / 3, 1 / 3, 1 / 6)  # of the slope, for each stage


class PhaseMotion(NamedTuple):
    turns: np.ndarray
    free: np.ndarray  # the turns that a step adds without a field
    dt: float
    kicks: Kicks
    # Room for the phases of a stage, the turns that its field would add in a step, and those that this step adds.
    trial: np.ndarray
    pulled: np.ndarray
    shift: np.ndarray

    def take_step(self, fields: tuple, now: Phasors, time: float, step: int) -> None:
        N = len(self.turns)
        now.moved[:] = 0
        add_half_kicks(self.kicks, step - 1, True, now.moved)
        for i in range(N):
            self.turns[i] += now.moved[i]
            self.shift[i] = self.free[i]
        for number in range(4):
            for i in range(N):
                ahead = self.turns[i] + REACHES[number] * (self.free[i] + self.pulled[i])
                self.trial[i] = ahead - np.rint(ahead)
            feel(fields, self.trial, now, time + REACHES[number] * self.dt, number)
            for i in range(N):
                pull = now.field_y[i] * now.cos[i] - now.field_x[i] * now.sin[i]
                self.pulled[i] = pull * (self.dt / math.tau)
                self.shift[i] += SHARES[number] * self.pulled[i]
        add_half_kicks(self.kicks, step, False, self.shift)
        for i in range(N):
            ahead = self.turns[i] + self.shift[i]
            self.turns[i] = ahead - np.rint(ahead)
            now.moved[i] += self.shift[i]


class Phase(Oscillator):
    name = "phase oscillators"
    first_format = 1
    takes = (Noise,)
    keeps_band = keeps_ages = True

    def is_in(self, model: "Model") -> bool:
        """Where no other oscillator is."""
        return True

    def completed(self, model: "Model", setup: Setup, state: SystemState) -> SystemState:
        return state._replace(speeds=None)

    def piece(self, model: "Model", setup: Setup, state: SystemState) -> PhaseMotion:
        free = setup.detunings * (setup.dt / math.tau)
        trial = np.zeros_like(state.turns)
        return PhaseMotion(state.turns, free, setup.dt, kicks_of(model, setup), trial, *np.zeros((2, free.size)))
