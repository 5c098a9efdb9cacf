import numpy as np

from kscore.arrays import Floats
from kscore.distributions.shape import Shape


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
