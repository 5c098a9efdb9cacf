import errno
import subprocess
import sys

import pytest

import kscore as ks
from kscore.files.lock import sole_writer
from tests.server import ROOT
from tests.studies.tables import STORED, sweep

HOLD = """
import pathlib, sys
from kscore.files.lock import sole_writer
with sole_writer(pathlib.Path(sys.argv[1])):
    print(flush=True)
    input()
"""


def test_a_second_sweep_is_refused_until_the_first_has_died(tmp_path):
    path = tmp_path / "one.csv"
    with subprocess.Popen(
        [sys.executable, "-c", HOLD, path], cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as first:
        first.stdout.readline()
        with pytest.raises(ks.InputError, match="Another sweep"):
            sweep(path, *STORED)
        with pytest.raises(ks.InputError, match="Another sweep"):
            ks.sweep(ks.Model(1), N=10, duration=20, out=path)
        assert not path.exists()
        first.kill()
    assert len(sweep(path, *STORED)) == 2
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.skipif(sys.platform == "win32", reason="links need special rights")
def test_a_link_shares_the_lock_of_its_file(tmp_path):
    (tmp_path / "link").symlink_to("real")
    with sole_writer(tmp_path / "real"), pytest.raises(ks.InputError, match="Another sweep"):
        sweep(tmp_path / "link", *STORED)


def test_a_file_system_without_locks_only_warns(tmp_path, monkeypatch):
    def unsupported(*_):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", unsupported)
    with pytest.warns(UserWarning, match="Cannot lock"):
        assert len(sweep(tmp_path / "one.csv", *STORED)) == 2


@pytest.mark.parametrize(
    ("out", "cause"), [(".", "is a folder"), ("..", "is a folder"), ("no/a.csv", "does not exist")]
)
def test_a_place_that_cannot_hold_a_table_is_named(tmp_path, monkeypatch, out, cause):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ks.InputError, match=cause):
        sweep(out, *STORED)
    assert not list(tmp_path.iterdir())
