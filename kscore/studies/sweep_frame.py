"""The command's sweep, as a function that returns a DataFrame."""

import tempfile
import warnings
from collections.abc import Sequence
from contextlib import closing
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from numpy.typing import ArrayLike

from kscore.dynamics import parameters
from kscore.errors import InputError, finite_array, naming_unknown_options, unmasked, whole
from kscore.files.notation import without_repeats
from kscore.files.sweep_table import TEXT_COLUMNS
from kscore.measurement.job import Job
from kscore.model import LARGEST_N, Model
from kscore.simulation.options import Options
from kscore.simulation.oscillators import size_of
from kscore.studies.sweep import Sweep
from kscore.support import work_through

if TYPE_CHECKING:
    import pandas as pd

WHOLE_COLUMNS = ("N", "rogues", "seed", "point", "format", "first_format", "draw")


@naming_unknown_options(besides=parameters)
def sweep(
    model: Model,
    K: ArrayLike | None = None,
    lam: ArrayLike | None = None,
    N: ArrayLike | None = None,
    *,
    noise: ArrayLike | None = None,
    start: str | Sequence[str] = "random",
    draws: int | None = None,
    out: str | PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool | None = None,
    transient: float | None = None,
    duration: float | None = None,
    seed: int = 0,
    dt: float | str | None = None,
    sampling: str = "equiprobable",
    precision: str = "double",
    method: str = "rk4",
    **others: ArrayLike | None,
) -> "pd.DataFrame":
    """Measure every combination of the given parameters, and return a table of results and predictions.

    Parameters
    ----------
    model
        The distribution, and the value of each parameter that is not swept.
    K, lam, noise
        One value or a list of values for each, in the units of :class:`Model`. The defaults are the model's own.
    N
        One size or a list of sizes. The default is 1000, or the size of a :class:`Measured` distribution.
    start
        As for :class:`Simulation`, or a list. ``["random", "aligned"]`` finds the two sides of a hysteresis loop.
    draws
        With ``sampling="random"``, measure each point for so many draws of the frequencies, in a row each. A draw is
        the same at every point with its N. :func:`average` gives the means.
    out
        A CSV file in which each point is saved as it finishes. If the same sweep has begun that file, from Python
        or from the command line, it is resumed.
    workers
        The number of points to measure at once. The default is one for each core.
    scheduler
        The address of a Dask scheduler, to measure on its cluster.
    progress
        Whether to show a progress bar. By default it appears after two seconds, but only in a terminal or a notebook.
    transient, duration
        As for :func:`measure`.
    seed
        The base seed. Each point's own seed is derived from it and from the point's parameters.
    dt, sampling, precision, method
        As for :class:`Simulation`.
    **others
        One value or a list of values for any other number of the model, by its name: ``delay``, ``inertia``,
        ``forcing_strength``, ``forcing_frequency`` or ``forcing_phase``.

    Returns
    -------
    pandas.DataFrame
        One row for each point, with the columns of a sweep table, such as ``K``, ``V``, ``V_error``, ``V_predicted``
        and ``mean_r``.

    Raises
    ------
    InputError
        If an option is unknown or not valid, there are more than 10,000 points, ``out`` belongs to another sweep or
        cannot be written, or the scheduler does not answer.

    Examples
    --------
    >>> table = ks.sweep(ks.Model(K=4, lam=np.pi / 4), K=[3, 4], N=100, duration=200, seed=0)
    >>> table[["K", "mean_r"]].round(1)
         K  mean_r
    0  3.0     0.8
    1  4.0     0.9
    """
    import pandas as pd  # slow to load

    base = Job(model, None, Options(seed, dt, sampling, precision=precision, method=method), transient, duration)
    sizes = _values("N", size_of(model) if N is None else N)
    given = {"K": K, "lam": lam, "noise": noise, **others}
    declared = parameters()
    axes = {name: list(map(declared[name].checked, _values(name, x))) for name, x in given.items() if x is not None}
    starts = [start] if isinstance(start, str) else list(start)
    plan = Sweep(base, axes, [whole("N", size, 2, LARGEST_N) for size in sizes], starts, draws)
    workers = None if workers is None else whole("workers", workers, 1, 1024)
    with (
        tempfile.TemporaryDirectory() as folder,
        plan.locked_table(Path(folder, "sweep.csv") if out is None else Path(out)) as table,
        closing(plan.run(table, workers, scheduler)) as finished,
    ):
        work = [job.work() for job in plan.jobs]
        done = sum(work[index] for index in table.rows)
        finishing = (work[index] for index in finished)
        work_through(finishing, sum(work), f"{len(work)} points", progress, done, plan.advice)
    if table.uses_spare:
        warnings.warn(f"{out} is locked, so the points are in {table.spare}. Close it, and sweep again.", stacklevel=3)
    types = {name: int if name in WHOLE_COLUMNS else float for name in table.columns if name not in TEXT_COLUMNS}
    return pd.DataFrame(table.values(), columns=table.columns).astype(types)


def _values(name: str, given: ArrayLike) -> list[float]:
    values = finite_array(name, unmasked(given))
    if values.ndim > 1 or not values.size:
        raise InputError(f"{name} has shape {values.shape}: give one number, or a flat list of them.")
    return without_repeats(name, values.ravel().tolist())
