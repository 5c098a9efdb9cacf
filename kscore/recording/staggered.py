"""Channels that were read one after another, so that each has times of its own."""

from collections.abc import Sequence

import numpy as np
import scipy

from kscore.recording.kinds import SAMPLED_CHANNELS, circle_of
from kscore.support import Floats


def are_staggered(times: Sequence[Floats], distinct: int) -> bool:
    """Whether all the `distinct` times together lie much closer than those of the fullest channel."""
    fullest = np.sort(max(times, key=len))
    if fullest.size < 3:
        return False
    span = max(map(np.max, times)) - min(map(np.min, times))
    return bool(distinct > 1.3 * (span / np.median(np.diff(fullest)) + 1))


def on_common_times(common: Floats, channels: Sequence[tuple[Floats, Floats]]) -> Floats:
    """Each channel is its rising times and its values. It gets NaN where it has no sample within a step."""
    step = np.median(np.diff(common))
    shortest = min(len(times) for times, _ in channels)
    starts = np.column_stack([values[:shortest] for _, values in channels[:SAMPLED_CHANNELS]])
    circle = circle_of(starts, "signals") if np.isfinite(starts).any() else None
    table = np.full((common.size, len(channels)), np.nan)
    for column, (times, values) in zip(table.T, channels, strict=True):
        known = ~np.isnan(values)
        times = times[known]
        values = values[known]
        if times.size < 2:
            continue
        if circle:
            values = circle.unwrapped(np.cumsum(np.maximum(np.round(np.diff(times, prepend=0) / step), 1)), values)
        after = np.clip(np.searchsorted(times, common), 1, times.size - 1)
        near = np.minimum(np.abs(times[after] - common), np.abs(times[after - 1] - common)) < 0.99 * step
        column[near] = scipy.interpolate.CubicSpline(times, values)(common[near])
    return circle.wrapped(table) if circle else table
