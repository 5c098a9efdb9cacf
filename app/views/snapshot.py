"""One consistent snapshot of a visitor's work, from which every view draws."""

import math
from dataclasses import dataclass

import numpy as np

from kscore.dynamics import groups_of, has_groups, has_spikes
from kscore.errors import TheoryError
from kscore.estimators.estimate import Estimate, has_cluster, has_steady_field
from kscore.estimators.observer import IMAG, REAL
from kscore.live.advice import WORKING
from kscore.live.stages import Destination
from kscore.measurement.job import DEFAULT_DURATION
from kscore.model import Model, time_scale
from kscore.studies.comparison import Comparison
from kscore.support import core_of
from kscore.theory import Circumstances, Prediction, State, has_zeta
from kscore.theory.state import fields_in

from .scene import Scene

LARGEST_CHANCE = 3.0  # the size of ζ beyond which neurons have a rhythm


@dataclass(frozen=True)
class Snapshot:
    scene: Scene
    model: Model
    estimate: Estimate | None
    finished: bool
    comparison: Comparison

    @property
    def is_waiting(self) -> bool:
        """Whether a slow theory has yet to answer."""
        return self.comparison.assessment.reason is WORKING

    @property
    def clustered(self) -> bool:
        """As the theory has it, or as the run has it where there is no theory."""
        state = self.comparison.assessment.state
        return bool(state.r) if state else bool(self.estimate and has_cluster(self.estimate))

    @property
    def drawn(self) -> list[Prediction]:
        """The paper's prediction and the best one, or both corrections where there is no best."""
        best = self.comparison.assessment.prediction
        wanted = {"bare", best.theory} if best else {"bare"} if self.is_waiting else {"bare", "response", "settled"}
        predictions = self.comparison.predictions
        shown = predictions.keys() if self.scene.settings.all_theories else wanted
        return [one for name, one in predictions.items() if name in shown and has_zeta(one)]

    @property
    def fully_locked(self) -> bool:
        state = self.comparison.assessment.state
        live = self.scene.live
        if self.estimate:
            return self.estimate.V == 0
        return state is not None and self.comparison.theory.is_still(state, Circumstances(live.N, live.sampling))

    @property
    def other_states(self) -> list[State]:
        """The stable ones besides that of this run."""
        try:
            states = [] if self.is_waiting else self.comparison.theory.stable_states()
        except TheoryError:
            return []
        return [state for state in states if state != self.comparison.assessment.state]

    @property
    def destination(self) -> Destination:
        estimate = self.estimate
        live = self.scene.live
        paper = self.comparison.predictions.get("bare")
        if estimate:
            averages = core_of(estimate)
            beyond_chance = estimate.N * estimate.mean_r**2 > 9
            moves = beyond_chance and estimate.V > 0
            swinging = self.comparison.assessment.state is None and not has_cluster(estimate) and moves
            mean = complex(*averages.means[0][[REAL, IMAG]])
            loose = has_steady_field(estimate) and not has_cluster(estimate)
            locked = averages.locked if has_cluster(estimate) else None
            gap = float(np.ptp(averages.population_columns()["mean_r"])) if self.model.populations else 0.0
            scatter = math.sqrt(averages.variances[0][[REAL, IMAG]].sum())
            spread = math.sqrt(estimate.V / live.N)
            is_held = scatter * math.sqrt(live.N) < LARGEST_CHANCE if has_spikes(self.model) else estimate.entrained
            return Destination(estimate.mean_r, spread, locked, mean, swinging, loose, is_held, scatter, gap)
        state = self.comparison.assessment.state
        if paper is None or state is None or state.Omega is None or not has_groups(self.model):
            return Destination(is_known=state is not None or not self.scene.settings.dynamics)
        reach = np.array(fields_in(self.model, state))[groups_of(self.model).membership(live.N)]
        locked = np.abs(live.oscillators.frequencies - state.Omega) <= np.abs(reach)
        return Destination(state.r, math.sqrt(paper.V / live.N), locked if locked.any() else None)


def take_snapshot(scene: Scene) -> Snapshot:
    live = scene.live
    # In this order, a finished measurement always comes with its last estimate.
    finished = live.finished
    estimate = live.estimate
    ages = (live.transient, live.transient + DEFAULT_DURATION * time_scale(live.model))
    start = scene.settings.start
    run = Circumstances(live.N, live.sampling, ages, live.first_r, None, start)
    comparison = scene.advice.comparison(estimate, run)
    return Snapshot(scene, live.model, estimate, finished, comparison.for_this_run())
