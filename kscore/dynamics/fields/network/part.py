"""Node j pulls node i along an edge: H_i = K e^{−iλ} Σ_j A_ij e^{iθ_j} / ⟨k⟩."""

import cmath
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from kscore.distributions import Measured
from kscore.dynamics.fields.all_to_all import LAG, STRENGTH
from kscore.dynamics.fields.network.products import Weights, arrange, dense_product, sparse_product
from kscore.dynamics.part import Coupling, Saved, Setup, SystemState
from kscore.dynamics.pieces import Phasors
from kscore.errors import InputError, whole
from kscore.networks import Graph, Network, as_network, graph_of, node_table
from kscore.networks.storing import restored_network, stored_network
from kscore.support import Floats

if TYPE_CHECKING:
    from kscore.model import Model

# The step times the strongest pull on a node. Neighbours can move against each other, which doubles the stiffness.
PULL_DT = 1.0
LARGEST_PULL_DT = 1.25
# In RK4 steps of one oscillator with all-to-all coupling: a node, and a weight in a sparse and in a dense product.
NODE_COST = 2.0
SPARSE_COST = 0.8
DENSE_COST = 0.3
BYTES_PER_WEIGHT = 30  # the graph, and its arrangement for the kernels

_arranged: WeakKeyDictionary[Graph, dict[type, Weights]] = WeakKeyDictionary()  # by precision


def network_of(model: "Model") -> Network:
    assert model.network is not None
    return model.network


def weights_of(model: "Model", precision: type) -> Weights:
    graph = graph_of(network_of(model))
    known = _arranged.setdefault(graph, {})
    if precision not in known:
        known[precision] = arrange(graph, precision)
    return known[precision]


class Edges(NamedTuple):
    weights: Weights
    coupling: complex  # K e^{−iλ}, with the weights' scale
    # Room for the products, each with a place for the node N, which stands for nothing.
    pairs: np.ndarray
    sum_cos: np.ndarray
    sum_sin: np.ndarray

    def add_field(self, now: Phasors, time: float) -> None:
        N = len(now.cos)
        if len(self.weights.dense):
            dense_product(self.weights.dense, now.cos, now.sin, self.sum_cos, self.sum_sin)
        else:
            for i in range(N):
                self.pairs[2 * i] = now.cos[i]
                self.pairs[2 * i + 1] = now.sin[i]
            sparse_product(self.weights, self.pairs, self.sum_cos, self.sum_sin)
        for i in range(N):
            H = self.coupling * complex(self.sum_cos[i], self.sum_sin[i])
            now.field_x[i] += H.real
            now.field_y[i] += H.imag


class OnNetwork(Coupling):
    name = "a network"
    parameters = STRENGTH, LAG
    other_fields = ("network",)
    first_format = 3
    has_nodes = True

    def is_in(self, model: "Model") -> bool:
        return model.network is not None

    def checked(self, model: "Model") -> dict[str, Any]:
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
        return {"network": [graph_of(network).digest, network.seed]}

    def limited_step(self, model: "Model", step: float, is_users: bool) -> float:
        pull = abs(model.K) * graph_of(network_of(model)).strongest_pull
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
        return NODE_COST + min(SPARSE_COST * graph.matrix.nnz / graph.N, DENSE_COST * graph.N)

    def piece(self, model: "Model", setup: Setup, state: SystemState) -> Edges:
        weights = weights_of(model, setup.precision)
        size = setup.detunings.size + 1
        room: list[np.ndarray] = [np.zeros(length, setup.precision) for length in (2 * size, size, size)]
        return Edges(weights, cmath.rect(model.K * weights.scale, -model.lam), *room)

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
        return BYTES_PER_WEIGHT * graph_of(network_of(model)).matrix.nnz
