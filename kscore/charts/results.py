"""Any mix of a user's estimates, predictions, traces and tables, each as one Chart."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kscore.charts.chart import Chart, Series, from_zero, told_apart, values_of
from kscore.charts.fluctuations import (
    covariance_charts,
    lags_to_show,
    observed_band,
    observed_lags,
    spectral_band,
    theory_name,
)
from kscore.charts.histograms import zeta_histograms
from kscore.charts.sweeps import CEILING, TheoryCurves, axis_labels, measured_series
from kscore.dynamics import largest_coupling, parameters
from kscore.errors import InputError, finite_array, non_negative, one_of, positive
from kscore.estimators.estimate import ERRORS_IN_95, Estimate, has_cluster
from kscore.files.sweep_table import Row
from kscore.model import Model, fixed_size
from kscore.support import Floats
from kscore.theory import Prediction
from kscore.trace import Trace, is_observed

Result = Estimate | Prediction
CURVE_AXES = {"K", "lam", "N", "noise"}


def named(results: Sequence[Any], kinds: tuple[type, ...] = (Estimate, Prediction)) -> list[tuple[Any, str, str]]:
    """Each result with a label and a role. Labels name whatever differs; None, as for no prediction, is left out."""
    results = [result for result in results if result is not None]
    if not results or not all(isinstance(result, kinds) for result in results):
        given = ", ".join(type(result).__name__ for result in results) or "nothing"
        raise InputError(f"This plot takes any mix of {' and '.join(k.__name__ for k in kinds)}, and got {given}.")
    facts = [_facts(result) for result in results]
    varied = [name for name in facts[0] if len({fact[name] for fact in facts} - {None}) > 1]
    found: list[tuple[Any, str, str]] = []
    uses: Counter[str] = Counter()
    for result, fact in zip(results, facts, strict=True):
        runs = sum(not isinstance(other, Prediction) for other, _, _ in found)
        if isinstance(result, Prediction):
            name = theory_name(result)
            role = result.theory
        else:
            name = "observed" if is_observed(result) else "measured"
            role = f"family {runs % 5}" if runs else "measured"
        label = ", ".join([name, *(f"{key} = {fact[key]:.4g}" for key in varied if fact[key] is not None)])
        uses[label] += 1
        found.append((result, f"{label} #{uses[label]}" if uses[label] > 1 else label, role))
    return found


def _facts(result: Any) -> dict[str, float | None]:
    known = {one.symbol: one.of(result.model) for one in parameters().values()}
    return (dict.fromkeys(known) if is_observed(result) else known) | {"N": getattr(result, "N", None)}


def _usual_lags(result: Any) -> Floats:
    return observed_lags(result) if is_observed(result) else lags_to_show(result.model, _is_clustered(result))


def _usual_band(result: Any, predictions: list[Prediction]) -> Floats:
    return observed_band(result) if is_observed(result) else spectral_band(result.model, predictions)


def _is_clustered(result: Result) -> bool:
    return has_cluster(result) if isinstance(result, Estimate) else bool(result.state.r)


def covariance_chart(results: Sequence[Result], tau: ArrayLike | None, pseudo: bool, part: str) -> Chart:
    entries = named(results)
    series = []
    lags = _usual_lags(entries[0][0]) if tau is None else finite_array("tau", tau).ravel()
    for result, label, role in entries:
        measured = isinstance(result, Estimate)
        real, imag = covariance_charts(lags, result if measured else None, [] if measured else [result], pseudo)
        if part == "both":
            series += [replace(real.series[0], label=f"{label}, Re", role=role)]
            series += [replace(imag.series[0], label=f"{label}, Im", role=role, faint=True)]
        else:
            series.append(replace((real if part == "real" else imag).series[0], label=label, role=role))
    symbol = {"both": real.y_label.removeprefix("Re "), "real": real.y_label, "imag": imag.y_label}[part]
    return Chart("", real.x_label, symbol, told_apart(series))


def spectra_chart(results: Sequence[Result], nu: ArrayLike | None) -> Chart:
    entries = named(results)
    predictions = [result for result, _, _ in entries if isinstance(result, Prediction)]
    x = _usual_band(entries[0][0], predictions) if nu is None else finite_array("nu", nu).ravel()
    errors = [ERRORS_IN_95 * one.spectrum_error(x) if isinstance(one, Estimate) else None for one, _, _ in entries]
    series = [
        Series(label, role, x, one.spectrum(x), error)
        for (one, label, role), error in zip(entries, errors, strict=True)
    ]
    return Chart("", "frequency ν", "S(ν)", told_apart(series))


def histograms_chart(results: Sequence[Result]) -> Chart:
    """A prediction's are Gaussians, whose variances are (R(0) ± Re R̃(0))/2."""
    series = []
    for result, label, role in named(results):
        if isinstance(result, Estimate):
            parts = zeta_histograms(result)
        else:
            power = result.covariance(0).real
            difference = result.pseudo_covariance(0).real
            x = np.linspace(-4.5, 4.5, 161)
            spreads = [np.sqrt(v / 2) for v in (power + difference, power - difference) if v > 1e-6 * power]
            parts = [Series("", role, s * x, np.exp(-x * x / 2) / (s * np.sqrt(2 * np.pi))) for s in spreads]
        series += [
            replace(one, label=f"{label}, {name}", role=role, faint=name == "Im")
            for one, name in zip(parts, ("Re", "Im"), strict=False)
        ]
    return Chart("", "ζ", "density", told_apart(series))


