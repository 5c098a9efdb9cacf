"""Charts as a print figure, by Matplotlib."""

import io
import math
import re
import threading
from collections.abc import Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from kscore.charts.chart import Chart, Series, known_errors
from kscore.charts.palette import PALETTE

PANEL_INCHES = (4.6, 3.4)
MARKERS = {
    "settled": "x",
    "draw": "x",
    "second": "s",
    "family 1": "s",
    "family 2": "^",
    "family 3": "D",
    "family 4": "v",
}
# Matplotlib shares its font objects and its formula parser between threads.
_DRAWING = threading.Lock()


def print_figure(charts: Sequence[Chart], file_format: str, columns: int = 2, title: str = "") -> bytes:
    columns = min(columns, len(charts))
    rows = math.ceil(len(charts) / columns)
    out = io.BytesIO()
    with _DRAWING:
        width = max(PANEL_INCHES[0] * columns, 6.2)
        figure = Figure(figsize=(width, max(PANEL_INCHES[1] * rows, 4.0)), layout="constrained")
        for place, chart in enumerate(charts, start=1):
            _draw(figure.add_subplot(rows, columns, place), chart)
        # One legend below all the panels, where it covers no data.
        keys = {label: key for one in figure.axes for key, label in zip(*one.get_legend_handles_labels(), strict=True)}
        if len(keys) > 1:
            look: dict[str, Any] = {"frameon": False, "fontsize": 9, "handlelength": 3}
            figure.legend(keys.values(), keys, loc="outside lower center", ncols=2 * columns + 1, **look)
        if title:
            figure.suptitle(title, fontsize=11, parse_math=False)
        figure.savefig(out, format=file_format, dpi=200)
    return out.getvalue()


def _draw(axes: Axes, chart: Chart) -> None:
    for series in chart.series:
        _draw_series(axes, series)
    for x, label in chart.marks:
        axes.axvline(x, color=PALETTE["guide"].light, linewidth=0.8, dashes=(3, 3), zorder=0)
        place = {"xycoords": ("data", "axes fraction"), "xytext": (2, -2), "textcoords": "offset points"}
        axes.annotate(_typeset(label), (x, 1), va="top", fontsize=8, color="#566175", **place)  # type: ignore[arg-type]
    axes.set(xlabel=_typeset(chart.x_label), ylabel=_typeset(chart.y_label))
    axes.set(xscale="log" if chart.log_x else "linear", yscale="log" if chart.log_y else "linear")
    if chart.y_range and not chart.log_y:
        low, high = chart.y_range
        axes.set_ylim(low - 0.04 * (high - low), high + 0.04 * (high - low))
    axes.set_title(_typeset(chart.title), fontsize=10, loc="left")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(color="#e8ebf0", linewidth=0.6)
    axes.set_axisbelow(True)
    for axis, logarithmic in (axes.xaxis, chart.log_x), (axes.yaxis, chart.log_y):
        if logarithmic:
            low, high = axis.get_view_interval()
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())
        else:
            axis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))


def _typeset(text: str) -> str:
    """K_crit with a real subscript."""
    return re.sub(r"_([A-Za-z]+)", r"$_\\mathrm{\1}$", text)


def _draw_series(axes: Axes, series: Series) -> None:
    style = PALETTE[series.role]
    common: dict[str, Any] = {"color": style.light, "label": _typeset(series.label) or None}
    error = None if series.error is None else known_errors(series)
    if series.kind == "line":
        dashes = (0, tuple(0.6 * length for length in style.dashes)) if style.dashes else "-"
        axes.plot(series.x, series.y, linestyle=dashes, linewidth=1.4, **common)
        if error is not None:
            axes.fill_between(series.x, series.y - error, series.y + error, color=style.light, alpha=0.2, lw=0)
    else:
        face = "white" if series.kind == "open points" else style.light
        marker = MARKERS.get(series.role, "o")
        axes.errorbar(series.x, series.y, error, fmt=marker, ms=4, mfc=face, elinewidth=1, zorder=3, **common)
