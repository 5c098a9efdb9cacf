"""Sweeps on a network, here and on a cluster."""

import networkx as nx
import numpy as np
import pytest

import kscore as ks
from kscore.networks import Graph
from tests.studies.cluster import Cluster

GRAPH = nx.random_regular_graph(8, 60, seed=1)
MODEL = ks.Model(1, noise=0.3, network=GRAPH)
OPTIONS = {"K": [0.5, 3, 6], "duration": 300, "dt": "fast", "precision": "single"}


def test_a_point_is_the_measurement_with_its_seed():
    table = ks.sweep(MODEL, **OPTIONS)
    assert list(table["N"]) == [60] * 3
    assert (np.diff(table["mean_r"]) > 0).all()
    again = ks.measure(
        ks.Model(3, noise=0.3, network=GRAPH), seed=table["seed"][1], duration=300, dt="fast", precision="single"
    )
    assert pytest.approx(again.V, rel=1e-9) == table["V"][1]


@pytest.mark.parametrize("other", [None, ks.Network(GRAPH, seed=1), nx.random_regular_graph(8, 60, seed=2)])
def test_a_table_is_not_resumed_on_another_network(tmp_path, other):
    first = ks.sweep(MODEL, out=tmp_path / "sweep.csv", **OPTIONS)
    assert ks.sweep(ks.Model(1, noise=0.3, network=GRAPH.copy()), out=tmp_path / "sweep.csv", **OPTIONS).equals(first)
    with pytest.raises(ks.InputError, match="a different sweep"):
        ks.sweep(ks.Model(1, noise=0.3, network=other), N=60, out=tmp_path / "sweep.csv", **OPTIONS)


def test_N_cannot_be_swept():
    with pytest.raises(ks.InputError, match="N = 100 is not the network's size"):
        ks.sweep(MODEL, N=[60, 100])


@pytest.mark.slow
def test_a_cluster_gets_the_graph_once_and_gives_the_same_table(tmp_path, monkeypatch):
    packed, pack = [], Graph.__getstate__
    monkeypatch.setattr(Graph, "__getstate__", lambda graph: packed.append(1) or pack(graph))
    counts = []
    with Cluster(tmp_path) as cluster:
        cluster.worker()
        for options in OPTIONS | {"K": [1]}, OPTIONS:
            packed.clear()
            table = ks.sweep(MODEL, scheduler=cluster.address, **options)
            counts.append(len(packed))
    assert counts[0] == counts[1] > 0  # Dask may pickle one message more than once
    assert table.equals(ks.sweep(MODEL, **OPTIONS))
