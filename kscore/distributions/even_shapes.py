"""The built-in shapes."""

import numpy as np
from scipy.special import ndtr, ndtri

from kscore.distributions.shape import Shape
from kscore.support import Floats


class Gaussian(Shape):
    """The normal distribution. `width` is its standard deviation σ."""

    kind = "gaussian"

    def _unit_pdf(self, x: Floats) -> Floats:
        return np.exp(-0.5 * x * x) / np.sqrt(2 * np.pi)

    def _unit_cdf(self, x: Floats) -> Floats:
        return ndtr(x)

    def _unit_quantile(self, probability: Floats) -> Floats:
        return ndtri(probability)


class Lorentzian(Shape):
    """The Cauchy distribution. `width` is γ, its half-width at half maximum."""

    kind = "lorentzian"

    def _unit_pdf(self, x: Floats) -> Floats:
        return 1 / (np.pi * (1 + x * x))

    def _unit_cdf(self, x: Floats) -> Floats:
        return np.arctan2(1, -x) / np.pi

    def _unit_quantile(self, probability: Floats) -> Floats:
        return np.tan(np.pi * (probability - 0.5))


class Triangular(Shape, kinks=(-1.0, 0.0, 1.0)):
    """A tent. `width` is half its base."""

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
    """A flat distribution. `width` is half its range."""

    kind = "uniform"

    def _unit_pdf(self, x: Floats) -> Floats:
        return np.where(np.abs(x) <= 1, 0.5, 0.0)

    def _unit_cdf(self, x: Floats) -> Floats:
        return np.clip((x + 1) / 2, 0, 1)

    def _unit_quantile(self, probability: Floats) -> Floats:
        return 2 * probability - 1
