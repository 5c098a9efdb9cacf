"""Node j pulls node i along an edge: H_i = K e^{−iλ} Σ_j A_ij e^{iθ_j(t − τ_ij)} / ⟨k⟩."""

import cmath
from collections.abc import Hashable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
from numba import uint64

from kscore.distributions import Measured
from kscore.dynamics.fields.delay import Delay
from kscore.dynamics.fields.network.lengths import (
    BYTES_PER_DELAY,
    DelayedEdges,
    delayed_edges,
    delays_of,
    remember_nodes,
)
from kscore.dynamics.fields.network.products import Weights, arrange, dense_product, sparse_product
from kscore.dynamics.fields.past import Past, Taps, past_of, recall, taps_for, with_past
from kscore.dynamics.fields.strength import LAG, STRENGTH
from kscore.dynamics.part import Coupling, Saved, Setup, SystemState
from kscore.dynamics.pieces import Phasors
from kscore.errors import InputError, whole
from kscore.networks import Graph, Network, as_network, graph_of, node_table
from kscore.networks.storing import restored_network, stored_network
from kscore.support import Complexes, Floats

if TYPE_CHECKING:
    from kscore.model import Model

# The step times the strongest pull on a node. Neighbours can move against each other, which doubles the stiffness.
PULL_DT = 1.0
LARGEST_PULL_DT = 1.25
# In RK4 steps of one oscillator with all-to-all coupling: a node, and a weight in a sparse and in a dense product.
NODE_COST = 2.0
SPARSE_COST = 0.8
DENSE_COST = 0.3
DELAYED_COST = 3.0  # a weight with a delay of its own
COPIES = 3  # of the stepper, in a run on the page
BYTES_PER_WEIGHT = 30  # the graph, and its arrangement for the kernels

_arranged: WeakKeyDictionary[Graph, dict[type, Weights]] = WeakKeyDictionary()  # by precision


def network_of(model: "Model") -> Network:
    assert model.network is not None
    return model.network


def _has_own_delays(model: "Model") -> bool:
    return bool(model.delay) and graph_of(network_of(model)).lengths is not None


def weights_of(model: "Model", precision: type) -> Weights:
    graph = graph_of(network_of(model))
    known = _arranged.setdefault(graph, {})
    if precision not in known:
        known[precision] = arrange(graph, precision)
    return known[precision]


class Edges(NamedTuple):
    """All have one delay, or none."""

    weights: Weights
    coupling: complex  # K e^{−iλ}, with the weights' scale and the angle by which the frame turns within the delay
    past: Past
    taps: Taps
    points: Complexes  # room for each node's e^{iθ}
    # Room for that as it is felt, and for the products. Each has a place for the node N, which stands for nothing.
    pairs: np.ndarray
    felt_cos: np.ndarray
    felt_sin: np.ndarray
    sum_cos: np.ndarray
    sum_sin: np.ndarray

    def remember(self, turns: np.ndarray, now: Phasors) -> None:
        if len(self.past.values):
            remember_nodes(self.past, turns, now, self.points)

    def add_field(self, now: Phasors, time: float) -> None:
        N = len(now.cos)
        cos, sin = now.cos, now.sin
        if len(self.past.values):
            for i in range(N):
                self.points[i] = complex(cos[i], sin[i])
            recall(self.past, self.taps, now.stage[0], self.points)
            cos, sin = self.felt_cos, self.felt_sin
            for i in range(N):
                cos[i], sin[i] = self.points[i].real, self.points[i].imag
        x, y, pairs = self.sum_cos, self.sum_sin, self.pairs
        if len(self.weights.dense):
            dense_product(self.weights.dense, cos, sin, x, y)
        else:
            for i in range(uint64(N)):
                pairs[uint64(2) * i], pairs[uint64(2) * i + uint64(1)] = cos[i], sin[i]
            sparse_product(self.weights, pairs, x, y)
        along, across = x.dtype.type(self.coupling.real), x.dtype.type(self.coupling.imag)
        field_x, field_y = now.field_x, now.field_y
        for i in range(uint64(N)):
            field_x[i] += along * x[i] - across * y[i]
            field_y[i] += along * y[i] + across * x[i]


