"""The tabs. Each gives its charts and a footnote, and is computed only while it is open."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from kscore.charts.chart import Chart
from kscore.estimators.cluster import NO_CLUSTER
from kscore.experiments.estimate import ERRORS_IN_95
from kscore.experiments.oscillator import follow
from kscore.experiments.plots.ageing import ageing_chart
from kscore.experiments.plots.fluctuations import covariance_charts, lags_to_show, spectrum_chart
from kscore.experiments.plots.histograms import histogram_charts, shape_numbers
from kscore.experiments.plots.phases import diffusion_charts, oscillator_chart, phase_diffusion
from kscore.experiments.plots.sweeps import sweep_charts
from kscore.live.studies import SEEDS

from . import formulas
from .markup import digits, fragment
from .scene import Scene

Content = tuple[list[Chart], str]
WAITING = "This appears once the transient is over and measuring begins."


@dataclass(frozen=True)
class Tab:
    title: str
    explanation: str
    content: Callable[[Scene], Content]


def _nothing(reason: str) -> Content:
    return [], fragment("remark", reason)


def _formulas(scene: Scene, typeset: list) -> str:
    """With the reason in place of any curve that should be there and is not."""
    comparison = scene.comparison
    missing = {
        "bare",
        comparison.assessment.theory,
        *["response", "settled"] * scene.bench.settings.all_theories,
    }
    reasons = dict.fromkeys(reason for name, reason in comparison.refusals.items() if name in missing)
    return fragment("formulas", typeset, reasons)


def covariance(scene: Scene) -> Content:
    charts = covariance_charts(lags_to_show(scene.model, scene.clustered), scene.estimate, scene.drawn)
    return charts, _formulas(scene, formulas.covariance_formula(scene))


def pseudo(scene: Scene) -> Content:
    charts = covariance_charts(lags_to_show(scene.model, scene.clustered), scene.estimate, scene.drawn, pseudo=True)
    return charts, _formulas(scene, formulas.pseudo_formula(scene))


def spectrum(scene: Scene) -> Content:
    chart = spectrum_chart(scene.model, scene.estimate, scene.drawn)
    return [chart], _formulas(scene, formulas.spectrum_formulas(scene))


def age(scene: Scene) -> Content:
    study = scene.bench.studies.ageing
    if study is None:
        return _nothing("Only equiprobable frequencies settle. Your own keep to the linear response at any age.")
    text = f"{study.ageing.seeds} of {SEEDS} seeds, each a fresh equiprobable run with N = {study.ageing.N:,}."
    return [ageing_chart(study.ageing)], fragment("progress", study.ageing.seeds, SEEDS, text)


def gaussianity(scene: Scene) -> Content:
    if scene.estimate is None:
        return _nothing(WAITING)
    if scene.estimate.V == 0:
        return _nothing("Every oscillator is locked and nothing fluctuates, so there is no histogram to draw.")
    return histogram_charts(scene.estimate), fragment("shapes", shape_numbers(scene.estimate), ERRORS_IN_95)


def diffusion(scene: Scene) -> Content:
    if scene.estimate is None:
        return _nothing(WAITING)
    if not scene.estimate._clustered:
        return _nothing("There is no cluster here whose phase could wander. Raise K past the onset.")
    D, error = phase_diffusion(scene.estimate)
    text = f"Diffusion coefficient D = {digits(D, 2)} ± {digits(ERRORS_IN_95 * error, 2)} rad² per unit of time (95%)"
    unresolved = ", which this run cannot tell from 0." if ERRORS_IN_95 * error >= D else "."
    return diffusion_charts(scene.estimate), fragment("remark", text + unresolved)


def oscillator(scene: Scene) -> Content:
    experiment = scene.bench.experiment
    if scene.estimate is None or experiment.bookmark is None:
        return _nothing(WAITING)
    rank = round(scene.bench.settings.oscillator / 100 * (experiment.N - 1))
    track = follow(experiment.bookmark._copy(), scene.estimate, experiment.locked or NO_CLUSTER, rank)
    detuning, field = digits(abs(track.detuning)), digits(track.field)
    if abs(track.detuning) <= track.field:
        text = f"Locked: its detuning |Δ| = {detuning} is within the field's pull |H| = {field}."
    else:
        text = f"A rogue: its detuning |Δ| = {detuning} is beyond the field's pull |H| = {field}."
    return [oscillator_chart(track)], fragment("remark", text)


def sweeps(scene: Scene) -> Content:
    studies, settings = scene.bench.studies, scene.bench.settings
    assert studies.curves is not None
    sweep, here = (
        studies.sweep,
        scene.bench.experiment.N if settings.sweep == "N" else getattr(settings, settings.sweep),
    )
    charts = sweep_charts(studies.curves.curves, sweep.rows if sweep else {})
    low, high = studies.curves.curves.span
    marks = [(here, "now")] if low <= here <= high else []
    return [replace(chart, marks=marks) for chart in charts], fragment("sweep", sweep)


TAB_VIEWS = {
    "covariance": Tab("Covariance", "How long a fluctuation lasts: R(τ) = ⟨ζ(t) conj ζ(t + τ)⟩.", covariance),
    "pseudo": Tab("Pseudo-cov.", "Zero if ζ has no preferred direction in the plane.", pseudo),
    "spectrum": Tab("Spectrum", "Which frequencies ζ is made of. The theories differ most here.", spectrum),
    "age": Tab("Age", "A run's V drifts from the linear response to the settled value.", age),
    "gaussianity": Tab("Gaussianity", "The paper assumes that the fluctuations are Gaussian.", gaussianity),
    "diffusion": Tab("Diffusion", "The phase of Z wanders off, and that of Z_mod stays put.", diffusion),
    "oscillator": Tab("One oscillator", "Its simulated phase, beside the exact one in a constant field.", oscillator),
    "sweeps": Tab("Sweeps", "Mean r and V along one parameter. Click a point to load it.", sweeps),
}
