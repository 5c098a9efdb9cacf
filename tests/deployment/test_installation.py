"""The Makefile's environment, and the versions that are allowed and pinned."""

import os
import subprocess
import sys
from collections import Counter

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from tests.deployment.floors import lowest_pins, name_of, pins, requirements
from tests.server import ROOT

PLATFORMS = [("linux", "x86_64"), ("linux", "aarch64"), ("darwin", "arm64"), ("darwin", "x86_64"), ("win32", "AMD64")]


@pytest.fixture
def old_python(tmp_path):
    """Gives its version, and fails at everything else."""
    path = tmp_path / "python3.9"
    path.write_text('#!/bin/sh\n[ "$1" = --version ] && echo Python 3.9.18\n')
    path.chmod(0o755)
    return path


def make_environment(folder, python):
    command = ["make", f"{folder}/.runs", f"VENV={folder}", f"PYTHON={python}", "INSTALL=true"]
    return subprocess.run(command, cwd=ROOT, env=os.environ | {"MAKEFLAGS": ""}, capture_output=True, text=True)


def test_make_names_a_python_that_is_too_old_or_missing(tmp_path, old_python):
    for python, found in (old_python, "Python 3.9.18"), (tmp_path / "none", "missing"):
        made = make_environment(tmp_path / "venv", python)
        assert made.returncode != 0
        assert f"needs Python 3.11 or later, and {python} is {found}." in made.stderr
        assert not (tmp_path / "venv").exists()


@pytest.mark.slow
def test_make_replaces_an_environment_of_an_old_python_and_keeps_a_good_one(tmp_path, old_python):
    folder = tmp_path / "venv"
    (folder / "bin").mkdir(parents=True)
    (folder / "pyvenv.cfg").touch()
    (folder / "bin/python").symlink_to(old_python)
    assert make_environment(folder, sys.executable).returncode == 0
    assert (folder / "bin/python").resolve() != old_python
    (folder / ".runs").rename(folder / "kept")
    assert make_environment(folder, old_python).returncode == 0
    assert (folder / "kept").exists()


def applying(lines, platform, machine, python):
    place = {"sys_platform": platform, "platform_machine": machine, "python_version": python}
    return [each for each in map(Requirement, lines) if not each.marker or each.marker.evaluate(place)]


def version_of(pin):
    return str(pin.specifier).removeprefix("==")


@pytest.mark.parametrize("python", ["3.11", "3.13"])
@pytest.mark.parametrize(("platform", "machine"), PLATFORMS)
def test_each_platform_has_one_allowed_pin_for_each_package(platform, machine, python):
    chosen = applying(pins(), platform, machine, python)
    assert Counter(name_of(pin.name) for pin in chosen) == dict.fromkeys(map(name_of, pins()), 1)
    versions = {name_of(pin.name): version_of(pin) for pin in chosen}
    needs = applying(requirements(), platform, machine, python)
    assert [need for need in needs if versions[name_of(need.name)] not in need.specifier] == []
    # The last Numba with a wheel for Intel Macs.
    assert (versions["numba"] == "0.62.1") == ((platform, machine) == ("darwin", "x86_64"))


def test_the_lowest_versions_are_the_floors_of_every_dependency():
    lowest = {name_of(pin.name): version_of(pin) for pin in applying(lowest_pins(), "linux", "x86_64", "3.11")}
    for need in applying(requirements(), "linux", "x86_64", "3.11"):
        assert [limit.version for limit in need.specifier if limit.operator == ">="] == [lowest[name_of(need.name)]]


@pytest.mark.parametrize("name", ["bokeh", "numba", "panel"])
def test_a_package_with_hooks_is_allowed_only_in_the_minor_versions_that_ci_runs(name):
    runs = [(lowest_pins(), "3.11"), (pins(), "3.11"), (pins(), "3.13")]
    chosen = [pin for lines, python in runs for pin in applying(lines, "linux", "x86_64", python) if pin.name == name]
    tested = {Version(version_of(pin)).release[:2] for pin in chosen}
    (need,) = [each for each in applying(requirements(), "linux", "x86_64", "3.13") if each.name == name]
    allowed = {(major, minor) for major in range(10) for minor in range(100) if f"{major}.{minor}.99" in need.specifier}
    assert allowed == tested
