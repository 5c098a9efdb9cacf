"""From samples as they were given to whole ones at even times, with a sentence for each repair."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import scipy

from kscore.errors import InputError
from kscore.recording.channels import Screening, longest_bridge, samples_per_cycle
from kscore.recording.grid import TimeGrid, find_grid, pause_error
from kscore.recording.kinds import Circle, apparent_kind, circle_of
from kscore.recording.samples import Samples, Window
from kscore.recording.time_units import with_unit
from kscore.support import Floats
from kscore.support.wording import listed, mid_sentence


def repaired(samples: Samples, kind: str, window: Window | None) -> Samples:
    """Values that look like phases are bridged as phases, whatever the `kind`."""
    samples.check()
    samples = samples.within(window)
    grid = find_grid(samples)
    circle = circle_of(samples.values, kind)
    are_phases = kind == "phases" or circle is not None or apparent_kind(samples.values) != "signals"
    values = np.full((grid.actual.size, len(samples.names)), np.nan)
    values[grid.slots] = samples.values

    cycle = samples_per_cycle(values, circle)
    absent = np.diff(grid.slots) - 1
    if absent.max() > longest_bridge(cycle, len(values)):
        raise pause_error(samples, int(absent.argmax()) + 1)
    kept, left_out = Screening(grid.actual, samples.unit, cycle, are_phases).sort(values, samples.names)
    names = tuple(samples.names[index] for index in kept)
    if len(kept) < 2:
        raise InputError(
            f"{' '.join(left_out)} That leaves {len(kept)} of the {len(samples.names):,} channels, and a recording "
            "needs at least 2. If they are whole in one part of it, choose that part as the window."
        )
    repairs = (*samples.repairs, *left_out, *_bridges(samples, kept), *_changes_of_time(samples, grid))
    values = _on_even_times(values[:, kept], grid, circle, are_phases)
    return replace(samples, times=grid.even, values=values, names=names, repairs=repairs)


def _bridges(samples: Samples, kept: list[int]) -> Iterator[str]:
    missing = np.isnan(samples.values)[:, kept]
    if count := int(missing.sum()):
        names = [samples.names[kept[index]] for index in np.flatnonzero(missing.any(axis=0))]
        when = samples.when(int(missing.any(axis=1).argmax()))
        if count == 1:
            yield f"Bridged 1 missing value in {listed(names)}, at {when}."
        else:
            yield f"Bridged {count:,} missing values in {listed(names)}, the first at {when}."


def _changes_of_time(samples: Samples, grid: TimeGrid) -> Iterator[str]:
    if count := grid.actual.size - samples.times.size:
        index = int((np.diff(grid.slots) > 1).argmax())
        what = (
            "1 sample that all channels lack," if count == 1 else f"{count:,} samples that all channels lack, the first"
        )
        yield f"Bridged {what} after {samples.when(index)} ({mid_sentence(samples.place(index))})."
    if not grid.is_even:
        steps = np.diff(grid.actual)
        step = with_unit(grid.even[1] - grid.even[0], samples.unit)
        spread = f"{steps.min():.4g} to {steps.max():.4g} {samples.unit}".strip()
        yield f"The times are uneven, with steps of {spread}, so the values were interpolated to a step of {step}."


def _on_even_times(values: Floats, grid: TimeGrid, circle: Circle | None, are_phases: bool) -> Floats:
    """`values` has a row for each of the grid's actual times. Values that need no repair stay as they are."""
    missing = np.isnan(values)
    if grid.is_even and not missing.any():
        return values
    filled = values.copy()
    bridge = _bridged_phase if are_phases else _bridged_signal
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
