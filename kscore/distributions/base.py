"""What every distribution shows to its users."""

from abc import ABC, abstractmethod
from typing import ClassVar

from numpy.typing import ArrayLike

from kscore.support import Floats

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
    def pdf(self, omega: ArrayLike) -> Floats:
        """The density g at the angular frequencies `omega`."""

    @abstractmethod
    def cdf(self, omega: ArrayLike) -> Floats:
        """The share of the frequencies below `omega`."""

    @abstractmethod
    def quantile(self, probability: ArrayLike) -> Floats:
        """The frequency below which the share `probability` lies."""
