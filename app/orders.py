"""What each of the browser's orders does."""

import base64
from collections.abc import Callable
from typing import Any

from kscore.errors import InputError, finite, one_of

from .downloads import download
from .presets import PRESETS
from .uploads import receive_upload
from .views.render import Screen, render_screen
from .workbench import Workbench

News = dict[str, Any]


def carry_out(bench: Workbench, order: str, what: Any, screen: Screen | None) -> News:
    """Returns any news of its own. Bad input ends up in the workbench's complaints."""
    orders: dict[str, Callable[[], News | None]] = {
        "set": lambda: bench.change(what),
        "preset": lambda: bench.set_scene(PRESETS[one_of("preset", what, PRESETS)]),
        "restart": bench.restart,
        "clear": bench.clear_statistics,
        "jump": bench.jump_to_front,
        "refine": bench.experiment.refine,
        "pause": lambda: setattr(bench, "paused", not bench.paused),
        "sweep": lambda: bench.studies.start_sweep(bench.settings, bench.experiment),
        "cancel": bench.studies.cancel_sweep,
        "pick": lambda: _pick(bench, finite("x", what)),
        "upload": lambda: {"upload": receive_upload(bench, what)},
        "download": lambda: _download(bench, what, screen or render_screen(bench)),
        "dismiss": lambda: None,
    }
    bench.complaints = []
    if order in ("sweep", "refine"):
        bench.paused = False
    try:
        return orders[one_of("order", order, orders)]() or {}
    except InputError as error:
        bench.complaints = [str(error)]
        return {}


def _pick(bench: Workbench, x: float) -> None:
    axis = bench.settings.sweep
    if bench.settings.tab == "sweeps" and (value := bench.studies.nearest_point(axis, x)) is not None:
        bench.change({axis: value})


def _download(bench: Workbench, what: str, screen: Screen) -> News:
    """`what` is a kind of file, and then perhaps the one plot that it is wanted for."""
    kind, _, plot = what.partition(" ")
    plots = {f"plot{i}": [chart] for i, chart in enumerate(screen.charts, 1)} | {"density": [screen.density]}
    charts = plots.get(plot, []) if plot else screen.charts
    name, content = download(bench, kind, charts, "density" if plot == "density" else bench.settings.tab)
    return {"file": {"name": name, "content": base64.b64encode(content).decode()}}