def trace_chart(results: Sequence[Any], quantity: str) -> Chart:
    """Beside a trace, an estimate or a prediction is a mean with a band of two standard deviations."""
    entries = named(results, (Trace, Estimate, Prediction))
    series = []
    traces = [one for one, _, _ in entries if isinstance(one, Trace)]
    if not traces:
        raise InputError("This plot needs a Trace: make one with Simulation.record.")
    ends = np.array([min(one.t[0] for one in traces), max(one.t[-1] for one in traces)])
    N = traces[0].N
    for one, label, role in entries:
        if not isinstance(one, Trace):
            for part, mean, variance in _bands(one, quantity, N):
                band = np.full(2, 2 * np.sqrt(max(variance, 0)))
                text = f"{label}{part}: mean ± 2σ"
                series.append(Series(text, role, ends, np.full(2, mean), band, faint=part == ", Im"))
        elif quantity == "r":
            series.append(Series(label, role, one.t, one.r))
        else:
            series.append(Series(f"{label}, Re", role, one.t, one.zeta.real))
            series.append(Series(f"{label}, Im", role, one.t, one.zeta.imag, faint=True))
    return Chart("", "time t", "r" if quantity == "r" else "ζ", series)


def _bands(result: Result, quantity: str, N: int) -> list[tuple[str, float, float]]:
    """Each with its part of the label, its mean and its variance. The pseudo-covariance sets Re ζ apart from Im ζ."""
    if quantity == "r":
        return [("", result.mean_r if isinstance(result, Estimate) else result.mean_r(N), result.V / N)]
    power = float(result.covariance(0).real)
    difference = float(result.pseudo_covariance(0).real)
    return [(", Re", 0.0, (power + difference) / 2), (", Im", 0.0, (power - difference) / 2)]


def map_axes(rows: Sequence[Row], along: str | Sequence[str] | None) -> list[str] | None:
    """Those of a heat map, if there is to be one. Sweeps of K, λ, N and the noise alone have always drawn curves."""
    if along is None:
        varied = _varied(rows)
        return varied if len(varied) == 2 and "start" not in varied and not set(varied) <= CURVE_AXES else None
    if isinstance(along, str):
        return None
    if len(set(along)) != 2:
        raise InputError(f"along = {along!r} is not allowed: give one name, or two for a heat map.")
    return [one_of("along", name, [name for name in axis_labels() if name in rows[0]]) for name in along]


def _varied(rows: Sequence[Row]) -> list[str]:
    return [name for name in (*axis_labels(), "start") if name in rows[0] and len({row[name] for row in rows}) > 1]


def table_chart(rows: Sequence[Row], along: str | None, quantity: str) -> Chart:
    """The other settings that vary make a series each."""
    varied = _varied(rows)
    present = [name for name in axis_labels() if name in rows[0]]
    axis = one_of("along", along or next((name for name in varied if name != "start"), "K"), present)
    groups: dict[str, list[Row]] = {}
    for row in sorted(rows, key=lambda row: row[axis]):
        parts = (
            f"{row[name]} start" if name == "start" else f"{name} = {row[name]:.4g}" for name in varied if name != axis
        )
        groups.setdefault("".join(f", {part}" for part in parts), []).append(row)
    theories = [("V_bare", "bare", "bare"), ("V_predicted", "predicted", "settled")]
    series = []
    for index, (facts, members) in enumerate(groups.items()):
        role = f"family {index % 5}" if index else "measured"
        series += measured_series(members, axis, quantity, f"measured{facts}", role)
        x = np.array([row[axis] for row in members], float)
        for column, label, role in theories if quantity == "V" else [("r_infinity", "mean field", "stable")]:
            series.append(Series(label + facts, role, x, np.array([row.get(column) for row in members], float)))
    series = told_apart(series)
    chart = Chart("", axis_labels()[axis], "V" if quantity == "V" else "⟨r⟩", series, log_x=axis == "N")
    # A prediction that diverges at the onset must not flatten the measurements.
    ceiling = CEILING * values_of(one for one in series if one.role != "settled").max(initial=0)
    return replace(chart, y_range=from_zero(series, ceiling)) if values_of(series).max(initial=0) > ceiling else chart


def branches_chart(model: Model, results: Sequence[Result], span: tuple[float, float] | None) -> Chart:
    low, high = span or (0, max(largest_coupling(model.distribution), 1.1 * model.K))
    span = non_negative("K", low), positive("K", high)
    N = fixed_size(model) or 10**18
    curves = TheoryCurves(model, N, "K", span, theories=("bare",)).filled()
    series = curves.r_series()
    for one, label, role in named(results) if results else []:
        r, error = (one.mean_r, ERRORS_IN_95 * one.mean_r_error) if isinstance(one, Estimate) else (one.state.r, 0)
        series.append(Series(label, role, np.array([one.model.K]), np.array([r]), np.array([error]), "points"))
    return Chart("", axis_labels()["K"], "⟨r⟩", series, [(K, "K_crit") for K in curves.thresholds])
