"""Every oscillator's phase against time, as a picture."""

import math
from dataclasses import dataclass
from functools import cache, partial

import holoviews as hv

from kscore.charts.interactive import Look, load_holoviews, style_axes
from kscore.charts.static import ChartAxis, when_matplotlib_loads
from kscore.support import Floats

# Matplotlib's options reach a plot that was made before it was loaded only through its group.
GROUP = "KscoreRaster"
COLOR_MAP = "twilight_shifted"


@dataclass(frozen=True, eq=False)
class Raster:
    """`angles` has a row for each oscillator that is drawn, from the bottom up, and a column for each time."""

    title: str
    times: Floats
    angles: Floats  # from −π to π
    x_label: str
    y_label: str
    count: int  # of the oscillators that the rows stand for


def raster_overlay(raster: Raster, look: Look) -> hv.Overlay:
    load_holoviews()
    when_matplotlib_loads(_style_for_matplotlib)
    half_step = (raster.times[1] - raster.times[0]) / 2
    bounds = raster.times[0] - half_step, 0.5, raster.times[-1] + half_step, raster.count + 0.5
    axes = [ChartAxis("x", label=raster.x_label), ChartAxis("y", label=raster.y_label)]
    angle = hv.Dimension("angle", label="rad", range=(-math.pi, math.pi))
    image = hv.Image(raster.angles[::-1], axes, angle, bounds=bounds, group=GROUP)
    image.opts(cmap=COLOR_MAP, colorbar=True, tools=["hover"], backend="bokeh")
    frame = {"width": 440, "height": 320, "show_grid": False, "hooks": [partial(style_axes, look)]}
    return hv.Overlay([image]).opts(title=raster.title, backend="bokeh", **frame)


@cache
def _style_for_matplotlib() -> None:
    options = hv.Store.options(backend="matplotlib")
    options["Image", GROUP] = hv.Options("style", cmap=COLOR_MAP, interpolation="nearest")
    options["Image", GROUP] = hv.Options("plot", colorbar=True)
