"""Plots as HoloViews overlays, which show in a notebook, combine with ``*`` and ``+``, and are saved by ``hv.save``.

Error bands and bars are 95% intervals. Options such as ``.opts(logy=True)`` work as on any other overlay.
"""

from typing import Any

from numpy.typing import ArrayLike

from kscore.charts import results as _charts
from kscore.charts.fit import fit_layout
from kscore.charts.graph import NodeResult, network_overlay
from kscore.charts.heat_map import heat_map
from kscore.charts.interactive import Look, Overlay, as_overlay
from kscore.charts.observation import observation_layout
from kscore.charts.recording import Layout
from kscore.charts.results import Result
from kscore.errors import InputError, one_of
from kscore.inference import Fit
from kscore.model import Model, check_model
from kscore.observation import Observation
from kscore.studies.draws import over_draws
from kscore.trace import Trace

__all__ = ["branches", "covariance", "fit", "histograms", "network", "observation", "spectrum", "sweep", "trace"]


def covariance(*results: Result, tau: ArrayLike | None = None, pseudo: bool = False, part: str = "both") -> Overlay:
    """Plot the covariance R(τ), or the pseudo-covariance, against the time lag.

    Parameters
    ----------
    *results
        Any mix of estimates and predictions. None is skipped.
    tau
        The time lags, in the inverse unit of the frequencies. By default they cover the decay of the first result.
        An estimate is drawn only up to its ``longest_lag``.
    pseudo
        Whether to plot the pseudo-covariance instead.
    part
        ``"real"``, ``"imag"`` or ``"both"``. With both, the imaginary part is drawn fainter.

    Returns
    -------
    holoviews.Overlay
        A curve for each result and part, with 95% bands around the measured ones.

    Raises
    ------
    InputError
        If there is no result, one is of another type, or an option is not valid.
    TheoryError
        If a prediction does not cover ζ.

    Examples
    --------
    >>> model = ks.Model(K=4, lam=np.pi / 4)
    >>> plot = ks.plot.covariance(ks.predict(model, "bare"), ks.predict(model, "settled"), part="real")
    >>> len(plot)
    2
    """
    part = one_of("part", part, ("both", "real", "imag"))
    return as_overlay(_charts.covariance_chart(results, tau, pseudo, part), Look())


def spectrum(*results: Result, nu: ArrayLike | None = None) -> Overlay:
    """Plot the power spectrum S(ν) of ζ.

    Parameters
    ----------
    *results
        Any mix of estimates and predictions. None is skipped.
    nu
        Angular frequencies, counted from the cluster's frequency, or from the centre of the distribution if there is
        no cluster. By default a range is chosen to suit the results.

    Returns
    -------
    holoviews.Overlay
        A curve for each result, with 95% bands around the measured ones.

    Raises
    ------
    InputError
        If there is no result, one is of another type, or a frequency is not finite.
    TheoryError
        If a prediction does not cover ζ.

    Examples
    --------
    >>> plot = ks.plot.spectrum(ks.predict(ks.Model(K=4, lam=np.pi / 4)), nu=np.linspace(-2, 8, 101))
    """
    return as_overlay(_charts.spectra_chart(results, nu), Look())


def histograms(*results: Result) -> Overlay:
    """Plot the probability densities of Re ζ and Im ζ.

    Parameters
    ----------
    *results
        Any mix of estimates and predictions. None is skipped.

    Returns
    -------
    holoviews.Overlay
        Histograms for the estimates, and Gaussian curves for the predictions. The imaginary part is drawn fainter.

    Raises
    ------
    InputError
        If there is no result, or one is of another type.
    TheoryError
        If a prediction does not cover ζ.

    Examples
    --------
    >>> model = ks.Model(K=4, lam=np.pi / 4)
    >>> plot = ks.plot.histograms(ks.measure(model, N=100, duration=200, seed=0), ks.predict(model))
    """
    return as_overlay(_charts.histograms_chart(results), Look())


def trace(*results: Trace | Result, quantity: str = "r") -> Overlay:
    """Plot r or ζ against time.

    Parameters
    ----------
    *results
        At least one Trace, and any estimates and predictions. None is skipped.
    quantity
        ``"r"``, or ``"zeta"`` for the real and imaginary parts of ζ.

    Returns
    -------
    holoviews.Overlay
        The curves of the traces. Each estimate or prediction adds its mean with a band of two standard deviations,
        which for r is scaled to the N of the first trace.

    Raises
    ------
    InputError
        If there is no Trace, a result is of another type, or ``quantity`` is unknown.
    TheoryError
        If a prediction does not cover the quantity.

    Examples
    --------
    >>> model = ks.Model(K=4, lam=np.pi / 4)
    >>> plot = ks.plot.trace(ks.Simulation(model, N=100, seed=0).record(50), ks.predict(model))
    """
    return as_overlay(_charts.trace_chart(results, one_of("quantity", quantity, ("r", "zeta"))), Look())


