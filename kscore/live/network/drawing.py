"""Where the page draws a network's nodes. Visitors with the same network share the work."""

import math
from collections.abc import Iterator
from weakref import WeakValueDictionary

import numpy as np

from kscore.live.tasks import SteppedTask
from kscore.model import Model
from kscore.networks import Network, graph_of
from kscore.networks.layout import improving_places
from kscore.support import Floats

MOST_LINES = 3000  # more edges than this only make a grey patch
SHORTEST_CHORD = 0.2  # shorter edges of a ring lie under its nodes


class Drawing(SteppedTask):
    """`places` are rough at first, and are replaced once, by the best. `shape` is "grid", "ring" or "free"."""

    def __init__(self, network: Network) -> None:
        self.graph = graph_of(network)
        rounds = improving_places(self.graph)
        self.places = next(rounds)
        self.shape = _shape_of(self.places)
        super().__init__(self._improve(rounds))

    def lines(self) -> np.ndarray:
        """The pairs of nodes whose edge is worth drawing."""
        pairs = self.graph.pairs()
        if self.shape == "ring" and self.graph.N > 100:
            pairs = pairs[np.hypot(*(self.places[pairs[:, 0]] - self.places[pairs[:, 1]]).T) > SHORTEST_CHORD]
        return pairs if self.shape != "grid" and len(pairs) <= MOST_LINES else pairs[:0]

    def _improve(self, rounds: Iterator[Floats]) -> Iterator[None]:
        best = self.places
        for best in rounds:  # noqa: B007
            yield
        self.places = best


def _shape_of(places: Floats) -> str:
    side = math.isqrt(len(places))
    steps = np.linspace(-1, 1, side)
    on_steps = all(len(seen := np.unique(x)) == side and np.allclose(seen, steps) for x in places.T)
    if side**2 == len(places) and on_steps:
        return "grid"
    return "ring" if np.allclose(np.hypot(*places.T), 1) else "free"


_drawings: WeakValueDictionary[Network, Drawing] = WeakValueDictionary()


def shared_drawing(model: Model) -> Drawing | None:
    if (network := model.network) is None:
        return None
    return _drawings.get(network) or _drawings.setdefault(network, Drawing(network))
