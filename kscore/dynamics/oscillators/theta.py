"""θ-neurons: θ̇ = 1 − cos θ + (1 + cos θ) I, with the input I = η + K (1 − Re Z). One spikes as θ passes π.

For (x, y) along (cos θ/2, sin θ/2), that is ẋ = −y and ẏ = I x. Lawson's Runge-Kutta method takes the part with η
exactly, so a far tail of excitabilities needs no short step.
"""

# mypy: disable-error-code="call-overload"

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numba import njit, uint64

from kscore.distributions import Distribution, peak_density
from kscore.dynamics.arctangent import turns_of
from kscore.dynamics.parameters import Parameter, Span
from kscore.dynamics.part import Oscillator, Reference, Saved, Setup, SystemState
from kscore.dynamics.pieces import OPTIONS, Phasors
from kscore.dynamics.sincos import cos_sin
from kscore.errors import InputError, one_of
from kscore.support import Floats, Mask

if TYPE_CHECKING:
    from kscore.model import Model

PHASE, THETA = KINDS = "phase", "theta"
X, Y, TRIAL_X, SUM_X, SUM_Y = range(5)
SAME, FROM_Y, FROM_X, FREE = range(4)  # the entries of half a step without coupling, and a step's usual turns of θ/2


class ThetaMotion(NamedTuple):
    turns: np.ndarray
    K: float
    dt: float
    free: np.ndarray
    work: np.ndarray

    def take_step(self, fields: tuple, now: Phasors, time: float, step: int) -> None:
        """It sums its own input, since that needs only the real part of Z."""
        x, y = self.work[X], self.work[Y]
        real = x.dtype.type
        total = 0.0
        for i in range(uint64(len(x))):
            x[i], y[i] = cos_sin(self.turns[i] * real(0.5))
            total += y[i] * y[i]
        pulse = 2 * self.K * self.dt / len(x)  # 1 − cos θ is 2 sin² θ/2
        total = _take_stage(self.free, self.work, pulse * total, 0)
        total = _take_stage(self.free, self.work, pulse * total, 1)
        total = _take_stage(self.free, self.work, pulse * total, 2)
        last = real(pulse * total / 6)
        work, free = self.work, self.free
        for i in range(uint64(len(x))):
            new_x, new_y = work[SUM_X, i], work[SUM_Y, i] + last * work[TRIAL_X, i]
            half = turns_of(new_y * x[i] - new_x * y[i], new_x * x[i] + new_y * y[i], real)
            now.moved[i] = 2 * (half + np.rint(free[FREE, i] - half))
            ahead = self.turns[i] + real(2) * half
            self.turns[i] = ahead - np.rint(ahead)


@njit(inline="always")
def _half_step(free: np.ndarray, i: int, x: float, y: float) -> tuple[float, float]:
    return free[SAME, i] * x + free[FROM_Y, i] * y, free[FROM_X, i] * x + free[SAME, i] * y


@njit(inline="always", **OPTIONS)
def _take_stage(free: np.ndarray, work: np.ndarray, impulse: float, stage: int) -> float:
    """`impulse` is this stage's K (1 − Re Z) dt. Returns the next stage's sum of sin² θ/2."""
    real = work.dtype.type
    whole, half, third, sixth = real(impulse), real(impulse / 2), real(impulse / 3), real(impulse / 6)
    total = 0.0
    for i in range(uint64(work.shape[1])):
        x, y = work[X, i], work[Y, i]
        if stage == 0:
            work[SUM_X, i], work[SUM_Y, i] = _half_step(free, i, x, y + sixth * x)
            x, y = _half_step(free, i, x, y + half * x)
        elif stage == 1:
            work[SUM_Y, i] += third * work[TRIAL_X, i]
            x, y = _half_step(free, i, x, y)
            y += half * work[TRIAL_X, i]
        else:
            pushed = work[SUM_Y, i] + third * work[TRIAL_X, i]
            work[SUM_X, i], work[SUM_Y, i] = _half_step(free, i, work[SUM_X, i], pushed)
            x, y = _half_step(free, i, x, y)
            x, y = _half_step(free, i, x, y + whole * work[TRIAL_X, i])
        work[TRIAL_X, i] = x
        total += y * y / (x * x + y * y)
    return total


def _free_motion(eta: Floats, dt: float) -> Floats:
    """A resting neuron's is scaled down, which leaves its direction as it is."""
    angle = np.sqrt(np.abs(eta)) * dt / 2
    is_spiking = eta >= 0
    reach = dt / 2 * np.where(is_spiking, np.sinc(angle / math.pi), np.tanh(angle) / np.maximum(angle, 1e-300))
    return np.array([np.where(is_spiking, np.cos(angle), 1), -reach, eta * reach, is_spiking * angle / math.pi])


class Theta(Oscillator):
    name = "θ-neurons"
    other_fields = ("oscillator",)
    follows_field = False
    fires = True

    def is_in(self, model: "Model") -> bool:
        return model.oscillator == THETA

    def checked(self, model: "Model") -> dict[str, Any]:
        from kscore.dynamics.registry import PARTS  # which lists this part

        kind = one_of("oscillator", model.oscillator or PHASE, KINDS)
        if kind == THETA:
            others = [part.name for part in PARTS if part is not self and part.is_in(model) and part.first_format > 1]
            if misfits := ["a phase lag"] * bool(model.lam) + others:
                raise InputError(
                    f"θ-neurons cannot have {' or '.join(misfits)}: they act on each other only through the pulse "
                    "K (1 − Re Z). Leave that out."
                )
        return {"oscillator": kind}

    def saved(self, model: "Model") -> Saved:
        return self.identity(model), {}

    def restored(self, settings: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> dict[str, Any]:
        return {"oscillator": settings.get("oscillator", PHASE)}

    def identity(self, model: "Model") -> dict[str, Any]:
        return {"oscillator": THETA}

    def describe(self, model: "Model") -> dict[str, object]:
        return {"oscillator": THETA}

    def reference(self, model: "Model") -> Reference:
        return Reference(0.0, 0.0)

    def rate(self, model: "Model", pull: float) -> float:
        return math.sqrt(pull)

    def frequency_scale(self, model: "Model") -> float:
        """A neuron's frequency is 2√I."""
        g = model.distribution
        return math.sqrt(max(1, (abs(g.center) + g.width + abs(model.K)) / 2))

    def peak_density(self, model: "Model", g: Distribution) -> float:
        """Of those frequencies, under a usual pulse."""
        eta = g.quantile(np.arange(1, 256) / 256)
        return max(float((g.pdf(eta) * np.sqrt(np.maximum(eta + max(model.K, 0), 0))).max()), peak_density(g) / 2)

    def span(self, model: "Model", parameter: Parameter) -> Span:
        """Inhibition is as usual as excitation."""
        reach = float(f"{8 * max(model.distribution.width, 0.5):.1g}")
        return (-reach, reach) if parameter.name == "K" else super().span(model, parameter)

    def at_rest(self, model: "Model", frequencies: Floats, Z: complex) -> Mask:
        return frequencies + model.K * (1 - Z.real) < 0

    def cost(self, model: "Model") -> float:
        return 2.0

    def completed(self, model: "Model", setup: Setup, state: SystemState) -> SystemState:
        return state._replace(speeds=None)

    def piece(self, model: "Model", setup: Setup, state: SystemState) -> ThetaMotion:
        free: np.ndarray = _free_motion(setup.detunings, setup.dt).astype(setup.precision)
        return ThetaMotion(state.turns, model.K, setup.dt, free, np.zeros((5, state.turns.size), setup.precision))
