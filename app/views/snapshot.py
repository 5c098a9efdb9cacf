"""One consistent snapshot of a visitor's work, from which every view draws."""

import math
from dataclasses import dataclass

from kscore.estimators.cluster import within_reach
from kscore.estimators.observer import IMAG, REAL
from kscore.facade import core_of
from kscore.live.stages import Destination
from kscore.measurement.estimate import Estimate, has_cluster, has_steady_field
from kscore.measurement.run import DEFAULT_DURATION
from kscore.model import Model, time_scale
from kscore.studies.comparison import Comparison, assess_estimate, assess_run, compare
from kscore.theory.prediction import Prediction, has_zeta
from kscore.theory.rogues import expected_rogues

from ..state.session import Session


@dataclass(frozen=True)
class Snapshot:
    session: Session
    model: Model
    estimate: Estimate | None
    finished: bool
    comparison: Comparison

    @property
    def clustered(self) -> bool:
        """As the theory has it, or as the run has it where there is no theory."""
        state = self.comparison.assessment.state
        return bool(state.r) if state else bool(self.estimate and has_cluster(self.estimate))

    @property
    def drawn(self) -> list[Prediction]:
        """The paper's prediction and the best one, or both corrections where there is no best."""
        best = self.comparison.assessment.prediction
        wanted = {"bare", best.theory} if best else {"bare", "response", "settled"}
        predictions = self.comparison.predictions
        return [
            predictions[name]
            for name in predictions
            if (name in wanted or self.session.settings.all_theories) and has_zeta(predictions[name])
        ]

    @property
    def fully_locked(self) -> bool:
        state, live = self.comparison.assessment.state, self.session.live
        if self.estimate:
            return self.estimate.V == 0
        return (
            state is not None
            and not self.model.noise
            and expected_rogues(self.model, state, live.N, live.sampling) == 0
        )

    @property
    def destination(self) -> Destination:
        estimate, live, paper = self.estimate, self.session.live, self.comparison.predictions.get("bare")
        if estimate:
            averages, beyond_chance = core_of(estimate), estimate.N * estimate.mean_r**2 > 9
            swinging = self.comparison.assessment.state is None and not has_cluster(estimate) and beyond_chance
            mean = complex(*averages.means[0][[REAL, IMAG]])
            loose = has_steady_field(estimate) and not has_cluster(estimate)
            return Destination(estimate.mean_r, math.sqrt(estimate.V / live.N), averages.locked, mean, swinging, loose)
        if paper is None or paper.state.Omega is None:
            return Destination()
        frequencies, state = self.session.picture.integrator.sorted_frequencies, paper.state
        locked = within_reach(frequencies, self.model.K, state.r, paper.state.Omega)
        return Destination(state.r, math.sqrt(paper.V / live.N), locked)


def take_snapshot(session: Session) -> Snapshot:
    live = session.live
    # In this order, a finished measurement always comes with its last estimate.
    finished, estimate = live.finished, live.estimate
    if estimate is not None:
        assessment = assess_estimate(estimate, session.settings.start)
    else:
        ages = live.transient, live.transient + DEFAULT_DURATION * time_scale(live.model)
        assessment = assess_run(live.model, live.N, live.sampling, ages, live.first_r, None, session.settings.start)
    comparison = compare(live.model, live.sampling, assessment).for_this_run()
    return Snapshot(session, live.model, estimate, finished, comparison)
