"""Empty plots, which HoloViews renders once for all visitors, and the data that each browser writes into them.

Building Bokeh's models for each visitor, and patching them through the server, costs too much for a class.
"""

import base64
import json
import threading
from dataclasses import dataclass, replace
from functools import cache, lru_cache
from typing import Any
from weakref import WeakKeyDictionary

import holoviews as hv
import numpy as np
from bokeh import models
from bokeh.embed import json_item

from kscore.charts.chart import Chart, Series, known_errors, values_of
from kscore.charts.interactive import FONT, Look, as_overlay
from kscore.support import Floats

from ..messages import PlotData

Layer = tuple[str, str]  # a series' role and kind

# Most charts fit one of these, so that a change of settings or of tab only changes the data.
LINES = [
    (role, "line") for role in ("ghost", "measured", "locked", "guide", "bare", "response", "settled", "daido", "draw")
]
WITH_POINTS = [
    *LINES,
    *((role, "line") for role in ("second", "stable", "unstable")),
    *((role, kind) for role in ("measured", "second") for kind in ("points", "open points")),
    *((role, "points") for role in ("settled", "draw", "locked")),
]
USED_BY_LESSONS = [(LINES, False), (WITH_POINTS, False), (WITH_POINTS, True)]  # layers, and whether x is logarithmic
_RENDERING = threading.Lock()
_plot_data: WeakKeyDictionary[Chart, dict["Frame", PlotData]] = WeakKeyDictionary()


@dataclass(frozen=True)
class Frame:
    layers: tuple[Layer, ...]
    log_x: bool
    log_y: bool
    look: Look
    more_errors: tuple[Layer, ...] = ()  # layers with a band or bars, besides those of measurements

    def has_errors(self, layer: Layer) -> bool:
        role, kind = layer
        is_measurement = role == "measured" or (role == "second" and kind != "line")
        return is_measurement or layer in self.more_errors

    @property
    def key(self) -> str:
        return f"{hash(self):x}"


def frame_for(chart: Chart, look: Look) -> Frame:
    needed = [(series.role, series.kind) for series in chart.series]
    usual = LINES if set(needed) <= set(LINES) and not chart.marks else WITH_POINTS
    return Frame(tuple(dict.fromkeys([*usual, *needed])), chart.log_x, chart.log_y, look)


def exact_frame(chart: Chart, look: Look) -> Frame:
    """Only this chart's layers, for a place that always shows the same kind of chart."""
    layers = dict.fromkeys((series.role, series.kind) for series in chart.series)
    with_errors = tuple((series.role, series.kind) for series in chart.series if series.error is not None)
    return Frame(tuple(layers), chart.log_x, chart.log_y, look, with_errors)


@lru_cache(maxsize=64)
def rendered(frame: Frame) -> str:
    """Bokeh's JSON. Each source is named after its layer's index, as static/plots.js expects."""
    one = np.array([2.0, 3.0])
    look = frame.look
    blanks = [
        Series("", role, one, one, one / 9 if frame.has_errors((role, kind)) else None, kind)  # type: ignore[arg-type]
        for role, kind in frame.layers
    ]
    with _RENDERING:
        overlay = as_overlay(Chart("", "x", "y", blanks, log_x=frame.log_x, log_y=frame.log_y), look)
        plot = hv.renderer("bokeh").get_plot(overlay.opts(show_legend=False, toolbar=None, default_tools=[]))
        parts = [["error", "values"] if frame.has_errors(layer) else ["values"] for layer in frame.layers]
        names = [f"{part} {i}" for i, layer in enumerate(parts) for part in layer]
        for name, part in zip(names, plot.subplots.values(), strict=True):
            part.handles["source"].name = name
        _fit_to_page(plot.state, look)
        return json.dumps(json_item(plot.state))


@cache
def render_ahead(look: Look) -> None:
    """The frames that lessons use. Each takes half a second, for which a whole class would otherwise wait."""
    frames = [Frame(tuple(layers), log_x, False, look) for layers, log_x in USED_BY_LESSONS]
    threading.Thread(target=lambda: list(map(rendered, frames)), name="kscore-frames", daemon=True).start()


