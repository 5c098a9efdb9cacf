"""One column of a sweep over two of its parameters."""

from collections.abc import Sequence
from functools import cache, partial

import holoviews as hv
import numpy as np

from kscore.charts.interactive import Look, load_holoviews, style_axes
from kscore.charts.static import ChartAxis, when_matplotlib_loads
from kscore.charts.sweeps import axis_labels
from kscore.errors import InputError
from kscore.files.sweep_table import Row
from kscore.support import Floats

COLORS = "viridis"
# Matplotlib's options reach a plot that was made before it was loaded only through its group.
GROUPS = {False: "KscoreMap", True: "KscoreLogMap"}
WIDEST_LINEAR = 30  # the ratio of the largest value to the smallest
MOST_DECADES = 4
SYMBOLS = {"mean_r": "⟨r⟩", "Omega": "Ω"}
ANSWERS = {"yes": 1, "no": 0, "": None}


def heat_map(rows: Sequence[Row], axes: Sequence[str], quantity: str) -> hv.Overlay:
    """A V that beats or diverges somewhere would leave one bright cell, so its scale may be logarithmic."""
    load_holoviews()
    when_matplotlib_loads(_style_for_matplotlib)
    x, y, values = _grid(rows, axes, quantity)
    known = values[np.isfinite(values)]
    positive = known[known > 0]
    is_log = quantity.startswith("V") and positive.size > 0 and positive.max() > WIDEST_LINEAR * positive.min()
    if is_log:
        values = values.clip(min=max(positive.min(), positive.max() / 10**MOST_DECADES))
    across, up = (ChartAxis(name, label=axis_labels()[axis]) for name, axis in zip("xy", axes, strict=True))
    label = SYMBOLS.get(quantity, quantity)
    edges = (_edges(places, axis == "N") for places, axis in zip((x, y), axes, strict=True))
    mesh = hv.QuadMesh((*edges, values), [across, up], hv.Dimension("value", label=label), group=GROUPS[bool(is_log)])
    mesh.opts(cmap=COLORS, colorbar=True, logz=bool(is_log), line_color=None, tools=["hover"], backend="bokeh")
    frame = {"width": 480, "height": 360, "logx": axes[0] == "N", "logy": axes[1] == "N", "show_grid": False}
    return hv.Overlay([mesh]).opts(title=label, hooks=[partial(style_axes, Look())], backend="bokeh", **frame)


def _grid(rows: Sequence[Row], axes: Sequence[str], quantity: str) -> tuple[Floats, Floats, Floats]:
    try:
        given = np.array([ANSWERS.get(row[quantity], row[quantity]) for row in rows], float)
    except (KeyError, TypeError, ValueError):
        raise InputError(f"quantity = {quantity!r} is no column of numbers in this table.") from None
    (x, columns), (y, lines) = (np.unique([row[axis] for row in rows], return_inverse=True) for axis in axes)
    if min(x.size, y.size) < 2:
        raise InputError(f"A heat map needs several values of both {axes[0]} and {axes[1]}.")
    if len(set(zip(columns, lines, strict=True))) < len(rows):
        raise InputError(f"Several rows have the same {axes[0]} and {axes[1]}: select those to draw first.")
    values = np.full((y.size, x.size), np.nan)
    values[lines, columns] = given
    return x, y, values


def _edges(places: Floats, is_log: bool) -> Floats:
    """Halfway between the places, and as far beyond the outer ones."""
    if is_log:
        return np.exp(_edges(np.log(places), False))
    return np.convolve(np.pad(places, 1, "reflect", reflect_type="odd"), [0.5, 0.5], "valid")


@cache
def _style_for_matplotlib() -> None:
    options = hv.Store.options(backend="matplotlib")
    for is_log, group in GROUPS.items():
        options["QuadMesh", group] = hv.Options("style", cmap=COLORS)
        options["QuadMesh", group] = hv.Options("plot", colorbar=True, logz=is_log)
