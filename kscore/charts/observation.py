"""The description of a recording."""

import math
from dataclasses import replace

import numpy as np

from kscore.charts.chart import Chart, Series
from kscore.charts.fluctuations import covariance_charts, observed_lags
from kscore.charts.raster import SHARES, Raster
from kscore.charts.recording import (
    MOST_BARS,
    MOST_POINTS,
    ORDER_LABEL,
    Layout,
    drawn_in_order,
    examples_chart,
    phase_raster,
    recording_layout,
)
from kscore.estimators.estimate import Estimate
from kscore.estimators.pairs import locking_of
from kscore.observation import Observation
from kscore.observation.result import periods_of, summary_rows
from kscore.recording.time_units import time_title
from kscore.support import core_of

LEGEND_CORNERS = "top_left", "bottom_right", "top_left", "top_right"
NARROWEST = 0.02  # of the periods' axis, beside the period, so that a locked group looks level


def observation_layout(observation: Observation) -> Layout:
    rasters = phase_raster(core_of(observation), observation.frequencies), _locking_raster(observation)
    return recording_layout(observation_title(observation), observation_charts(observation), LEGEND_CORNERS, *rasters)


def observation_title(observation: Observation) -> str:
    rows = summary_rows(observation)
    return f"{observation.trace.N:,} oscillators, with mean r = {rows['⟨r⟩']} and V = {rows['V']}"


def observation_charts(observation: Observation) -> list[Chart]:
    """The last, R(τ), is missing if the recording is too short for it."""
    estimate = observation.estimate
    examples = examples_chart(core_of(observation), observation.frequencies)
    charts = [examples, _order_chart(observation), _periods_chart(observation)]
    return [*charts, _covariance_chart(estimate, observation.time_unit)] if estimate else charts


def _order_chart(observation: Observation) -> Chart:
    trace = observation.trace
    shown = slice(None, None, math.ceil(trace.t.size / MOST_POINTS))
    series = Series("recording", "measured", trace.t[shown], trace.r[shown])
    return Chart("Order parameter", time_title(observation.time_unit), "r", [series], y_range=(0.0, 1.05))


def _periods_chart(observation: Observation) -> Chart:
    unit = observation.time_unit
    order = np.argsort(abs(observation.frequencies))
    if (periods := periods_of(observation)) is None:
        title = "Mean frequencies"
        label = f"frequency (rad per {unit})" if unit else "frequency"
        values = np.sort(observation.frequencies)
    else:
        title = "Mean periods"
        label = f"period ({unit})" if unit else "period"
        values = periods[order]
    kind = "line" if order.size > MOST_BARS else "points"
    series = Series("recording", "measured", np.arange(1.0, order.size + 1), values, kind=kind)  # type: ignore[arg-type]
    middle = float(values.max() + values.min()) / 2
    reach = NARROWEST * abs(middle) / 2
    is_level = np.ptp(values) < 2 * reach
    return Chart(title, ORDER_LABEL, label, [series], y_range=(middle - reach, middle + reach) if is_level else None)


def _covariance_chart(estimate: Estimate, unit: str) -> Chart:
    real, imag = (chart.series[0] for chart in covariance_charts(observed_lags(estimate), estimate, []))
    series = [replace(real, label="Re"), replace(imag, label="Im", role="second")]
    return Chart("Covariance of ζ", f"lag τ ({unit})" if unit else "lag τ", "R(τ)", series)


def _locking_raster(observation: Observation) -> Raster:
    N = observation.trace.N
    drawn = drawn_in_order(observation.frequencies)
    locking = locking_of(np.exp(1j * core_of(observation).values[:, drawn]))
    return Raster("Phase locking of pairs", np.linspace(1, N, drawn.size), locking, ORDER_LABEL, ORDER_LABEL, N, SHARES)
