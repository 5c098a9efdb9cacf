"""A Run as an npz file without pickles. docs/formats.md describes it."""

import io
import json
import zipfile
import zlib
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from kscore.distributions import from_record
from kscore.errors import InputError
from kscore.files.archives import check_unpacked_size
from kscore.files.atomic import write_atomically
from kscore.files.limits import MEGABYTE
from kscore.measurement.measurement import Measurement

FORMAT = 4
WITHOUT_NEW_PARTS = 3  # such a file is written in the format that release 0.3 opens too
LARGEST_UNPACKED = 320 * MEGABYTE  # room for the largest network
DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, KeyError, TypeError, ValueError, MemoryError, RuntimeError)


def write_run_file(
    measurement: Measurement, path: str | PathLike[str] | BinaryIO, page: dict[str, Any] | None = None
) -> None:
    """`page` holds the dashboard's controls, so that it can put them back."""
    settings, state = measurement.saved_state()
    from_record(settings["distribution"])  # refuses one that could not be opened again
    text = json.dumps(settings | {"page": page}).encode()
    version = FORMAT if "parts" in settings else max(WITHOUT_NEW_PARTS, measurement.integrator.stepper.first_format)
    arrays: dict[str, Any] = {"format": np.array(version), "settings": np.array(text), **state}
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    if isinstance(path, str | PathLike):
        write_atomically(path, buffer.getvalue())
    else:
        path.write(buffer.getvalue())


def read_run_file(
    path: str | PathLike[str] | BinaryIO, name: str = "The file", largest: int = LARGEST_UNPACKED
) -> tuple[Measurement, Any]:
    """The measurement, and whatever was stored as `page`."""
    if isinstance(path, str | PathLike):
        name = Path(path).name
    try:
        with zipfile.ZipFile(path) as archive:
            check_unpacked_size(archive, largest, name)
            stored = {
                member.removesuffix(".npy"): np.load(io.BytesIO(archive.read(member)), allow_pickle=False)
                for member in archive.namelist()
            }
        if (version := int(stored["format"])) > FORMAT:
            raise InputError(
                f"{name} has run-file format {version}, and this kscore reads up to {FORMAT}: upgrade kscore."
            )
        settings = json.loads(stored["settings"].item())
        return Measurement.from_saved_state(settings, stored), settings["page"]
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror or error}.") from error
    except DAMAGE as error:
        raise InputError(f"{name} is truncated, damaged or not a kscore run file ({error}).") from error
