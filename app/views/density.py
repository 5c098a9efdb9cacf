"""g(ω), with the band of frequencies that lock."""

import numpy as np

from kscore.charts.chart import Chart, Series
from kscore.distributions import Measured
from kscore.dynamics import has_band
from kscore.model import frequency_scale
from kscore.support import Floats

from .markup import fragment
from .snapshot import Snapshot

WIDTH = 240
HEIGHT = 56


def density_chart(snapshot: Snapshot) -> Chart:
    g = snapshot.model.distribution
    state = snapshot.comparison.assessment.state
    if not g.width:
        return _spike_chart(snapshot)
    low, high = g.quantile([0.02, 0.98]).clip(g.center - 5 * g.width, g.center + 5 * g.width)
    omega = np.linspace(1.25 * low - 0.25 * high, 1.25 * high - 0.25 * low, 161)
    series = [Series("g", "rogue", omega, g.pdf(omega))]
    if state and state.Omega is not None and has_band(snapshot.model):
        reach = snapshot.model.K * state.r
        band = np.unique(omega.clip(state.Omega - reach, state.Omega + reach))
        series.append(Series("locked", "locked", band, g.pdf(band)))
    if isinstance(g, Measured):
        counts, edges = np.histogram(g.frequencies, 40, (omega[0], omega[-1]))
        heights = counts / (g.frequencies.size * np.diff(edges))
        series.append(Series("your values", "measured", np.repeat(edges, 2)[1:-1], np.repeat(heights, 2)))
    return Chart("Natural frequencies", "ω", "g(ω)", series)


def _spike_chart(snapshot: Snapshot) -> Chart:
    """Identical oscillators have no density to draw, so their share stands in."""
    omega = snapshot.model.distribution.center + frequency_scale(snapshot.model) * np.array(
        [-1, -0.01, -0.01, 0.01, 0.01, 1]
    )
    role = "locked" if snapshot.clustered else "rogue"
    return Chart("Natural frequencies", "ω", "share", [Series("g", role, omega, np.array([0.0, 0, 1, 1, 0, 0]))])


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
    return fragment("density", shapes, WIDTH, HEIGHT, low, high, count, origin, caution, bandwidth)
