"""What a plot shows, apart from how it is drawn."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from kscore.support import Floats


@dataclass(frozen=True, eq=False)
class Series:
    """`role` is a key of the palette. `error` is half a 95% interval: a band on a line, bars on points.

    NaN in `y` leaves a gap. An empty label keeps the series out of the legend.
    """

    label: str
    role: str
    x: Floats
    y: Floats
    error: Floats | None = None
    kind: Literal["line", "points", "open points"] = "line"
    faint: bool = False  # for an imaginary part beside its real one
    variant: int = 0  # counts the series before it that would look the same


@dataclass(frozen=True, eq=False)
class Chart:
    """`marks` are labelled vertical lines. Without a `y_range`, the axis spans all the data."""

    title: str
    x_label: str
    y_label: str
    series: list[Series]
    marks: list[tuple[float, str]] = field(default_factory=list)
    log_x: bool = False
    log_y: bool = False
    y_range: tuple[float, float] | None = None
    is_angle: bool = False  # whether the height is one, which a logarithmic axis would not suit


def told_apart(series: Iterable[Series]) -> list[Series]:
    """Without those that have nothing to draw, and so no place in a legend."""
    seen: Counter[tuple[str, str, bool]] = Counter()
    drawn = []
    for one in (one for one in series if np.isfinite(one.y).any()):
        drawn.append(replace(one, variant=seen[look := (one.role, one.kind, one.faint)]))
        seen[look] += 1
    return drawn


def values_of(series: Iterable[Series]) -> Floats:
    """Every finite y, without the error bars."""
    values = np.concatenate([np.zeros(0), *(one.y for one in series)])
    return values[np.isfinite(values)]


def from_zero(series: Sequence[Series], ceiling: float = math.inf) -> tuple[float, float] | None:
    """A range for a positive quantity. What lies above `ceiling` does not set it, and errors widen it only so far."""
    values = values_of(series)
    top = float(values[values <= ceiling].max(initial=0))
    reach = max(((one.y + known_errors(one))[one.y <= top].max(initial=0) for one in series), default=0)
    return (0.0, float(np.clip(reach, 1.1 * top, 1.5 * top))) if top else None


def known_errors(series: Series) -> Floats:
    """An error that is absent or still infinite is not drawn."""
    return np.zeros_like(series.y) if series.error is None else np.where(np.isfinite(series.error), series.error, 0)


def on_log_axes(chart: Chart) -> Chart:
    """A logarithmic height, which for a quantity of either sign is that of its size."""
    if chart.is_angle:
        return chart
    label = f"|{chart.y_label}|" if values_of(chart.series).min(initial=0) < 0 else chart.y_label
    series = [replace(one, y=np.maximum(np.abs(one.y), 1e-30)) for one in chart.series]
    return replace(chart, y_label=label, series=series, log_y=True, y_range=None)