class OnNetwork(Coupling):
    name = "a network"
    parameters = STRENGTH, LAG
    other_fields = ("network",)
    takes = (Delay,)
    first_format = 3
    has_nodes = True

    def is_in(self, model: "Model") -> bool:
        return model.network is not None

    def checked(self, model: "Model") -> dict[str, Any]:
        if model.network is not None and model.populations is not None:
            raise InputError("Populations cannot be combined with a network: put them into the network's weights.")
        network = as_network(model.network)
        g = model.distribution
        if network and isinstance(g, Measured) and g.frequencies.size != network.N:
            raise InputError(
                f"There are {g.frequencies.size:,} frequencies for the network's {network.N:,} nodes: give one each."
            )
        return {"network": network}

    def saved(self, model: "Model") -> Saved:
        record, arrays = stored_network(network_of(model))
        return {"network": record}, arrays

    def restored(self, settings: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> dict[str, Any]:
        return {"network": restored_network(settings["network"], arrays)} if "network" in settings else {}

    def identity(self, model: "Model") -> dict[str, Any]:
        network = network_of(model)
        graph = graph_of(network)
        lengths = {} if graph.lengths is None else {"lengths": graph.length_digest}
        return {"network": [graph.digest, network.seed]} | lengths

    def limited_step(self, model: "Model", step: float, is_users: bool) -> float:
        from kscore.dynamics.registry import oscillator_of  # which lists this part

        pull = oscillator_of(model).rate(model, abs(model.K) * graph_of(network_of(model)).strongest_pull)
        if not is_users:
            return step if step * pull <= PULL_DT else PULL_DT / pull
        if pull * step > LARGEST_PULL_DT:
            raise InputError(
                f"dt = {step:g} may be unstable on this network, where the edges of one node pull with {pull:.3g} in "
                f"all. Use a dt of at most {LARGEST_PULL_DT / pull:.3g}, or leave it out."
            )
        return step

    def cost(self, model: "Model") -> float:
        graph = graph_of(network_of(model))
        if _has_own_delays(model):
            return NODE_COST + DELAYED_COST * graph.matrix.nnz / graph.N
        return NODE_COST + min(SPARSE_COST * graph.matrix.nnz / graph.N, DENSE_COST * graph.N)

    def completed(self, model: "Model", setup: Setup, state: SystemState) -> SystemState:
        return with_past(state, setup, np.arange(state.turns.size + 1), self.memory(model))

    def memory(self, model: "Model") -> float:
        return float(delays_of(model, graph_of(network_of(model))).max()) if _has_own_delays(model) else model.delay

    def piece(self, model: "Model", setup: Setup, state: SystemState) -> Edges | DelayedEdges:
        if _has_own_delays(model):
            return delayed_edges(model, graph_of(network_of(model)), setup, state)
        weights = weights_of(model, setup.precision)
        N = setup.detunings.size
        coupling = cmath.rect(model.K * weights.scale, -model.lam - setup.frame * model.delay)
        delayed = past_of(state.past), taps_for(np.array([model.delay / setup.dt])), np.zeros(N, complex)
        room: list[np.ndarray] = [np.zeros(length * (N + 1), setup.precision) for length in (2, 1, 1, 1, 1)]
        return Edges(weights, coupling, *delayed, *room)

    def labels(self, model: "Model") -> Sequence[Hashable]:
        return network_of(model).labels

    def size(self, model: "Model", N: int | None = None) -> int:
        nodes = network_of(model).N
        if N is not None and whole("N", N, 0, 2**63) != nodes:
            raise InputError(f"N = {int(N):,} is not the network's size, which is {nodes:,}: leave N out.")
        return nodes

    def node_frequencies(self, model: "Model") -> Floats:
        """Measured ones in order, or else the quantiles j/(N + 1), shuffled by the network's seed."""
        g = model.distribution
        if isinstance(g, Measured):
            return g.frequencies
        network = network_of(model)
        quantiles = g.quantile(np.arange(1, network.N + 1) / (network.N + 1))
        return quantiles[np.random.default_rng(network.seed).permutation(network.N)]

    def node_table(self, model: "Model", columns: Mapping[str, np.ndarray]) -> Any:
        return node_table(network_of(model), columns)

    def describe(self, model: "Model") -> dict[str, object]:
        return {"network": model.network}

    def bytes(self, model: "Model") -> int:
        each = BYTES_PER_WEIGHT + COPIES * BYTES_PER_DELAY * _has_own_delays(model)
        return each * graph_of(network_of(model)).matrix.nnz
