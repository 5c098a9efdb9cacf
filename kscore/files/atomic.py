"""Writing a file so that a crash leaves the old one or the new one, never a part."""

import glob
import os
import stat
import sys
import time
import uuid
from contextlib import suppress
from os import PathLike
from pathlib import Path
from typing import BinaryIO

from kscore.errors import InputError


class FileLocked(InputError):
    """Writing is not permitted, as on Windows while another program has the file open."""


def write_atomically(path: str | PathLike[str], content: bytes) -> None:
    """An existing file keeps its permissions, and a symbolic link keeps pointing to it."""
    target = file_behind(Path(path))
    draft = target.parent / f".{target.name}.{uuid.uuid4().hex[:8]}.part"
    _remove_abandoned_drafts(target)
    try:
        try:
            with draft.open("xb") as file:
                _claim(file)
                _copy_permissions(target, draft)
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
                if sys.platform == "win32":
                    file.close()  # an open file cannot be renamed there
                draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _refusal(Path(path), error) from error


def file_behind(path: Path) -> Path:
    """The file that writing to `path` makes or replaces, past any symbolic links."""
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        mode = stat.S_IFREG
    except OSError as error:
        raise _refusal(path, error) from error
    if not stat.S_ISREG(mode):
        kind = "a folder" if stat.S_ISDIR(mode) else "a device or a pipe"
        raise InputError(f"Cannot write '{path}': it is {kind}. Give the name of a file.")
    target = path.resolve()
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {target.parent} does not exist.")
    return target


def append_durably(path: Path, content: bytes) -> None:
    """One write, which the end of the process cannot cut short."""
    try:
        with path.open("ab", buffering=0) as file:
            size = file.tell()
            if file.write(content) < len(content):
                file.truncate(size)
                raise InputError(f"Cannot write {path}: the disk is full.")
            os.fsync(file.fileno())
    except OSError as error:
        raise _refusal(path, error) from error


def _claim(draft: BinaryIO) -> bool:
    """False if another save holds it. The claim ends with its process. Windows never deletes an open file anyway."""
    if sys.platform == "win32":
        return True
    import fcntl

    try:
        fcntl.flock(draft, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError:
        return False
    return True


def _remove_abandoned_drafts(target: Path) -> None:
    """Those of a save that was killed. An empty new one may belong to a save that has yet to claim it."""
    for draft in target.parent.glob(f".{glob.escape(target.name)}.{'[0-9a-f]' * 8}.part"):
        with suppress(OSError):
            found = draft.lstat()
            if not stat.S_ISREG(found.st_mode) or (not found.st_size and time.time() - found.st_mtime < 60):
                continue
            with draft.open("r+b") as file:
                is_abandoned = _claim(file)
            if is_abandoned:
                draft.unlink()


def _copy_permissions(target: Path, draft: Path) -> None:
    """As far as the file system and the user's rights allow. On Windows a file has its folder's."""
    if sys.platform == "win32" or not target.exists():
        return
    old = target.stat()
    for owner, group in (-1, old.st_gid), (old.st_uid, -1):
        with suppress(OSError):
            os.chown(draft, owner, group)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))


def _refusal(path: Path, error: OSError) -> InputError:
    return (FileLocked if isinstance(error, PermissionError) else InputError)(f"Cannot write {path}: {error.strerror}.")
