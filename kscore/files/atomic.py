"""Writing a file so that a crash leaves the old one or the new one, never a part."""

import os
import uuid
from os import PathLike
from pathlib import Path

from kscore.errors import InputError


class FileLocked(InputError):
    """Writing is not permitted, as on Windows while another program has the file open."""


def write_atomically(path: str | PathLike[str], content: bytes) -> None:
    target = Path(path)
    draft = target.parent / f".{target.name}.{uuid.uuid4().hex[:8]}.part"
    try:
        try:
            with draft.open("xb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise _refusal(target, error) from error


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


def _refusal(path: Path, error: OSError) -> InputError:
    return (FileLocked if isinstance(error, PermissionError) else InputError)(f"Cannot write {path}: {error.strerror}.")
