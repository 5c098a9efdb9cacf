"""Sweeps over draws, their means, and the Binder cumulant."""

import holoviews as hv
import numpy as np
import pandas as pd
import pytest

import kscore as ks
from tests.cli.test_commands import kscore
from tests.studies.cluster import Cluster

MODEL = ks.Model(2)
STUDY = {"K": [6, 12], "N": 30, "sampling": "random", "draws": 4, "transient": 30, "duration": 30}


@pytest.fixture(scope="module")
def table():
    return ks.sweep(MODEL, **STUDY)


def test_each_draw_is_the_same_at_every_coupling(table):
    """A locked population turns at the mean of its frequencies."""
    speeds = table.pivot_table(index="draw", columns="K", values="Omega")
    assert speeds[6].to_numpy() == pytest.approx(speeds[12].to_numpy(), abs=1e-6)
    assert speeds[6].nunique() == 4


def test_the_average_is_that_of_pandas(table):
    means, groups = ks.average(table), table.groupby("K").mean_r
    for name, expected in {"": groups.mean(), "_spread": groups.std(), "_error": groups.sem()}.items():
        assert means[f"mean_r{name}"].to_numpy() == pytest.approx(expected.to_numpy())


def test_a_killed_sweep_resumes_to_the_same_table(table, tmp_path):
    path = tmp_path / "draws.csv"
    words = "--K=6,12", "--lam=0", "--N=30", "--sampling=random", "--draws=4", "--transient=30", "--duration=30"
    kscore("sweep", *words, f"--out={path}")
    whole = path.read_bytes()
    for share in 0.35, 0.6, 0.97:
        path.write_bytes(whole[: round(share * len(whole))])
        pd.testing.assert_frame_equal(ks.sweep(MODEL, **STUDY, out=path), table)
        assert path.read_bytes() == whole


@pytest.mark.slow
def test_dask_gives_the_same_table(table, tmp_path):
    with Cluster(tmp_path) as cluster:
        cluster.worker()
        pd.testing.assert_frame_equal(ks.sweep(MODEL, **STUDY, scheduler=cluster.address), table)


def test_the_plot_shows_the_spread_and_no_bars_for_one_draw(table):
    def bars(rows):
        found = ks.plot.sweep(rows, "mean_r").traverse(lambda one: one, [hv.ErrorBars])
        return np.concatenate([[], *(one.dimension_values(2) for one in found)])

    assert bars(table) == pytest.approx(ks.average(table).mean_r_spread.to_numpy())
    assert not bars(ks.sweep(MODEL, **STUDY | {"draws": None})).any()


def test_the_binder_cumulant_is_that_of_the_samples():
    trace = ks.Simulation(ks.Model(0.5), 100, sampling="random").record(5000)
    e = trace.estimate()
    assert e.binder == pytest.approx(1 - np.mean(trace.r**4) / (3 * np.mean(trace.r**2) ** 2), abs=1e-3)
    assert e.binder == pytest.approx(1 / 3, abs=4 * e.binder_error)


def test_bad_requests_name_their_cause(table):
    with pytest.raises(ks.InputError, match="random"):
        ks.sweep(MODEL, **STUDY | {"sampling": "equiprobable"})
    with pytest.raises(ks.InputError, match="with draws"):
        ks.average(table.drop(columns="draw"))
    with pytest.warns(UserWarning, match="K repeats 6"):
        ks.sweep(MODEL, **STUDY | {"K": [6, 6], "draws": None})


def test_small_conveniences():
    e = ks.measure(MODEL, 30, 10, 30)
    assert pd.DataFrame([e.to_dict()])[["K", "N", "V"]].to_numpy().tolist() == [[2, 30, e.V]]
    assert ks.critical_couplings(ks.Gaussian()) == pytest.approx([np.sqrt(8 / np.pi)])
    own = ks.Model(1, distribution=ks.Measured(np.random.default_rng(0).normal(size=40)), noise=0.3)
    assert ks.assess(own).prediction.V == ks.assess(own, 40).prediction.V
    with pytest.raises(ks.InputError, match="Measured"):
        ks.Model(1, distribution=np.arange(5.0))


def test_a_network_is_drawn_at_given_positions():
    places = np.array([[0, 0], [4, 0], [4, 2], [1, 1]])
    graph = ks.plot.network(ks.Model(1, network=np.ones((4, 4)) - np.eye(4)), positions=places)
    (nodes,) = graph.traverse(lambda one: one, [hv.Points])
    assert nodes.array([0, 1]) == pytest.approx((places - [2, 1]) / 2)
