"""Oscillators with inertia, without a field. Each one's e^{iθ} decays as exp(−D(τ − m(1 − e^{−τ/m})))."""

import math
from dataclasses import dataclass, replace

import numpy as np

from kscore.support import Complexes, Floats
from kscore.theory.fields.groups import ROGUES, A, S, SpreadGroup
from kscore.theory.noisy.population import NoisyEnsemble, rungs, rungs_to_reach
from kscore.theory.numerics.quadrature import ORDER, ladder

FAINT_DAMPING = 1e-5  # widths. It stands in for the noise, to take the pole off the axis
LARGEST_DAMPING = 100.0  # D·m
POINTS_PER_BATCH = 256


@dataclass(frozen=True)
class InertialGroup(SpreadGroup):
    """`g` is a noisy ensemble even where `is_noisy` is not, for the sake of its quadrature."""

    inertia: float
    is_noisy: bool

    def pull(self, p: Floats, Omega: Floats, order: int) -> Complexes:
        raise NotImplementedError("no theory covers inertia in a field")

    def terms(self, p: float, Omega: float, nu: Floats) -> Complexes:
        own = self._own_frequencies(0, Omega, nu)
        batches = np.array_split(own, own.size // POINTS_PER_BATCH + 1)
        plain, lagging = np.concatenate(list(map(self._transforms, batches)), axis=1) / self.width
        terms = np.zeros((2, 4, nu.size), complex)
        terms[ROGUES, A] = plain - lagging
        terms[ROGUES, S] = self.is_noisy * plain.real / np.pi
        return terms

    def beats(self, p: float, Omega: float, nu: Floats) -> Floats:
        beats = np.zeros((4, nu.size))
        if not self.is_noisy:
            beats[[0, 2]] = self.g.pdf(self._own_frequencies(0, Omega, nu)) / self.width
        return beats

    def cluster_field(self, p: float, Omega: float) -> complex:
        return 0j

    def edges(self, p: float, Omega: float) -> Floats:
        tails = ladder(0.1, 1e5 * self.g.broadest_scale)
        own = np.concatenate([self.g.knots(), tails, -tails])
        return np.abs(self.center - Omega + self.width * own)

    def _transforms(self, nu: Floats) -> Complexes:
        """Of the decay, and of the decay times e^{−τ/m}, each averaged over g."""
        g = self.g
        assert isinstance(g, NoisyEnsemble)
        m = self.inertia * self.width
        peak = min(g.noise, math.sqrt(g.noise / m))
        about_peak = nu[:, None] + peak * rungs(rungs_to_reach(4 * (1 + np.abs(nu).max()) / peak))
        edges = np.concatenate([np.tile(g.knots(), (nu.size, 1)), about_peak], axis=1)
        owner, omega, weights = g.weighted_panels(edges, np.zeros(nu.size), ORDER)
        x = g.noise * m
        a = x + 1j * m * (nu[owner, None] - omega) + np.arange(2)[:, None, None]
        series = np.ones_like(a)  # of the incomplete gamma function
        for term in range(round(x + 8 * math.sqrt(x)) + 2, 0, -1):
            series = 1 + x * series / (a + term)
        sums = np.zeros((nu.size, 2), complex)
        np.add.at(sums, owner, (weights * m * series / a).sum(axis=-1).T)
        return sums.T


def damped(g: NoisyEnsemble) -> NoisyEnsemble:
    return replace(g, noise=max(g.noise, FAINT_DAMPING))
