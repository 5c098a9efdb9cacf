"""`kscore fit`, against the library."""

import csv
import json
import os
import re
import shlex
import subprocess
import sys
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import kscore as ks
from kscore.charts.recording_export import fitted_frequency_file
from kscore.cli import app
from tests.cli.test_networks import kscore
from tests.inference.recordings import case

NAMES = ["=1+1", "# 2", "Mean", 'a,"b"', "007", "x; y # z", "ω", "% 3", "NA", "-5"]
PHASES = "fit", "phases.csv", "--kind", "phases"


@pytest.fixture(scope="module")
def recording():
    trace = ks.Simulation(ks.Model(K=1.5, lam=0.4, noise=0.1), N=10, seed=0).record(60, every=0.2, phases=True)
    return pd.DataFrame(trace.phases, pd.Index(trace.t.round(1), name="time (s)"), [f"m{i}" for i in range(10)])


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, recording):
    monkeypatch.chdir(tmp_path)
    recording.to_csv("phases.csv")


def test_json_gives_the_librarys_fit(recording):
    answer = json.loads(kscore(*PHASES, "--window", "5:", "--seed", 3, "--columns", "m*", "--json").stdout)
    fit = ks.fit(recording, kind="phases", window=(5, None), seed=3)
    assert (answer["K"], answer["lam_error"], answer["time_unit"]) == (fit.K, fit.lam_error, "s")


def test_the_report_is_spelt_out_for_a_terminal_that_has_only_ascii():
    command = sys.executable, "-m", "kscore", *PHASES
    report = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "ascii"}, text=True)
    assert ("<r>" in report, "?" in report) == (True, False)


def test_the_printed_command_runs_the_fitted_model(recording):
    result = kscore(*PHASES, "--out", "my frequencies.csv")
    fit = ks.fit(recording, kind="phases")
    assert result.stdout.startswith(str(fit))
    assert result.stderr.startswith("Read 10 channels from phases.csv")
    run = kscore(*shlex.split(result.stdout.splitlines()[-1])[1:], "--transient", 1, "--duration", 5, "--json")
    answer = json.loads(run.stdout)
    assert [answer[key] for key in ("K", "lam", "noise", "N")] == pytest.approx([fit.K, fit.lam, fit.noise, 10], 1e-5)
    assert len(run.stderr.splitlines()) == 1, "only what was read"
    kscore(*PHASES, "--out", "my frequencies.csv")  # its own file may be replaced


@pytest.mark.parametrize("unit", ["", "h", "ms", "min"])
@pytest.mark.parametrize("count", [2, 10, 60])
def test_the_frequencies_come_back_exactly_and_without_a_warning(recording, unit, count):
    omega = np.sin(np.arange(count) / 4) / 3  # as smooth as a time series, and with an outlier
    omega[-1] = 99
    names = tuple(NAMES * 6)[:count]
    model = ks.Model(1, distribution=ks.Measured(omega))
    fit = replace(ks.fit(recording.iloc[:100], kind="phases"), model=model, names=names, time_unit=unit)
    Path("f.csv").write_bytes(fitted_frequency_file(fit))
    with warnings.catch_warnings(action="error"):
        np.testing.assert_array_equal(ks.read_frequencies("f.csv"), omega)
    written = [name for _, name in csv.reader(Path("f.csv").read_text("utf-8-sig").splitlines()[1:])]
    assert (written[0], tuple(name.lstrip("'") for name in written)) == ("'=1+1", names)


@pytest.mark.slow
def test_a_misfit_stands_before_the_numbers():
    t, phases, _, _ = case("driven", 0)
    np.savez("driven.npz", t=t, phases=phases)
    printed = kscore("fit", "driven.npz", "--kind", "phases", "--out", "f.csv").stdout
    assert printed.index("does not describe") < printed.index("±") < printed.index("in spite of the verdict")


@pytest.mark.slow
@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.pdf", b"%PDF"), ("a.html", b"<!DOCTYPE html>")])
def test_plots(name, start):
    kscore(*PHASES, "--plot", name)
    content = Path(name).read_bytes()
    assert content.startswith(start)
    assert not re.search(rb'<script[^>]* src="http', content[:5000])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["--out", "phases.csv"], "would replace"),
        (["--out", "a.png", "--plot", "a.png"], "would replace"),
        (["--out", "notes.csv"], "was not written by this option"),
        (["--out", "nowhere/f.csv"], "does not exist"),
        (["--plot", "a.gif"], "endings"),
        (["--window", "5"], "start:end"),
        (["--window", "500:600"], "runs from 0.2 s to 60 s"),
        (["--kind", "angles"], "kind"),
        (["--kind", "events"], "out of order|cannot be fitted"),
        (["--columns", "m1"], "only one column"),
    ],
)
def test_a_slip_is_refused_and_no_file_changes(options, cause):
    Path("notes.csv").write_text("mine")
    before = {path: path.read_bytes() for path in Path().iterdir()}
    with pytest.raises(ks.InputError, match=cause):
        kscore(*PHASES, *options)
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


def test_ctrl_c_ends_it_cleanly(monkeypatch):
    def interrupted(*arguments):
        yield 0.1
        raise KeyboardInterrupt

    monkeypatch.setattr("kscore.inference.Fitting.steps", interrupted)
    result = CliRunner().invoke(app, [*PHASES, "--out", "f.csv"])
    assert (result.exit_code, result.stdout, Path("f.csv").exists()) == (130, "", False)
    assert result.stderr.endswith("Stopped. No file was written.\n")
