"""The figures that plot against the number of oscillators."""

import numpy as np

from kscore.charts.chart import Chart, Series
from kscore.charts.sweeps import axis_labels, measured_series
from kscore.estimators.estimate import ERRORS_IN_95
from kscore.estimators.observer import IMAG, REAL, R
from kscore.paper.covariances import TAU
from kscore.paper.recipe import Figure, Protocol, Steps, as_rows
from kscore.support import Floats, core_of
from kscore.theory import predict

LONG = 50_000
# V_N jumps as single rogues come and go, so a fit needs many small sizes.
SMALL_SIZES = (40, 50, 75, 100, 150, 200, 300, 400, 700)


def _power_law(x: Floats, y: Floats) -> tuple[float, Series]:
    exponent, level = np.polyfit(np.log(x), np.log(y), 1)
    return exponent, Series("best fit", "guide", x, np.exp(level) * x**exponent)


def rogue_scaling(protocol: Protocol) -> Steps:
    estimates = yield [protocol.job(3, N, at_least=LONG) for N in (60, 125, 250, 500, 1000)]
    rogues = np.array([estimate.rogues for estimate in estimates], float)
    charts = []
    numbers = []
    for name, channel, printed in ("r", R, "−0.96"), ("Re Z_mod", REAL, "−0.96"), ("Im Z_mod", IMAG, "−0.95"):
        variance, error = np.array([core_of(estimate).variances for estimate in estimates])[:, :, channel].T
        exponent, fit = _power_law(rogues, variance)
        points = Series("measured", "measured", rogues, variance, ERRORS_IN_95 * error, "points")
        title = f"Variance of {name}, exponent {exponent:.2f}"
        charts.append(Chart(title, "rogues N_r", "variance", [points, fit], log_x=True, log_y=True))
        numbers.append((f"exponent of var {name} in N_r, K = 3", printed, f"{exponent:.2f}"))
    return Figure("Variances against the number of rogues", charts, numbers=numbers, columns=3)


def system_size(protocol: Protocol) -> Steps:
    series = {K: [protocol.job(K, N) for N in protocol.sizes] for K in (0.5, 4, 6)}
    estimates = iter((yield [job for jobs in series.values() for job in jobs]))
    N = np.array(protocol.sizes, float)
    variances = []
    distances = []
    for i, (K, jobs) in enumerate(series.items()):
        measured = [next(estimates) for _ in jobs]
        paper = predict(jobs[0].model)
        label = f"K = {K:g}"
        role = f"family {i}"
        variances += measured_series(as_rows(jobs, measured), "N", "V", label, role)
        variances.append(Series("" if i < 2 else "paper", "bare", N[[0, -1]], np.full(2, paper.V)))
        squares = [np.abs(estimate.covariance(TAU) - paper.covariance(TAU)) ** 2 for estimate in measured]
        distances.append(Series(label, role, N, np.sqrt(np.trapezoid(squares, TAU)), kind="points"))
    charts = [
        Chart("Variance", axis_labels()["N"], "V", variances, log_x=True, log_y=True),
        Chart("Distance from the paper's R(τ)", axis_labels()["N"], "L² distance", distances, log_x=True, log_y=True),
    ]
    choices = "The couplings, the sizes and the lags 0 to 10 are our choice."
    return Figure("V and the L² distance against N", charts, choices)


def convergence(protocol: Protocol) -> Steps:
    estimates = yield [protocol.job(6, N, at_least=LONG) for N in sorted({*SMALL_SIZES, *protocol.sizes})]
    N, V, error = np.array([(e.N, e.V, e.V_error) for e in estimates]).T
    gap = np.abs(V - V[-4:].mean())
    exponent, fit = _power_law(N[:-4], gap[:-4])
    series = [
        Series("measured", "measured", N[:-4], gap[:-4], ERRORS_IN_95 * error[:-4], "points"),
        Series("the four that make Ṽ", "second", N[-4:], gap[-4:], kind="open points"),
        fit,
    ]
    chart = Chart(f"K = 6, exponent {exponent:.2f}", axis_labels()["N"], "|V_N − Ṽ|", series, log_x=True, log_y=True)
    choices = "The sizes are our choice. The fit leaves out the last four, whose mean is Ṽ."
    numbers = [("exponent of |V_N − Ṽ| in N, K = 6", "−0.86", f"{exponent:.2f}")]
    return Figure("Convergence of V with N", [chart], choices, numbers)
