"""What a Network takes, what it makes of it, and what it refuses."""

import pickle

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse, stats

import kscore as ks
from kscore.networks import graph_of

A = np.array([[0, 2, 0], [0, 0, -0.5], [1, 0, 0]])


def test_every_kind_of_input_gives_the_same_network():
    graph = nx.DiGraph()
    graph.add_nodes_from(range(3))
    graph.add_weighted_edges_from([(1, 0, 2), (2, 1, -0.5), (0, 2, 1)])
    split = sparse.coo_array(([1, 1, -0.5, 1, 0], ([0, 0, 1, 2, 2], [1, 1, 2, 0, 1])))
    forms = [A, A.tolist(), graph, sparse.csc_matrix(A), sparse.lil_array(A), split, pd.DataFrame(A)[[2, 0, 1]]]
    assert {ks.Network(form) for form in forms} == {pickle.loads(pickle.dumps(ks.Network(A)))}
    assert (ks.Network(graph).adjacency.toarray() == A).all()
    assert ks.Network(A) != ks.Network(A, seed=1) != ks.Network(A.T, seed=1)
    assert "3 nodes, 3 edges, directed, weights from -0.5 to 2, 1 component" in repr(ks.Model(1, network=A))


def test_a_network_is_a_copy_that_stays_as_it_is():
    given = sparse.csr_array(A)
    network = ks.Network(given)
    given.data[:] = network.adjacency.data[:] = 7
    assert network == ks.Network(A)


def test_labels_and_frequencies_keep_the_graphs_order():
    graph = nx.Graph([("c", (0, 1)), ((0, 1), 5)])
    model = ks.Model(0, distribution=ks.Measured([3, 1, 2]), network=graph)
    nodes = ks.measure(model, duration=50).nodes
    assert list(nodes.index) == list(model.network.labels) == ["c", (0, 1), 5]
    assert list(nodes["mean_frequency"]) == pytest.approx([3, 1, 2])


def test_the_networks_seed_alone_places_the_quantiles():
    network = ks.Network(nx.cycle_graph(9), seed=4)
    expected = stats.norm.ppf(np.arange(1, 10) / 10)[np.random.default_rng(4).permutation(9)]
    for seed in 0, 1:
        assert ks.Simulation(ks.Model(1, network=network), seed=seed).frequencies == pytest.approx(expected)


@pytest.mark.parametrize(
    ("graph", "words"),
    [
        (np.ones((3, 2)), r"shape \(3, 2\), and is not square"),
        (np.ones(4), "not square"),
        ([[0, 1], [1]], "give a NetworkX graph"),
        ("edges.csv", "read_network reads a file"),
        (1j * A, "real numbers"),
        (nx.Graph([("a", "b", {"weight": np.nan})]), "from node 'b' to node 'a' is nan"),
        (nx.Graph([(0, 1, {"weight": "heavy"})]), "weight is not a number"),
        (np.zeros((3, 3)), "no edges"),
        (np.eye(3), "no edges"),
        (nx.empty_graph(4), "no edges"),
        (nx.Graph(), "has 0 nodes"),
        (sparse.coo_array((2_000_000, 2_000_000)), "2 to 1,000,000"),
        (np.ones((3200, 3200), bool), "limit of 10,000,000"),
        (pd.DataFrame(A, list("abc"), list("abd")), "same distinct labels"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_graphs_are_refused_by_their_cause(graph, words):
    with pytest.raises(ks.InputError, match=words):
        ks.Model(1, network=graph)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"N": 4}, "N = 4 is not the network's size, which is 3"),
        ({"phases": [0, 1]}, "2 phases"),
        ({"sampling": "random"}, "cannot be used on a network"),
        ({"dt": 1.0}, "unstable on this network"),
    ],
)
def test_what_cannot_work_on_a_network_says_so(options, words):
    with pytest.raises(ks.InputError, match=words):
        ks.Simulation(ks.Model(1, network=A), **options)


def test_measured_frequencies_have_to_match_the_nodes():
    with pytest.raises(ks.InputError, match="2 frequencies for the network's 3 nodes"):
        ks.Model(1, distribution=ks.Measured([0, 1]), network=A)


def test_several_components_give_one_warning_at_the_callers_line():
    with pytest.warns(UserWarning, match="2 components") as warned:
        ks.Simulation(ks.Model(1, network=nx.Graph([(0, 1), (2, 3)]))).retune(K=2)
    assert [warning.filename for warning in warned] == [__file__]


def test_weights_that_are_all_negative_repel():
    with pytest.warns(UserWarning, match="do not have a positive sum"):
        model = ks.Model(1, distribution=ks.Identical(), network=[[0, -1], [-1, 0]])
    assert ks.measure(model, duration=50).mean_r == pytest.approx(0, abs=1e-6)


def test_a_pair_is_listed_once_whatever_its_direction_and_loops_are_not():
    graph = graph_of(ks.Network([[1, 2, 0], [-2, 0, 0], [0, 3, 0]]))
    assert graph.pairs().tolist() == [[0, 1], [1, 2]]
