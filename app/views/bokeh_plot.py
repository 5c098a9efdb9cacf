"""A Chart in Bokeh. The figure is built once, and later charts only replace its data, which keeps a zoom."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from bokeh import models as m
from bokeh.core.serialization import Serializable, Serializer

from kscore.plots.chart import Chart, Series, values_of
from kscore.plots.palette import PALETTE

COLUMNS = {
    "bands": ("xs", "ys", "color"),
    "lines": ("xs", "ys", "color", "dash", "width"),
    "points": ("x", "y", "color", "fill"),
    "marks": ("x", "text"),
    "extent": ("y",),
}
# Plain decimals, where Bokeh would write 1.000e-3. Rounding noise around zero becomes 0.
TICK_LABEL = """
const rounded = Math.abs(tick) < 1e-9 * Math.abs(ticks.at(-1) - ticks[0]) ? 0 : +tick.toPrecision(10)
return String(rounded).replace(/^-/, "−")
"""


@dataclass(frozen=True)
class PlotStyle:
    """Whatever calls for a new figure rather than new data."""

    tab: str
    dark: bool
    large: bool


class Inline(Serializable):
    """An array sent as base64. Bokeh 3.9 cannot reconnect to a document that holds binary buffers."""

    def __init__(self, values: np.ndarray) -> None:
        self._values = values

    def to_serializable(self, serializer: Serializer) -> Any:
        return Serializer(deferred=False).encode(self._values)


class Plot:
    def __init__(self, chart: Chart, style: PlotStyle) -> None:
        self._style, self._axes = style, _axes(chart)
        self._scale = 1.6 if style.large else 1.0
        self._paper = "#171c26" if style.dark else "#ffffff"
        self._sources = {name: m.ColumnDataSource({key: [] for key in keys}) for name, keys in COLUMNS.items()}
        self.figure = self._build(chart)
        self.show(chart)

    def fits(self, chart: Chart, style: PlotStyle) -> bool:
        return style == self._style and _axes(chart) == self._axes

    def show(self, chart: Chart) -> None:
        rows: dict[str, list[tuple[Any, ...]]] = {name: [] for name in COLUMNS} | {"marks": list(chart.marks)}
        # Theories go on top: their dashes leave the measurement visible.
        for series in chart.series:
            self._add(series, rows)
        if not values_of(chart.series).size:
            rows["points"].append((1.0, 0.0, "transparent", "transparent"))  # axes need something to span
        rows["extent"] = [(y,) for y in chart.y_range or _whole_range(chart)]
        for name, keys in COLUMNS.items():
            if rows[name] or self._sources[name].data[keys[0]]:
                self._sources[name].data = {key: [_packed(row[i]) for row in rows[name]] for i, key in enumerate(keys)}

    def _add(self, series: Series, rows: dict[str, list[tuple[Any, ...]]]) -> None:
        pen = PALETTE[series.role]
        color, x, y = pen.dark if self._style.dark else pen.light, series.x, series.y
        error = series.error if series.error is not None and np.isfinite(series.error).all() else None
        if series.kind == "line":
            dash = [round(length * self._scale) for length in pen.dashes]
            rows["lines"].append((x, y, color, dash, self._scale * (2.4 if dash else 2.0 if x.size < 900 else 1.0)))
            if error is not None:
                rows["bands"].append(
                    (np.concatenate([x, x[::-1]]), np.concatenate([y - error, (y + error)[::-1]]), color)
                )
            return
        fill = self._paper if series.kind == "open points" else color
        rows["points"] += [(float(a), float(b), color, fill) for a, b in zip(x, y, strict=True)]
        if series.error is not None:
            known = np.where(np.isfinite(series.error), series.error, 0)
            bars = np.stack([y - known, y + known, np.full_like(y, np.nan)], axis=1).ravel()
            rows["lines"].append((np.repeat(x, 3), bars, color, [], 1.5 * self._scale))

    def _build(self, chart: Chart) -> m.Plot:
        ink, rule = ("#b6bfce", "#2b3342") if self._style.dark else ("#4a5568", "#e6e9ef")
        size = f"{round(13 * (1 + self._scale) / 2 + 2 * self._style.large)}px"
        zoom = m.BoxZoomTool()
        plot = m.Plot(
            # Ranges that synced would echo every automatic change back to the server.
            x_range=m.DataRange1d(range_padding=0.03, syncable=False),
            y_range=m.DataRange1d(range_padding=0.08, default_span=0.2, syncable=False),
            x_scale=m.LogScale() if chart.log_x else m.LinearScale(),
            extra_y_ranges={"height": m.Range1d(0, 1, syncable=False)},
            sizing_mode="stretch_both",
            background_fill_color=None,
            border_fill_color=None,
            outline_line_color=None,
            toolbar=m.Toolbar(tools=[zoom], active_drag=None, logo=None),
            toolbar_location=None,
            min_border_right=12,
        )
        # On a touch screen a drag has to scroll the page, so only a mouse gets to zoom.
        ready = "if (matchMedia('(pointer: fine)').matches) zoom.active = true"
        plot.js_on_event("mouseenter", m.CustomJS(args={"zoom": zoom}, code=ready))
        plot.js_on_event("doubletap", m.CustomJS(args={"plot": plot}, code="plot.reset.emit()"))
        for dimension, (place, label) in enumerate([("below", chart.x_label), ("left", chart.y_label)]):
            logarithmic = chart.log_x and dimension == 0
            axis = (m.LogAxis if logarithmic else m.LinearAxis)(
                axis_label=label,
                axis_label_text_font_style="normal",
                axis_label_text_font_size=size,
                axis_label_text_color=ink,
                major_label_text_font_size=size,
                major_label_text_color=ink,
                axis_line_color=None,
                major_tick_line_color=None,
                minor_tick_line_color=None,
                major_tick_out=2,
            )
            axis.ticker.desired_num_ticks = 5
            axis.formatter = m.CustomJSTickFormatter(code=TICK_LABEL)
            plot.add_layout(axis, place)
            plot.add_layout(m.Grid(axis=axis, dimension=dimension, grid_line_color=rule))
        sources = self._sources
        plot.add_glyph(sources["marks"], m.VSpan(x="x", line_color=ink, line_dash=[3, 3]))
        plot.add_glyph(
            sources["bands"],
            m.Patches(xs="xs", ys="ys", fill_color="color", fill_alpha=0.18, line_color=None),
        )
        lines = m.MultiLine(xs="xs", ys="ys", line_color="color", line_dash={"field": "dash"}, line_width="width")
        plot.add_glyph(sources["lines"], lines)
        points = m.Scatter(x="x", y="y", line_color="color", fill_color="fill", size=7 * self._scale, line_width=1.5)
        plot.add_glyph(sources["points"], points)
        words = m.Text(x="x", y=1, x_offset=4, text="text", text_color=ink, text_font_size=size, text_baseline="top")
        plot.add_glyph(sources["marks"], words, y_range_name="height")
        # The axis follows an unseen glyph, since a range set from here would undo a zoom.
        plot.y_range.renderers = [plot.add_glyph(sources["extent"], m.HSpan(y="y", line_color=None))]
        return plot


def _whole_range(chart: Chart) -> tuple[float, float]:
    barred = [one for one in chart.series if one.error is not None]
    ends = [replace(one, y=one.y + sign * one.error) for one in barred for sign in (1, -1)]  # type: ignore[operator]
    values = values_of([*chart.series, *ends])
    return (float(values.min()), float(values.max())) if values.size else (0.0, 0.0)


def _packed(value: object) -> object:
    return Inline(value) if isinstance(value, np.ndarray) else value


def _axes(chart: Chart) -> tuple[object, ...]:
    return chart.x_label, chart.y_label, chart.log_x
