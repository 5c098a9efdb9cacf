"""Read-only containers, full disks, and stale or damaged caches."""

import errno
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from numba import njit

from kscore.support import compiled
from kscore.support.numba_hooks.cache import ForgivingCache
from kscore.support.numba_hooks.counting import UNCOUNTED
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
    before, sine = python("-c", STEP, cwd=package.parent), package / "dynamics/sincos.py"
    sine.write_text(sine.read_text().replace("half_sin *= x", "half_sin *= x + x"))
    assert python("-c", STEP, cwd=package.parent) != before


def test_a_function_compiles_where_no_folder_is_writable(monkeypatch):
    monkeypatch.setattr("numba.core.caching.CacheImpl._locator_classes", [])
    assert compiled()(lambda x: x + 1)(1) == 2


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Gives a kernel that adds a number, as a new process would find it. Its cache is under `tmp_path`."""
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "cache"))
    source = tmp_path / "kernel.py"

    def load(number=1):
        text = f"def add(x):\n    return x + {number}\n"
        if not source.exists() or source.read_text() != text:
            source.write_text(text)
        names = {"__name__": __name__}
        exec(compile(text, source, "exec"), names)
        return compiled()(names["add"])

    return load


def fill_the_disk(monkeypatch, suffix):
    replace = os.replace

    def refusing(draft, target):
        if Path(target).suffix == suffix:
            raise OSError(errno.ENOSPC, "No space left on device")
        replace(draft, target)

    monkeypatch.setattr(os, "replace", refusing)


def test_numba_loads_and_saves_through_our_cache(load, monkeypatch):
    calls = []
    for name in "load_overload", "save_overload":
        monkeypatch.setattr(ForgivingCache, name, lambda *arguments, name=name: calls.append(name))
    load()(1)
    assert calls == ["load_overload", "save_overload"]


@pytest.mark.parametrize("suffix", [".nbi", ".nbc"])
@pytest.mark.parametrize("kept", [0, 0.5])
def test_a_damaged_cache_is_written_anew(load, tmp_path, suffix, kept):
    load()(1)
    (file,) = tmp_path.rglob(f"*{suffix}")
    os.truncate(file, int(kept * file.stat().st_size))
    assert load()(1) == 2
    again = load()
    assert (again(1), again.stats.cache_hits.total()) == (2, 1)


@pytest.mark.parametrize("suffix", [".nbi", ".nbc"])
def test_a_failed_write_neither_stops_the_call_nor_brings_back_old_code(load, monkeypatch, suffix):
    load(1)(1)
    with monkeypatch.context() as patch:
        fill_the_disk(patch, suffix)
        assert load(100)(1) == 101
    assert load(100)(1) == 101


def test_an_uncounted_kernel_has_no_runtime_to_make_arrays_with():
    assert njit(**UNCOUNTED)(lambda values: values[0])(np.ones(2)) == 1
    with pytest.raises(Exception, match="NRT required"):
        njit(**UNCOUNTED)(lambda: np.zeros(2)[0])()
