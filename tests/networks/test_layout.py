"""The page's families, their places, and the library's plot."""

import holoviews as hv
import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

import kscore as ks
from kscore.networks import graph_of
from kscore.networks.families import named_network
from kscore.networks.layout import natural_places, places_of


def places(family, N, degree):
    return places_of(graph_of(named_network(family, N, degree, 0)))


@pytest.mark.parametrize("family", ["ring", "small-world"])
def test_rings_lie_on_a_circle_in_order(family):
    assert places(family, 100, 6) @ [1, 1j] == pytest.approx(np.exp(2j * np.pi * np.arange(100) / 100))


def test_a_lattices_neighbours_are_all_equally_near():
    graph = graph_of(named_network("lattice", 100, 4, 0))
    edges, at = graph.matrix.tocoo(), natural_places(graph)
    assert np.linalg.norm(at[edges.row] - at[edges.col], axis=1) == pytest.approx(2 / 9)


def test_communities_come_apart():
    first, second = np.split(places("communities", 300, 12) @ [1, 1j], 2)
    assert abs(first.mean() - second.mean()) > 1.5 * max(first.std(), second.std())


@pytest.mark.parametrize(("family", "degree"), [("random", 3), ("random", 60), ("scale-free", 4)])
def test_nodes_spread_over_the_picture(family, degree):
    at = places(family, 400, degree)
    assert np.abs(at).max() == pytest.approx(1)
    assert np.quantile(pdist(at), 0.5) > 0.4
    assert (pdist(at) < 0.01).sum() < 40


def test_the_plot_colours_each_named_node_by_its_result(tmp_path):
    model = ks.Model(3, network=nx.Graph([("<b>a</b>", "b"), ("b", "c"), ("c", "d")]))
    e, sim = ks.measure(model, duration=50), ks.Simulation(model)
    for arguments, color, expected in (
        ([], None, sim.frequencies),
        ([e], None, e.nodes["coherence"]),
        ([e], "mean_frequency", e.nodes["mean_frequency"]),
        ([sim], None, sim.phases),
    ):
        edges, nodes = plot = ks.plot.network(model, *arguments, color=color)
        assert (len(edges), list(nodes["node"]), list(nodes["value"])) == (
            3,
            list(model.network.labels),
            list(expected),
        )
    hv.save(plot, tmp_path / "plot.html")
    assert "<b>a</b>" not in (tmp_path / "plot.html").read_text()
    dots = hv.render(plot, backend="matplotlib").axes[0].collections[-1]
    assert list(dots.get_array()) == list(sim.phases)
    assert dots.to_rgba(0.0) == pytest.approx(dots.to_rgba(2 * np.pi), abs=0.02)  # the colours go round


def test_the_plot_refuses_what_it_cannot_draw():
    model = ks.Model(1, network=nx.path_graph(3))
    for arguments, words in (
        ([ks.Model(1)], "all-to-all"),
        ([model, ks.Simulation(ks.Model(1), 3)], "not of the model's network"),
        ([model, 5], "got int"),
    ):
        with pytest.raises(ks.InputError, match=words):
            ks.plot.network(*arguments)
