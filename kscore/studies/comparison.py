"""A run beside the theories: the one place where measurement and prediction meet."""

from dataclasses import dataclass, replace

from kscore.errors import TheoryError
from kscore.measurement.estimate import Estimate, has_steady_field
from kscore.model import Model
from kscore.theory import Assessment, Circumstances, Prediction, Theory, theory_of


@dataclass(frozen=True)
class Comparison:
    """Each offer of the `theory` is either among `predictions` or among `refusals`, with the reason."""

    theory: Theory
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
        try:
            return best.phase_diffusion(N) if best else None
        except TheoryError:
            return None

    def for_this_run(self) -> "Comparison":
        """With the best prediction, which knows the run's N and ages, in its theory's place."""
        best = self.assessment.prediction
        return replace(self, predictions=self.predictions | {best.theory: best}) if best else self


def compare(model: Model, run: Circumstances) -> Comparison:
    theory = theory_of(model)
    assessment, predictions, refusals = theory.assess(run), {}, {}
    if assessment.state is None:
        return Comparison(theory, assessment, {}, dict.fromkeys(theory.offers, assessment.reason))
    for name in theory.offers:
        try:
            predictions[name] = theory.predict(name, assessment.state, Circumstances(0, run.sampling))
        except TheoryError as error:
            refusals[name] = str(error)
    return Comparison(theory, assessment, predictions, refusals)


def circumstances_of(estimate: Estimate, start: str = "random") -> Circumstances:
    ages = estimate.transient, estimate.transient + estimate.duration
    return Circumstances(estimate.N, estimate.sampling, ages, estimate.mean_r, has_steady_field(estimate), start)


def assess_estimate(estimate: Estimate) -> Assessment:
    return theory_of(estimate.model).assess(circumstances_of(estimate))


def compare_estimate(estimate: Estimate, start: str = "random") -> Comparison:
    return compare(estimate.model, circumstances_of(estimate, start))


def deviation(predicted: float | None, measured: float) -> float | None:
    """How far a prediction is from the measurement, as a fraction of the measurement."""
    return predicted / measured - 1 if predicted is not None and measured > 0 else None
