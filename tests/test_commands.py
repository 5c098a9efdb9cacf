import csv
import json
import subprocess
import sys
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from kscore.cli import app
from kscore.notation import parse_numbers
from kscore.paper.catalogue import RECIPES, FigureSet
from kscore.paper.recipe import PROTOCOLS, Protocol
from tests.server import ROOT


def kscore(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


def test_theory_as_json_and_as_a_plot(tmp_path):
    answer = json.loads(kscore("theory", "--K", 4, "--lam", "pi/4", "--json", "--plot", tmp_path / "t.pdf"))
    assert (answer["K_crit"][0], answer["r"], answer["V_bare"]) == pytest.approx(
        (1.927382687, 0.8784118086, 0.0406278169)
    )
    assert (answer["theory"], answer["V_daido"]) == ("settled", None)
    assert (tmp_path / "t.pdf").read_bytes().startswith(b"%PDF")


def test_theory_says_when_there_is_none():
    assert "No stationary state" in kscore(
        "theory", "--K", 2.2, "--lam", 0, "--distribution", "two-peak", "--width", 0.5
    )


def test_measure_a_file_of_periods():
    sample = ROOT / "assets/synthetic-circadian-periods.csv"
    answer = json.loads(kscore("measure", "--K", 0.04, "--frequencies", sample, "--unit", "period", "--json"))
    assert (answer["N"], answer["theory"]) == (400, "response")
    assert answer["V"] == pytest.approx(answer["V_response"], rel=0.15)  # one draw of 400


def test_a_short_measurement_gives_valid_json_and_says_that_it_has_not_settled():
    answer = json.loads(kscore("measure", "--transient", 60, "--duration", 5, "--json"))
    assert (answer["V_error"], answer["settled"], answer["limits"]) == (None, False, ["still settling"])


def test_a_sweep_from_both_starts_shows_hysteresis(tmp_path):
    options = ["--distribution", "narrow-wide", "--lam", 0.8, "--N", 3000, "--transient", 200, "--duration", 200]
    kscore(
        "sweep",
        "--K",
        "1.5,1.75",
        "--start",
        "random,aligned",
        *options,
        "--out",
        tmp_path / "h.csv",
        "--plot",
        tmp_path / "h.png",
    )
    rows = list(csv.DictReader((tmp_path / "h.csv").read_text().splitlines()))
    assert [round(float(row["r_infinity"]), 2) for row in rows] == [0, 0, 0, 0.55]
    assert (tmp_path / "h.png").stat().st_size > 10_000


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["theory", "--K", "nan"], "K = nan"), (["measure", "--distribution", "cauchy"], "lorentzian")],
)
def test_an_error_is_one_line(arguments, cause):
    result = subprocess.run([sys.executable, "-m", "kscore", *arguments], capture_output=True, text=True)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert cause in result.stderr


def test_lists_ranges_and_multiples_of_pi():
    assert parse_numbers("K", "0:1:3, −3π/4,2pi,1") == pytest.approx([0, 0.5, 1, -2.35619449, 6.28318531])


def test_one_figure_by_name(tmp_path):
    kscore("figures", "--out", tmp_path, "--only", "histograms-small")
    assert {path.name for path in tmp_path.iterdir()} == {
        "index.html",
        *(f"histograms-small.{x}" for x in ("csv", "pdf", "png")),
    }
    assert "<td>−2.39</td><td>−2.45" in (tmp_path / "index.html").read_text()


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
    assert {(job.transient, job.duration, job.dt, job.precision) for job in jobs} == {
        (100_000, 100_000, 0.02, "double")
    }


def test_the_library_loads_no_dashboard():
    heavy = {"panel", "bokeh", "holoviews", "matplotlib", "pandas", "scipy.stats"}
    script = f"import sys, kscore; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"
