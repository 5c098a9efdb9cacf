"""The figures that plot against the coupling K."""

import math
from dataclasses import replace

import numpy as np

from kscore.charts.chart import Chart, Series
from kscore.charts.fluctuations import covariance_charts
from kscore.charts.sweeps import TheoryCurves, axis_labels, sweep_charts
from kscore.distributions import Lorentzian, Triangular
from kscore.estimators.estimate import ERRORS_IN_95
from kscore.files.sweep_table import Row
from kscore.model import Model
from kscore.paper.covariances import TAU
from kscore.paper.recipe import GAUSSIAN, LAG, Figure, Protocol, Steps, as_rows
from kscore.theory import critical_couplings, predict

BELOW = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.7, 1.8, 1.9)
ABOVE = (1.98, 2, 2.1, 2.2, 2.5, 2.75, 3, 3.5, 4, 4.5, 5, 5.5, 6)
GRID = "The values of K are our choice."


def _onset() -> float:
    return critical_couplings(GAUSSIAN, LAG)[0]


def _curves(model: Model, top: float, theories: tuple[str, ...] = ()) -> TheoryCurves:
    return TheoryCurves(model, 1000, "K", (0, top), theories=theories).filled()


def _columns(rows: list[Row], *names: str) -> list[np.ndarray]:
    return [np.array([row[name] for row in rows], float) for name in names]


def coupling(protocol: Protocol) -> Steps:
    jobs = [protocol.job(K) for K in BELOW + ABOVE]
    rows = as_rows(jobs, (yield jobs))
    charts = sweep_charts(_curves(jobs[0].model, 6), {"measured": rows})
    return Figure("Mean r and V against K", charts, GRID, [("K_crit", "≈ 1.92", f"{_onset():.5f}")])


def discrepancy(protocol: Protocol) -> Steps:
    jobs = [protocol.job(K) for K in BELOW + ABOVE]
    K, V, error, *theories = _columns(as_rows(jobs, (yield jobs)), "K", "V", "V_error", "V_bare", "V_predicted")
    series = [
        Series(f"from {label}", role, K, np.abs(V / theory - 1), ERRORS_IN_95 * error / theory, "points")
        for label, role, theory in zip(("paper", "settled"), ("bare", "settled"), theories, strict=True)
    ]
    chart = Chart("N = 1000", axis_labels()["K"], "|V_N − V| / V", series, [(_onset(), "K_crit")])
    return Figure("Relative discrepancy of V", [chart], f"{GRID} So is dividing by the predicted V.")


def relative_size(protocol: Protocol) -> Steps:
    jobs = [protocol.job(K) for K in ABOVE]
    K, V, error, r = _columns(as_rows(jobs, (yield jobs)), "K", "V", "V_error", "mean_r")
    ratio = np.sqrt(V) / r
    series = Series("measured", "measured", K, ratio, ERRORS_IN_95 * ratio * error / (2 * V), "points")
    chart = Chart("N = 1000", axis_labels()["K"], "√V / ⟨r⟩", [series], [(_onset(), "K_crit")])
    return Figure("Size of the fluctuations against the mean", [chart], GRID)


def distributions(protocol: Protocol) -> Steps:
    lags = {"0": 0.0, "π/4": LAG, "3π/8": 3 * math.pi / 8}
    multiples = (0.3, 0.6, 0.85, 1.1, 1.25, 1.5, 1.8, 2.2)
    panels = {
        f"{type(g).__name__}, λ = {name}": [
            protocol.job(round(multiple * critical_couplings(g, lam)[0], 3), lam=lam, g=g) for multiple in multiples
        ]
        for g in (GAUSSIAN, Triangular(), Lorentzian())
        for name, lam in lags.items()
    }
    estimates = iter((yield [job for jobs in panels.values() for job in jobs]))
    charts = []
    for title, jobs in panels.items():
        rows = as_rows(jobs, [next(estimates) for _ in jobs])
        curves = _curves(jobs[0].model, 1.05 * jobs[-1].model.K)
        charts.append(replace(sweep_charts(curves, {"measured": rows})[1], title=title))
    return Figure("V for three distributions and three lags", charts, f"{GRID} So are the three lags.", columns=3)


def large_system(protocol: Protocol) -> Steps:
    small = [protocol.job(K) for K in BELOW + ABOVE]
    large = [protocol.job(K, 10_000) for K in protocol.large_couplings]
    estimates = yield small + large
    at_small = estimates[: len(small)]
    at_large = estimates[len(small) :]
    charts = []
    beside_paper = covariance_charts(TAU, at_small[-1], [predict(small[-1].model)])
    for one, other in zip(beside_paper, covariance_charts(TAU, at_large[-1], []), strict=True):
        measured = [replace(one.series[0], label="N = 1000")]
        measured.append(replace(other.series[0], label="N = 10,000", role="second"))
        charts.append(replace(one, title=f"{one.title}, K = 6", series=measured + one.series[1:]))
    groups = {"N = 1000": as_rows(small, at_small), "N = 10,000": as_rows(large, at_large)}
    charts.append(sweep_charts(_curves(small[0].model, 6, ("bare",)), groups)[1])
    return Figure("N = 1000 beside N = 10,000", charts, GRID, columns=3)


def daido(protocol: Protocol) -> Steps:
    jobs = [protocol.job(K) for K in BELOW]
    rows = as_rows(jobs, (yield jobs))
    chart = sweep_charts(_curves(jobs[0].model, 0.999 * _onset(), ("bare",)), {"measured": rows})[1]
    K = np.linspace(0, 1.85, 60)
    curve = Series("Daido", "daido", K, np.array([predict(Model(x, LAG), "daido").V for x in K]))
    chart = replace(chart, series=[*chart.series, curve], marks=[(_onset(), "K_crit")], log_y=True, y_range=None)
    return Figure("Daido's V below onset", [chart], f"{GRID} So is the logarithmic axis.")
