"""The ways of Windows."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

from kscore.cli import app
from tests.server import ROOT
from tests.studies.tables import STORED, sweep, table


def python(*arguments, cwd=ROOT, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    return subprocess.check_output([sys.executable, *arguments], cwd=cwd, env=inherited | environment)


@pytest.mark.parametrize(("arguments", "words"), [(["theory"], "Omega = -2.43"), (["measure", "--help"], "sigma")])
def test_output_in_a_legacy_code_page(arguments, words):
    assert words in python("-m", "kscore", *arguments, PYTHONIOENCODING="cp1252").decode("cp1252")


def test_on_windows_the_server_is_a_child_process(monkeypatch):
    commands = []
    windows = SimpleNamespace(platform="win32", executable="C:/a b/py", exit=sys.exit, path=sys.path, stdout=sys.stdout)
    monkeypatch.setattr("kscore.cli.serve.sys", windows)
    monkeypatch.setattr(subprocess, "call", lambda command, env: commands.append(command) or 3)
    monkeypatch.setattr(os, "execve", lambda *arguments: None)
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
