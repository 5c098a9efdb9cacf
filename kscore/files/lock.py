"""One sweep at a time for a table."""

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kscore.errors import InputError
from kscore.files.atomic import file_behind


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """The operating system holds the lock, so it ends with its process. It is on a file beside the table."""
    from filelock import FileLock, Timeout  # slow to load

    target = file_behind(path)
    marker = target.with_name(f".{target.name}.lock")
    lock = FileLock(marker, blocking=False, fallback_to_soft=False)
    try:
        lock.acquire()
    except Timeout as error:
        raise InputError(f"Another sweep is writing {path}. Wait for it to end, or choose another --out.") from error
    except PermissionError as error:
        if os.path.lexists(marker):
            raise InputError(f"Another user's sweep has locked {path}. If it has ended, delete {marker}.") from error
        # Nothing can be written in this folder, but a finished table can still be read.
    except OSError as error:
        if os.access(target.parent, os.W_OK):
            warnings.warn(f"Cannot lock {path} ({error.strerror}): run only one sweep on it at a time.", stacklevel=1)
    try:
        yield
    finally:
        if lock.is_locked:
            # Before the release, or it could be the next sweep's. Windows forbids this, and there the release does it.
            with suppress(OSError):
                marker.unlink()
            lock.release()
