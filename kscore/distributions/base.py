"""What the simulation and the theory need to know about a distribution."""

from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from kscore.arrays import Floats
from kscore.errors import one_of

KINDS: dict[str, type["Distribution"]] = {}


class Distribution(ABC):
    """A density g(ω) of angular frequencies. Instances are immutable and hashable.

    `center` is the frequency of the frame in which the library computes, and `width` sets its unit
    of time, so that neither a shift nor a change of units costs accuracy.
    """

    kind: ClassVar[str]
    center: float
    width: float

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            KINDS[cls.kind] = cls

    @abstractmethod
    def pdf(self, omega: ArrayLike) -> Floats: ...

    @abstractmethod
    def cdf(self, omega: ArrayLike) -> Floats: ...

    @abstractmethod
    def quantile(self, probability: ArrayLike) -> Floats: ...

    @abstractmethod
    def _standardized(self, center: float, width: float) -> "Distribution":
        """The distribution of (ω − center) / width."""

    @abstractmethod
    def _record(self) -> dict[str, Any]:
        """Plain data from which `_from_record` rebuilds the distribution."""

    @classmethod
    def _from_record(cls, fields: dict[str, Any]) -> "Distribution":
        return cls(**fields)

    @property
    @abstractmethod
    def _symmetric(self) -> bool:
        """Whether g is even about its centre."""

    @property
    @abstractmethod
    def _finest_width(self) -> float:
        """The width of g's narrowest feature, which a grid has to resolve."""

    @property
    def _kinks(self) -> tuple[float, ...]:
        """The frequencies at which g or its slope jumps."""
        return ()

    @cached_property
    def _peak(self) -> float:
        """The maximum of g. Quantiles crowd where g is high, so they find it."""
        return float(self.pdf(self.quantile(np.arange(1, 2048) / 2048)).max())

    @cached_property
    def _unit(self) -> "Distribution":
        """The same shape with centre 0 and width 1."""
        return self._standardized(self.center, self.width)


def to_record(distribution: Distribution) -> dict[str, Any]:
    return {"kind": distribution.kind, **distribution._record()}


def from_record(record: dict[str, Any]) -> Distribution:
    fields = dict(record)
    return KINDS[one_of("distribution", fields.pop("kind", None), KINDS)]._from_record(fields)
