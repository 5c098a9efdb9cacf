"""A recording's phases, for its description and its fit alike.

No channel's name is drawn, since plotting libraries read markup in their labels.
"""

import math
from collections.abc import Mapping, Sequence

import holoviews as hv
import numpy as np

from kscore.charts.chart import Chart, Series
from kscore.charts.interactive import Look, as_overlay
from kscore.charts.raster import Raster, raster_overlay
from kscore.observation.phases import Phases, slow_middle_fast
from kscore.recording.time_units import time_title
from kscore.support import Floats

Layout = hv.Layout
CYCLES_SHOWN = 6
SPACING = 3.0  # between signals with an amplitude of 1
MOST_POINTS = 1000
MOST_BARS = 40
RASTER_ROWS = 400
RASTER_COLUMNS = 600
ORDER_LABEL = "oscillators, slow to fast"


def recording_layout(title: str, charts: Sequence[Chart], corners: Sequence[str], *rasters: Raster) -> hv.Layout:
    """The raster of the phases comes second, and any other last. `corners` are those of the charts' legends."""
    overlays = [
        as_overlay(chart, Look()).opts(legend_position=corner, backend="bokeh")
        for chart, corner in zip(charts, corners, strict=False)
    ]
    phases, *others = (raster_overlay(raster, Look()) for raster in rasters)
    panels = [overlays[0], phases, *overlays[1:], *others]
    # The label is the title in either back end. Axes of one name would otherwise share their ranges.
    return hv.Layout(panels, label=title).cols(2).opts(shared_axes=False, backend="bokeh")


def phase_raster(found: Phases, frequencies: Floats) -> Raster:
    every = math.ceil(found.times.size / RASTER_COLUMNS)
    phases = found.values[::every]
    mean = np.angle(np.exp(1j * phases).mean(axis=1))
    angles = (phases[:, drawn_in_order(frequencies)].T - mean + math.pi) % math.tau - math.pi
    labels = time_title(found.unit), ORDER_LABEL
    return Raster("Phases, from the mean phase", found.times[::every].copy(), angles, *labels, frequencies.size)


def drawn_in_order(frequencies: Floats) -> np.ndarray:
    return np.argsort(frequencies)[:: math.ceil(frequencies.size / RASTER_ROWS)]


def examples_chart(found: Phases, frequencies: Floats) -> Chart:
    return _signals_chart(found, found.examples) if found.examples else _phases_chart(found, frequencies)


def _signals_chart(found: Phases, examples: Mapping[int, Floats]) -> Chart:
    series = []
    advance = (found.values - found.values[0]).mean(axis=1)
    shown = slice(np.searchsorted(advance, CYCLES_SHOWN * math.tau))
    times = found.times[shown]
    for place, (column, signal) in enumerate(examples.items()):
        wave = np.cos(found.values[shown, column])
        offset = place * SPACING
        series.append(Series("" if place else "signal", "measured", times, signal[shown] + offset))
        series.append(Series("" if place else "cosine of its phase", "fitted", times, wave + offset))
    top = SPACING * (len(examples) + 0.7)  # with room for the legend
    labels = f"{time_title(found.unit)}, first cycles", "scaled, slow to fast"
    return Chart("A few signals and their phases", *labels, series, y_range=(-SPACING / 2, top))


def _phases_chart(found: Phases, frequencies: Floats) -> Chart:
    columns = slow_middle_fast(frequencies)
    every = math.ceil(found.times.size / MOST_POINTS)
    times = found.times[::every]
    phases = found.values[::every]
    advances = phases - phases[0]
    advances -= np.median(advances, axis=1, keepdims=True)
    labels = ["slow", "middle", "fast"] if len(columns) == 3 else ["slow", "fast"]
    series = [Series(labels[k], f"family {k}", times, advances[:, column]) for k, column in enumerate(columns)]
    return Chart("A few phases", time_title(found.unit), "gain on the median (rad)", series)
