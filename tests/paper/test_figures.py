import functools
from dataclasses import replace

import pytest
from typer.testing import CliRunner

import kscore as ks
from kscore.charts.chart import values_of
from kscore.cli import app
from kscore.paper.catalogue import RECIPES, FigureSet
from kscore.paper.recipe import PROTOCOLS, Protocol


def kscore(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_one_figure_by_name(tmp_path):
    kscore("figures", "--out", tmp_path, "--only", "histograms-small")
    assert {path.name for path in tmp_path.iterdir()} == {
        "index.html",
        *(f"histograms-small.{x}" for x in ("csv", "pdf", "png")),
    }
    assert "<td>−2.39</td><td>−2.45" in (tmp_path / "index.html").read_text()


@pytest.mark.slow
def test_every_figure_can_be_drawn(tmp_path):
    class Brief(Protocol):
        def job(self, *arguments, **named):
            return replace(super().job(*arguments, **named), transient=80, duration=40)

    list(FigureSet(Brief(**vars(PROTOCOLS["short"])), []).make(tmp_path))
    for name in RECIPES:
        assert len((tmp_path / f"{name}.csv").read_text().splitlines()) > 10
    assert "not settled" in (tmp_path / "coupling.csv").read_text()


def test_the_papers_protocol():
    jobs = FigureSet(PROTOCOLS["paper"], []).jobs
    assert {(job.transient, job.duration, job.options.dt, job.options.precision) for job in jobs} == {
        (100_000, 100_000, 0.02, "double")
    }


@pytest.mark.parametrize("name", [name for name in RECIPES if name != "distributions"])
def test_a_recipe_charts_its_runs(name, monkeypatch):
    monkeypatch.setattr("kscore.charts.sweeps.POINTS", 3)
    steps = RECIPES[name](PROTOCOLS["short"])
    estimates = [brief(job.model, min(job.N, 40 + job.N // 100)) for job in next(steps)]
    with pytest.raises(StopIteration) as finished:
        steps.send(estimates)
    assert all(values_of(chart.series).size > 1 for chart in finished.value.value.charts)


@functools.cache
def brief(model, N):
    return ks.measure(model, N, 40, 40, dt="fast")
