"""An observation's plots, and `kscore observe`."""

import json
import warnings
from pathlib import Path

import holoviews as hv
import numpy as np
import pandas as pd
import pytest

import kscore as ks
from kscore.charts.observation import observation_charts
from tests.cli.test_networks import kscore
from tests.inference.recordings import case
from tests.observation.sources import INTERVAL, NOISY, by_kscore
from tests.observation.test_observe import TAPS

OBSERVE = "observe", "cells.csv"


@pytest.fixture
def cells(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    t, table, *_ = case("cells", N=6)
    frame = pd.DataFrame(table, pd.Index(t, name="time (h)"), ["=1+1", *"bcdef"])
    frame.to_csv("cells.csv")
    return ks.observe(frame)


def test_the_charts_hold_the_observation(cells):
    _, order, periods = observation_charts(cells)[:3]
    assert order.series[0].y == pytest.approx(abs(np.exp(1j * cells.phases).mean(axis=1)).to_numpy())
    assert (periods.y_label, periods.series[0].y) == (
        "period (h)",
        pytest.approx(2 * np.pi / np.sort(cells.frequencies)),
    )
    locking = ks.plot.observation(cells).traverse(specs=[hv.Image])[-1]
    slowest, fastest = np.argsort(cells.frequencies)[[0, -1]]
    assert locking[1, 6] == pytest.approx(cells.phase_locking.iloc[slowest, fastest])
    with pytest.raises(ks.InputError, match="got Trace"):
        ks.plot.observation(cells.trace)


def test_an_observed_estimate_is_plotted_over_its_own_decay_and_names_no_coupling():
    e = ks.observe(by_kscore(NOISY, 0), INTERVAL, kind="phases").estimate
    curve = ks.plot.covariance(e, ks.predict(NOISY, "response"), part="real").traverse(specs=[hv.Curve])[0]
    assert curve.label == "observed"
    assert abs(curve["y"][-1]) < 0.2 * curve["y"][0] < curve["y"][5]
    (spectrum,) = ks.plot.spectrum(e).traverse(specs=[hv.Curve])
    assert np.trapezoid(spectrum["y"], spectrum["x"]) > 0


def test_the_command_reports_what_the_library_finds(cells):
    assert kscore(*OBSERVE).stdout == f"{cells}\n"
    answer = json.loads(kscore(*OBSERVE, "--json").stdout)
    assert [one["frequency"] for one in answer["oscillators"]] == pytest.approx(cells.frequencies)
    assert (answer["r"], answer["time_unit"]) == (pytest.approx(cells.trace.r), "h")
    taps = json.loads(kscore("observe", TAPS, "--kind", "events", "--json").stdout)
    assert [one["period"] for one in taps["oscillators"]] == pytest.approx([0.6] * 3, rel=0.1)


def test_its_files_are_read_back_without_a_warning(cells):
    for _ in range(2):  # its own files may be replaced
        kscore(*OBSERVE, "--out", "f.csv", "--phases", "p.csv")
    with warnings.catch_warnings(action="error"):
        assert ks.read_frequencies("f.csv") == pytest.approx(cells.frequencies)
        phases = ks.read_signals("p.csv", kind="phases")
    assert phases.to_numpy() == pytest.approx(cells.phases.to_numpy(), abs=1e-6)
    assert (phases.columns[0], phases.attrs["time_unit"]) == ("=1+1", "h")
    assert '"\'=1+1"' in Path("p.csv").read_text("utf-8-sig")


@pytest.mark.slow
@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.html", b"<!DOCTYPE html>")])
def test_its_plots(cells, name, start):
    kscore(*OBSERVE, "--plot", name)
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--phases", "cells.csv"], "would replace"),
        (["--phases", "notes.csv"], "not written by this option"),
        (["--out", "a.csv", "--phases", "a.csv"], "would replace"),
        (["--band", "20:"], "lacks an end"),
        (["--band", "0.1:0.2", "--out", "a.csv"], "outside what this recording resolves"),
    ],
)
def test_a_slip_is_refused_and_no_file_changes(cells, options, cause):
    Path("notes.csv").write_text("time,mine")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    with pytest.raises(ks.InputError, match=cause):
        kscore(*OBSERVE, *options)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before
