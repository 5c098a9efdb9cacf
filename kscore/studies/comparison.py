"""A run beside the theories: the one place where measurement and prediction meet."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from kscore.dynamics import has_nodes
from kscore.errors import InputError, TheoryError, one_of
from kscore.estimators.estimate import Estimate, has_steady_field
from kscore.model import Model, described_by, fixed_size, measured_frequencies, node_frequencies
from kscore.simulation.options import STARTS
from kscore.support import core_of
from kscore.theory import Assessment, Circumstances, Draw, Prediction, Theory, assess_settings, given_draw, theory_of
from kscore.trace import is_observed

SMALLEST_V = 1e-10  # less comes from tails of g that no run reaches, and no run could tell it from rounding


@dataclass(frozen=True)
class Comparison:
    """Each offer of the `theory` is either among `predictions` or among `refusals`, with the reason."""

    theory: Theory
    assessment: Assessment
    predictions: dict[str, Prediction]
    refusals: dict[str, str]

    @classmethod
    def without_predictions(cls, theory: Theory, assessment: Assessment) -> "Comparison":
        return cls(theory, assessment, {}, dict.fromkeys(theory.offers, assessment.reason))

    def V(self, theory: str) -> float | None:
        return _visible(self.predictions[theory].V) if theory in self.predictions else None

    @property
    def best_V(self) -> float | None:
        best = self.assessment.prediction
        return _visible(best.V) if best else None

    @property
    def badge(self) -> str:
        """The word beside the best prediction."""
        return "applies" if self.assessment.applies else "nearest"

    def phase_diffusion(self, N: int) -> float | None:
        return self._ask_best(Prediction.phase_diffusion, N)

    def mean_r(self, N: int) -> float | None:
        state = self.assessment.state
        if state and self.theory.predicts_r_alone:
            return self.theory.mean_r(state, N)
        return self._ask_best(Prediction.mean_r, N)

    def _ask_best(self, question: Callable[[Prediction, int], float], N: int) -> float | None:
        try:
            return question(self.assessment.prediction, N) if self.assessment.prediction else None
        except TheoryError:
            return None

    def for_this_run(self) -> "Comparison":
        """With the best prediction, which knows the run's N and ages, in its theory's place."""
        best = self.assessment.prediction
        if best is None:
            return self
        refusals = {name: reason for name, reason in self.refusals.items() if name != best.theory}
        return replace(self, predictions=self.predictions | {best.theory: best}, refusals=refusals)


def _visible(V: float) -> float:
    return V if V >= SMALLEST_V else 0.0


def compare(model: Model, run: Circumstances, draw: Draw | None = None) -> Comparison:
    theory = theory_of(model, draw)
    assessment = theory.assess(run)
    if assessment.state is None:
        return Comparison.without_predictions(theory, assessment)
    predictions = {}
    refusals = {}
    for name in theory.offers:
        try:
            predictions[name] = theory.predict(name, assessment.state, Circumstances(0, run.sampling))
        except TheoryError as error:
            refusals[name] = str(error)
    return Comparison(theory, assessment, predictions, refusals)


def assess(
    model: Model | Estimate,
    N: int | None = None,
    sampling: str = "equiprobable",
    ages: tuple[float, float] | None = None,
    mean_r: float | None = None,
    *,
    start: str | None = None,
    seed: int | None = None,
) -> Assessment:
    """Choose the best prediction for a run, and say what limits it.

    Call ``assess(estimate)`` for a run that you have measured, or ``assess(model, N)`` for one that you plan.

    Parameters
    ----------
    model
        A Model or an Estimate. An Estimate supplies its own N, sampling, ages, mean r and start.
    N
        The number of oscillators. It is required with a Model, unless that has a network or measured frequencies.
    sampling
        ``"equiprobable"``, ``"random"`` or ``"measured"``. A :class:`Measured` distribution always counts as measured.
    ages
        The first and last time measured, counted from the last change of parameters. Without them the run is taken
        to have settled.
    mean_r
        The run's mean r. Where several states are stable, it selects the nearest. The default is the state with
        the largest r.
    start
        ``"random"``, which is the default for a Model, or ``"aligned"``. Give ``"aligned"`` with an Estimate too if its
        phases came from a cluster, as after a ``retune`` to a much weaker coupling.
    seed
        With a Model and random sampling, the seed of the run. The prediction is then for that very draw of the
        frequencies, as it is for measured ones and for an Estimate. Without it, it is an average over draws.

    Returns
    -------
    Assessment
        The prediction and its cautions. Where no theory has an answer, it holds the reason instead. Where a
        network's theory gives only mean r, that is ``state.r``, and ``prediction`` is None.

    Raises
    ------
    InputError
        If a Model comes without N or with one that is not its network's, an Estimate comes with ``N``, ``sampling``,
        ``ages``, ``mean_r`` or ``seed``, or a value is not valid.

    Examples
    --------
    >>> model = ks.Model(K=4, lam=np.pi / 4)
    >>> ks.assess(model, N=1000).prediction.theory
    'settled'
    >>> ks.assess(model, N=1000, sampling="random").prediction.theory
    'response'
    >>> ks.assess(model, N=1000, sampling="random", seed=1).prediction.theory
    'draw'
    """
    start = None if start is None else one_of("start", start, STARTS)
    if is_observed(model):
        raise InputError("An observation has no model to assess. Fit the recording, and assess the fit's model.")
    if isinstance(model, Estimate):
        if (N, sampling, ages, mean_r, seed) != (None, "equiprobable", None, None, None):
            raise InputError(
                "An Estimate has its own N, sampling, ages and mean_r, and its seed: leave them out, or give a Model."
            )
        run = _circumstances_of(model)
        return theory_of(_model_of(model), _draw_of(model)).assess(run._replace(start=start or run.start))
    if isinstance(model, Model):
        N = fixed_size(model, N)
        if N is None and (measured := measured_frequencies(model)) is not None:
            N = measured.size
    if N is None:
        raise InputError("N is missing: give assess(model, N), or an Estimate in place of both.")
    return assess_settings(model, Circumstances(N, sampling, ages, mean_r, None, start or "random"), seed)


def compare_estimate(estimate: Estimate) -> Comparison:
    return compare(_model_of(estimate), _circumstances_of(estimate), _draw_of(estimate))


def _circumstances_of(estimate: Estimate) -> Circumstances:
    ages = (estimate.transient, estimate.transient + estimate.duration)
    start = core_of(estimate).source.start
    found = estimate.mean_r, has_steady_field(estimate)
    return Circumstances(
        estimate.N, estimate.sampling, ages, *found, start, estimate.Omega, math.sqrt(estimate.V / estimate.N)
    )


def _draw_of(estimate: Estimate) -> Draw | None:
    if estimate.sampling == "equiprobable":
        return None
    return given_draw(_model_of(estimate), core_of(estimate).source.frequencies, core_of(estimate).frame)


def _model_of(estimate: Estimate) -> Model:
    """Frequencies that were given to the simulation count, whatever distribution its model names."""
    model = estimate.model
    given = core_of(estimate).source.frequencies
    is_as_described = (
        np.array_equal(node_frequencies(model), given) if has_nodes(model) else estimate.sampling != "measured"
    )
    if is_as_described:
        return model
    if np.array_equal(measured_frequencies(model), given):  # type: ignore[arg-type]
        return model
    return described_by(given, model)


def deviation(predicted: float | None, measured: float) -> float | None:
    """How far a prediction is from the measurement, as a fraction of the measurement."""
    return predicted / measured - 1 if predicted is not None and measured > 0 else None
