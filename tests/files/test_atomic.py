import os
import stat
import sys

import pytest

from kscore import InputError
from kscore.files.atomic import write_atomically

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX modes, links and pipes")


@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_permissions_and_its_link(tmp_path, mode):
    real, link = tmp_path / "real", tmp_path / "link"
    link.symlink_to("real")
    write_atomically(link, b"old")
    real.chmod(mode)
    write_atomically(link, b"new")
    assert (link.is_symlink(), real.read_bytes(), stat.S_IMODE(real.stat().st_mode)) == (True, b"new", mode)


def test_a_pipe_is_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    with pytest.raises(InputError, match="a pipe"):
        write_atomically(tmp_path / "pipe", b"")


def test_a_save_removes_the_draft_of_a_killed_one_but_not_of_a_running_one(tmp_path):
    import fcntl

    for name in ".run[1].0123abcd.part", ".run[1].4567cdef.part", ".other.0123abcd.part":
        (tmp_path / name).write_bytes(b"half")
    with (tmp_path / ".run[1].4567cdef.part").open("r+b") as running:
        fcntl.flock(running, fcntl.LOCK_EX)
        write_atomically(tmp_path / "run[1]", b"new")
    assert {path.name for path in tmp_path.iterdir()} == {"run[1]", ".run[1].4567cdef.part", ".other.0123abcd.part"}
