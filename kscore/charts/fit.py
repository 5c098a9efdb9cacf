"""A fit beside its recording."""

import math

import numpy as np

from kscore.charts.chart import Chart, Series
from kscore.charts.recording import (
    MOST_BARS,
    MOST_POINTS,
    ORDER_LABEL,
    Layout,
    examples_chart,
    phase_raster,
    recording_layout,
)
from kscore.inference import Fit
from kscore.inference.result import rate_unit
from kscore.recording.time_units import time_title
from kscore.support import core_of

IN_95 = 2.0  # standard errors
LEGEND_CORNERS = "top_left", "bottom_right", "top_left", "top_left"


def fit_layout(fit: Fit) -> Layout:
    raster = phase_raster(core_of(fit).phases, fit.frequencies)
    return recording_layout(fit.headline, fit_charts(fit), LEGEND_CORNERS, raster)


def fit_charts(fit: Fit) -> list[Chart]:
    examples = examples_chart(core_of(fit).phases, fit.frequencies)
    return [examples, _order_chart(fit), _frequencies_chart(fit), _function_chart(fit)]


def _order_chart(fit: Fit) -> Chart:
    findings = core_of(fit)
    shown = slice(None, None, math.ceil(findings.times.size / MOST_POINTS))
    times = findings.times[shown]
    reach = IN_95 * findings.simulated_r_scatter[shown]
    band = Series("simulations", "fitted", times, findings.simulated_r[shown], reach)
    series = [band, Series("recording", "measured", times, findings.r[shown])]
    return Chart("Order parameter", time_title(fit.time_unit), "r", series, y_range=(0.0, 1.05))


def _frequencies_chart(fit: Fit) -> Chart:
    order = np.argsort(fit.frequencies)
    ranks = np.arange(1.0, order.size + 1)
    errors = IN_95 * fit.frequency_errors[order]
    series = Series(
        "", "measured", ranks, fit.frequencies[order], errors, "line" if order.size > MOST_BARS else "points"
    )
    return Chart("Natural frequencies", ORDER_LABEL, _with_rate_unit("ω", fit), [series])


def _function_chart(fit: Fit) -> Chart:
    differences, departures, errors = core_of(fit).function
    everywhere = np.linspace(-math.pi, math.pi, 121)
    measured = fit.K * np.sin(differences - fit.lam) + departures
    series = [
        Series("K sin(φ − λ)", "fitted", everywhere, fit.K * np.sin(everywhere - fit.lam)),
        Series("measured", "measured", differences, measured, IN_95 * errors, "points"),
    ]
    # Rare differences have huge errors, which must not flatten the rest.
    reach = 1.5 * max(fit.K, float(np.quantile(abs(measured), 0.8)), float(IN_95 * np.median(errors)))
    labels = "phase difference φ (rad)", _with_rate_unit("pull", fit)
    return Chart("Coupling function", *labels, series, y_range=(-reach, reach))


def _with_rate_unit(label: str, fit: Fit) -> str:
    return f"{label} ({rate_unit(fit)})" if fit.time_unit else label
