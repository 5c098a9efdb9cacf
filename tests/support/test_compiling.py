"""Read-only containers and stale caches."""

import os
import shutil
import subprocess
import sys

import pytest

from kscore.support import compiled
from tests.server import ROOT

STEP = "import kscore as ks; s = ks.Simulation(ks.Model(4), 5); s.advance(1); print(s.phases[0])"


@pytest.fixture
def package(tmp_path):
    return shutil.copytree(ROOT / "kscore", tmp_path / "kscore", ignore=shutil.ignore_patterns("__pycache__"))


def python(*arguments, cwd=ROOT, **environment):
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    return subprocess.check_output([sys.executable, *arguments], cwd=cwd, env=inherited | environment)


@pytest.mark.slow
def test_it_runs_where_no_cache_can_be_written(package):
    for folder in [package, *package.rglob("*/")]:
        (folder / "__pycache__").touch()  # a file in the way stops even root
    nowhere = str(package / "__pycache__/home")
    assert float(python("-c", STEP, cwd=package.parent, HOME=nowhere, XDG_CACHE_HOME=nowhere)) > 0


@pytest.mark.slow
def test_an_edit_to_the_sine_reaches_the_cached_kernel(package):
    before, sine = python("-c", STEP, cwd=package.parent), package / "simulation/steppers/sincos.py"
    sine.write_text(sine.read_text().replace("half_sin *= x", "half_sin *= x + x"))
    assert python("-c", STEP, cwd=package.parent) != before


def test_a_function_compiles_where_no_folder_is_writable(monkeypatch):
    monkeypatch.setattr("numba.core.caching.CacheImpl._locator_classes", [])
    assert compiled()(lambda x: x + 1)(1) == 2
