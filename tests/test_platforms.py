"""Read-only containers, stale caches, and the ways of Windows."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from kscore.cli import app
from tests.server import ROOT
from tests.test_sweeps import STORED, sweep, table

STEP = "import kscore as ks; s = ks.Simulation(ks.Model(4), 5); s.advance(1); print(s.phases[0])"


@pytest.fixture
def package(tmp_path):
    return shutil.copytree(ROOT / "kscore", tmp_path / "kscore", ignore=shutil.ignore_patterns("__pycache__"))


def python(*arguments, cwd=ROOT, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    return subprocess.check_output([sys.executable, *arguments], cwd=cwd, env=inherited | environment)


def test_it_runs_where_no_cache_can_be_written(package):
    for folder in [package, *package.glob("*/")]:
        (folder / "__pycache__").touch()  # a file in the way stops even root
    nowhere = str(package / "__pycache__/home")
    assert float(python("-c", STEP, cwd=package.parent, HOME=nowhere, XDG_CACHE_HOME=nowhere)) > 0


def test_an_edit_to_the_sine_reaches_the_cached_kernel(package):
    before, sine = python("-c", STEP, cwd=package.parent), package / "simulation/sincos.py"
    sine.write_text(sine.read_text().replace("half_sin *= x", "half_sin *= x + x"))
    assert python("-c", STEP, cwd=package.parent) != before


@pytest.mark.parametrize(("arguments", "words"), [(["theory"], "Omega = -2.43"), (["measure", "--help"], "sigma")])
def test_output_in_a_legacy_code_page(arguments, words):
    assert words in python("-m", "kscore", *arguments, PYTHONIOENCODING="cp1252").decode("cp1252")


def test_on_windows_the_server_is_a_child_process(monkeypatch):
    commands = []
    monkeypatch.setattr(
        "kscore.cli.serve.sys", type("Windows", (), {"platform": "win32", "executable": "C:/a b/py", "exit": sys.exit})
    )
    monkeypatch.setattr(subprocess, "call", lambda command: commands.append(command) or 3)
    monkeypatch.setattr(os, "execv", lambda *arguments: None)
    assert (CliRunner().invoke(app, ["serve"]).exit_code, commands[0][0]) == (3, "C:/a b/py")


def test_a_table_that_is_open_in_excel_loses_nothing(tmp_path, monkeypatch):
    path, spare = tmp_path / "open.csv", tmp_path / "open.pending.csv"
    whole, replace = sweep(path, *STORED), Path.replace
    path.write_text("".join(path.read_text().splitlines(keepends=True)[:2]))

    def locked(draft, target):
        if target == path:
            raise PermissionError(13, "Permission denied")
        return replace(draft, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", locked)
        assert (sweep(path, *STORED), table(spare)) == (whole[:1], whole)
    monkeypatch.setattr("kscore.studies.sweep.describe", None)  # nothing is measured again
    assert (sweep(path, *STORED), spare.exists()) == (whole, False)