def sweep(table: Any, quantity: str = "V", along: str | tuple[str, str] | None = None) -> Overlay:
    """Plot the measurements of a sweep beside their predictions, or as a heat map over two parameters.

    Parameters
    ----------
    table
        A DataFrame from :func:`kscore.sweep` or :func:`kscore.average`. Several draws are shown as their mean, with
        bars of one standard deviation between draws. A single random draw gets no bars.
    quantity
        The column to plot: ``"V"`` or ``"mean_r"``. A heat map takes any column of numbers, and ``"entrained"``.
    along
        The horizontal axis, such as ``"K"`` or ``"delay"``. The default is the first that varies, and each combination
        of the other settings gets a series of its own. Two names give a heat map. That is also the default where
        exactly two parameters vary, unless both are among K, λ, N and the noise.

    Returns
    -------
    holoviews.Overlay
        Points with 95% error bars, and curves for the predictions. Runs that had not settled are drawn as open points.
        A heat map has a cell for each point, and a logarithmic scale for a V that ranges widely.

    Raises
    ------
    InputError
        If the table is empty or lacks a column, or an option is unknown.

    Examples
    --------
    >>> table = ks.sweep(ks.Model(K=4, lam=np.pi / 4), K=[3, 4], N=100, duration=200, seed=0)
    >>> plot = ks.plot.sweep(table, "mean_r")
    """
    rows = table.to_dict("records") if hasattr(table, "columns") else []
    rows = rows and over_draws(rows)
    if rows and (axes := _charts.map_axes(rows, along)):
        return heat_map(rows, axes, quantity)
    quantity = one_of("quantity", quantity, ("V", "mean_r"))
    needed = {"K", "lam", "N", "settled", quantity, f"{quantity}_error"}
    if not rows or not needed <= rows[0].keys():
        raise InputError(
            f"This plot takes a DataFrame from ks.sweep, with rows and the columns {', '.join(sorted(needed))}."
        )
    return as_overlay(_charts.table_chart(rows, along if isinstance(along, str) else None, quantity), Look())


def branches(model: Model, *results: Result, K: tuple[float, float] | None = None) -> Overlay:
    """Plot the order parameter r∞ of every stationary state against the coupling.

    Parameters
    ----------
    model
        The distribution, phase lag and noise of the diagram.
    *results
        Any estimates and predictions, each of which adds a point at its own K.
    K
        The lowest and highest coupling, in the unit of the frequencies. The default range runs from 0 to well past
        the onset, and includes the model's own K.

    Returns
    -------
    holoviews.Overlay
        The branches, dashed where they are unstable, and vertical lines at the critical couplings.

    Raises
    ------
    InputError
        If ``model`` or a result is of another type, or the range includes negative couplings.

    Examples
    --------
    >>> plot = ks.plot.branches(ks.Model(K=4, lam=np.pi / 4), K=(1, 4))
    """
    check_model(model)
    return as_overlay(_charts.branches_chart(model, results, K), Look())


def network(
    model: Model, result: NodeResult | None = None, *, color: str | None = None, positions: Any = None
) -> Overlay:
    """Draw a model's network, with its nodes coloured by their phase, coherence or frequency.

    Nodes whose labels are pairs of numbers are drawn at those coordinates, and a ring is drawn as a circle. Any other
    graph is laid out as if its edges were springs. More than 20,000 edges are left out.

    Parameters
    ----------
    model
        A model with a network of up to 10,000 nodes.
    result
        An :class:`Estimate` or a :class:`Prediction`, for each node's coherence, or a :class:`Simulation`, for its
        present phases. Without one, the colours show the natural frequencies.
    color
        Another column of the result's ``nodes``, such as ``"mean_frequency"``.
    positions
        Where to draw the nodes: a mapping from each label to (x, y), as NetworkX's layouts give, or an array with a row
        for each node. Further coordinates are left out.

    Returns
    -------
    holoviews.Overlay
        The edges and the nodes, with a colour bar. Hovering over a node shows its label.

    Raises
    ------
    InputError
        If the model has no network or too large a one, the result is of another network, or ``color`` is unknown.

    Examples
    --------
    >>> plot = ks.plot.network(ks.Model(K=2, network=np.ones((5, 5))))
    """
    check_model(model)
    return network_overlay(model, result, color, positions)


def observation(result: Observation) -> Layout:
    """Plot the description of a recording.

    Parameters
    ----------
    result
        An :class:`Observation`.

    Returns
    -------
    holoviews.Layout
        Overlays of a few signals with their phases, a raster of all phases, r(t), the periods, the covariance R(τ) if
        the recording is long enough for it, and the phase locking of pairs. The rasters show up to 400 oscillators.

    Raises
    ------
    InputError
        If ``result`` is not an Observation.

    Examples
    --------
    >>> trace = ks.Simulation(ks.Model(K=2, lam=0.5, noise=0.1), N=20, seed=0).record(200, every=0.2, phases=True)
    >>> len(ks.plot.observation(ks.observe(trace.phases, t=trace.t, kind="phases")))
    6
    """
    if not isinstance(result, Observation):
        raise InputError(f"This plot takes the result of ks.observe, and got {type(result).__name__}.")
    return observation_layout(result)


def fit(result: Fit) -> Layout:
    """Plot a fit beside its recording, under its verdict.

    Parameters
    ----------
    result
        A :class:`Fit`.

    Returns
    -------
    holoviews.Layout
        Five overlays: a few signals with their phases, a raster of all phases, r(t) with the band that holds 95% of
        the fitted model's simulations, the natural frequencies, and the measured coupling function beside
        ``K sin(φ − λ)``. The function is drawn only at the phase differences that occur in the recording.

    Raises
    ------
    InputError
        If ``result`` is not a Fit.

    Examples
    --------
    >>> trace = ks.Simulation(ks.Model(K=2, lam=0.5, noise=0.1), N=20, seed=0).record(50, every=0.2, phases=True)
    >>> len(ks.plot.fit(ks.fit(trace.phases, t=trace.t, kind="phases")))
    5
    """
    if not isinstance(result, Fit):
        raise InputError(f"This plot takes the result of ks.fit, and got {type(result).__name__}.")
    return fit_layout(result)
