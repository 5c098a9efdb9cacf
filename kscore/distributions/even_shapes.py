"""The built-in shapes."""

import numpy as np
from scipy.special import ndtr, ndtri

from kscore.distributions.shape import Shape
from kscore.support import Floats


class Gaussian(Shape):
    """The normal distribution of natural frequencies.

    Parameters
    ----------
    center
        The mean, as an angular frequency.
    width
        The standard deviation σ, in the same unit.

    Raises
    ------
    InputError
        If ``width`` is not between 1e-100 and 1e100, or ``center`` is more than 1e12 widths from 0.

    Examples
    --------
    >>> print(ks.Gaussian(center=10, width=2).cdf([10, 12]).round(3))
    [0.5   0.841]
    """

    kind = "gaussian"

    def _unit_pdf(self, x: Floats) -> Floats:
        return np.exp(-0.5 * x * x) / np.sqrt(2 * np.pi)

    def _unit_cdf(self, x: Floats) -> Floats:
        return ndtr(x)

    def _unit_quantile(self, probability: Floats) -> Floats:
        return ndtri(probability)


class Lorentzian(Shape):
    """The Lorentzian, or Cauchy, distribution of natural frequencies.

    Parameters
    ----------
    center
        The position of the peak, as an angular frequency.
    width
        The half-width at half maximum γ, in the same unit.

    Raises
    ------
    InputError
        If ``width`` is not between 1e-100 and 1e100, or ``center`` is more than 1e12 widths from 0.

    Examples
    --------
    >>> print(ks.Lorentzian(width=0.5).quantile([0.25, 0.75]).round(3))
    [-0.5  0.5]
    """

    kind = "lorentzian"

    def _unit_pdf(self, x: Floats) -> Floats:
        return 1 / (np.pi * (1 + x * x))

    def _unit_cdf(self, x: Floats) -> Floats:
        return np.arctan2(1, -x) / np.pi

    def _unit_quantile(self, probability: Floats) -> Floats:
        return np.tan(np.pi * (probability - 0.5))


class Triangular(Shape, kinks=(-1.0, 0.0, 1.0)):
    """The symmetric triangular distribution of natural frequencies.

    Parameters
    ----------
    center
        The position of the peak, as an angular frequency.
    width
        Half the length of the base, in the same unit.

    Raises
    ------
    InputError
        If ``width`` is not between 1e-100 and 1e100, or ``center`` is more than 1e12 widths from 0.

    Examples
    --------
    >>> print(ks.Triangular(width=2).pdf([0, 1, 2]))
    [0.5  0.25 0.  ]
    """

    kind = "triangular"

    def _unit_pdf(self, x: Floats) -> Floats:
        return np.maximum(1 - np.abs(x), 0)

    def _unit_cdf(self, x: Floats) -> Floats:
        tail = 0.5 * self._unit_pdf(x) ** 2
        return np.where(x < 0, tail, 1 - tail)

    def _unit_quantile(self, probability: Floats) -> Floats:
        tail = np.minimum(probability, 1 - probability)
        return np.sign(probability - 0.5) * (1 - np.sqrt(2 * tail))


class Uniform(Shape, kinks=(-1.0, 1.0)):
    """The uniform distribution of natural frequencies.

    Parameters
    ----------
    center
        The middle of the range, as an angular frequency.
    width
        Half the length of the range, in the same unit.

    Raises
    ------
    InputError
        If ``width`` is not between 1e-100 and 1e100, or ``center`` is more than 1e12 widths from 0.

    Examples
    --------
    >>> print(ks.Uniform(center=5, width=1).quantile([0, 1]))
    [4. 6.]
    """

    kind = "uniform"

    def _unit_pdf(self, x: Floats) -> Floats:
        return np.where(np.abs(x) <= 1, 0.5, 0.0)

    def _unit_cdf(self, x: Floats) -> Floats:
        return np.clip((x + 1) / 2, 0, 1)

    def _unit_quantile(self, probability: Floats) -> Floats:
        return 2 * probability - 1
