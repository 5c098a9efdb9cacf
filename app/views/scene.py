"""One consistent snapshot of a visitor's work, from which every view draws."""

from dataclasses import dataclass

from kscore.experiments.comparison import Comparison, assess_estimate, compare
from kscore.experiments.estimate import Estimate
from kscore.model import Model
from kscore.theory.assessment import assess
from kscore.theory.prediction import Prediction

from ..workbench import Workbench


@dataclass(frozen=True)
class Scene:
    bench: Workbench
    model: Model
    estimate: Estimate | None
    finished: bool
    comparison: Comparison

    @property
    def clustered(self) -> bool:
        """As the theory has it, or as the run has it where there is no theory."""
        state = self.comparison.assessment.state
        return bool(state.r) if state else bool(self.estimate and self.estimate._clustered)

    @property
    def drawn(self) -> list[Prediction]:
        """The paper's prediction, and the correction that applies; both of them while the run is settling."""
        assessment = self.comparison.assessment
        wanted = {"bare", assessment.theory} if assessment.theory else {"bare", "response", "settled"}
        # Daido's R(τ) is the linear response's, so it has no curve of its own.
        everything = {"bare", "response", "settled"} if self.bench.settings.all_theories else wanted
        return [prediction for name, prediction in self.comparison.predictions.items() if name in everything]


def take_scene(bench: Workbench) -> Scene:
    experiment = bench.experiment
    # In this order, a finished measurement always comes with its last estimate.
    finished, estimate = experiment.finished, experiment.estimate
    if estimate is not None:
        assessment = assess_estimate(estimate)
    else:
        ages = experiment.transient, experiment.end
        assessment = assess(experiment.model, experiment.N, experiment.sampling, ages, experiment.first_r)
    return Scene(
        bench, experiment.model, estimate, finished, compare(experiment.model, experiment.sampling, assessment)
    )
