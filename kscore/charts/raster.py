"""A value for each oscillator and time, or for each pair of oscillators, as a picture."""

import math
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import holoviews as hv

from kscore.charts.interactive import Look, load_holoviews, style_axes
from kscore.charts.static import ChartAxis, when_matplotlib_loads
from kscore.support import Floats


class Scale(NamedTuple):
    group: str  # Matplotlib's options reach a plot that was made before it was loaded only through this
    color_map: str
    name: str
    label: str
    ends: tuple[float, float]


ANGLES = Scale("KscoreRaster", "twilight_shifted", "angle", "rad", (-math.pi, math.pi))
SHARES = Scale("KscoreShares", "viridis", "locking", "locking", (0.0, 1.0))


@dataclass(frozen=True, eq=False)
class Raster:
    """`values` has a row for each oscillator that is drawn, from the bottom up, and a column for each `x`."""

    title: str
    x: Floats
    values: Floats
    x_label: str
    y_label: str
    count: int  # of the oscillators that the rows stand for
    scale: Scale = ANGLES


def raster_overlay(raster: Raster, look: Look) -> hv.Overlay:
    load_holoviews()
    when_matplotlib_loads(_style_for_matplotlib)
    scale = raster.scale
    half_step = (raster.x[1] - raster.x[0]) / 2
    bounds = raster.x[0] - half_step, 0.5, raster.x[-1] + half_step, raster.count + 0.5
    axes = [ChartAxis("x", label=raster.x_label), ChartAxis("y", label=raster.y_label)]
    colors = hv.Dimension(scale.name, label=scale.label, range=scale.ends)
    image = hv.Image(raster.values[::-1], axes, colors, bounds=bounds, group=scale.group)
    image.opts(cmap=scale.color_map, colorbar=True, tools=["hover"], backend="bokeh")
    frame = {"width": 440, "height": 320, "show_grid": False, "hooks": [partial(style_axes, look)]}
    return hv.Overlay([image]).opts(title=raster.title, backend="bokeh", **frame)


@cache
def _style_for_matplotlib() -> None:
    options = hv.Store.options(backend="matplotlib")
    for scale in ANGLES, SHARES:
        options["Image", scale.group] = hv.Options("style", cmap=scale.color_map, interpolation="nearest")
        options["Image", scale.group] = hv.Options("plot", colorbar=True)
