"""A network on which each edge has a delay of its own, in proportion to its length."""

# mypy: disable-error-code="call-arg,var-annotated"

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numba import njit, uint64

from kscore.dynamics.fields.network.pairs import add_scaled, add_weighted, parts_of, zero_pair
from kscore.dynamics.fields.past import MOMENT_OF_STAGE, Past, extend, past_of, ring_of, taps_for
from kscore.dynamics.part import Setup, SystemState
from kscore.dynamics.pieces import OPTIONS, Phasors, look_at
from kscore.errors import InputError
from kscore.networks import Graph
from kscore.support import Complexes, Floats

if TYPE_CHECKING:
    from kscore.model import Model

MOST_DELAYS = 2_000_000
BYTES_PER_DELAY = 150


class DelayedEdges(NamedTuple):
    """The edges are in the order of a CSR matrix."""

    starts: np.ndarray
    sources: np.ndarray  # as the place of each one's row in `flat`
    couplings: Complexes  # with the angle by which the frame turns within each delay
    backs: np.ndarray
    weights: np.ndarray
    past: Past
    flat: Floats  # the same values, as one row of real and imaginary parts
    # The few edges that are shorter than a step: their ends, and at each moment their coupling to the stage's value.
    short: np.ndarray
    short_couplings: Complexes
    # Room for what each node feels of the past, and for its e^{iθ}.
    felt: Complexes
    points: Complexes

    def add_field(self, now: Phasors, time: float) -> None:
        stage = now.stage[0]
        moment = MOMENT_OF_STAGE[stage]
        if stage != 2:  # which stands at the same moment as the one before
            _sum_past(self, moment)
        for i in range(len(now.cos)):
            now.field_x[i] += self.felt[i].real
            now.field_y[i] += self.felt[i].imag
        for edge in range(len(self.short) if moment else 0):
            target, source = self.short[edge, 0], self.short[edge, 1]
            H = self.short_couplings[moment, edge] * complex(now.cos[source], now.sin[source])
            now.field_x[target] += H.real
            now.field_y[target] += H.imag

    def remember(self, turns: np.ndarray, now: Phasors) -> None:
        remember_nodes(self.past, turns, now, self.points)


@njit(**OPTIONS)
def remember_nodes(past: Past, turns: np.ndarray, now: Phasors, points: Complexes) -> None:
    look_at(turns, now)
    for i in range(len(points)):
        points[i] = complex(now.cos[i], now.sin[i])
    extend(past, points)


@njit(**OPTIONS)
def _sum_past(edges: DelayedEdges, moment: int) -> None:
    length, newest = ring_of(edges.past)
    backs = edges.backs[moment]
    weights = edges.weights[moment]
    flat = edges.flat
    sources = edges.sources
    couplings = edges.couplings
    for node in range(len(edges.felt)):
        by_real = by_imag = zero_pair(flat)
        for edge in range(uint64(edges.starts[node]), uint64(edges.starts[node + 1])):
            first = newest - backs[edge]
            place = uint64(sources[edge] + 2 * (first + length * (first < 0)))
            delayed = zero_pair(flat)
            for point in range(4):
                delayed = add_weighted(delayed, np.float64(weights[edge, point]), flat, place + uint64(2 * point))
            by_real = add_scaled(by_real, couplings[edge].real, delayed)
            by_imag = add_scaled(by_imag, couplings[edge].imag, delayed)
        edges.felt[node] = complex(*parts_of(by_real)) + 1j * complex(*parts_of(by_imag))


def delays_of(model: "Model", graph: Graph) -> Floats:
    """Their mean over the edges is the model's delay."""
    assert graph.lengths is not None
    if graph.lengths.size > MOST_DELAYS:
        raise InputError(
            f"The network has {graph.lengths.size:,} lengths, and a delay can follow at most {MOST_DELAYS:,}. "
            "Leave the lengths out, so that all edges have one delay."
        )
    return graph.lengths * (model.delay / graph.lengths.mean())


def delayed_edges(model: "Model", graph: Graph, setup: Setup, state: SystemState) -> DelayedEdges:
    matrix = graph.matrix
    delays = delays_of(model, graph)
    couplings = model.K / graph.mean_degree * matrix.data * np.exp(-1j * (model.lam + setup.frame * delays))
    taps = taps_for(delays / setup.dt, setup.precision)
    past = past_of(state.past)
    is_short = taps.present.any(axis=0)
    ends = np.column_stack([np.repeat(np.arange(graph.N), np.diff(matrix.indptr)), matrix.indices])
    return DelayedEdges(
        matrix.indptr,
        2 * past.values.shape[1] * matrix.indices,
        couplings,
        taps.backs,
        taps.weights,
        past,
        past.values.view(float).ravel(),
        ends[is_short],
        np.ascontiguousarray((taps.present * couplings)[:, is_short]),
        np.zeros(graph.N, complex),
        np.zeros(graph.N, complex),
    )
