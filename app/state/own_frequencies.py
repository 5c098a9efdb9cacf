"""Frequencies that a visitor has brought, in a table or in a run file."""

import math
from dataclasses import dataclass

from kscore.distributions import Distribution, Measured, measured_without_warning


@dataclass(eq=False)
class OwnFrequencies:
    given: Distribution
    origin: str  # how they were read
    smoothing: float = 1.0  # that of `given`, in multiples of the usual one

    def smoothed(self, smoothing: float) -> Distribution:
        g = self.given
        if isinstance(g, Measured) and not math.isclose(smoothing, self.smoothing):
            bandwidth = g.bandwidth / self.smoothing * smoothing
            self.given, self.smoothing = measured_without_warning(g.frequencies, bandwidth), smoothing
        return self.given