def _fit_to_page(figure: Any, look: Look) -> None:
    figure.update(title=None, width=None, height=None, sizing_mode="stretch_both")
    figure.update(background_fill_color=None, border_fill_color=None)
    figure.update(min_border_right=12, min_border_top=5, min_border_bottom=0, min_border_left=0)
    figure.output_backend = "canvas"  # HoloViews asks for WebGL, which without a GPU takes ten times as long
    curves = [part for part in figure.renderers if part.data_source.name.startswith("values")]
    hover = models.HoverTool(renderers=curves, line_policy="nearest", limit=1)
    zoom = models.BoxZoomTool()
    figure.toolbar.update(tools=[zoom, hover], active_drag=None, active_scroll=None, active_inspect="auto", logo=None)
    # On a touch screen a drag has to scroll the page, so only a mouse gets to zoom.
    ready = "if (matchMedia('(pointer: fine)').matches) zoom.active = true"
    figure.js_on_event("mouseenter", models.CustomJS(args={"zoom": zoom}, code=ready))
    marks = models.ColumnDataSource({"x": [], "text": [], "align": [], "offset": []}, name="marks")
    figure.extra_y_ranges = {"height": models.Range1d(0, 1)}
    figure.vspan("x", source=marks, line_color=look.ink, line_dash=[3, 3], level="underlay")
    words = {"text_color": look.ink, "text_font": {"value": FONT}, "text_font_size": look.font_size}
    words |= {"text_baseline": "top"}
    figure.text("x", 1, "text", source=marks, text_align="align", x_offset="offset", y_range_name="height", **words)


def plot_data(chart: Chart, frame: Frame) -> PlotData:
    """Visitors who share a screen share its charts, which are then packed once."""
    known = _plot_data.setdefault(chart, {})
    if frame not in known:
        known[frame] = _data_of(chart, frame)
    return known[frame]


def _data_of(chart: Chart, frame: Frame) -> PlotData:
    sources = {}
    labels = {}
    for index, layer in enumerate(frame.layers):
        if members := [series for series in chart.series if (series.role, series.kind) == layer]:
            x, y, error = (
                np.concatenate([part for values in column for part in ([np.nan], values)])[1:]
                for column in zip(*((one.x, one.y, known_errors(one)) for one in members), strict=True)
            )
            sources[f"values {index}"] = _packed(x=x, y=y)
            labels[f"values {index}"] = members[0].label
            lower = np.maximum(y - error, 1e-3 * y) if frame.log_y else y - error
            if error.any() and layer[1] == "line":
                sources[f"error {index}"] = _packed(x=np.r_[x, x[::-1]], y=np.r_[lower, (y + error)[::-1]])
            elif error.any():
                sources[f"error {index}"] = _packed(base=x, lower=lower, upper=y + error)
    across = np.concatenate([[place for place, _ in chart.marks], *(series.x for series in chart.series)])
    x_range = _padded(across, 0.015, chart.log_x)
    return {
        "frame": frame.key,
        "axes": (chart.x_label, chart.y_label),
        "ranges": (x_range, _padded(_heights(chart), 0.04, chart.log_y)),
        "sources": sources,
        "labels": labels,
        "marks": _marks(chart, x_range),
    }


def _marks(chart: Chart, x_range: tuple[float, float]) -> dict[str, list[float | str]]:
    """Near the right edge, a word goes to the left of its line, or a narrow plot would cut it off."""
    scale = np.log if chart.log_x else np.asarray
    flipped = [np.interp(scale(place), scale(x_range), (0, 1)) > 0.8 for place, _ in chart.marks]
    return {
        "x": [float(place) for place, _ in chart.marks],
        "text": [text for _, text in chart.marks],
        "align": ["right" if flip else "left" for flip in flipped],
        "offset": [-4 if flip else 4 for flip in flipped],
    }


def _heights(chart: Chart) -> Floats:
    if chart.log_y and not chart.y_range:  # four decades at most, since a tail falls to rounding noise
        values = values_of(chart.series)
        return values[values > 1e-4 * values.max(initial=0)]
    if chart.y_range:
        return np.array(chart.y_range)
    return values_of(replace(one, y=one.y + sign * known_errors(one)) for one in chart.series for sign in (1, -1))


def _padded(values: Floats, share: float, logarithmic: bool) -> tuple[float, float]:
    values = np.log(values[values > 0]) if logarithmic else values[np.isfinite(values)]
    low, high = (values.min(), values.max()) if values.size else (0.0, 1.0)
    margin = share * (high - low) or 0.1
    ends = np.array([low - margin, high + margin])
    return tuple((np.exp(ends) if logarithmic else ends).tolist())


def _packed(**columns: Floats) -> dict[str, str]:
    return {name: base64.b64encode(values.astype("<f8").tobytes()).decode() for name, values in columns.items()}
