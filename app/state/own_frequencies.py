"""Frequencies that a visitor has brought, in a table or in a run file."""

import math
from dataclasses import dataclass

from kscore.distributions import Distribution, Measured, measured_without_warning

from .couplings import suited_values


@dataclass(eq=False)
class OwnFrequencies:
    given: Distribution
    origin: str  # how they were read
    smoothing: float = 1.0  # that of `given`, in multiples of the usual one
    caution: str = ""  # about where they came from
    matching: str = ""  # how they were placed on the nodes of the visitor's network

    def smoothed(self, smoothing: float) -> Distribution:
        g = self.given
        if isinstance(g, Measured) and not math.isclose(smoothing, self.smoothing):
            bandwidth = g.bandwidth / self.smoothing * smoothing
            self.given = measured_without_warning(g.frequencies, bandwidth)
            self.smoothing = smoothing
        return self.given

    def suited_values(self, K: float, noise: float) -> dict[str, float]:
        """The settings with which to return to them, from a distribution that had this K and this noise."""
        return suited_values(K, noise, self.given)

    def values_to_hold(self) -> dict[str, float]:
        """Settings that belong to them, and which the sliders therefore have to reach."""
        return {}
