"""How Gaussian the fluctuations are."""

from dataclasses import dataclass

import numpy as np

from kscore.arrays import Floats
from kscore.estimators.observer import IMAG, REAL, TURN, R
from kscore.facade import core_of
from kscore.measurement.estimate import Estimate, has_cluster
from kscore.plots.chart import Chart, Series
from kscore.plots.phases import phase_is_pinned

NAMES = {REAL: "Re ζ", IMAG: "Im ζ", TURN: "d arg Z_c/dt"}


@dataclass(frozen=True)
class ShapeNumbers:
    """Each is a value and its standard error. A Gaussian has skewness 0 and kurtosis 3."""

    skewness: tuple[float, float]
    kurtosis: tuple[float, float]


def shape_numbers(estimate: Estimate) -> dict[str, ShapeNumbers]:
    moments = core_of(estimate).statistics.moments
    skewness, kurtosis = (
        np.array(core_of(estimate).moment(moments.skewness)),
        np.array(core_of(estimate).moment(moments.kurtosis)),
    )
    return {
        _name(estimate, channel): ShapeNumbers(tuple(skewness[:, channel]), tuple(kurtosis[:, channel]))
        for channel in _channels(estimate)
    }


def histogram_charts(estimate: Estimate) -> list[Chart]:
    """Re ζ, Im ζ, and then the cluster's speed or, without a cluster, √N·r beside the Rayleigh law."""
    means, variances, root = core_of(estimate).means[0], core_of(estimate).variances[0], np.sqrt(estimate.N)
    charts = []
    for channel in _channels(estimate):
        gain = 1 / core_of(estimate).interval if channel == TURN else root
        middle = (estimate.Omega or 0.0) if channel == TURN else 0.0
        edges, density = core_of(estimate).statistics.histograms.density(channel)
        edges, spread = (
            middle + gain * (edges - means[channel]),
            max(gain * np.sqrt(variances[channel]), 1e-150),
        )
        x = np.linspace(edges[0], edges[-1], 161)
        normal = np.exp(-0.5 * ((x - middle) / spread) ** 2) / (spread * np.sqrt(2 * np.pi))
        law = Series("Gaussian of the same variance", "guide", x, normal)
        axis = "speed of the cluster" if channel == TURN else NAMES[channel]
        charts.append(Chart(_name(estimate, channel), axis, "density", [_steps(edges, density / gain), law]))
    if not has_cluster(estimate):
        edges, density = core_of(estimate).statistics.histograms.density(R)
        x = np.linspace(0, root * edges[-1], 161)
        law = Series("paper: Rayleigh law", "bare", x, 2 * x * np.exp(-x * x))
        charts.append(Chart("√N·r", "√N·r", "density", [_steps(root * edges, density / root), law]))
    return charts


def _name(estimate: Estimate, channel: int) -> str:
    return "d arg Z/dt" if channel == TURN and estimate.model.noise else NAMES[channel]


def _channels(estimate: Estimate) -> list[int]:
    if phase_is_pinned(estimate):
        return [REAL]
    return [REAL, IMAG, TURN] if has_cluster(estimate) else [REAL, IMAG]


def _steps(edges: Floats, heights: Floats) -> Series:
    return Series("measured", "measured", np.repeat(edges, 2)[1:-1], np.repeat(heights, 2))
