"""A fit beside its recording. No channel's name is drawn, since plotting libraries read markup in their labels."""

import math

import holoviews as hv
import numpy as np

from kscore.charts.chart import Chart, Series
from kscore.charts.interactive import Look, as_overlay
from kscore.charts.raster import Raster, raster_overlay
from kscore.inference import Fit
from kscore.inference.findings import slow_middle_fast
from kscore.inference.result import rate_unit
from kscore.recording.time_units import time_title
from kscore.support import core_of

Layout = hv.Layout
IN_95 = 2.0  # standard errors
CYCLES_SHOWN = 6
SPACING = 3.0  # between signals with an amplitude of 1
MOST_POINTS = 1000
MOST_BARS = 40
LEGEND_CORNERS = "top_left", "bottom_right", "top_left", "top_left"
RASTER_ROWS = 400
RASTER_COLUMNS = 600


def fit_layout(fit: Fit) -> hv.Layout:
    first, *others = (as_overlay(chart, Look()) for chart in fit_charts(fit))
    for overlay, corner in zip([first, *others], LEGEND_CORNERS, strict=True):
        overlay.opts(legend_position=corner, backend="bokeh")
    panels = [first, raster_overlay(phase_raster(fit), Look()), *others]
    # The label is the title in either back end. Axes of one name would otherwise share their ranges.
    return hv.Layout(panels, label=fit.headline).cols(2).opts(shared_axes=False, backend="bokeh")


def fit_charts(fit: Fit) -> list[Chart]:
    examples = _signals_chart(fit) if core_of(fit).examples else _phases_chart(fit)
    return [examples, _order_chart(fit), _frequencies_chart(fit), _function_chart(fit)]


def phase_raster(fit: Fit) -> Raster:
    findings = core_of(fit)
    every = math.ceil(findings.all_times.size / RASTER_COLUMNS)
    phases = findings.all_phases[::every]
    mean = np.angle(np.exp(1j * phases).mean(axis=1))
    order = np.argsort(fit.frequencies)[:: math.ceil(fit.frequencies.size / RASTER_ROWS)]
    angles = (phases[:, order].T - mean + math.pi) % math.tau - math.pi
    labels = time_title(fit.time_unit), "oscillators, slow to fast"
    return Raster("Phases, from the mean phase", findings.all_times[::every], angles, *labels, fit.frequencies.size)


def _signals_chart(fit: Fit) -> Chart:
    findings = core_of(fit)
    series = []
    advance = (findings.all_phases - findings.all_phases[0]).mean(axis=1)
    shown = slice(np.searchsorted(advance, CYCLES_SHOWN * math.tau))
    times = findings.times[shown]
    for place, (column, signal) in enumerate(findings.examples.items()):
        wave = np.cos(findings.all_phases[shown, column])
        offset = place * SPACING
        series.append(Series("" if place else "signal", "measured", times, signal[shown] + offset))
        series.append(Series("" if place else "cosine of its phase", "fitted", times, wave + offset))
    top = SPACING * (len(findings.examples) + 0.7)  # with room for the legend
    labels = f"{time_title(fit.time_unit)}, first cycles", "scaled, slow to fast"
    return Chart("A few signals and their phases", *labels, series, y_range=(-SPACING / 2, top))


def _phases_chart(fit: Fit) -> Chart:
    findings = core_of(fit)
    columns = slow_middle_fast(fit.frequencies)
    every = math.ceil(findings.all_times.size / MOST_POINTS)
    times = findings.all_times[::every]
    phases = findings.all_phases[::every]
    advances = phases - phases[0]
    advances -= np.median(advances, axis=1, keepdims=True)
    labels = ["slow", "middle", "fast"] if len(columns) == 3 else ["slow", "fast"]
    series = [Series(labels[k], f"family {k}", times, advances[:, column]) for k, column in enumerate(columns)]
    return Chart("A few phases", time_title(fit.time_unit), "gain on the median (rad)", series)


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
    return Chart("Natural frequencies", "oscillators, slow to fast", _with_rate_unit("ω", fit), [series])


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
