"""Sweeps and commands with a delay, a drive, inertia and populations."""

import json

import holoviews as hv
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import kscore as ks
from kscore.cli import app
from tests.studies.cluster import Cluster

SHORT = {"N": 60, "transient": 60, "duration": 60}
TWO = ks.Model(3, populations=[[0.7, 0.3], [0.3, 0.7]])
GRID = {"forcing_strength": [0, 1.5], "forcing_frequency": [0, 0.3, 4]}


def command(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False).stdout


@pytest.fixture(scope="module")
def tongue():
    return ks.sweep(TWO, **GRID, **SHORT)


def test_a_table_tells_of_the_drive_and_of_each_population(tongue):
    assert list(tongue.entrained) == ["", "yes", "", "yes", "", "no"]
    row = tongue.iloc[3]
    e = ks.measure(ks.Model(3, populations=TWO.populations, forcing=ks.Forcing(1.5, 0.3)), seed=row.seed, **SHORT)
    assert [row.V, row.entrained_phase] == pytest.approx([e.V, e.entrained_phase], rel=1e-11)
    assert [row.mean_r_2, row.V_2] == pytest.approx(list(e.populations.loc["2", ["mean_r", "V"]]), rel=1e-11)


def test_it_resumes_from_any_cut_and_the_command_makes_the_same(tongue, tmp_path):
    path = tmp_path / "sweep.csv"
    lists = ["--K=3", "--lam=0", "--forcing-strength=0,1.5", "--forcing-frequency=0,0.3,4"]
    short = [f"--{name}={value}" for name, value in SHORT.items()]
    command("sweep", *lists, *short, "--populations=0.7,0.3/0.3,0.7", f"--out={path}", f"--plot={tmp_path}/map.png")
    assert (tmp_path / "map.png").stat().st_size > 10_000
    whole = path.read_bytes()
    path.write_bytes(whole.rstrip())
    pd.testing.assert_frame_equal(ks.sweep(TWO, **GRID, **SHORT, out=path), tongue)
    for cut in 4, 40, 90:
        path.write_bytes(whole[:-cut])
        with pytest.warns(UserWarning, match="cut off"):
            pd.testing.assert_frame_equal(ks.sweep(TWO, **GRID, **SHORT, out=path), tongue)


def test_who_is_driven_belongs_to_the_fingerprint(tmp_path):
    options = {"forcing_strength": [1], "out": tmp_path / "sweep.csv", **SHORT}
    first, second = (ks.Model(3, populations=TWO.populations, forcing=ks.Forcing(0, 0, nodes=[x])) for x in "12")
    ks.sweep(first, **options)
    with pytest.raises(ks.InputError, match="a different sweep"):
        ks.sweep(second, **options)


def test_two_parameters_make_a_heat_map(tongue):
    (mesh,) = ks.plot.sweep(tongue, "mean_r").values()
    assert [one.label for one in mesh.kdims] == ["drive F", "drive frequency σ"]
    assert mesh.dimension_values("value", flat=False) == pytest.approx(tongue.mean_r.to_numpy().reshape(3, 2))
    (mesh,) = ks.plot.sweep(tongue, "entrained", ("forcing_frequency", "forcing_strength")).values()
    assert mesh.dimension_values("value", flat=False)[1].tolist() == [1, 1, 0]
    assert not ks.plot.sweep(tongue, along="forcing_strength").traverse(specs=[hv.QuadMesh])
    for backend in "bokeh", "matplotlib":
        hv.render(ks.plot.sweep(tongue), backend=backend)


def test_a_heat_map_refuses_what_it_would_hide(tongue):
    axes = tuple(GRID)
    for table, quantity, along, cause in [
        (pd.concat([tongue, tongue]), "V", axes, "Several rows"),
        (tongue, "sampling", axes, "no column of numbers"),
        (tongue, "V", ("K", axes[0]), "several values of both"),
        (tongue, "V", ("K", "inertia"), "'inertia'"),
    ]:
        with pytest.raises(ks.InputError, match=cause):
            ks.plot.sweep(table, quantity, along)


def test_the_commands_take_populations_and_say_what_each_does():
    options = ["--K=3", "--lam=0", "--N=400", "--noise=0.2", "--populations=1,0/0,1", "--centers=0,5", "--shares=3,1"]
    options += ["--forced=1", "--forcing-strength=2"]
    run = [*options, "--transient=50", "--duration=100"]
    found = json.loads(command("measure", *run, "--json"))
    assert (found["entrained"], found["center"]) == ("yes", 1.25)
    assert found["mean_r_1"] > found["mean_r_2"] + 0.03
    assert "population 2" in command("measure", *run)
    assert "each r = " in command("theory", "--K=4", "--populations=0.6,0.4/0.4,0.6")


def test_the_commands_take_lengths_and_forced_nodes(tmp_path):
    path = tmp_path / "edges.csv"
    path.write_text("source,target,km\n1,2,5\n2,3,9\n3,4,2\n")
    model = ks.Model(2, network=ks.read_network(path, lengths="km"), delay=0.3, forcing=ks.Forcing(1, 0, nodes=[2]))
    options = ["--K=2", "--lam=0", "--delay=0.3", "--forcing-strength=1", "--transient=5", "--duration=20"]
    found = json.loads(command("measure", f"--network={path}", "--lengths=km", "--forced=2", *options, "--json"))
    assert found["mean_r"] == ks.measure(model, transient=5, duration=20).mean_r
    assert np.isfinite(found["V"])


@pytest.mark.slow
def test_a_cluster_gives_the_same_tables(tmp_path):
    network = ks.Network(nx.path_graph("abcd"), lengths=np.arange(1, 17).reshape(4, 4))
    wired = ks.Model(2, network=network, forcing=ks.Forcing(1, 0.2, nodes=["b"]))
    sweeps = [(TWO, GRID | SHORT), (wired, {"delay": [0, 0.2], "inertia": [0, 1], "transient": 20, "duration": 20})]
    with Cluster(tmp_path) as cluster:
        cluster.worker()
        for model, options in sweeps:
            assert ks.sweep(model, scheduler=cluster.address, **options).equals(ks.sweep(model, **options))
