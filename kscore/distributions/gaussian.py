import numpy as np
from scipy.special import ndtr, ndtri

from kscore.arrays import Floats
from kscore.distributions.shape import Shape


class Gaussian(Shape):
    """The normal distribution. `width` is its standard deviation σ."""

    kind = "gaussian"

    def _unit_pdf(self, x: Floats) -> Floats:
        return np.exp(-0.5 * x * x) / np.sqrt(2 * np.pi)

    def _unit_cdf(self, x: Floats) -> Floats:
        return ndtr(x)

    def _unit_quantile(self, probability: Floats) -> Floats:
        return ndtri(probability)
