"""Infinitely many neurons under a constant pulse. One with the input I > 0 spikes at the frequency ξ = 2√I."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from kscore.distributions import Distribution
from kscore.support import Complexes, Floats
from kscore.theory.numerics.quadrature import gauss_nodes, ladder

GRID_ORDER = 10  # another than that of the spectra, so that no ν falls on a node
OVERTONES = np.arange(2, 200)[:, None]
RESOLVED_OVERTONES = 6
MOST_COUNTED = 200_000


@lru_cache(maxsize=32)
def _edges_of(g: Distribution) -> Floats:
    """Excitabilities between which g is smooth."""
    tails = np.geomspace(1e-7, 0.02, 14)
    quantiles = g.quantile(np.concatenate([tails, np.linspace(0.05, 0.95, 19), 1 - tails]))
    low, high = g.quantile([0.01, 0.99]).clip(g.center - 8 * g.width, g.center + 8 * g.width)
    return np.union1d(quantiles, np.linspace(low, high, 12))


def moment(inputs: Floats) -> Complexes:
    """The mean of e^{iθ}. The principal root gives a resting neuron's stable place."""
    root = np.sqrt(inputs + 0j)
    return (1 - root) / (1 + root)


@dataclass(frozen=True)
class Neurons:
    g: Distribution
    shift: float  # K times the pulse 1 − Re Z

    @cached_property
    def Z(self) -> complex:
        return complex(sum(masses @ moment(sign * roots**2) for sign, (roots, _, masses) in self._grids.items()))

    @property
    def firing_rate(self) -> float:
        roots, _, masses = self._grids[1]
        return float(masses @ roots / np.pi)

    @property
    def spiking(self) -> float:
        return float(1 - self.g.cdf(-self.shift))

    def power(self, N: int) -> float:
        """The paper's R(0), over N evenly spaced excitabilities, or over the density."""
        if not 0 < N <= MOST_COUNTED:
            roots, _, masses = self._grids[1]
            return float(masses @ (1 - np.abs(moment(roots**2)) ** 2))
        inputs = self.g.quantile(np.arange(1, N + 1) / (N + 1)) + self.shift
        return float(np.mean(1 - moment(inputs[inputs > 0]).real ** 2) * (inputs > 0).mean()) if inputs[-1] > 0 else 0.0

    def density(self, xi: Floats) -> Floats:
        """ρ, of the frequencies."""
        return self.g.pdf(xi * xi / 4 - self.shift) * np.maximum(xi, 0) / 2

    def beats(self, nu: Floats) -> Floats:
        """The rows are the spectrum's fundamental, its overtones, and ρ."""

        def harmonic(xi: Floats, number: np.ndarray | int) -> Floats:
            eta = ((2 - xi) / (2 + xi)) ** 2
            return self.density(xi) * (1 - eta) ** 2 * eta ** (number - 1) / number

        rows = np.zeros((3, nu.size))
        ahead = nu[nu > 0]
        rows[:, nu > 0] = harmonic(ahead, 1), harmonic(ahead / OVERTONES, OVERTONES).sum(axis=0), self.density(ahead)
        return rows

    def susceptibility(self, nu: Floats) -> Complexes:
        """χ, from δI to δZ. The spiking neurons' pole is taken out of their integral, and added in closed form."""
        roots, _, masses = self._grids[-1]
        resting = (2 * masses / (1 + 1j * roots) ** 2 / (nu[:, None] - 2j * roots)).sum(axis=1)
        roots, widths, masses = self._grids[1]
        if not roots.size:
            return resting
        low, high = 2 * self._edges(1)[[0, -1]]
        at_pole = np.where((low < nu) & (nu < high), self.density(nu) * 8 / (2 + np.abs(nu)) ** 2, 0)
        regular = (2 * masses / (1 + roots) ** 2 - 2 * widths * at_pole[:, None]) / (nu[:, None] - 2 * roots)
        ends = np.log((np.abs(nu - low) + 1e-300) / (np.abs(high - nu) + 1e-300))
        return resting + regular.sum(axis=1) + at_pole * (ends + 1j * np.pi)

    def spectral_edges(self) -> Floats:
        own = 2 * self._edges(1)
        top = max(own.max(initial=0), 2)
        overtones = np.outer(np.arange(2, RESOLVED_OVERTONES + 1), own[::5]).ravel()
        edges = np.unique(np.concatenate([[0], own, overtones[overtones < 200], ladder(0.01, 30 * top, 1.7)]))
        return edges[np.diff(edges, prepend=-1) > 1e-6]

    def _edges(self, sign: int) -> Floats:
        """In √|I|, for the inputs of one sign."""
        inputs = sign * (_edges_of(self.g) + self.shift)
        roots = np.sqrt(inputs.clip(min=0))
        near_zero = ladder(0.01, max(roots.max(), 0.02), 2)
        return np.union1d(roots, near_zero[(roots.min() < near_zero) & (near_zero < roots.max())])

    @cached_property
    def _grids(self) -> dict[int, tuple[Floats, Floats, Floats]]:
        """By the sign of I: nodes in √|I|, their weights, and the share of the neurons at each."""
        grids = {}
        for sign in 1, -1:
            edges = self._edges(sign)
            roots, widths = (part.ravel() for part in gauss_nodes(edges[:-1], edges[1:], GRID_ORDER))
            grids[sign] = roots, widths, 2 * roots * widths * self.g.pdf(sign * roots**2 - self.shift)
        return grids
