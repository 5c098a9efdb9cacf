"""The covariance, the pseudo-covariance and the spectrum of ζ."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from kscore.charts.chart import Chart, Series, values_of
from kscore.distributions import unit_density
from kscore.dynamics import groups_of, has_spikes, pull_of
from kscore.estimators.estimate import ERRORS_IN_95, Estimate
from kscore.model import Model, frequency_scale, time_scale
from kscore.support import Floats, core_of
from kscore.theory import Prediction, has_rough_curves, offer_of

LAG_POINTS = 121
SPECTRUM_POINTS = 301


def theory_name(prediction: Prediction) -> str:
    label = offer_of(prediction.model, prediction.theory).label
    return f"{label} (may be over 15% off)" if has_rough_curves(prediction) else label


def lags_to_show(model: Model, clustered: bool) -> Floats:
    """Long enough for R to die out. The rogues beat faster as K grows, and narrow features decay slowly."""
    if has_spikes(model):  # the width of g is no frequency
        return np.linspace(0, 12 * time_scale(model), LAG_POINTS)
    g = min(groups_of(model).distributions, key=lambda g: g.width)
    pull = pull_of(model)
    spread = float(np.diff(g.quantile([0.16, 0.84]))[0] / 2) or frequency_scale(model)
    longest = 8 / min(spread, np.sqrt(spread * g.width * unit_density(g).features.finest_width) or spread)
    if clustered and pull > 5 * spread:
        longest *= np.sqrt(5 * spread / pull)
    return np.linspace(0, min(longest, 50 * time_scale(model)), LAG_POINTS)


def observed_lags(estimate: Estimate) -> Floats:
    """Without a model, the decay itself sets the range."""
    lags = np.linspace(0, estimate.longest_lag, SPECTRUM_POINTS)
    sizes = np.abs(estimate.covariance(lags))
    decayed = lags[sizes < sizes[0] / 3]
    return np.linspace(0, min(6 * decayed.min(initial=np.inf), estimate.longest_lag), LAG_POINTS)


def observed_band(estimate: Estimate) -> Floats:
    nu = np.linspace(-np.pi, np.pi, 10 * SPECTRUM_POINTS) / core_of(estimate).interval
    return _above_a_hundredth(nu, estimate.spectrum(nu))


def covariance_charts(
    tau: Floats, estimate: Estimate | None, predictions: Sequence[Prediction], pseudo: bool = False
) -> list[Chart]:
    """The real part, then the imaginary part."""
    method, symbol = ("pseudo_covariance", "R̃(τ)") if pseudo else ("covariance", "R(τ)")
    curves = []
    if estimate is not None:
        lags = tau[tau <= estimate.longest_lag]
        errors = getattr(estimate, f"{method}_error")(lags)
        curves.append(Series("measured", "measured", lags, getattr(estimate, method)(lags), errors))
    curves += [Series(theory_name(p), p.theory, tau, getattr(p, method)(tau)) for p in predictions]
    charts = []
    for name, part in (f"Re {symbol}", np.real), (f"Im {symbol}", np.imag):
        margins = [None if one.error is None else ERRORS_IN_95 * part(one.error) for one in curves]
        series = [replace(one, y=part(one.y), error=margin) for one, margin in zip(curves, margins, strict=True)]
        charts.append(Chart(name, "lag τ", name, series))
    sources = [source for source in (estimate, *predictions[:1]) if source]
    # R is largest at 0, so where that lag is drawn, there is no need to compute it again.
    drawn = not pseudo and tau.size and tau[0] == 0
    starts = [one.y[0] for one in curves[: len(sources)]] if drawn else [one.covariance(0) for one in sources]
    power = float(np.abs(starts).max(initial=0))
    flat = -power / 2, power / 2
    return [replace(one, y_range=flat) if _vanishes(one, power) else _without_divergence(one) for one in charts]


def _vanishes(chart: Chart, power: float) -> bool:
    """Whether it is zero by symmetry, and so belongs on the scale of R(0) rather than on that of its own noise."""
    predicted = values_of(series for series in chart.series if series.role != "measured")
    small = np.abs(values_of(chart.series)).max(initial=0) < 0.1 * power
    return bool(small and np.abs(predicted).max(initial=0) < 1e-3 * power)


def spectrum_chart(model: Model, estimate: Estimate | None, predictions: list[Prediction]) -> Chart:
    nu = spectral_band(model, predictions)
    series = [Series(theory_name(p), p.theory, nu, p.spectrum(nu)) for p in predictions]
    if estimate is not None:
        error = ERRORS_IN_95 * estimate.spectrum_error(nu)
        series.insert(0, Series("measured", "measured", nu, estimate.spectrum(nu), error))
    return _without_divergence(Chart("Spectrum of ζ", "frequency ν", "S(ν)", series))


def _without_divergence(chart: Chart) -> Chart:
    """Near the onset the linear response grows so large that it would flatten every other curve."""
    usual = values_of(one for one in chart.series if one.role not in ("response", "daido"))
    size = np.abs(usual).max(initial=0)
    if not size or np.abs(values_of(chart.series)).max() < 5 * size:
        return chart
    return replace(chart, y_range=(2 * float(usual.min(initial=0)), 2 * float(usual.max(initial=0))))


def spectral_band(model: Model, predictions: list[Prediction]) -> Floats:
    """Where the paper's spectrum is above a hundredth of its peak, with a margin."""
    reach = 5 * (frequency_scale(model) + model.noise) + 2.5 * pull_of(model)
    nu = np.linspace(-reach, reach, SPECTRUM_POINTS)
    return _above_a_hundredth(nu, predictions[0].spectrum(nu)) if predictions else nu


def _above_a_hundredth(nu: Floats, spectrum: Floats) -> Floats:
    if not spectrum.any():
        return nu
    low, high = nu[spectrum > 0.01 * spectrum.max()][[0, -1]]
    margin = 0.15 * (high - low) + nu[1] - nu[0]
    return np.linspace(min(low, 0) - margin, max(high, 0) + margin, SPECTRUM_POINTS)
