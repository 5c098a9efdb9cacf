"""Charts as HoloViews objects, for the page and for notebooks alike."""

import sys
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import holoviews as hv
from bokeh.models import CustomJSTickFormatter, HoverTool, NoOverlap

from kscore.charts.chart import Chart, Series, known_errors
from kscore.charts.palette import PALETTE
from kscore.charts.static import ChartAxis, follow_bokeh

Overlay = hv.Overlay
FONT = "Arial, sans-serif"
# Plain decimals, where Bokeh would write 1.000e-3. Rounding noise around zero becomes 0.
TICK_LABEL = """
const noise = ticks[0] <= 0 && Math.abs(tick) < 1e-9 * Math.abs(ticks.at(-1) - ticks[0])
return String(noise ? 0 : +tick.toPrecision(10)).replace(/^-/, "−")
"""


@dataclass(frozen=True)
class Look:
    dark: bool = False
    large: bool = False  # for a projector

    @property
    def ink(self) -> str:
        return "#b6bfce" if self.dark else "#4a5568"

    @property
    def thickness(self) -> float:
        return 1.6 if self.large else 1.0

    @property
    def font_size(self) -> str:
        return "19px" if self.large else "13px"


@cache
def load_holoviews() -> None:
    """Options are refused until a back end is loaded, and a notebook needs its scripts. A user's own choice stays."""
    chosen = hv.Store.current_backend if hv.Store.renderers else "bokeh"
    if "ipykernel" in sys.modules:
        hv.extension("bokeh", logo=False, inline=True)  # so it works offline too
    else:
        import holoviews.plotting.bokeh  # noqa: F401  (registers itself)
    hv.Store.set_current_backend(chosen)
    follow_bokeh()


def as_overlay(chart: Chart, look: Look) -> hv.Overlay:
    """One element for each series, after one for its error band or bars if it has any."""
    load_holoviews()
    x, y = ChartAxis("x", label=chart.x_label), ChartAxis("y", label=chart.y_label)
    elements = [element for series in chart.series for element in _elements(series, x, y, look)]
    for place, _ in chart.marks:  # not one VLines, which in Matplotlib renames the first panel's axes
        line = hv.VLine(place, kdims=[x, y])
        elements.append(line.opts(color=look.ink, line_dash="3 3", line_width=1, backend="bokeh"))
    frame: dict[str, Any] = {"logx": chart.log_x, "logy": chart.log_y, "width": 440, "height": 320, "show_grid": True}
    frame |= {"ylim": chart.y_range} if chart.y_range and not chart.log_y else {}
    if len([series for series in chart.series if series.label]) > 3:
        frame |= {"legend_position": "right", "width": 620}
    overlay = hv.Overlay(elements or [hv.Curve([], x, y)])
    return overlay.opts(title=chart.title, hooks=[partial(style_axes, look)], backend="bokeh", **frame)


def _elements(series: Series, x: hv.Dimension, y: hv.Dimension, look: Look) -> list[hv.Element]:
    pen = PALETTE[series.role]
    label = series.label
    color = pen.dark if look.dark else pen.light
    hover = HoverTool(tooltips=[("", label or "$name"), (x.label, "@x"), (y.label, "@y")], line_policy="nearest")
    style = {"color": color, "alpha": 0.45 if series.faint else 1, "tools": [hover], "backend": "bokeh"}
    if series.kind == "line":
        dashes = (12, 3, *(2, 3) * (series.variant + 1)) if series.variant else pen.dashes  # with ever more dots
        dash = " ".join(str(round(length * look.thickness)) for length in dashes)
        width = look.thickness * (2.4 if dash else 2.0)
        shown = hv.Curve((series.x, series.y), x, y, label=label)
        shown.opts(line_dash=dash or "solid", line_width=width, **style)
    else:
        fill = ("#171c26" if look.dark else "#ffffff") if series.kind == "open points" else color
        shown = hv.Scatter((series.x, series.y), x, y, label=label)
        shown.opts(fill_color=fill, size=(7 + 3 * series.variant) * look.thickness, line_width=1.5, **style)
    if series.error is None:
        return [shown]
    data = series.x, series.y, known_errors(series)
    if series.kind == "line":
        band = hv.Spread(data, x, [y, "error"])
        return [band.opts(fill_color=color, fill_alpha=0.18, line_alpha=0, backend="bokeh"), shown]
    bars = hv.ErrorBars(data, x, [y, "error"])
    ends = {"lower_head": None, "upper_head": None}
    return [bars.opts(line_color=color, line_width=1.5 * look.thickness, backend="bokeh", **ends), shown]


def style_axes(look: Look, plot: Any, element: object) -> None:
    figure = plot.state
    figure.outline_line_color = None
    figure.grid.grid_line_color = "#2b3342" if look.dark else "#e6e9ef"
    for axis in figure.axis:
        axis.update(axis_line_color=None, major_tick_line_color=None, minor_tick_line_color=None, major_tick_out=2)
        axis.update(axis_label_text_font_style="normal", formatter=CustomJSTickFormatter(code=TICK_LABEL))
        axis.ticker.desired_num_ticks = 5
        axis.major_label_policy = NoOverlap(min_distance=8)
        for text in "axis_label_text", "major_label_text":
            axis.update(**{f"{text}_font": FONT, f"{text}_font_size": look.font_size, f"{text}_color": look.ink})
