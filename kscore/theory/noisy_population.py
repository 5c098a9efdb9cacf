"""The noisy oscillators of a stationary state: what `Population` is without noise, and in its frame."""

from functools import cached_property

import numpy as np

from kscore.arrays import Complexes, Floats
from kscore.distributions.interface import UnitDensity
from kscore.errors import TheoryError
from kscore.theory.detunings import detuning_edges, rungs, rungs_to_reach, weighted_panels
from kscore.theory.fokker_planck import summed_pulls, summed_responses
from kscore.theory.knots import knots
from kscore.theory.quadrature import ORDER, ladder

# Each has a peak that the grid closes in on. Higher ones are faint, or so broad that they merge.
RESOLVED_HARMONICS = 6
LARGEST_FIELD = 2e5  # p/D, whose root is the depth of the fractions
HIGHEST_FREQUENCY = 1e6  # in units of the largest scale. The spectra fall only as 1/ν²
POINTS_PER_BATCH = 128


class NoisyPopulation:
    def __init__(self, g: UnitDensity, p: float, Omega: float) -> None:
        if p > LARGEST_FIELD * g.noise:
            raise TheoryError(f"The theory covers K·r up to {LARGEST_FIELD:,.0f} times the noise. It still simulates.")
        self.g, self.p, self.Omega = g, p, Omega
        self.scale = min(p, g.broadest_scale) or g.broadest_scale
        self._edges = detuning_edges(g, np.array([[p]]), np.array([[Omega]]))

    @cached_property
    def cluster_field(self) -> complex:
        """Z_c, from the oscillators with |Δ| < p. It is 0 if there are none."""
        _, Delta, weights = weighted_panels(self.g, self._edges, np.array([self.Omega]), ORDER)
        weights = (weights * (np.abs(Delta) < self.p)).ravel()
        pull = summed_pulls(np.array([self.p]), self.g.noise, np.array([Delta.size]), Delta.ravel(), weights)
        return -1j * self.p * complex(pull[0])

    @cached_property
    def spectral_edges(self) -> Floats:
        """Panel edges for ν ≥ 0: the beats of g's knots, no closer than the noise blurs them, and a ladder."""
        largest = self.g.broadest_scale + self.p
        beats = np.sqrt(np.maximum((knots(self.g) - self.Omega) ** 2 - self.p**2, 0))
        edges = [0.0]
        for nu in np.sort(np.concatenate([beats[beats < 16 * largest], ladder(0.1 * self.scale, 16 * largest, 2.5)])):
            if nu > edges[-1] + min(2 * self.g.noise, 0.3 * nu) and nu > 1.1 * edges[-1]:
                edges.append(nu)
        return np.concatenate([edges, ladder(20 * largest, 4 * HIGHEST_FREQUENCY * largest, 4)])

    def susceptibility(self, nu: Floats) -> tuple[Complexes, Complexes]:
        """(A, B, c, t) of the oscillators with |Δ| < p, and of the rest, each of shape (4, point)."""
        batches = np.array_split(nu, nu.size // POINTS_PER_BATCH + 1)
        # The kernel's field is real, a quarter of a turn from the paper's.
        rogues, locked = (np.concatenate([self._sums(batch) for batch in batches]) * [1, -1, 1, -1]).transpose(1, 2, 0)
        return locked, rogues

    def _sums(self, nu: Floats) -> Complexes:
        p, D = self.p, self.g.noise
        edges = np.concatenate([np.repeat(self._edges, nu.size, axis=0), *self._about_peaks(nu[:, None])], axis=1)
        owner, Delta, weights = weighted_panels(self.g, edges, np.full(nu.size, self.Omega), ORDER)
        nearest = np.minimum(np.abs(Delta[:, 0]), np.abs(Delta[:, -1]))
        # A rogue's harmonics fall off geometrically, and a locked oscillator's like a Gaussian.
        decay = np.arccosh(np.maximum(nearest / max(p, 1e-100), 1 + 1e-12))
        depths = np.minimum(6 + 4.3 * np.sqrt(p / D), 2.5 + 8 / decay).astype(np.int16)
        sums = np.zeros((2 * nu.size, 4), complex)
        bins = 2 * owner + (np.abs(Delta.mean(axis=1)) < p)
        summed_responses(p, D, nu[owner], Delta, weights, depths, np.argsort(depths, kind="stable"), bins, sums)
        return sums.reshape(-1, 2, 4)

    def _about_peaks(self, nu: Floats) -> list[Floats]:
        """Edges about each detuning whose m-th harmonic is at ν. Those that are not needed fall on p."""
        p, D, found = self.p, self.g.noise, []
        for m in range(1, RESOLVED_HARMONICS + 1 if p else 2):
            beat = np.maximum(np.abs(nu) / m, 1e-9 * D)
            peak = np.hypot(p, beat)
            width = 1.5 * m * D * (peak / beat if p else 1)
            strength = (p / (peak + beat)) ** (2 * m - 2)
            reach = peak + 4 * self.g.broadest_scale if m == 1 else beat * beat / (2 * m * peak)
            offsets = width * rungs(rungs_to_reach((reach / width).max()))
            needed = (np.abs(offsets) <= reach) & (strength > 1e-5) & (width < reach)
            found.append(np.where(needed, np.sign(nu) * peak + offsets, p))
        return found
