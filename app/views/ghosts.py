"""The pinned measurement in the tab's plots."""

from dataclasses import replace

from kscore.charts.chart import Chart, values_of
from kscore.dynamics import parameters

from ..state.setting_text import is_angle
from ..state.settings import PHYSICS
from .controls import angle_text
from .scene import Scene

SYMBOLS = {name: one.symbol for name, one in parameters().items()} | {"between": "b", "gap": "Δ", "excitability": "η₀"}


def pin_label(scene: Scene) -> str:
    """Names the first settings in which the pinned run differs from the present one."""
    pinned = scene.pin.settings if scene.pin else {}
    present = scene.settings.values()
    names = [name for name in PHYSICS if pinned and pinned[name] != present[name]]
    facts = [_fact(name, pinned[name]) for name in names if name != "dynamics" or len(names) == 1]
    return ": ".join(["pinned", ", ".join([*facts[:2], "…"] if facts[2:] else facts)]) if facts else "pinned"


def _fact(name: str, value: object) -> str:
    if name == "dynamics":
        return f"with {value}" if value else "plain"
    text = angle_text(value) if is_angle(name) else f"{value:.4g}" if isinstance(value, float) else value  # type: ignore[arg-type]
    return f"{SYMBOLS.get(name, name)} = {text}"


def with_ghosts(chart: Chart, earlier: list[Chart], label: str) -> Chart:
    """Adds the measurements of any earlier chart that has the same axes, and makes room for them."""
    ghosts = [
        replace(series, label=label, role="ghost", error=None)
        for other in earlier
        if (other.x_label, other.y_label) == (chart.x_label, chart.y_label)
        for series in other.series
        if series.role == "measured"
    ]
    heights = 1.05 * values_of(ghosts)
    y_range = chart.y_range
    if y_range:
        y_range = heights.min(initial=y_range[0]), heights.max(initial=y_range[1])
    return replace(chart, series=[*chart.series, *ghosts], y_range=y_range)
