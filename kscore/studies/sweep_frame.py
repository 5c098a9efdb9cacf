"""The command's sweep, as a function that returns a DataFrame."""

import tempfile
import warnings
from collections.abc import Sequence
from contextlib import closing
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from kscore.distributions import Measured
from kscore.errors import InputError, finite_array, naming_unknown_options, non_negative, unmasked, whole
from kscore.files.sweep_table import COLUMNS, TEXT_COLUMNS
from kscore.measurement.job import Job
from kscore.model import Model
from kscore.simulation.options import Options
from kscore.simulation.oscillators import DEFAULT_N, LARGEST_N
from kscore.studies.sweep import Sweep
from kscore.support import work_through

if TYPE_CHECKING:
    import pandas as pd

WHOLE_COLUMNS = ("N", "rogues", "seed", "point", "format")


@naming_unknown_options
def sweep(
    model: Model,
    K: ArrayLike | None = None,
    lam: ArrayLike | None = None,
    N: ArrayLike | None = None,
    *,
    noise: ArrayLike | None = None,
    start: str | Sequence[str] = "random",
    out: str | PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
    transient: float | None = None,
    duration: float | None = None,
    seed: int = 0,
    dt: float | str | None = None,
    sampling: str = "equiprobable",
    precision: str = "double",
    method: str = "rk4",
) -> "pd.DataFrame":
    """Measure every combination of the values given, and return a DataFrame with the sweep table's columns.

    K, lam, N, noise, start   one value or several. By default the model's own, and N = 1000.
    out        a CSV table, saved point by point. One that this sweep has begun, here or as a command, is resumed.
    workers    how many points to measure at once: by default one for each core.
    scheduler  the address of a Dask scheduler, to measure on its cluster.
    progress   shows a bar.

    `transient`, `duration`, `seed`, `dt`, `sampling`, `precision` and `method` are as in `measure`.
    """
    import pandas as pd  # slow to load

    base = Job(model, None, Options(seed, dt, sampling, precision=precision, method=method), transient, duration)
    g = model.distribution
    sizes = _values("N", N, g.frequencies.size if isinstance(g, Measured) else DEFAULT_N)
    plan = Sweep(
        base,
        _values("K", K, model.K),
        _values("lam", lam, model.lam),
        [whole("N", size, 2, LARGEST_N) for size in sizes],
        [start] if isinstance(start, str) else list(start),
        [non_negative("noise", D) + 0.0 for D in _values("noise", noise, model.noise)],
    )
    workers = None if workers is None else whole("workers", workers, 1, 1024)
    with (
        tempfile.TemporaryDirectory() as folder,
        plan.locked_table(Path(folder, "sweep.csv") if out is None else Path(out)) as table,
        closing(plan.run(table, workers, scheduler)) as finished,
    ):
        work = [job.work() for job in plan.jobs]
        done = sum(work[index] for index in table.rows)
        finishing = (work[index] for index in finished)
        work_through(finishing, sum(work), f"{len(work)} points", progress, done)
    if table.uses_spare:
        warnings.warn(f"{out} is locked, so the points are in {table.spare}. Close it, and sweep again.", stacklevel=3)
    types = {name: int if name in WHOLE_COLUMNS else float for name in COLUMNS if name not in TEXT_COLUMNS}
    return pd.DataFrame(table.values(), columns=COLUMNS).astype(types)


def _values(name: str, given: ArrayLike | None, default: float) -> list[float]:
    values = finite_array(name, default if given is None else unmasked(given))
    if values.ndim > 1 or not values.size:
        raise InputError(f"{name} has shape {values.shape}: give one number, or a flat list of them.")
    return list(dict.fromkeys(values.ravel().tolist()))
