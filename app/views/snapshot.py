"""One consistent snapshot of a visitor's work, from which every view draws."""

from dataclasses import dataclass

from kscore.measurement.estimate import Estimate, has_cluster
from kscore.model import Model
from kscore.studies.comparison import Comparison, assess_estimate, compare
from kscore.theory.assessment import assess
from kscore.theory.prediction import Prediction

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
        """The paper's prediction, and the correction that applies; both of them while the run is settling."""
        assessment = self.comparison.assessment
        wanted = {"bare", assessment.theory} if assessment.theory else {"bare", "response", "settled"}
        # Daido's R(τ) is the linear response's, so it has no curve of its own.
        everything = {"bare", "response", "settled"} if self.session.settings.all_theories else wanted
        return [prediction for name, prediction in self.comparison.predictions.items() if name in everything]


def take_snapshot(session: Session) -> Snapshot:
    live = session.live
    # In this order, a finished measurement always comes with its last estimate.
    finished, estimate = live.finished, live.estimate
    if estimate is not None:
        assessment = assess_estimate(estimate)
    else:
        ages = live.transient, live.end
        assessment = assess(live.model, live.N, live.sampling, ages, live.first_r)
    return Snapshot(session, live.model, estimate, finished, compare(live.model, live.sampling, assessment))
