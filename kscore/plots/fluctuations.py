"""The covariance, the pseudo-covariance and the spectrum of ζ."""

from collections.abc import Iterable

import numpy as np

from kscore.arrays import Floats
from kscore.distributions.interface import unit_density
from kscore.measurement.estimate import ERRORS_IN_95, Estimate
from kscore.model import Model, time_scale
from kscore.plots.chart import Chart, Series
from kscore.plots.palette import THEORY_NAMES
from kscore.theory.prediction import Prediction

LAG_POINTS = 121
SPECTRUM_POINTS = 301


def lags_to_show(model: Model, clustered: bool) -> Floats:
    """Long enough for R to die out. The rogues beat faster as K grows, and narrow features decay slowly."""
    g = model.distribution
    spread = float(np.diff(g.quantile([0.16, 0.84]))[0] / 2)
    longest = 8 / min(spread, np.sqrt(spread * g.width * unit_density(g).features.finest_width))
    if clustered and abs(model.K) > 5 * spread:
        longest *= np.sqrt(5 * spread / abs(model.K))
    return np.linspace(0, min(longest, 50 * time_scale(model)), LAG_POINTS)


def covariance_charts(
    tau: Floats, estimate: Estimate | None, predictions: Iterable[Prediction], pseudo: bool = False
) -> list[Chart]:
    """The real part, then the imaginary part."""
    method, symbol = ("pseudo_covariance", "R̃(τ)") if pseudo else ("covariance", "R(τ)")
    curves = []
    if estimate is not None:
        lags = tau[tau <= estimate.longest_lag]
        errors = getattr(estimate, f"{method}_error")(lags)
        curves.append(("measured", "measured", lags, getattr(estimate, method)(lags), errors))
    curves += [(THEORY_NAMES[p.theory], p.theory, tau, getattr(p, method)(tau), None) for p in predictions]
    return [
        Chart(
            f"{name} {symbol}",
            "lag τ",
            f"{name} {symbol}",
            [
                Series(label, role, x, part(y), None if errors is None else ERRORS_IN_95 * part(errors))
                for label, role, x, y, errors in curves
            ],
        )
        for name, part in (("Re", np.real), ("Im", np.imag))
    ]


def spectrum_chart(model: Model, estimate: Estimate | None, predictions: list[Prediction]) -> Chart:
    nu = _band(model, predictions)
    series = [Series(THEORY_NAMES[p.theory], p.theory, nu, p.spectrum(nu)) for p in predictions]
    if estimate is not None:
        error = ERRORS_IN_95 * estimate.spectrum_error(nu)
        series.insert(0, Series("measured", "measured", nu, estimate.spectrum(nu), error))
    return Chart("Spectrum of ζ", "frequency ν", "S(ν)", series)


def _band(model: Model, predictions: list[Prediction]) -> Floats:
    """Where the paper's spectrum is above a hundredth of its peak, with a margin."""
    reach = 5 * model.distribution.width + 2.5 * abs(model.K)
    nu = np.linspace(-reach, reach, SPECTRUM_POINTS)
    if not predictions or not (spectrum := predictions[0].spectrum(nu)).any():
        return nu
    low, high = nu[spectrum > 0.01 * spectrum.max()][[0, -1]]
    margin = 0.15 * (high - low) + nu[1] - nu[0]
    return np.linspace(min(low, 0) - margin, max(high, 0) + margin, SPECTRUM_POINTS)
