"""What the page shows of a network. The drawing is packed once, and sent only when it changes."""

import base64
from weakref import WeakKeyDictionary

import numpy as np

from kscore.charts.csv_export import as_text
from kscore.dynamics.fields.network.part import network_of
from kscore.live.network.drawing import Drawing
from kscore.live.stages import Stage
from kscore.model import Model
from kscore.networks import graph_of

from ..messages import NetworkShape, PageState
from .markup import fragment
from .scene import Scene

ON_A_NETWORK = {
    Stage.IN_STEP: ("Synchronized", "Most of the {N:,} nodes have nearly the same phase, and so the same colour."),
    Stage.PARTLY: ("Partly synchronized", "Many of the {N:,} nodes keep near a common phase, and the others stray."),
    Stage.LOCAL: ("Local order", "Neighbours have similar phases, but distant nodes do not, so r misses this order."),
    Stage.OPPOSED: ("Neighbours keep apart", "They tend to opposite phases, an order that r misses."),
    Stage.SCATTERED: ("Incoherent", "The {N:,} nodes have no common phase, and neighbours agree loosely at most."),
}
LONGEST_NAME = 24

_shapes: WeakKeyDictionary[Drawing, NetworkShape] = WeakKeyDictionary()


def network_state(scene: Scene) -> PageState:
    drawing = scene.drawing
    oscillators = scene.live.oscillators
    if drawing is None:
        return {"network": None, "places": "", "byFrequency": ""}
    if drawing not in _shapes:
        _shapes[drawing] = {
            "shape": drawing.shape,
            "summary": drawing.graph.summary,
            "names": [as_text(label) if isinstance(label, str) else str(label) for label in drawing.graph.labels],
            "lines": _packed(drawing.lines(), "<u2"),
        }
    order = _packed(oscillators.by_frequency, "<u2")
    return {"network": _shapes[drawing], "places": _packed(drawing.places, "<f4"), "byFrequency": order}


def headlines_of_nodes(model: Model) -> dict[Stage, str]:
    graph = graph_of(network_of(model))
    return {
        stage: fragment("state", name, " ".join([text.format(N=graph.N), *graph.doubts[:1]]))
        for stage, (name, text) in ON_A_NETWORK.items()
    }


def node_name(model: Model, index: int) -> str:
    return f"node {str(network_of(model).labels[index])[:LONGEST_NAME]}"


def _packed(array: np.ndarray, kind: str) -> str:
    return base64.b64encode(array.astype(kind).tobytes()).decode()
