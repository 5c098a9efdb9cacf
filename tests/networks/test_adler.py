"""The Adler step on networks. tests/dynamics fits its order, and checks its bits."""

import networkx as nx
import numpy as np
import pytest

import kscore as ks
from kscore.networks.families import named_network
from kscore.support import core_of

ADLER = {"method": "adler", "precision": "single", "start": "aligned"}


def test_on_a_complete_graph_it_follows_all_to_all_coupling_kick_for_kick():
    omega = ks.Gaussian().quantile(np.arange(1, 31) / 31)
    models = (ks.Model(3, 0.5, ks.Measured(omega), 0.2, network) for network in (np.ones((30, 30)), None))
    wired, plain = (ks.Simulation(model, dt=0.002, method="adler").record(2).Z for model in models)
    assert wired == pytest.approx(plain, abs=2e-5)


@pytest.mark.parametrize("link", [1, 300], ids=["a hub", "two hubs that mostly hear each other"])
def test_a_tree_locks_with_the_flows_that_its_leaves_need(link):
    tree = nx.disjoint_union(nx.star_graph(200), nx.star_graph(200))
    tree.add_edge(0, 201, weight=link)
    model = ks.Model(12, 0, ks.Uniform(), network=tree)
    omega = np.r_[0, np.linspace(-1, 1, 200), 0, np.linspace(-1, 1, 200)]
    simulation = ks.Simulation(model, frequencies=omega, **ADLER)
    simulation.advance(40)
    pull = model.K * 402 / model.network.adjacency.sum()
    assert pull * np.sin(simulation.phases[1:201] - simulation.phases[0]) == pytest.approx(omega[1:201], abs=2e-3)
    if link == 1:
        assert simulation.dt > 20 * ks.Simulation(model, dt="fast").dt


@pytest.mark.parametrize(("family", "noise"), [("scale-free", 0.2), ("random", 0)])
def test_its_statistics_and_its_nodes_are_those_of_rk4(family, noise):
    model = ks.Model(4, 0.6, noise=noise, network=named_network(family, 100, 8, 0))
    ours, theirs = (ks.measure(model, None, 100, 4000, dt="fast", **ADLER | {"method": x}) for x in ("adler", "rk4"))
    assert pytest.approx(theirs.V, abs=3 * np.hypot(ours.V_error, theirs.V_error)) == ours.V
    assert (ours.mean_r, ours.Omega) == pytest.approx((theirs.mean_r, theirs.Omega), rel=0.01)
    for column in "coherence", "mean_frequency":
        assert ours.nodes[column].to_numpy() == pytest.approx(theirs.nodes[column].to_numpy(), abs=0.06)


@pytest.mark.parametrize(
    ("changes", "method"),
    [({}, "adler"), ({"delay": 0.1}, "adler"), ({"inertia": 1}, "rk4"), ({"lam": np.pi / 2}, "rk4")],
)
def test_auto_takes_it_where_it_is_quicker(changes, method):
    model = ks.Model(4, network=named_network("random", 100, 8, 0), **changes)
    assert core_of(ks.Simulation(model, method="auto", dt="fast")).stepper.name == method
