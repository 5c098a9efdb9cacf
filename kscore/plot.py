"""Plots as HoloViews overlays, which compose with `*` and `+`, show in a notebook, and go to `hv.save`.

Bands and bars are 95% intervals. `.opts(logy=True)` and the like work as on any other.
"""

from typing import Any

from numpy.typing import ArrayLike

from kscore.charts import results as _charts
from kscore.charts.interactive import Look, Overlay, as_overlay
from kscore.charts.results import Result
from kscore.errors import InputError, one_of
from kscore.model import Model, check_model
from kscore.trace import Trace

__all__ = ["branches", "covariance", "histograms", "spectrum", "sweep", "trace"]


def covariance(*results: Result, tau: ArrayLike | None = None, pseudo: bool = False, part: str = "both") -> Overlay:
    """R(τ), or with `pseudo` the pseudo-covariance, of any estimates and predictions at the lags `tau`.

    `part` is "real", "imag" or "both", in which the imaginary part is the fainter.
    """
    part = one_of("part", part, ("both", "real", "imag"))
    return as_overlay(_charts.covariance_chart(results, tau, pseudo, part), Look())


def spectrum(*results: Result, nu: ArrayLike | None = None) -> Overlay:
    """S(ν) of any estimates and predictions, at the angular frequencies `nu`."""
    return as_overlay(_charts.spectra_chart(results, nu), Look())


def histograms(*results: Result) -> Overlay:
    """The densities of Re ζ and Im ζ: measured for estimates, and Gaussian for predictions."""
    return as_overlay(_charts.histograms_chart(results), Look())


def trace(*results: Trace | Result, quantity: str = "r") -> Overlay:
    """Traces of "r" or "zeta" against time. An estimate or a prediction adds its mean ± 2σ."""
    return as_overlay(_charts.trace_chart(results, one_of("quantity", quantity, ("r", "zeta"))), Look())


def sweep(table: Any, quantity: str = "V", along: str | None = None) -> Overlay:
    """The column "V" or "mean_r" of a DataFrame from `ks.sweep`, with its predictions.

    `along` is the horizontal axis: by default the first of "K", "lam", "N" and "noise" that varies.
    """
    quantity = one_of("quantity", quantity, ("V", "mean_r"))
    needed = {"K", "lam", "N", "settled", quantity, f"{quantity}_error"}
    if not needed <= set(getattr(table, "columns", ())) or not len(table):
        raise InputError(
            f"This plot takes a DataFrame from ks.sweep, with rows and the columns {', '.join(sorted(needed))}."
        )
    return as_overlay(_charts.table_chart(table.to_dict("records"), along, quantity), Look())


def branches(model: Model, *results: Result, K: tuple[float, float] | None = None) -> Overlay:
    """r∞ of every stationary state over the range `K`, dashed where unstable. Estimates and predictions add points."""
    check_model(model)
    return as_overlay(_charts.branches_chart(model, results, K), Look())
