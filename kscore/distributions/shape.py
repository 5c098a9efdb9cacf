"""Distributions that are one fixed, even shape, shifted and stretched."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kscore.distributions.base import Distribution
from kscore.distributions.interface import Features, arguments, features, rescaled
from kscore.errors import InputError, finite, positive
from kscore.support import Floats

# Past these, double precision cannot tell the frequencies apart, or their squares overflow.
LARGEST_OFFSET = 1e12
WIDTH_RANGE = (1e-100, 1e100)
KINKS: dict[str, tuple[float, ...]] = {}


def positive_width(width: object) -> float:
    if finite("width", width) == 0:
        raise InputError("width = 0 is not allowed: for identical oscillators, choose the distribution Identical.")
    return positive("width", width)


@dataclass(frozen=True)
class Shape(Distribution):
    """A subclass gives its `kind`, three functions of x = (ω − center) / width, and the x of any `kinks`."""

    center: float = 0.0
    width: float = 1.0

    def __init_subclass__(cls, kinks: tuple[float, ...] = ()) -> None:
        super().__init_subclass__()
        if kinks:
            KINKS[cls.kind] = kinks

    def __post_init__(self) -> None:
        object.__setattr__(self, "center", finite("center", self.center))
        object.__setattr__(self, "width", positive_width(self.width))
        if not WIDTH_RANGE[0] <= self.width <= WIDTH_RANGE[1]:
            raise InputError(f"width = {self.width:g} is outside 1e-100 to 1e100: choose other units.")
        if abs(self.center) > LARGEST_OFFSET * self.width:
            raise InputError(
                f"center = {self.center:g} is over 1e12 widths from 0, where the frequencies cannot be "
                "told apart: subtract it, which changes neither r nor V."
            )

    @abstractmethod
    def _unit_pdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _unit_cdf(self, x: Floats) -> Floats: ...

    @abstractmethod
    def _unit_quantile(self, probability: Floats) -> Floats: ...

    def pdf(self, omega: ArrayLike) -> Floats:
        return self._unit_pdf(self._reduced(omega)) / self.width

    def cdf(self, omega: ArrayLike) -> Floats:
        return self._unit_cdf(self._reduced(omega))

    def quantile(self, probability: ArrayLike) -> Floats:
        return self.center + self.width * self._unit_quantile(np.asarray(probability, dtype=float))

    def _reduced(self, omega: ArrayLike) -> Floats:
        return (np.asarray(omega, dtype=float) - self.center) / self.width


@features.register
def _features(g: Shape) -> Features:
    return Features(g.width, symmetric=True, kinks=tuple(g.center + g.width * x for x in KINKS.get(g.kind, ())))


@rescaled.register
def _rescaled(g: Shape, center: float, width: float) -> Distribution:
    return replace(g, center=(g.center - center) / width, width=g.width / width)


@arguments.register
def _arguments(g: Shape) -> dict[str, Any]:
    return {"center": g.center, "width": g.width}
