"""g(ω), with the band of frequencies that lock."""

import cmath

import numpy as np

from kscore.charts.chart import Chart, Series
from kscore.distributions import Measured
from kscore.dynamics import groups_of, has_groups, oscillator_of
from kscore.model import frequency_scale
from kscore.support import Floats
from kscore.theory.state import NeuronState, fields_in

from .markup import fragment
from .snapshot import Snapshot
from .wording import words_for

WIDTH = 240
HEIGHT = 56


def density_chart(snapshot: Snapshot) -> Chart:
    model = snapshot.model
    g = model.distribution
    groups = groups_of(model)
    state = snapshot.comparison.assessment.state
    if not g.width:
        return _spike_chart(snapshot)
    ends = [
        one.quantile([0.02, 0.98]).clip(one.center - 5 * g.width, one.center + 5 * g.width)
        for one in groups.distributions
    ]
    low, high = np.min(ends), np.max(ends)
    omega = np.linspace(1.25 * low - 0.25 * high, 1.25 * high - 0.25 * low, 161)

    def densities(x: Floats) -> Floats:
        return np.array([share * one.pdf(x) for share, one in zip(groups.shares, groups.distributions, strict=True)])

    series = [Series("g", "rogue", omega, densities(omega).sum(axis=0))]
    if isinstance(state, NeuronState):
        band = omega[oscillator_of(model).at_rest(model, omega, cmath.rect(state.r, state.phase))]
        series += [Series("resting", "locked", band, g.pdf(band))] if band.size else []
    elif state and state.Omega is not None and has_groups(model):
        reach = np.array(fields_in(model, state))
        band = np.unique(omega.clip(state.Omega - reach.max(), state.Omega + reach.max()))
        is_held = (np.abs(band - state.Omega) <= reach[:, None]) | (reach == reach.max())[:, None]
        series.append(Series("locked", "locked", band, (densities(band) * is_held).sum(axis=0)))
    if isinstance(g, Measured):
        counts, edges = np.histogram(g.frequencies, 40, (omega[0], omega[-1]))
        heights = counts / (g.frequencies.size * np.diff(edges))
        series.append(Series("your values", "measured", np.repeat(edges, 2)[1:-1], np.repeat(heights, 2)))
    words = words_for(model)
    return Chart(words["g"], words["ω"], f"g({words['ω']})", series)


def _spike_chart(snapshot: Snapshot) -> Chart:
    """Identical oscillators have no density to draw, so their share stands in."""
    groups = groups_of(snapshot.model)
    scale = frequency_scale(snapshot.model)
    centers = np.unique([g.center for g in groups.distributions])
    spikes = np.add.outer(centers, scale * np.array([-0.01, -0.01, 0.01, 0.01]))
    omega = np.array([centers[0] - scale, *spikes.ravel(), centers[-1] + scale])
    shares = np.pad(np.tile([0, 1, 1, 0], centers.size) / centers.size, 1)
    role = "locked" if snapshot.clustered else "rogue"
    words = words_for(snapshot.model)
    return Chart(words["g"], words["ω"], "share", [Series("g", role, omega, shares)])


def density_sketch(snapshot: Snapshot, chart: Chart) -> str:
    low, high = chart.series[0].x[[0, -1]]
    top = max(series.y.max() for series in chart.series)

    def outline(x: Floats, y: Floats) -> str:
        across, up = WIDTH * (x - low) / (high - low), HEIGHT - (HEIGHT - 2) * y / top
        inner = " ".join(f"{a:.1f},{b:.1f}" for a, b in zip(across, up, strict=True))
        return f"{across[0]:.1f},{HEIGHT} {inner} {across[-1]:.1f},{HEIGHT}"

    g = snapshot.model.distribution
    count = 2 + max(0, int(np.log10(max(abs(low), abs(high)) / (high - low)) + 1))
    shapes = {series.role: outline(series.x, series.y) for series in chart.series}
    own = snapshot.scene.settings.own
    origin, caution = (own.origin, own.caution) if own and g == own.given else ("", "")
    if own and origin and snapshot.scene.settings.has_own_nodes:
        origin = f"{origin} {own.matching}".strip()
    bandwidth = g.bandwidth if isinstance(g, Measured) else None
    return fragment("density", shapes, WIDTH, HEIGHT, low, high, count, origin, caution, bandwidth, chart.x_label)
