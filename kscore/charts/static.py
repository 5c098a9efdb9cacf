"""Our overlays as HoloViews' Matplotlib back end draws them, for a PDF or a PNG.

HoloViews keeps separate options for each back end, and takes none for one that is not loaded. So a hook reads Bokeh's
options at the moment of drawing. That loads Matplotlib only on demand, and follows the user's `*`, `+` and `.opts`.
An option that the user has given for Matplotlib itself comes first.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import holoviews as hv

INCHES = 5.4  # the side of one panel, before the figure is cropped to what is drawn
DPI = 150
HEIGHT_TO_WIDTH = 0.68
POINTS_PER_PIXEL = 0.7
LONGEST_INNER_LEGEND = 3


class ChartAxis(hv.Dimension):
    """Marks an element as ours through every copy, so that the hook leaves other plots alone."""


def follow_bokeh() -> None:
    when_matplotlib_loads(_install)


@cache
def when_matplotlib_loads(action: Callable[[], None]) -> None:
    """At once, if that back end is loaded already."""
    if "matplotlib" in hv.Store.renderers:
        action()
    else:
        hv.extension.register_backend_callback("matplotlib", action)


@cache
def _install() -> None:
    hooks = hv.Store.lookup_options("matplotlib", hv.Overlay([]), "plot").kwargs.get("hooks", [])
    hv.Store.options(backend="matplotlib").Overlay = hv.Options("plot", hooks=[*hooks, _restyle])
    renderer = hv.Store.renderers["matplotlib"]
    if renderer.dpi == renderer.param.dpi.default:  # 72, and no plot can have a resolution of its own
        renderer.dpi = DPI


def _options(backend: str, item: Any, group: str) -> dict[str, Any]:
    """Those that were set on this very item."""
    found = hv.Store.lookup_options(backend, item, group, defaults=False)
    return dict(found.kwargs) if found else {}


def _restyle(plot: Any, overlay: hv.Overlay) -> None:
    ours = [part for part in plot.subplots.values() if _is_ours(part.current_frame)]
    if not ours:
        return
    for part in ours:
        _restyle_element(part.current_frame, part.handles)
    own = _options("matplotlib", overlay, "plot")
    wanted = {name: value for name, value in _options("bokeh", overlay, "plot").items() if name not in own}
    _fit_axes(plot.handles["axis"], wanted, own)
    _place_legend(plot, wanted, own)
    _fit_figure(plot, own)


def _is_ours(element: Any) -> bool:
    return isinstance(element, hv.Element) and any(isinstance(one, ChartAxis) for one in element.kdims)


def _restyle_element(element: hv.Element, handles: dict[str, Any]) -> None:
    if isinstance(element, hv.Image | hv.QuadMesh):  # it has a colour map in place of a pen
        return
    bokeh = _options("bokeh", element, "style")
    color = bokeh.get("line_color", bokeh.get("color"))
    width = POINTS_PER_PIXEL * bokeh.get("line_width", 1)
    style = {"alpha": bokeh.get("alpha"), "linewidth": width}
    if isinstance(element, hv.Spread):
        style = {"facecolor": bokeh.get("fill_color"), "alpha": bokeh.get("fill_alpha"), "linewidth": 0}
    elif isinstance(element, hv.Scatter):
        area = (POINTS_PER_PIXEL * bokeh.get("size", 7)) ** 2
        style |= {"facecolor": bokeh.get("fill_color"), "edgecolor": color, "sizes": [area], "zorder": 100}
    elif isinstance(element, hv.ErrorBars):
        style |= {"edgecolor": color}
    else:
        style |= {"color": color, "linestyle": _dashes(bokeh.get("line_dash", "solid"), width)}
    own = set(_options("matplotlib", element, "style"))
    own |= {"facecolor", "edgecolor"} if "color" in own else set()
    own |= {"sizes"} if "s" in own else set()
    for artist in handles.get("annotations") or filter(None, [handles.get("artist")]):
        artist.set(**{name: value for name, value in style.items() if name not in own and value is not None})


def _dashes(dash: Any, width: float) -> Any:
    """Bokeh counts in pixels, and Matplotlib in line widths."""
    lengths = dash.split() if isinstance(dash, str) else list(dash)
    if not lengths or not str(lengths[0]).isdigit():
        return {"dotdash": "dashdot"}.get(dash, dash) if lengths else "solid"
    return 0, tuple(POINTS_PER_PIXEL * float(length) / (width or 1) for length in lengths)


def _fit_axes(axes: Any, wanted: dict[str, Any], own: dict[str, Any]) -> None:
    from matplotlib.ticker import LogLocator, NullFormatter  # not at the top, since the page imports this file

    if not {"aspect", "data_aspect"} & set(own):
        axes.set(aspect="auto", box_aspect=HEIGHT_TO_WIDTH)
    axes.set(**{name: wanted[name] for name in ("title", "xlabel", "ylabel") if wanted.get(name)})
    for name, axis in ("x", axes.xaxis), ("y", axes.yaxis):
        if wanted.get(f"log{name}"):
            axes.set(**{f"{name}scale": "log"})
            if f"{name}lim" not in own:
                axes.autoscale(axis=name)
        if limits := wanted.get(f"{name}lim"):
            axes.set(**{f"{name}lim": [end if end == end else None for end in limits]})  # NaN leaves an end open
        if wanted.get(f"log{name}") and f"{name}ticks" not in own:
            low, high = axis.get_view_interval()
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 100 * low else (1,)))
            axis.set_major_formatter("{x:g}")
            axis.set_minor_formatter(NullFormatter())
    if own.get("show_grid", wanted.get("show_grid", True)):
        axes.grid(color="#e6e9ef", linewidth=0.6)
        axes.xaxis.set_zorder(-1)  # HoloViews counts its layers from 0
        axes.yaxis.set_zorder(-1)


def _place_legend(plot: Any, wanted: dict[str, Any], own: dict[str, Any]) -> None:
    """Made anew, since a legend copies the look of its lines. A long one goes below, where it covers no data."""
    axes = plot.handles["axis"]
    keys = plot.handles.get("legend_data")
    extras = plot.handles["bbox_extra_artists"]
    if (old := axes.get_legend()) is None:
        return
    old.remove()
    extras[:] = [artist for artist in extras if artist is not old]
    if not keys or not wanted.get("show_legend", True):
        return
    look: dict[str, Any] = {"fontsize": 9, "handlelength": 2.8, "edgecolor": "none"}
    if "legend_position" in own:
        look |= plot.legend_specs[own["legend_position"]]
    elif len(keys) > LONGEST_INNER_LEGEND:
        look |= {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "borderaxespad": 4.2, "ncols": 2}
    legend = axes.legend(keys, keys.values(), **look | own.get("legend_opts", {}))
    legend.set_zorder(old.get_zorder())
    plot.handles["legend"] = legend
    extras.append(legend)


def _fit_figure(plot: Any, own: dict[str, Any]) -> None:
    figure = plot.handles["fig"]
    # HoloViews remembers each crop by id(figure), which a later figure may reuse.
    plot.renderer.drawn.pop(id(figure), None)
    if not plot.subplot:
        if not {"fig_inches", "fig_size"} & set(own):
            figure.set_size_inches(INCHES, INCHES)
        return
    axes = plot.handles["axis"]
    grid = axes.get_gridspec()
    if figure.get_figwidth() == plot.param.fig_inches.default * grid.ncols:  # the layout has no size of the user's
        figure.set_size_inches(INCHES * grid.ncols, INCHES * grid.nrows)
    grid.figure = figure
    grid.update(wspace=None, hspace=None)
    figure.set_layout_engine("constrained", h_pad=0.1, w_pad=0.1)
    axes.set_anchor("N")
    if letter := plot.handles.get("sublabel"):
        letter.set_fontsize(13)
        for box in axes.artists if plot.sublabel_position == plot.param.sublabel_position.default else []:
            if box.findobj(lambda artist: artist is letter):
                box.set_bbox_to_anchor((-0.22, 0.95), axes.transAxes)
