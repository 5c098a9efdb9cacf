"""A run beside the theories: the one place where measurement and prediction meet."""

from dataclasses import dataclass, replace

from kscore.distributions.measured import Measured
from kscore.errors import TheoryError
from kscore.measurement.estimate import Estimate, has_steady_field
from kscore.model import FORGOTTEN, Model, is_noisy
from kscore.theory.assessment import Assessment, assess
from kscore.theory.prediction import THEORIES, Prediction, predict

FORGETFUL_R = 0.4


@dataclass(frozen=True)
class Comparison:
    """Each theory is either among `predictions` or among `refusals`, with the reason."""

    assessment: Assessment
    predictions: dict[str, Prediction]
    refusals: dict[str, str]

    def V(self, theory: str) -> float | None:
        return self.predictions[theory].V if theory in self.predictions else None

    @property
    def best_V(self) -> float | None:
        best = self.assessment.prediction
        return best.V if best else None

    def phase_diffusion(self, N: int) -> float | None:
        best = self.assessment.prediction
        return best.phase_diffusion(N) if best and best.state.r and is_noisy(best.model) else None

    def for_this_run(self) -> "Comparison":
        """With the best prediction, which knows the run's N and ages, in its theory's place."""
        best = self.assessment.prediction
        return replace(self, predictions=self.predictions | {best.theory: best}) if best else self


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


def assess_estimate(estimate: Estimate, start: str = "random") -> Assessment:
    ages = estimate.transient, estimate.transient + estimate.duration
    return assess_run(
        estimate.model, estimate.N, estimate.sampling, ages, estimate.mean_r, has_steady_field(estimate), start
    )


def assess_run(
    model: Model,
    N: int,
    sampling: str,
    ages: tuple[float, float] | None,
    mean_r: float,
    clustered: bool | None,
    start: str,
) -> Assessment:
    """`clustered` is the run's own verdict, if it has one yet."""
    assessment = assess(model, N, sampling, ages, mean_r)
    if assessment.prediction and clustered not in (None, bool(assessment.prediction.state.r)):
        assessment = replace(assessment, limits=(*assessment.limits, "another state"))
    if is_noisy(model) and (ages is None or ages[0] * model.noise > FORGOTTEN / 4):
        return assessment
    return _allow_for_start(assessment, "measured" if isinstance(model.distribution, Measured) else sampling, start)


def _allow_for_start(assessment: Assessment, sampling: str, start: str) -> Assessment:
    """An aligned start is forgotten only by a settled run with a large cluster, or by uneven frequencies."""
    state = assessment.state
    if start == "aligned" and sampling == "equiprobable" and state:
        young = assessment.theory == "response" or "still settling" in assessment.limits
        if young or state.r < FORGETFUL_R:
            reason = "Evenly spaced frequencies that start together stay in order, so r is not left to chance."
            return Assessment(state, None, ("memory",), reason)
    return assessment


def compare_estimate(estimate: Estimate, start: str = "random") -> Comparison:
    return compare(estimate.model, estimate.sampling, assess_estimate(estimate, start))


def deviation(predicted: float | None, measured: float) -> float | None:
    """How far a prediction is from the measurement, as a fraction of the measurement."""
    return predicted / measured - 1 if predicted is not None and measured > 0 else None
