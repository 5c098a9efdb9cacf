"""The wandering of the cluster's phase, and one oscillator's phase."""

import numpy as np

from kscore.charts.chart import Chart, Series, from_zero
from kscore.estimators.estimate import ERRORS_IN_95, Estimate, has_cluster
from kscore.estimators.observer import IMAG, REAL
from kscore.studies.oscillator import Track
from kscore.support import Floats, core_of


def phase_is_pinned(estimate: Estimate) -> bool:
    """Whether a mirror symmetry keeps the cluster's phase from moving. Noise moves it even where ζ is real."""
    return zeta_is_real(estimate) and not core_of(estimate).follows_Z


def zeta_is_real(estimate: Estimate) -> bool:
    variances = core_of(estimate).variances[0]
    return has_cluster(estimate) and bool(variances[IMAG] < 0.02 * variances[REAL])


def diffusion_charts(estimate: Estimate, predicted: float | None = None) -> list[Chart]:
    averages = core_of(estimate)
    elapsed, rotating, modified = averages.phase_paths
    time = estimate.transient + elapsed
    spacing = averages.statistics.trace.stride * averages.interval
    # Where the phase forgets its past, the slope shows at short lags already, where the points scatter far less.
    longest = max(len(time) // (128 if np.isfinite(averages.memory) else 16), 1)
    lags = np.unique(np.geomspace(1, longest, 24).astype(int))
    labels = ("arg Z − Ωt", "measured", rotating), ("arg Z_mod", "locked", modified)
    labels = labels if has_cluster(estimate) else labels[:1]  # type: ignore[assignment]
    spreads = [
        Series(label, role, lags * spacing, np.array([np.var(path[lag:] - path[:-lag]) for lag in lags]), kind="points")
        for label, role, path in labels
    ]
    paths = [Series(label, role, time, path) for label, role, path in labels]
    D, error = averages.diffusion
    if ERRORS_IN_95 * error < D:
        line = spreads[0].y.mean() + 2 * D * spacing * (lags - lags.mean())
        spreads.append(Series("slope 2D_φ", "guide", lags * spacing, line))
    if predicted:  # only the slope is predicted, so the line starts at the first point
        line = spreads[0].y[0] + 2 * predicted * spacing * (lags - lags[0])
        spreads.append(Series("predicted slope", "response", lags * spacing, line))
    return [
        Chart("Phase", "time t", "radians", paths, is_angle=True),
        Chart("Spread of phase steps", "lag", "variance (rad²)", spreads, y_range=from_zero(spreads)),
    ]


def oscillator_chart(track: Track) -> Chart:
    series = [
        Series("simulated", "measured", *_broken_at_wraps(track.time, track.simulated)),
        Series("Adler solution", "bare", *_broken_at_wraps(track.time, track.solved)),
    ]
    return Chart(f"Oscillator with ω = {track.frequency:.5g}", "time", "phase θ (radians)", series, is_angle=True)


def _broken_at_wraps(time: Floats, phase: Floats) -> tuple[Floats, Floats]:
    wraps = np.flatnonzero(np.abs(np.diff(phase)) > np.pi) + 1
    return np.insert(time, wraps, time[wraps]), np.insert(phase, wraps, np.nan)
