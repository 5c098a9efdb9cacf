"""States, predictions and verdicts for θ-neurons."""

import cmath
import math
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache, partial

import numpy as np
import scipy  # loads each part on first use

from kscore.distributions import Distribution, has_heavy_tail
from kscore.dynamics import AllToAll, Theta
from kscore.errors import TheoryError
from kscore.model import longest_echo
from kscore.theory.assessment import Assessment
from kscore.theory.base import Circumstances, Offer, Theory
from kscore.theory.curves import FLAT
from kscore.theory.neurons.population import Neurons
from kscore.theory.neurons.spectra import is_stable, least_damping, solve
from kscore.theory.noiseless.ages import ages_per_oscillator, verdict_by_age
from kscore.theory.noiseless.theory import FEW_ROGUES
from kscore.theory.numerics.synthesis import COVARIANCE, VARIANCE
from kscore.theory.onset import folded
from kscore.theory.prediction import ROUGH_CURVES, Details, Prediction
from kscore.theory.state import NeuronState, State, expected_rogues

PULSES = np.linspace(0, np.sqrt(2), 60) ** 2  # closer where few neurons spike
LARGEST_GAIN = 3.0  # the linear response's V over that of a constant input
UNDAMPED = 0.1  # the size of the loop's determinant
SMOOTH_ROGUES = 100
OTHER_R = 0.03
_LOOP = r"\delta Z = \chi\, \delta I + \text{noise}, \; \delta I = -K\, \mathrm{Re}\, \delta Z"
OFFERS = {
    "bare": Offer("paper’s method", "a constant input, carried over", "the paper's method: a constant input", {}),
    "response": Offer("linear response", "random η, or a young run", "linear response", {"spectrum": (_LOOP, _LOOP)}),
    "settled": Offer("settled", "our ring model, at this N and age", "our ring model", {}),
}
FEEDBACK = "The paper's method holds the input constant, but the fluctuations of the pulse act back on the neurons."
RESTING = "Every neuron rests, so r stays constant and V is 0."
IN_ORDER = "Evenly spaced neurons that start together stay in order, so their spikes are not left to chance."
NO_DIFFUSION = "Neurons have no collective phase that could diffuse."


@lru_cache(maxsize=256)
def _solutions(g: Distribution, K: float) -> dict[State, Neurons]:
    """Every pulse that reproduces itself."""
    if not g.width:
        raise TheoryError("Identical neurons keep a trace of how they started, so the theory needs a width.")

    def excess(pulse: float) -> float:
        return 1 - Neurons(g, K * pulse).Z.real - pulse

    changes = np.flatnonzero(np.diff([excess(pulse) > 0 for pulse in PULSES]))
    found = {}
    for pulse in (scipy.optimize.brentq(excess, *PULSES[index : index + 2]) for index in changes):
        neurons = Neurons(g, K * pulse)
        facts = cmath.phase(neurons.Z), neurons.firing_rate, neurons.spiking
        found[NeuronState(min(abs(neurons.Z), 1.0), 0.0, is_stable(neurons, K), *facts)] = neurons
    return {state: found[state] for state in sorted(found, key=lambda state: state.r)}


class NeuronTheory(Theory):
    supports = AllToAll, Theta
    is_quick = False

    @property
    def offers(self) -> Mapping[str, Offer]:
        return OFFERS

    @property
    def affordable_points(self) -> int:
        return 40

    def states(self) -> list[State]:
        return list(_solutions(self.model.distribution, self.model.K))

    def thresholds(self) -> list[float]:
        return []

    def folds(self) -> list[float]:
        return []

    def long_run(self, sampling: str) -> str:
        return "settled" if sampling == "equiprobable" else "response"

    def is_still(self, state: State, run: Circumstances) -> bool:
        return run.sampling == "equiprobable" and not self._neurons(state).power(run.N)

    def predict(self, name: str, state: State, run: Circumstances) -> Prediction:
        if name not in OFFERS:
            raise TheoryError(f"Neurons have no theory called {name}: use {' or '.join(OFFERS)}.")
        neurons = self._neurons(state)
        is_even = run.sampling == "equiprobable"
        is_settled = is_even and name == "settled"
        ages = ages_per_oscillator(run, longest_echo(self.model, run.N), 1) if is_settled else None
        curves = FLAT
        if power := neurons.power(0):
            curves = solve(neurons, 0.0 if name == "bare" else self.model.K, is_settled, ages)
            curves = curves.scaled(neurons.power(run.N if is_even and name != "bare" else 0) / power)
        if not curves.table.converged:
            raise TheoryError("The spectrum has a peak too narrow to resolve, so V has not converged.")
        total, along = (float(curves.table.integrals().real[rows].sum()) for rows in (COVARIANCE, VARIANCE))
        mean_r = partial(_mean_r, state.r, along, total)
        details = Details(curves, NO_DIFFUSION, mean_r=mean_r, mean_angle=cmath.phase(neurons.Z))
        V = folded(state.r, along, total, run.N)[1] if run.N and total else along
        return Prediction(self.model, name, state, V, details)

    def assess(self, run: Circumstances) -> Assessment:
        try:
            state = self.nearest_state(1 if run.mean_r is None else run.mean_r)
        except TheoryError as error:
            return Assessment(None, None, (), str(error))
        best = self.long_run(run.sampling)
        is_still = self.is_still(state, run)
        verdict = Assessment(state, best, (), "")
        if best == "settled" and not is_still:
            if run.start != "random":
                return Assessment(state, None, ("memory",), IN_ORDER)
            verdict = verdict_by_age(state, run, longest_echo(self.model, run.N))
        try:
            prediction = self.predict(best, state, run)
            holds = self._of_the_state(prediction, run) | ({} if is_still else self._of_fluctuations(state, run))
        except TheoryError as error:
            return replace(verdict, limits=("unresolved",), reason=str(error))
        limits = (*verdict.limits, *(limit for limit, applies in holds.items() if applies))
        return replace(verdict, limits=limits, reason=RESTING if is_still else FEEDBACK, prediction=prediction)

    def _why_none_is_stable(self) -> str:
        return "No steady state is stable: the neurons fire in a collective rhythm, and the theory predicts nothing."

    def _neurons(self, state: State) -> Neurons:
        return _solutions(self.model.distribution, self.model.K)[state]

    def _of_the_state(self, prediction: Prediction, run: Circumstances) -> dict[str, bool]:
        scatter = math.sqrt(prediction.V / run.N)
        is_off = run.mean_r is not None and abs(run.mean_r - prediction.mean_r(run.N)) > OTHER_R
        return {
            "another state": is_off or run.spread > max(3 * scatter, 1e-4),
            "two states": run.clustered is None and len(self.stable_states()) > 1,
        }

    def _of_fluctuations(self, state: State, run: Circumstances) -> dict[str, bool]:
        rogues = expected_rogues(self.model, state, run.N, run.sampling)
        bare, response = (self.predict(name, state, Circumstances(0)).V for name in ("bare", "response"))
        is_drawn = run.sampling != "equiprobable"
        return {
            "few rogues": rogues < FEW_ROGUES,
            "strong feedback": not bare / LARGEST_GAIN < response < LARGEST_GAIN * bare,
            "undamped": least_damping(self._neurons(state), self.model.K) < UNDAMPED,
            "one draw": is_drawn,
            "wide scatter": is_drawn and rogues < 1000,
            ROUGH_CURVES: rogues < SMOOTH_ROGUES * (2.5 if has_heavy_tail(self.model.distribution) else 1),
        }


def _mean_r(r: float, along: float, total: float, N: int) -> float:
    return min(folded(r, along, total, N)[0], 1.0)
