"""The tabs. Each gives its charts and a footnote, and is computed only while it is open."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from weakref import WeakKeyDictionary

from kscore.charts.ageing import ageing_chart
from kscore.charts.chart import Chart, on_log_axes, values_of
from kscore.charts.fluctuations import covariance_charts, lags_to_show, spectrum_chart
from kscore.charts.histograms import histogram_charts, shape_numbers
from kscore.charts.phases import diffusion_charts, oscillator_chart, phase_is_pinned
from kscore.charts.sweeps import sweep_charts
from kscore.charts.twins import twin_charts
from kscore.dynamics import has_ages, has_band, has_spikes
from kscore.estimators.estimate import ERRORS_IN_95, Estimate, has_steady_field
from kscore.live.advice import WORKING
from kscore.live.tasks import SEEDS
from kscore.model import frequency_scale
from kscore.studies.oscillator import follow
from kscore.support import core_of
from kscore.theory import has_zeta

from ..state.couplings import coupling_with_rogues, little_noise
from . import neurons
from .formulas import formulas_of
from .ghosts import pin_label, with_ghosts
from .markup import digits, fragment
from .snapshot import Snapshot
from .wording import words_for

Content = tuple[list[Chart], str]
WAITING = "This appears once the run has warmed up and measuring begins."
AGEING = "V starts at the linear response, dips while the first echo is on its way, and settles."
MIRRORED = "The oscillators at ±ω move as mirror images"
SMALLEST_EXPONENT = 5e-4  # widths. Runs that only shear apart seem to grow nearly so fast
NO_CURVE = "On a network the theory gives V and the mean r, but not this curve."

_contents: WeakKeyDictionary[Estimate, dict[object, Content]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Tab:
    title: str
    explanation: str
    content: Callable[[Snapshot], Content]
    needs_rogues: bool = True
    from_estimate: bool = True  # whether its measured curves follow from an Estimate alone

    def shown(self, snapshot: Snapshot) -> Content:
        if self.needs_rogues and snapshot.fully_locked:
            return [], _nothing_moves(snapshot)
        charts, footnote = self._remembered(snapshot)
        if (pin := snapshot.scene.pin) and pin.run.estimate:
            pinned = replace(snapshot, estimate=pin.run.estimate)
            earlier = pin.charts
            if self.from_estimate:
                earlier = self.content(pinned)[0] if pin.run.estimate.V else []
            charts = [with_ghosts(chart, list(earlier), pin_label(snapshot.scene)) for chart in charts]
        if snapshot.scene.settings.log_axes:
            charts = [on_log_axes(chart) for chart in charts]
        beyond = any(one.y_range and values_of(one.series).max(initial=0) > 1.04 * one.y_range[1] for one in charts)
        return charts, footnote + (fragment("remark", "Some values lie above the axis.") if beyond else "")

    def _remembered(self, snapshot: Snapshot) -> Content:
        """A class that shares a run shares its estimates, and so what is drawn from them."""
        if snapshot.estimate is None or not self.from_estimate:
            return self.content(snapshot)
        known = _contents.setdefault(snapshot.estimate, {})
        settings = snapshot.scene.settings
        key = self.title, settings.start, settings.all_theories, snapshot.is_waiting, snapshot.comparison.assessment
        if key not in known:
            known[key] = self.content(snapshot)
        return known[key]


def _nothing(reason: str) -> Content:
    return [], fragment("remark", reason)


def _needs(snapshot: Snapshot) -> str:
    return "This tab needs all-to-all coupling" + (" and plain dynamics" if snapshot.scene.settings.dynamics else "")


def _nothing_moves(snapshot: Snapshot) -> str:
    """Only a spread of frequencies can break a lock when K falls."""
    live = snapshot.scene.live
    if has_spikes(live.model):
        return fragment("remark", neurons.ALL_REST)
    if live.model.distribution.width and live.model.K > 0:
        return fragment("all_locked", coupling_with_rogues(live.model, live.N, live.sampling))
    return fragment("at_rest", little_noise(live.model))


def _formulas(snapshot: Snapshot, quantity: str) -> str:
    """With the reason in place of any curve that should be there and is not."""
    if not snapshot.comparison.theory.predicts_covariance:
        return fragment("remark", NO_CURVE)
    comparison = snapshot.comparison
    has_best = comparison.assessment.prediction or snapshot.is_waiting
    only_paper = has_best and not snapshot.scene.settings.all_theories
    wanted = {"bare"} if only_paper else {"bare", "response", "settled"}
    reasons = dict.fromkeys(reason for name, reason in comparison.refusals.items() if name in wanted)
    reasons |= dict.fromkeys(core_of(one).no_zeta for one in comparison.predictions.values() if not has_zeta(one))
    return fragment("formulas", formulas_of(snapshot, quantity), reasons)


def covariance(snapshot: Snapshot, pseudo: bool = False) -> Content:
    lags = lags_to_show(snapshot.model, snapshot.clustered)
    charts = covariance_charts(lags, snapshot.estimate, snapshot.drawn, pseudo)
    return charts, _formulas(snapshot, "pseudo" if pseudo else "covariance")


def spectrum(snapshot: Snapshot) -> Content:
    chart = spectrum_chart(snapshot.model, snapshot.estimate, snapshot.drawn)
    return [chart], _formulas(snapshot, "spectrum")


def age(snapshot: Snapshot) -> Content:
    task = snapshot.scene.ageing
    if not has_ages(snapshot.model):
        return _nothing(f"{_needs(snapshot)}, where evenly spaced frequencies make a run echo and settle.")
    if task is None:
        return _nothing("Only evenly spaced frequencies settle. This tab cannot draw new sets of your own.")
    text = f"{task.ageing.seeds} of {SEEDS} seeds, each a fresh run with N = {task.ageing.N:,}."
    text += "" if task.ageing.expected else " Noise erases the echoes, so V should hardly change with age."
    return [ageing_chart(task.ageing)], fragment("progress", task.ageing.seeds, SEEDS, text)


def gaussianity(snapshot: Snapshot) -> Content:
    if snapshot.estimate is None:
        return _nothing(WAITING)
    footnote = fragment("shapes", shape_numbers(snapshot.estimate), ERRORS_IN_95)
    if phase_is_pinned(snapshot.estimate):
        footnote += fragment("remark", f"{MIRRORED}, so Im ζ and the cluster's speed do not fluctuate.")
    return histogram_charts(snapshot.estimate), footnote


def diffusion(snapshot: Snapshot) -> Content:
    if has_spikes(snapshot.model):
        return _nothing(neurons.NO_DIFFUSION)
    if snapshot.estimate is None:
        return _nothing(WAITING)
    if snapshot.estimate.entrained:
        return _nothing("The drive holds the phase of Z, so it does not wander. Remove the drive to set it free.")
    if not has_steady_field(snapshot.estimate):
        return _nothing("There is no cluster here whose phase could wander. Raise K past the onset.")
    if phase_is_pinned(snapshot.estimate):
        return _nothing(f"{MIRRORED}, which pins the cluster's phase. Move λ away from 0 to see it wander.")
    D, error = core_of(snapshot.estimate).diffusion
    text = f"Diffusion coefficient D_φ = {digits(D, 2)} ± {digits(ERRORS_IN_95 * error, 2)} rad² per unit of time (95%)"
    unresolved = ", which this run cannot tell from 0." if ERRORS_IN_95 * error >= D else "."
    predicted = snapshot.comparison.phase_diffusion(snapshot.estimate.N)
    expected = f" The theory predicts {digits(predicted, 2)}." if predicted else ""
    return diffusion_charts(snapshot.estimate, predicted), fragment("remark", text + unresolved + expected)


def oscillator(snapshot: Snapshot) -> Content:
    live = snapshot.scene.live
    if not has_band(snapshot.model):
        return _nothing(f"{_needs(snapshot)}, where every oscillator follows the present Z alone.")
    if snapshot.estimate is None or live.first_measured is None:
        return _nothing(WAITING)
    rank = round(snapshot.scene.settings.oscillator / 100 * (live.N - 1))
    track = follow(live.first_measured.finely_sampled(), snapshot.estimate, rank)
    detuning = digits(abs(track.detuning))
    field = digits(track.field)
    if abs(track.detuning) <= track.field:
        text = f"Locked: its detuning |Δ| = {detuning} is within the field's pull |H| = {field}."
    else:
        text = f"A rogue: its detuning |Δ| = {detuning} is beyond the field's pull |H| = {field}."
    return [oscillator_chart(track)], fragment("remark", text + words_for(snapshot.model)["Adler"])


def chaos(snapshot: Snapshot) -> Content:
    task = snapshot.scene.chaos
    assert task is not None
    twins = task.twins
    if twins.exponent is None or len(twins.rows) < 2:
        return _nothing(twins.refusal or "The largest Lyapunov exponent is being measured…")
    exponent, error = twins.exponent
    smallest = SMALLEST_EXPONENT * frequency_scale(snapshot.model)
    margin = max(ERRORS_IN_95 * error, smallest / 100)
    words = "That is too near 0 to be a sign of chaos."
    if exponent > max(margin, smallest):
        words = f"This is chaos: a small distance doubles in a time of {digits(math.log(2) / exponent, 2)}."
    elif exponent < -max(margin, smallest):
        words = "Nearby runs draw together, so there is no chaos."
    if twins.job.N not in (None, snapshot.scene.live.N):
        words += f" These runs have N = {twins.job.N:,}."
    shown = round(exponent, 1 - math.floor(math.log10(margin)))
    return twin_charts(twins, exponent), fragment("exponent", shown, margin, words)


def sweeps(snapshot: Snapshot) -> Content:
    scene = snapshot.scene
    settings = scene.settings
    assert scene.curves is not None
    if scene.curves.curves is None:
        return _nothing(WORKING)
    sweep = scene.sweep
    here = snapshot.scene.live.N if settings.sweep == "N" else getattr(settings, settings.sweep)
    charts = sweep_charts(scene.curves.curves, sweep.rows if sweep else {}, settings.there_and_back)
    low, high = scene.curves.span
    marks = [(here, "now")] if low <= here <= high else []
    return [replace(chart, marks=marks) for chart in charts], fragment("sweep", sweep, scene.curves.running)


TAB_VIEWS = {
    "covariance": Tab("Covariance", "How long a fluctuation lasts: R(τ) = ⟨ζ(t) conj ζ(t + τ)⟩.", covariance),
    "pseudo": Tab(
        "Pseudo-cov.", "Zero if ζ has no preferred direction in the plane.", partial(covariance, pseudo=True)
    ),
    "spectrum": Tab("Spectrum", "Which frequencies ζ is made of. The theories differ most here.", spectrum),
    "age": Tab("Age", AGEING, age, from_estimate=False),
    "gaussianity": Tab(
        "Gaussianity", "The paper assumes Gaussian fluctuations. Each ± is a 95% interval.", gaussianity
    ),
    "diffusion": Tab("Diffusion", "The phase of Z wanders off, but seen from the cluster it stays put.", diffusion),
    "oscillator": Tab(
        "One oscillator", "Its simulated phase, beside the exact one in a constant field.", oscillator, False, False
    ),
    "chaos": Tab("Chaos", "Two fresh runs whose phases start a millionth of a radian apart.", chaos, False, False),
    "sweeps": Tab("Sweeps", "Mean r and V along one parameter. Click a point to load it.", sweeps, False, False),
}
