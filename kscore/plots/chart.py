"""What a plot shows, apart from how it is drawn."""

from dataclasses import dataclass, field
from typing import Literal

from kscore.arrays import Floats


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


@dataclass(frozen=True, eq=False)
class Chart:
    """`marks` are labelled vertical lines."""

    title: str
    x_label: str
    y_label: str
    series: list[Series]
    marks: list[tuple[float, str]] = field(default_factory=list)
    log_x: bool = False
    log_y: bool = False
