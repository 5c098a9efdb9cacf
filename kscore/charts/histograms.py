"""How Gaussian the fluctuations are."""

from dataclasses import dataclass

import numpy as np

from kscore.charts.chart import Chart, Series
from kscore.charts.phases import phase_is_pinned, zeta_is_real
from kscore.estimators.estimate import Estimate, has_cluster
from kscore.estimators.observer import IMAG, REAL, TURN, R
from kscore.support import Floats, core_of

NAMES = {REAL: "Re ζ", IMAG: "Im ζ", TURN: "d arg Z_c/dt"}


@dataclass(frozen=True)
class ShapeNumbers:
    """Each is a value and its standard error. A Gaussian has skewness 0 and kurtosis 3."""

    skewness: tuple[float, float]
    kurtosis: tuple[float, float]


def shape_numbers(estimate: Estimate) -> dict[str, ShapeNumbers]:
    averages = core_of(estimate)
    moments = core_of(estimate).statistics.moments
    skewness = np.array(averages.moment(moments.skewness))
    kurtosis = np.array(averages.moment(moments.kurtosis))
    return {
        _name(estimate, channel): ShapeNumbers(tuple(skewness[:, channel]), tuple(kurtosis[:, channel]))
        for channel in _channels(estimate)
    }


def histogram_charts(estimate: Estimate) -> list[Chart]:
    """Re ζ, Im ζ, and then the cluster's speed or, without a cluster, √N·r beside the Rayleigh law."""
    root = np.sqrt(estimate.N)
    charts = [_histogram(estimate, channel) for channel in _channels(estimate)]
    if not has_cluster(estimate):
        edges, density = core_of(estimate).statistics.histograms.density(R)
        x = np.linspace(0, root * edges[-1], 161)
        law = Series("paper: Rayleigh law", "bare", x, 2 * x * np.exp(-x * x))
        charts.append(Chart("√N·r", "√N·r", "density", [_steps(root * edges, density / root), law]))
    return charts


def zeta_histograms(estimate: Estimate) -> list[Series]:
    """None where ζ is only rounding noise."""
    channels = [channel for channel in _channels(estimate) if channel != TURN and estimate.V]
    return [_histogram(estimate, channel).series[0] for channel in channels]


def _histogram(estimate: Estimate, channel: int) -> Chart:
    averages = core_of(estimate)
    gain = 1 / averages.interval if channel == TURN else np.sqrt(estimate.N)
    middle = (estimate.Omega or 0.0) if channel == TURN else 0.0
    edges, density = averages.statistics.histograms.density(channel)
    edges = middle + gain * (edges - averages.means[0][channel])
    spread = max(gain * np.sqrt(averages.variances[0][channel]), 1e-150)
    x = np.linspace(edges[0], edges[-1], 161)
    normal = np.exp(-0.5 * ((x - middle) / spread) ** 2) / (spread * np.sqrt(2 * np.pi))
    law = Series("Gaussian of the same variance", "guide", x, normal)
    axis = "speed of the cluster" if channel == TURN else NAMES[channel]
    return Chart(_name(estimate, channel), axis, "density", [_steps(edges, density / gain), law])


def _name(estimate: Estimate, channel: int) -> str:
    return "d arg Z/dt" if channel == TURN and core_of(estimate).follows_Z else NAMES[channel]


def _channels(estimate: Estimate) -> list[int]:
    if zeta_is_real(estimate):
        return [REAL] if phase_is_pinned(estimate) else [REAL, TURN]
    return [REAL, IMAG, TURN] if has_cluster(estimate) else [REAL, IMAG]


def _steps(edges: Floats, heights: Floats) -> Series:
    return Series("measured", "measured", np.repeat(edges, 2)[1:-1], np.repeat(heights, 2))
