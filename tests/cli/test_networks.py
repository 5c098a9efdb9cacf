"""The commands with --network, against the library."""

import csv
import json

import networkx as nx
import pytest
from typer.testing import CliRunner

import kscore as ks
from kscore.cli import app

SHORT = "--transient", 5, "--duration", 20


def kscore(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    nx.write_edgelist(nx.gnp_random_graph(100, 0.4, seed=1), "dense.txt", data=False)
    nx.write_edgelist(nx.cycle_graph(30), "ring.txt", data=False)
    (tmp_path / "named.csv").write_text("source,target\n=1+1,007\n007,NA\nNA,=1+1\n")
    (tmp_path / "omega.csv").write_text("cell,omega\nNA,0.3\n=1+1,0.1\n007,0.2\n")


def test_theory_gives_the_networks_numbers():
    result = kscore(
        "theory", "--network", "dense.txt", "--K", 1, "--lam", 0, "--noise", 0.3, "--network-seed", 2, "--json"
    )
    answer, network = json.loads(result.stdout), ks.read_network("dense.txt", seed=2)
    assert (answer["N"], answer["V_predicted"]) == (
        100,
        ks.predict(ks.Model(1, noise=0.3, network=network), "response").V,
    )
    assert answer["K_crit"] == list(ks.critical_couplings(ks.Gaussian(), 0, noise=0.3, network=network))
    assert answer["V_predicted"] != pytest.approx(ks.predict(ks.Model(1, noise=0.3), "response").V, rel=1e-3)
    assert f"100 nodes, {network.adjacency.nnz // 2:,} edges, undirected, unweighted, 1 component" in result.stderr


def test_outside_the_rule_there_is_a_reason_and_no_number():
    arguments = "theory", "--network", "ring.txt", "--K", 6, "--noise", 0.3
    answer = json.loads(kscore(*arguments, "--json").stdout)
    numbers = [value for key, value in answer.items() if key.startswith("V_") or key in ("r", "mean_r_predicted")]
    assert (set(numbers), answer["K_crit"], answer["states"]) == ({None}, [], [])
    assert answer["reason"] in " ".join(kscore(*arguments).stdout.split())


def test_without_noise_only_mean_r_is_predicted():
    answer = json.loads(kscore("theory", "--network", "dense.txt", "--K", 4, "--lam", 0, "--json").stdout)
    assert answer["V_predicted"] is None
    assert answer["mean_r_predicted"] == ks.mean_field(ks.Model(4, network=ks.read_network("dense.txt"))).r


def nodes_written():
    with open("nodes.csv", encoding="utf-8-sig", newline="") as file:  # noqa: PTH123
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_the_nodes_keep_their_names_and_their_frequencies():
    result = kscore("measure", "--network", "named.csv", "--frequencies", "omega.csv", "--nodes", "nodes.csv", *SHORT)
    assert "matched to the nodes by name" in result.stderr
    rows = [(row["node"], row["natural_frequency"], row["coherence_predicted"]) for row in nodes_written()]
    assert rows == [("'=1+1", "0.1", ""), ("007", "0.2", ""), ("NA", "0.3", "")]


@pytest.mark.slow
def test_predicted_coherences_stand_beside_the_measured_ones():
    options = "--K", 5, "--lam", 0, "--noise", 0.3, "--transient", 20, "--duration", 500
    kscore("measure", "--network", "dense.txt", "--nodes", "nodes.csv", "--plot", "R.png", *options)
    measured, predicted = ([float(row[key]) for row in nodes_written()] for key in ("coherence", "coherence_predicted"))
    assert measured == pytest.approx(predicted, abs=0.05)  # a few standard errors of so short a run
    assert measured != predicted


@pytest.mark.slow
def test_a_sweep_has_the_networks_size_and_belongs_to_that_network(tmp_path):
    options = "--K", "5,6", "--noise", 0.3, "--out", "sweep.csv", "--workers", 1, *SHORT
    kscore("sweep", "--network", "ring.txt", "--plot", "sweep.png", *options)
    rows = list(csv.DictReader((tmp_path / "sweep.csv").read_text("utf-8-sig").splitlines()))
    assert [(row["N"], row["V_bare"], row["V_predicted"]) for row in rows] == [("30", "", "")] * 2
    with pytest.raises(ks.InputError, match="sweep"):
        kscore("sweep", "--network", "ring.txt", "--directed", *options)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("theory --network ring.txt --N 31", "not the network's size"),
        ("sweep --network ring.txt --N 30,60 --out x.csv", "not the network's size"),
        ("measure --network ring.txt --frequencies omega.csv", "3 frequencies for the network's 30 nodes"),
        ("measure --nodes nodes.csv", "give one with --network"),
        ("measure --network named.csv --nodes named.csv", "would replace"),
        ("sweep --network named.csv --network-kind matrix --out x.csv", "not square"),
        ("theory --directed", "add --network"),
        ("theory --network ring.txt --sampling random", "cannot be used on a network"),
        ("theory --network ring.txt --plot x.png", "no covariance"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(ks.InputError, match=cause):
        kscore(*arguments.split())
