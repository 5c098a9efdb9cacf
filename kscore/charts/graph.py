"""A network's nodes at their places, coloured by one quantity."""

import math
from collections.abc import Mapping
from functools import cache
from typing import Any

import holoviews as hv
import numpy as np
from bokeh.models import HoverTool

from kscore.charts.interactive import load_holoviews
from kscore.charts.static import when_matplotlib_loads
from kscore.errors import InputError, finite_array, one_of
from kscore.estimators.estimate import Estimate
from kscore.model import Model, node_frequencies
from kscore.networks import Graph, graph_of
from kscore.networks.layout import places_of
from kscore.simulation.simulation import Simulation
from kscore.support import Floats
from kscore.support.wording import listed
from kscore.theory import Prediction

NodeResult = Estimate | Prediction | Simulation
MOST_NODES = 10_000
MOST_EDGES = 20_000  # more would only be a grey smudge, and are left out
EDGE_COLOR = "#a9b2c1"
RIM_COLOR = "#4a5568"
# By HoloViews group, through which Matplotlib's options reach a plot that was made before it was loaded.
COLOR_MAPS = {"KscoreNodes": "viridis", "KscorePhases": "twilight"}


def network_overlay(model: Model, result: NodeResult | None, color: str | None, positions: Any = None) -> hv.Overlay:
    if model.network is None:
        raise InputError("This model has all-to-all coupling, so there is no graph to draw: give it a network.")
    graph = graph_of(model.network)
    if graph.N > MOST_NODES:
        raise InputError(f"The network has {graph.N:,} nodes, and this plot draws up to {MOST_NODES:,}.")
    columns = _columns(model, result)
    color = one_of("color", color or next(iter(columns)), columns)
    load_holoviews()
    when_matplotlib_loads(_style_for_matplotlib)
    places = places_of(graph) if positions is None else _given_places(graph, positions)
    group = "KscorePhases" if color == "phase" else "KscoreNodes"
    ends = {"phase": (0, math.tau), "coherence": (0, 1)}.get(color, (None, None))
    value = hv.Dimension("value", label=color.replace("_", " "), range=ends)
    data = *places.T, columns[color], list(map(str, graph.labels))
    hover = HoverTool(tooltips=[("node", "@node"), (value.label, "@value")])
    nodes = hv.Points(data, vdims=[value, "node"], group=group).opts(
        color="value", cmap=COLOR_MAPS[group], size=float(np.clip(150 / graph.N**0.45, 3, 14)), colorbar=True,
        clabel=value.label, line_color=RIM_COLOR, line_width=0.5, tools=[hover], backend="bokeh",
    )  # fmt: skip
    segments = _segments(graph, places)
    edges = hv.Segments(segments, group="KscoreEdges")
    edges.opts(color=EDGE_COLOR, alpha=min(25 / math.sqrt(len(segments) + 1), 1), backend="bokeh")
    frame: dict[str, Any] = {"frame_width": 380, "frame_height": 380, "xaxis": None, "yaxis": None}
    return (edges * nodes).redim.range(x=(-1.08, 1.08), y=(-1.08, 1.08)).opts(backend="bokeh", **frame)


def _given_places(graph: Graph, positions: Any) -> Floats:
    """Within ±1, in their own proportions."""
    if isinstance(positions, Mapping):
        if missing := [label for label in graph.labels if label not in positions]:
            raise InputError(f"positions has none for the nodes {listed(missing)}.")
        positions = [positions[label] for label in graph.labels]
    places = finite_array("positions", positions)
    if places.ndim != 2 or len(places) != graph.N or places.shape[1] < 2:
        raise InputError(f"positions has shape {places.shape}: give x and y for each of the {graph.N:,} nodes.")
    places = places[:, :2] - (places[:, :2].max(axis=0) + places[:, :2].min(axis=0)) / 2
    return places / (np.abs(places).max() or 1)


def _columns(model: Model, result: NodeResult | None) -> dict[str, Floats]:
    """The first is the default."""
    if result is None:
        return {"natural_frequency": node_frequencies(model)}
    if not isinstance(result, NodeResult):
        raise InputError(f"This plot takes an Estimate, a Prediction or a Simulation, and got {type(result).__name__}.")
    if result.model.network != model.network:
        raise InputError(f"This {type(result).__name__} is not of the model's network: give its own model.")
    if isinstance(result, Simulation):
        return {"phase": result.phases, "natural_frequency": result.frequencies}
    table: Any = result.nodes
    return {name: table[name].to_numpy(float) for name in dict.fromkeys(["coherence", *table.columns])}


def _segments(graph: Graph, places: Floats) -> Floats:
    pairs = graph.pairs()
    return places[pairs].reshape(-1, 4) if len(pairs) <= MOST_EDGES else np.zeros((0, 4))


@cache
def _style_for_matplotlib() -> None:
    options = hv.Store.options(backend="matplotlib")
    bare = {"xaxis": None, "yaxis": None, "aspect": 1, "show_frame": False}
    for group, colors in COLOR_MAPS.items():
        options["Points", group] = hv.Options(
            "style", color="value", cmap=colors, s=22, edgecolor=RIM_COLOR, linewidth=0.3
        )
        options["Points", group] = hv.Options("plot", colorbar=True, **bare)
    options["Segments", "KscoreEdges"] = hv.Options("style", color=EDGE_COLOR, linewidth=0.4, alpha=0.5)
    options["Segments", "KscoreEdges"] = hv.Options("plot", **bare)
