import csv
import json
import subprocess
import sys

import pytest
from typer.testing import CliRunner

from kscore.cli import app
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
    answer = json.loads(
        kscore(
            "measure",
            "--K",
            0.04,
            "--frequencies",
            sample,
            "--unit",
            "period",
            "--dt",
            "fast",
            "--precision",
            "single",
            "--json",
        )
    )
    assert (answer["N"], answer["theory"]) == (400, "draw")
    assert answer["V"] == pytest.approx(answer["V_response"], rel=0.15)  # one draw of 400


def test_a_short_measurement_gives_valid_json_and_says_that_it_has_not_settled():
    answer = json.loads(kscore("measure", "--transient", 60, "--duration", 5, "--json"))
    assert (answer["V_error"], answer["settled"], answer["limits"]) == (None, False, ["still settling"])


@pytest.mark.slow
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


def test_a_sweep_is_plotted(tmp_path):
    kscore("sweep", "--N", "20,40", "--duration", 50, "--out", tmp_path / "n.csv", "--plot", tmp_path / "n.svg")
    assert "oscillators N" in (tmp_path / "n.svg").read_text()


@pytest.mark.parametrize("command", [["theory"], ["measure", "--N", 300, "--duration", 100]])
def test_a_cluster_with_nobody_locked_can_be_plotted(tmp_path, command):
    loose = ["--distribution", "triangular", "--K", 2.666, "--lam", 1.3, "--noise", 0.3]
    result = CliRunner().invoke(app, list(map(str, [*command, *loose, "--plot", tmp_path / "p.svg"])))
    assert (result.exit_code, (tmp_path / "p.svg").exists()) == (0, True)
    assert "No oscillator is locked" in result.stderr


def test_identical_oscillators():
    answer = json.loads(kscore("theory", "--distribution=identical", "--K=2", "--lam=0", "--noise=0.5", "--json"))
    assert (answer["r"], 1000 * answer["phase_diffusion_predicted"]) == pytest.approx((0.831462, 0.512601), abs=1e-6)
