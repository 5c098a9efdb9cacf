"""The lengths of a network's edges, wherever they stand."""

import zipfile

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

import kscore as ks

RANDOM = np.random.default_rng(0)
UPPER = np.triu(RANDOM.integers(1, 9, (2, 6, 6)) / 2, 1)
WEIGHTS, LENGTHS = UPPER + UPPER.swapaxes(1, 2)
EDGES = [(i, j, WEIGHTS[i, j], LENGTHS[i, j]) for i in range(6) for j in range(i)]
TABLE = pd.DataFrame(EDGES, columns=["source", "target", "weight", "km"])


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    np.savetxt("weights.txt", WEIGHTS)
    np.savetxt("tract_lengths.txt", LENGTHS)
    np.savetxt("centres.txt", np.ones((6, 3)))
    np.savetxt("small.txt", LENGTHS[:5, :5])
    np.savetxt("gaps.txt", LENGTHS * (np.arange(6) > 0))
    TABLE.to_csv("edges.csv", index=False)
    TABLE.to_csv("bare.txt", index=False, header=False, sep=" ")
    TABLE.drop(columns="weight")[::-1].to_csv("distances.csv", index=False)
    nx.write_graphml(nx.from_pandas_edgelist(TABLE, edge_attr=True), "graph.graphml")
    scipy.io.savemat("both.mat", {"sc": WEIGHTS, "len": LENGTHS})
    np.savez("both.npz", A=WEIGHTS, L=LENGTHS)
    with zipfile.ZipFile("both.zip", "w") as archive:
        for name in "centres.txt", "tract_lengths.txt", "weights.txt":
            archive.write(name, f"brain/{name}")


@pytest.mark.parametrize(
    ("path", "options"),
    [
        ("weights.txt", {"lengths": "tract_lengths.txt"}),
        ("weights.txt", {"lengths": "distances.csv"}),
        ("both.zip", {}),
        ("both.zip/weights.txt", {"lengths": "both.zip/tract_lengths.txt"}),
        ("both.mat", {}),
        ("both.npz", {"lengths": "L"}),
        ("edges.csv", {"lengths": "km"}),
        ("edges.csv", {"lengths": "km", "columns": "1:3"}),
        ("bare.txt", {"lengths": 4}),
        ("graph.graphml", {"lengths": "km"}),
    ],
)
def test_they_come_from_a_file_an_archive_a_variable_or_a_column(path, options):
    network = ks.read_network(path, **options)
    order = np.ix_(*[np.argsort(network.labels)] * 2)
    assert np.array_equal(network.adjacency.toarray()[order], WEIGHTS)
    assert np.array_equal(network.lengths.toarray()[order], LENGTHS)


def test_lengths_are_never_taken_for_weights_and_repeated_edges_get_their_mean():
    pd.DataFrame([("a", "b", 2), ("a", "b", 4), ("b", "c", 5)]).to_csv("twice.txt", header=False, index=False)
    network = ks.read_network("twice.txt", kind="edges", lengths=3, parallel="sum")
    assert network.adjacency.toarray()[1].tolist() == [2, 0, 1]
    assert network.lengths.toarray()[1].tolist() == [3, 0, 5]


def test_a_file_that_is_named_alone_has_none():
    assert ks.read_network("both.zip/weights.txt").lengths is None
    assert ks.read_network("both.mat", sheet="sc").lengths is None


@pytest.mark.parametrize(
    ("path", "lengths", "cause"),
    [
        ("weights.txt", "small.txt", "they are for 5 nodes"),
        ("weights.txt", "gaps.txt", "5 have none above 0"),
        ("weights.txt", "centres.txt", "The lengths in 'centres.txt' cannot be read|do not match"),
        ("weights.txt", "absent.txt", "names no file"),
        ("edges.csv", "miles", "'miles' names no column"),
        ("edges.csv", "source", "The lengths"),
        ("graph.graphml", "miles", "15 have no 'miles'"),
    ],
)
def test_lengths_that_do_not_match_are_refused(path, lengths, cause):
    with pytest.raises(ks.InputError, match=cause):
        ks.read_network(path, lengths=lengths)
