import numpy as np

from kscore.arrays import Floats
from kscore.distributions.shape import Shape


class Lorentzian(Shape):
    """The Cauchy distribution. `width` is γ, its half-width at half maximum."""

    kind = "lorentzian"

    def _unit_pdf(self, x: Floats) -> Floats:
        return 1 / (np.pi * (1 + x * x))

    def _unit_cdf(self, x: Floats) -> Floats:
        return np.arctan2(1, -x) / np.pi

    def _unit_quantile(self, probability: Floats) -> Floats:
        return np.tan(np.pi * (probability - 0.5))
