import numpy as np

from kscore.arrays import Floats
from kscore.distributions.shape import Shape


class Uniform(Shape, kinks=(-1.0, 1.0)):
    """A flat distribution. `width` is half its range."""

    kind = "uniform"

    def _unit_pdf(self, x: Floats) -> Floats:
        return np.where(np.abs(x) <= 1, 0.5, 0.0)

    def _unit_cdf(self, x: Floats) -> Floats:
        return np.clip((x + 1) / 2, 0, 1)

    def _unit_quantile(self, probability: Floats) -> Floats:
        return 2 * probability - 1
