"""A recording's rates of phase, and the moments of what the coupling leaves unexplained.

With a = K cos λ and b = K sin λ, a rate is ω_i + a·r sin(ψ − θ_i) − b·r cos(ψ − θ_i) + noise. The unknowns p are
(a, b, D, s), where s is the variance of a phase's measurement error.
"""

from functools import cached_property

import numpy as np

from kscore.inference.passes import less_coupling, over_strides, residual_moments
from kscore.inference.phase_source import PhaseSource
from kscore.support import Floats


class Increments:
    """Of recorded or simulated phases. Arrays run over the two coupling terms if at all, then strides, oscillators."""

    def __init__(self, phases: Floats, source: PhaseSource) -> None:
        self.rates, self.first_terms, self.mean_terms, self.Z = over_strides(phases, source.stride)
        self.source = source
        self._all_phases = phases

    @property
    def duration(self) -> int:
        return self.source.stride * len(self.rates)

    @cached_property
    def phases(self) -> Floats:
        """At the ends of the strides."""
        return np.ascontiguousarray(self._all_phases[:: self.source.stride])

    @cached_property
    def instruments(self) -> list[Floats]:
        """The coupling terms at each stride's start, which the noise within the stride has not yet touched."""
        return [self.source.centred(term) for term in self.first_terms]

    @cached_property
    def time_means(self) -> Floats:
        """Of the rates and the two coupling terms."""
        return np.array([values.mean(axis=0) for values in (self.rates, *self.mean_terms)])

    def frequencies(self, p: Floats) -> Floats:
        """Each oscillator's mean residual."""
        rates, sine, minus_cosine = self.time_means
        return rates - p[0] * sine - p[1] * minus_cosine

    def residuals(self, p: Floats) -> Floats:
        return less_coupling(self.rates, self.mean_terms, p[0], p[1])

    def moments(self, p: Floats) -> Floats:
        """For each oscillator: its residuals times each instrument, their variance, and their lagged covariances."""
        source = self.source
        lags = np.array([0, *source.lags])
        carry_over = source.carry_over(p[2], p[3])
        return residual_moments(self.residuals(p), self.first_terms, source.weights, source.are_many, lags, carry_over)


def mean_products(some: list[Floats], others: list[Floats]) -> Floats:
    return np.array([[np.einsum("ti,ti", one, other) / one.size for other in others] for one in some])
