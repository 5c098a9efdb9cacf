"""A Run as an npz file without pickles. docs/formats.md describes it."""

import io
import json
import zipfile
import zlib
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from kscore.distributions.base import from_record, to_record
from kscore.errors import InputError, finite, one_of, whole
from kscore.experiments.run import Run
from kscore.files.archives import MEGABYTE, check_unpacked_size
from kscore.files.atomic import write_atomically
from kscore.model import Model
from kscore.simulation.sampling import SAMPLINGS
from kscore.simulation.simulation import Simulation

FORMAT = 1
LARGEST_UNPACKED = 64 * MEGABYTE
MOST_STEPS = 2**62
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    KeyError,
    TypeError,
    ValueError,
    MemoryError,
    RuntimeError,
)


def save_run(run: Run, path: str | PathLike[str] | BinaryIO, page: dict[str, Any] | None = None) -> None:
    """`page` holds the dashboard's controls, so that it can put them back."""
    simulation, model = run.simulation, run.simulation.model
    settings = {
        "K": model.K,
        "lam": model.lam,
        "distribution": to_record(model.distribution),
        "dt": simulation.dt,
        "sampling": simulation._sampling,
        "precision": simulation._precision,
        "frame": simulation._frame,
        "stride": simulation._stride,
        "steps": simulation._steps,
        "owed": simulation._owed,
        "survey_from": run._survey_from,
        "measure_from": run._measure_from,
        "locked": run._locked,
        "page": page,
    }
    arrays: dict[str, Any] = {
        "format": np.array(FORMAT),
        "settings": np.array(json.dumps(settings).encode()),
        "frequencies": simulation.frequencies,
        "turns": simulation._turns,
        **_estimator_arrays(run),
    }
    buffer = io.BytesIO()
    np.savez_compressed(buffer, **arrays)
    if isinstance(path, str | PathLike):
        write_atomically(path, buffer.getvalue())
    else:
        path.write(buffer.getvalue())


def load_run(path: str | PathLike[str] | BinaryIO) -> Run:
    return load_run_and_page(path)[0]


def load_run_and_page(path: str | PathLike[str] | BinaryIO, name: str = "The file") -> tuple[Run, Any]:
    if isinstance(path, str | PathLike):
        name = Path(path).name
    try:
        with zipfile.ZipFile(path) as archive:
            check_unpacked_size(archive, LARGEST_UNPACKED, name)
            stored = {
                member.removesuffix(".npy"): np.load(io.BytesIO(archive.read(member)), allow_pickle=False)
                for member in archive.namelist()
            }
        if (version := int(stored["format"])) > FORMAT:
            raise InputError(
                f"{name} has run-file format {version}, and this kscore reads up to {FORMAT}: upgrade kscore."
            )
        settings = json.loads(stored["settings"].item())
        return _rebuild(settings, stored), settings["page"]
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"Cannot read {name}: {error.strerror or error}.") from error
    except DAMAGE as error:
        raise InputError(f"{name} is truncated, damaged or not a kscore run file ({error}).") from error


def _estimator_arrays(run: Run) -> dict[str, np.ndarray]:
    parts: dict[str, Any] = {"observer": run._observer, "survey": run._survey, "statistics": run._statistics}
    return {f"{name}.{key}": array for name, part in parts.items() for key, array in part.arrays().items()}


def _rebuild(settings: dict[str, Any], stored: dict[str, np.ndarray]) -> Run:
    model = Model(settings["K"], settings["lam"], from_record(settings["distribution"]))
    simulation = Simulation(
        model, dt=settings["dt"], precision=settings["precision"], frequencies=stored["frequencies"]
    )
    simulation._sampling = one_of("sampling", settings["sampling"], (*SAMPLINGS, "measured"))
    simulation._frame = finite("frame", settings["frame"])
    simulation._stride = whole("stride", settings["stride"], 1, 10 * simulation._stride)
    simulation._steps = whole("steps", settings["steps"], 0, MOST_STEPS)
    simulation._owed = finite("owed", settings["owed"])
    simulation._load_turns(_checked(stored, "turns", (simulation.N,)))

    run = Run(simulation, 0)
    run._survey_from = whole("survey_from", settings["survey_from"], 0, MOST_STEPS)
    run._measure_from = whole("measure_from", settings["measure_from"], 0, MOST_STEPS)
    if settings["locked"] is not None:
        first, stop = (whole("locked", index, 0, simulation.N) for index in settings["locked"])
        run._locked = first, whole("locked", stop, first, simulation.N)
    for key, array in _estimator_arrays(run).items():
        array[...] = _checked(stored, key, array.shape)
        # The compiled loops index by these, and check nothing.
        if key.endswith((".count", ".widths")) and array.min() < (0 if key.endswith("count") else 1e-300):
            raise ValueError(f"{key} is out of range")
    if len({int(array[0]) for key, array in run._statistics.arrays().items() if key.endswith(".count")}) > 1:
        raise ValueError("its counts of samples differ")
    return run


def _checked(stored: dict[str, np.ndarray], key: str, shape: tuple[int, ...]) -> np.ndarray:
    if stored[key].shape != shape or not np.isfinite(stored[key]).all():
        raise ValueError(f"{key} has the wrong shape or is not finite")
    return stored[key]
