"""What the browser needs to draw a network. It is packed once, and sent only when it changes."""

import base64
from weakref import WeakKeyDictionary

import numpy as np

from kscore.charts.csv_export import as_text
from kscore.live.drawing import Drawing

from ..messages import NetworkShape, PageState
from ..state.session import Session

_shapes: WeakKeyDictionary[Drawing, NetworkShape] = WeakKeyDictionary()


def network_state(session: Session) -> PageState:
    drawing, oscillators = session.work.drawing, session.work.picture.integrator.oscillators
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


def _packed(array: np.ndarray, kind: str) -> str:
    return base64.b64encode(array.astype(kind).tobytes()).decode()
