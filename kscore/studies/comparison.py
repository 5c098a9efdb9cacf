"""A run beside the theories: the one place where measurement and prediction meet."""

from dataclasses import dataclass

from kscore.errors import TheoryError
from kscore.measurement.estimate import Estimate
from kscore.model import Model
from kscore.theory.assessment import Assessment, assess
from kscore.theory.prediction import THEORIES, Prediction, predict


@dataclass(frozen=True)
class Comparison:
    """Each theory is either among `predictions` or among `refusals`, with the reason."""

    assessment: Assessment
    predictions: dict[str, Prediction]
    refusals: dict[str, str]

    def V(self, theory: str) -> float | None:
        return self.predictions[theory].V if theory in self.predictions else None


def compare(model: Model, sampling: str, assessment: Assessment) -> Comparison:
    if assessment.state is None:
        return Comparison(assessment, {}, dict.fromkeys(THEORIES, assessment.reason))
    predictions, refusals = {}, {}
    for theory in THEORIES:
        try:
            predictions[theory] = predict(model, theory, assessment.state, sampling)
        except TheoryError as error:
            refusals[theory] = str(error)
    return Comparison(assessment, predictions, refusals)


def assess_estimate(estimate: Estimate) -> Assessment:
    ages = estimate.transient, estimate.transient + estimate.duration
    return assess(estimate.model, estimate.N, estimate.sampling, ages, estimate.mean_r)


def compare_estimate(estimate: Estimate) -> Comparison:
    return compare(estimate.model, estimate.sampling, assess_estimate(estimate))


def deviation(predicted: float | None, measured: float) -> float | None:
    """How far a prediction is from the measurement, as a fraction of the measurement."""
    return predicted / measured - 1 if predicted is not None and measured > 0 else None
