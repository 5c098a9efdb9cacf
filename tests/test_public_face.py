"""Plots, tables, progress and docstrings, as a researcher meets them."""

import inspect

import holoviews as hv
import numpy as np
import pytest
from bokeh.models import HoverTool
from typer.testing import CliRunner

import kscore as ks
from kscore.cli import app
from tests.cases import LAG
from tests.server import ROOT
from tests.test_sweeps import STORED, sweep

MODEL = ks.Model(3, LAG)


@pytest.fixture(scope="module")
def results():
    e = ks.measure(MODEL, 100, duration=500)
    return e, ks.predict(MODEL, "settled"), ks.Simulation(MODEL, 100).record(20), ks.assess(MODEL, 100)


def test_plots_hold_the_numbers_compose_and_save(tmp_path, results):
    e, p, trace, _ = results
    curves = {curve.label: curve for curve in ks.plot.covariance(e, p, tau=[0, 1]).traverse(specs=[hv.Curve])}
    assert curves["measured, Re"]["y"] == pytest.approx(e.covariance([0, 1]).real)
    assert curves["settled, Im"]["y"] == pytest.approx(p.covariance([0, 1]).imag)
    table = ks.sweep(MODEL, K=[1, 3], N=[20, 40], duration=100)
    plots = [function(e) * function(p, None) for function in (ks.plot.covariance, ks.plot.spectrum, ks.plot.histograms)]
    plots += [ks.plot.trace(trace, p), ks.plot.trace(trace, e, quantity="zeta"), ks.plot.sweep(table)]
    plots += [ks.plot.branches(MODEL, e, p) * ks.plot.sweep(table, "mean_r")]
    assert all(hv.render(plot).select(HoverTool) for plot in plots)
    hv.save(sum(plots[1:], plots[0]), tmp_path / "plots.html")
    assert "measured, N = 40" in (tmp_path / "plots.html").read_text()
    with pytest.raises(ks.InputError, match="got Model"):
        ks.plot.spectrum(MODEL)


def test_the_function_and_the_command_share_one_table(tmp_path, capsys):
    whole, path = sweep(tmp_path / "whole.csv", *STORED), tmp_path / "half.csv"
    path.write_text("".join((tmp_path / "whole.csv").read_text().splitlines(keepends=True)[:2]))
    frame = ks.sweep(ks.Model(0, LAG), K=np.array([1, 3]), N=50, duration=200, out=path, progress=True)
    assert "100%" in capsys.readouterr().err
    assert path.read_text() == (tmp_path / "whole.csv").read_text()
    assert (list(frame.columns), frame.V.tolist()) == (list(whole[0]), [float(row["V"]) for row in whole])
    assert frame.equals(ks.sweep(ks.Model(0, LAG), K=[1, 3], N=50, duration=200))


def test_a_progress_bar_changes_nothing(capsys, results):
    assert results[0].V == ks.measure(MODEL, 100, duration=500, progress=True).V
    assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize("function", [ks.measure, ks.sweep])
def test_an_unknown_option_is_named_with_its_function(function):
    with pytest.raises(TypeError, match=rf"^{function.__name__}\(\) has no option 'precison'"):
        function(MODEL, precison="single")


def test_results_show_as_tables(results):
    e, p, _, verdict = results
    assert f"{e.V:.4g} ±" in e._repr_html_()
    assert f"{p.V:.5g}" in p._repr_html_()
    assert verdict.cautions[0] in verdict._repr_html_()


def test_every_public_name_has_a_docstring(results):
    named = [getattr(ks, name) for name in [*ks.__all__, "Explorer"]] + [
        getattr(ks.plot, name) for name in ks.plot.__all__
    ]
    classes = [one for one in named if inspect.isclass(one) and one is not ks.Explorer] + list(map(type, results))
    members = [
        member
        for kind in classes
        for name, member in inspect.getmembers(kind, lambda x: inspect.isfunction(x) or isinstance(x, property))
        if not name.startswith("_")
    ]
    assert [one for one in named + classes + members if not inspect.getdoc(one)] == []


def test_one_version():
    assert CliRunner().invoke(app, ["--version"]).stdout == f"kscore {ks.__version__}\n"
    assert f"version: {ks.__version__}\n" in (ROOT / "CITATION.cff").read_text()
