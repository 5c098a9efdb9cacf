"""The figures that plot against the lag τ."""

from dataclasses import replace

import numpy as np

from kscore.charts.chart import Chart, Series
from kscore.charts.fluctuations import covariance_charts
from kscore.estimators.estimate import Estimate
from kscore.paper.recipe import Figure, Protocol, Steps
from kscore.studies.comparison import assess
from kscore.theory import predict

TAU = np.linspace(0, 10, 201)
CHOICES = "The lags run to 10, which is our choice. The settled curve is this project's model, not the paper's."


def _beside_theory(estimate: Estimate, pseudo: bool = False) -> list[Chart]:
    best = assess(estimate).prediction
    predictions = [predict(estimate.model), *([best] if best else [])]
    charts = covariance_charts(TAU, estimate, predictions, pseudo)
    return [replace(chart, title=f"{chart.title}, K = {estimate.model.K:g}") for chart in charts]


def covariance(protocol: Protocol) -> Steps:
    estimates = yield [protocol.job(6), protocol.job(0.5)]
    charts = [chart for estimate in estimates for chart in _beside_theory(estimate)]
    return Figure("Covariance above and below onset", charts, CHOICES)


def with_pseudo_covariance(K: float, protocol: Protocol) -> Steps:
    (estimate,) = yield [protocol.job(K)]
    charts = _beside_theory(estimate) + _beside_theory(estimate, pseudo=True)
    return Figure(f"Covariance and pseudo-covariance at K = {K:g}", charts, CHOICES)


def normalised_covariance(protocol: Protocol) -> Steps:
    estimates = yield [protocol.job(K) for K in (2, 2.5, 3, 4, 6)]
    series = [
        Series(f"K = {e.model.K:g}", f"family {i}", TAU, (e.covariance(TAU) / e.covariance(0)).real)
        for i, e in enumerate(estimates)
    ]
    chart = Chart("Measured, N = 1000", "lag τ", "Re R(τ) / R(0)", series)
    return Figure("Normalised covariance", [chart], "The paper does not list its couplings: these five are our choice.")
