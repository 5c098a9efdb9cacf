"""Means over the draws of a sweep."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from kscore.dynamics import axis_names
from kscore.errors import InputError
from kscore.files.sweep_table import Row

if TYPE_CHECKING:
    import pandas as pd

MEASURED = ("mean_r", "V", "binder", "Omega", "rogues", "firing_rate")
PREDICTED = ("mean_r_predicted", "V_predicted", "V_bare", "r_infinity")


def over_draws(rows: Sequence[Row]) -> list[Row]:
    """A row for each point. Rows without draws stay as they are."""
    if "draw" not in rows[0]:
        return list(rows)
    settings = [name for name in (*axis_names(), "start", "sampling") if name in rows[0]]
    points: dict[tuple[Any, ...], list[Row]] = {}
    for row in rows:
        points.setdefault(tuple(row[name] for name in settings), []).append(row)
    return [dict(zip(settings, point, strict=True)) | _means(draws) for point, draws in points.items()]


def _means(draws: list[Row]) -> Row:
    """A quantity that some draws lack has no mean, since the others would be a biased sample."""
    means: Row = {"draws": len(draws)}
    for name in (name for name in (*MEASURED, *PREDICTED) if name in draws[0]):
        values = np.array([row[name] for row in draws], float)
        means[name] = float(values.mean())
        if name in MEASURED:
            spread = float(values.std(ddof=1)) if len(draws) > 1 else math.nan
            means |= {f"{name}_error": spread / math.sqrt(len(draws)), f"{name}_spread": spread}
    agreed = (name for name in ("settled", "applies") if name in draws[0])
    return means | {name: "yes" if all(row[name] == "yes" for row in draws) else "no" for name in agreed}


def average(table: "pd.DataFrame") -> "pd.DataFrame":
    """Average a sweep over its draws.

    Parameters
    ----------
    table
        A DataFrame from ``sweep(..., draws=...)``.

    Returns
    -------
    pandas.DataFrame
        One row for each point, with its settings and its number of ``draws``. For ``mean_r``, ``V``, ``binder``,
        ``Omega`` and ``rogues``, it has the mean over the draws, its standard error as in ``V_error``, and the standard
        deviation between draws as in ``V_spread``. Predictions are averaged too. A mean is NaN if any draw lacks it.

    Raises
    ------
    InputError
        If the table has no rows or no column ``draw``.

    Examples
    --------
    >>> table = ks.sweep(ks.Model(K=3), K=[2, 3], N=40, sampling="random", draws=3, transient=50, duration=50)
    >>> len(table), list(ks.average(table).draws)
    (6, [3, 3])
    """
    import pandas as pd  # slow to load

    if "draw" not in getattr(table, "columns", ()) or not len(table):
        raise InputError(
            'average takes the table of a sweep with draws, as in sweep(..., sampling="random", draws=20).'
        )
    return pd.DataFrame(over_draws(table.to_dict("records")))
