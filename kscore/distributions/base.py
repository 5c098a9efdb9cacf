"""What every distribution shows to its users."""

from abc import ABC, abstractmethod
from typing import ClassVar

from numpy.typing import ArrayLike

from kscore.support import Floats

KINDS: dict[str, type["Distribution"]] = {}


class Distribution(ABC):
    """The base class of every density g(ω) of natural frequencies. Instances are immutable and hashable.

    Frequencies are angular, in any unit. The library computes in a frame that rotates at ``center`` and takes
    its unit of time from ``width``, so neither a shift nor a change of units costs accuracy.

    Attributes
    ----------
    center
        The central frequency.
    width
        The spread of the frequencies. Each subclass says how it is defined.
    kind
        The name of the family in run files and sweep tables, such as ``"gaussian"``.

    Examples
    --------
    >>> g = ks.Uniform(center=0, width=2)
    >>> isinstance(g, ks.Distribution)
    True
    >>> print(g.pdf(0), g.cdf(1), g.quantile([0.25, 0.75]))
    0.25 0.75 [-1.  1.]
    """

    kind: ClassVar[str]
    center: float
    width: float

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            KINDS[cls.kind] = cls

    @abstractmethod
    def pdf(self, omega: ArrayLike) -> Floats:
        """Evaluate the density g(ω).

        Parameters
        ----------
        omega
            One or more angular frequencies.

        Returns
        -------
        numpy.ndarray
            The density, in the inverse unit of the frequencies and in the shape of ``omega``.
        """

    @abstractmethod
    def cdf(self, omega: ArrayLike) -> Floats:
        """Evaluate the cumulative distribution function.

        Parameters
        ----------
        omega
            One or more angular frequencies.

        Returns
        -------
        numpy.ndarray
            The fraction of the frequencies at or below each ``omega``.
        """

    @abstractmethod
    def quantile(self, probability: ArrayLike) -> Floats:
        """Evaluate the inverse of ``cdf``.

        Parameters
        ----------
        probability
            One or more numbers between 0 and 1.

        Returns
        -------
        numpy.ndarray
            The angular frequency below which each of these fractions lies.
        """
