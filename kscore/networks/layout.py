"""Where to draw each node: on its own coordinates, on a circle, or where springs would pull it."""

import math
from collections.abc import Iterator
from numbers import Real

import numpy as np

from kscore.networks.network import Graph
from kscore.support import Floats

RING_SHARE = 0.8  # of the edges, which join near neighbours in the nodes' order
ROUNDS = 120
REPELLERS = 200  # nodes, drawn anew each round, that stand for all in pushing the others apart
STRAY = 1.25  # times the radius that holds nine nodes in ten
GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def natural_places(graph: Graph) -> Floats | None:
    """At once, for a lattice whose labels are coordinates and for a ring in the nodes' order. Otherwise None."""
    if all(_is_point(label) for label in graph.labels):
        return _fitted(np.array(graph.labels, float))
    edges = graph.matrix.tocoo()
    N = graph.N
    apart = np.abs(edges.row - edges.col)
    near = np.minimum(apart, N - apart) <= min(math.ceil(edges.nnz / N), N / 4)
    if near.mean() < RING_SHARE:
        return None
    angles = math.tau * np.arange(N) / N
    return np.c_[np.cos(angles), np.sin(angles)]


def improving_places(graph: Graph) -> Iterator[Floats]:
    """Arrays of shape (N, 2) within ±1. The first comes at once, the last is the best, and each takes little time.

    NetworkX's layouts take seconds for a thousand nodes, in one piece, which the page cannot wait for.
    """
    if (places := natural_places(graph)) is not None:
        yield places
        return
    N = graph.N
    random = np.random.default_rng(0)
    links = graph.links().astype(float)
    degrees = links.sum(axis=1)
    points = _disc(np.argsort(np.argsort(-degrees, kind="stable")))
    yield _on_plane(points)
    spacing = 2 / math.sqrt(N * max(degrees.mean(), 1)) * math.sqrt(2)
    for reach in np.geomspace(0.3, 0.004, ROUNDS):
        others = points if N <= REPELLERS else points[random.choice(N, REPELLERS, replace=False)]
        gaps = points[:, None] - others
        push = (gaps / (gaps.real**2 + gaps.imag**2 + 1e-4)).sum(axis=1) * (N / others.size)
        force = (links @ points - degrees * points + spacing**2 * degrees.mean() * push) / (degrees + 1) - 0.02 * points
        points = points + force / np.maximum(np.abs(force) / reach, 1)
        yield _on_plane(points)


def places_of(graph: Graph) -> Floats:
    *_, places = improving_places(graph)
    return places


def _is_point(label: object) -> bool:
    return isinstance(label, tuple) and len(label) == 2 and all(isinstance(x, Real) and math.isfinite(x) for x in label)


def _disc(ranks: np.ndarray) -> np.ndarray:
    """A sunflower's seeds, with the first in the middle."""
    return np.sqrt((ranks + 0.5) / ranks.size) * np.exp(1j * GOLDEN_ANGLE * ranks)


def _on_plane(points: np.ndarray) -> Floats:
    """Stray nodes are drawn in, or they would leave the rest a corner of the picture."""
    points = points - points.mean()
    points /= np.maximum(np.abs(points) / (STRAY * np.quantile(np.abs(points), 0.9)), 1)
    return _fitted(np.c_[points.real, points.imag])


def _fitted(places: Floats) -> Floats:
    centred = places - (places.min(axis=0) + places.max(axis=0)) / 2
    return centred / max(np.abs(centred).max(), 1e-300)
