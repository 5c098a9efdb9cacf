"""Values where there are none: across gaps, and between uneven times."""

import numpy as np
import scipy

from kscore.recording.grid import Grid
from kscore.recording.kinds import Circle
from kscore.support import Floats


def on_even_times(values: Floats, grid: Grid, circle: Circle | None, are_phases: bool) -> Floats:
    """`values` has a row for each of the grid's actual times. Values that need no repair stay as they are."""
    missing = np.isnan(values)
    if grid.is_even and not missing.any():
        return values
    filled, bridge = values.copy(), _bridged_phase if are_phases else _bridged_signal
    for index in np.flatnonzero(missing.any(axis=0) | bool(circle)):
        rows = np.flatnonzero(~missing[:, index])
        known = circle.unwrapped(rows.astype(float), values[rows, index]) if circle else values[rows, index]
        filled[:, index] = bridge(grid.actual, grid.actual[rows], known)
    if not grid.is_even:
        filled = scipy.interpolate.CubicSpline(grid.actual, filled)(grid.even)
    filled = circle.wrapped(filled) if circle else filled
    return np.where(missing, filled, values) if grid.is_even else filled


def _bridged_signal(wanted: Floats, times: Floats, values: Floats) -> Floats:
    """A cubic that cannot overshoot, since a spline would magnify the noise. At the ends, the nearest value."""
    return scipy.interpolate.PchipInterpolator(times, values)(np.clip(wanted, times[0], times[-1]))


def _bridged_phase(wanted: Floats, times: Floats, phases: Floats) -> Floats:
    """A straight line, which goes on at the mean rate past the ends."""
    rate = (phases[-1] - phases[0]) / (times[-1] - times[0])
    return np.interp(wanted, times, phases) + rate * (wanted - np.clip(wanted, times[0], times[-1]))
