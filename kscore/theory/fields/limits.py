"""What weakens a prediction with a delay, a drive, populations or inertia. docs/theory-dynamics.md lists the bounds."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kscore.distributions import has_heavy_tail
from kscore.dynamics import groups_of, pull_of
from kscore.model import is_noisy, longest_echo
from kscore.theory.all_to_all.theory import SMALL_CLUSTER
from kscore.theory.base import Circumstances
from kscore.theory.fields.system import Solution, System
from kscore.theory.noiseless.theory import FEW_ROGUES, NEARLY_MIRROR, WEAK_MIRROR, share_between
from kscore.theory.noisy.theory import ECHOES_PER_GAIN, FEW, LARGEST_PART, WEAK_NOISE, WEAK_PER_N
from kscore.theory.prediction import RAYLEIGH_VARIANCE, ROUGH_CURVES, Prediction, has_zeta
from kscore.theory.state import expected_rogues

LARGEST_SPREAD = 0.01  # var r / r²
LARGEST_POWER = 0.02  # R(0)² / N, without a cluster
LARGEST_GAIN = 3.0  # the linear response's V over that of a constant field
LARGEST_SETTLED_GAIN = 10.0  # and over the settled one
SMOOTH_ROGUES = 100
SMOOTH_ROGUES_OF_A_TAIL = 250
LARGEST_RING_GAIN = 1.3  # the settled V over the linear response's
TRAPPING = 2.0
IGNITING = 0.6  # of the onset
OTHER_R = 0.03
SWINGING = 3  # predicted standard deviations of r
OTHER_OMEGA = 0.1  # widths


@dataclass(frozen=True)
class Case:
    """`bare` and `response` are those of infinitely many oscillators."""

    system: System
    solution: Solution
    run: Circumstances
    best: Prediction
    bare: Prediction
    response: Prediction | None
    is_mirror_case: bool
    distance_to_onset: float

    def limits(self) -> dict[str, bool]:
        model = self.best.model
        limits = self._of_any() | (self._with_noise() if is_noisy(model) else self._without_noise())
        return limits | {ROUGH_CURVES: has_zeta(self.best) and self._has_rough_curves()}

    @cached_property
    def rogues(self) -> int:
        return expected_rogues(self.best.model, self.best.state, self.run.N, self.run.sampling)

    @cached_property
    def gain(self) -> float:
        return self.response.V / max(self.bare.V, 1e-300) if self.response else math.inf

    @property
    def _is_incoherent(self) -> bool:
        return self.best.state.Omega is None

    def _of_any(self) -> dict[str, bool]:
        N = self.run.N
        r = self.best.state.r
        V = self.best.V
        is_free = self.system.turns_freely(self.solution)
        power = self.best.V / RAYLEIGH_VARIANCE if self._is_incoherent else 0.0
        return {
            "near onset": power**2 > LARGEST_POWER * N or (self._is_incoherent and self.distance_to_onset < 0.1),
            "small cluster": is_free and N * r * r < max(SMALL_CLUSTER, V / LARGEST_SPREAD),
            "few oscillators": N * min(self.system.shares) < FEW,
            "may ignite": bool(self.best.model.inertia) and self.distance_to_onset < 1 - IGNITING,
        }

    def _with_noise(self) -> dict[str, bool]:
        model = self.best.model
        N = self.run.N
        echoes = model.noise * longest_echo(model, N)
        each = zip(self.system.groups, np.abs(self.system.fields_of(self.solution)), self.system.shares, strict=True)
        parts = (group.largest_part(p, self.solution.Omega, max(round(N * share), 2)) for group, p, share in each)
        is_weak = 0 < echoes < min(WEAK_NOISE, WEAK_PER_N * N, ECHOES_PER_GAIN * abs(self.gain - 1))
        return {
            "strong feedback": not self._is_incoherent and self.gain > LARGEST_GAIN,
            "few locked": self.system.turns_freely(self.solution) and N - self.rogues < FEW <= N,
            "one oscillator": max(parts) > LARGEST_PART,
            "weak noise": self.run.sampling == "equiprobable" and (is_weak or self._traps()),
        }

    def _without_noise(self) -> dict[str, bool]:
        model = self.best.model
        is_even = self.run.sampling == "equiprobable"
        is_settled = self.best.theory == "settled"
        largest_gain = LARGEST_GAIN if self.system.is_forced or not is_settled else LARGEST_SETTLED_GAIN
        echo = longest_echo(model, self.run.N)
        ages = tuple(age / echo for age in self.run.ages) if self.run.ages else (math.inf, math.inf)
        is_forming = ages[1] > 0.05 and share_between(ages, 0, 1.5) > 0.05  # type: ignore[arg-type]
        is_symmetric = is_even and imbalance(self.system, self.solution) < NEARLY_MIRROR
        shares_quantiles = max(map(len, groups_of(model).alike().values())) > 1
        return {
            "faint noise": model.noise > 0,
            "few rogues": self.rogues < FEW_ROGUES,
            "strong feedback": not self._is_incoherent and self.gain > largest_gain,
            "mirror images": is_symmetric and (self.system.is_forced or not self.is_mirror_case),
            "weak mirror": self.is_mirror_case and self.best.state.r < WEAK_MIRROR,
            "mirror forming": self.is_mirror_case and is_forming,
            "shared ring": is_settled and self._is_incoherent and shares_quantiles,
            "untried ring": is_settled and (bool(model.inertia) or self._ring_adds()),
        }

    def _ring_adds(self) -> bool:
        """Settling usually drains V. Where the ring predicts the opposite, it overshoots."""
        unsettled = self.response.V if self.response else math.inf
        return not self.is_mirror_case and LARGEST_RING_GAIN * unsettled < self.best.V

    def _traps(self) -> bool:
        """Whether a chance field swings heavy oscillators about more quickly than the noise frees them."""
        model = self.best.model
        field = pull_of(model) * self.best.mean_r(self.run.N)
        return bool(model.inertia) and min(field, math.sqrt(field / model.inertia)) > TRAPPING * model.noise

    def _has_rough_curves(self) -> bool:
        """Far out in a tail, each rogue makes a line of its own, which the smooth prediction lacks."""
        model = self.best.model
        if any(map(has_heavy_tail, groups_of(model).distributions)):
            return self.rogues < SMOOTH_ROGUES_OF_A_TAIL
        return not is_noisy(model) and self.rogues < SMOOTH_ROGUES


def imbalance(system: System, solution: Solution) -> float:
    """In widths, how far the rogues of a state with a field are from beating in pairs, at opposite frequencies."""
    shapes = (getattr(group, "g", None) for group in system.groups)
    if not any(solution.Z) or not all(g is None or g.features.symmetric for g in shapes):
        return math.inf
    detunings = np.sort([group.center - solution.Omega for group in system.groups])
    return float(np.abs(detunings + detunings[::-1]).max())


def asymmetry(system: System, solution: Solution) -> float:
    """How far it is from being its own mirror image, which also takes a coupling without a lag."""
    lags = np.abs((system.matrix * np.exp(-1j * system.delay * solution.Omega)).imag).max() / (system.pull or 1)
    return max(float(lags), imbalance(system, solution))


def is_elsewhere(prediction: Prediction, run: Circumstances, unit: float) -> bool:
    """Whether a measured run is in another state than the predicted one."""
    state = prediction.state
    if run.clustered is None or run.mean_r is None:
        return False
    if state.Omega is None:
        return run.clustered
    has_other_rate = run.Omega is not None and abs(run.Omega - state.Omega) > OTHER_OMEGA * unit
    swings = run.spread > max(OTHER_R, SWINGING * math.sqrt(prediction.V / run.N))
    return swings or has_other_rate or abs(run.mean_r - prediction.mean_r(run.N)) > OTHER_R
