"""Distributions that are one fixed, even shape, shifted and stretched."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from kscore.arrays import Floats
from kscore.distributions.base import Distribution
from kscore.errors import InputError, finite, positive

# Past these, double precision cannot tell the frequencies apart, or their squares overflow.
LARGEST_OFFSET = 1e12
WIDTH_RANGE = (1e-100, 1e100)


@dataclass(frozen=True)
class Shape(Distribution):
    """A subclass gives its `kind` and three functions of x = (ω − center) / width."""

    center: float = 0.0
    width: float = 1.0

    _unit_kinks: ClassVar[tuple[float, ...]] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "center", finite("center", self.center))
        object.__setattr__(self, "width", positive("width", self.width))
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

    def _standardized(self, center: float, width: float) -> Distribution:
        return replace(self, center=(self.center - center) / width, width=self.width / width)

    def _record(self) -> dict[str, Any]:
        return {"center": self.center, "width": self.width}

    @property
    def _symmetric(self) -> bool:
        return True

    @property
    def _finest_width(self) -> float:
        return self.width

    @property
    def _kinks(self) -> tuple[float, ...]:
        return tuple(self.center + self.width * x for x in self._unit_kinks)
