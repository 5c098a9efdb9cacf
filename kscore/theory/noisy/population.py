"""The noisy oscillators of a stationary state, in the frame of `NoiselessPopulation`."""

from functools import cached_property

import numpy as np

from kscore.errors import TheoryError
from kscore.support import Complexes, Floats
from kscore.theory.all_to_all.ensemble import Ensemble
from kscore.theory.noisy.fokker_planck import summed_pulls, summed_responses
from kscore.theory.numerics.quadrature import ORDER, gauss_nodes, ladder

# Each has a peak that the grid closes in on. Higher ones are faint, or so broad that they merge.
RESOLVED_HARMONICS = 6
LARGEST_FIELD = 2e5  # p/D, whose root is the depth of the fractions
HIGHEST_FREQUENCY = 1e6  # in units of the largest scale. The spectra fall only as 1/ν²
POINTS_PER_BATCH = 128
RUNG_RATIO = 3.0
CROWDED = 0.1  # the relative distance between knots that marks a far peak of g
LEADS = np.array([0.3, 0.7, 1.5, 3, 8, 40, 1e3, 4e6])  # of a weak cluster beyond g, in units of D


class NoisyPopulation:
    def __init__(self, g: "NoisyEnsemble", p: float, Omega: float) -> None:
        check_field(p, g.noise)
        self.g = g
        self.p = p
        self.Omega = Omega
        self.scale = min(p, g.broadest_scale) or g.broadest_scale
        self._edges = detuning_edges(g, np.array([[p]]), np.array([[Omega]]))

    @cached_property
    def cluster_field(self) -> complex:
        """Z_c, from the oscillators with |Δ| < p. It is 0 if there are none."""
        _, Delta, weights = self.g.weighted_panels(self._edges, np.array([self.Omega]), ORDER)
        weights = (weights * (np.abs(Delta) < self.p)).ravel()
        pull = summed_pulls(np.array([self.p]), self.g.noise, np.array([Delta.size]), Delta.ravel(), weights)
        return -1j * self.p * complex(pull[0])

    @cached_property
    def spectral_edges(self) -> Floats:
        """Panel edges for ν ≥ 0: the beats of g's knots, no closer than the noise blurs them, and a ladder."""
        largest = self.g.broadest_scale + self.p
        beats = np.sqrt(np.maximum((self.g.knots() - self.Omega) ** 2 - self.p**2, 0))
        edges = [0.0]
        for nu in np.sort(np.concatenate([beats[beats < 16 * largest], ladder(0.1 * self.scale, 16 * largest, 2.5)])):
            if nu > edges[-1] + min(2 * self.g.noise, 0.3 * nu) and nu > 1.1 * edges[-1]:
                edges.append(nu)
        far = np.unique(beats[beats >= 16 * largest])
        outliers = far[1:][np.diff(far) < CROWDED * far[1:]]  # a smooth tail has its knots far apart
        top = 4 * max(HIGHEST_FREQUENCY * largest, outliers.max(initial=0))
        return np.union1d(np.concatenate([edges, ladder(20 * largest, top, 4)]), outliers)

    def winding_grid(self, lowest: float, K: float) -> Floats:
        """Coarser than without noise, since det is smoother and each point costs more."""
        edges = self.spectral_edges
        return np.union1d(ladder(lowest, 100 * max(K, 1), ratio=2.5), edges[(edges > lowest) & (edges < 100 * K)])

    def susceptibility(self, nu: Floats) -> tuple[Complexes, Complexes]:
        """(A, B, c, t) of the oscillators with |Δ| < p, and of the rest, each of shape (4, point)."""
        batches = np.array_split(nu, nu.size // POINTS_PER_BATCH + 1)
        rogues, locked = np.concatenate([self._sums(batch) for batch in batches], axis=-1)
        return locked, rogues

    def _sums(self, nu: Floats) -> Complexes:
        p = self.p
        D = self.g.noise
        edges = np.concatenate([np.repeat(self._edges, nu.size, axis=0), *self._about_peaks(nu[:, None])], axis=1)
        return group_responses(p, D, nu, *self.g.weighted_panels(edges, np.full(nu.size, self.Omega), ORDER))

    def _about_peaks(self, nu: Floats) -> list[Floats]:
        """Edges about each detuning whose m-th harmonic is at ν. Those that are not needed fall on p."""
        p = self.p
        D = self.g.noise
        found = []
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


class NoisyEnsemble(Ensemble):
    def cluster_frequencies(self, within: Floats) -> Floats:
        """A weak cluster runs D·tan λ slower, which may lie far outside g."""
        beyond = self.noise * LEADS
        return np.concatenate([within[0] - beyond[::-1], within, within[-1] + beyond])

    def population(self, p: float, Omega: float) -> NoisyPopulation:
        return NoisyPopulation(self, p, Omega)

    def weighted_panels(self, edges: Floats, Omega: Floats, order: int) -> tuple[np.ndarray, Floats, Floats]:
        """The row of `edges` that each panel comes from, its nodes Δ, and their weights g(Ω + Δ) dΔ."""
        low, high = (end - Omega[:, None] for end in self.knots()[[0, -1]])
        edges = np.sort(edges.clip(low, high))
        owner, place = np.nonzero(edges[:, 1:] > edges[:, :-1])
        Delta, weights = gauss_nodes(edges[owner, place], edges[owner, place + 1], order)
        return owner, Delta, weights * self.pdf(Omega[owner, None] + Delta)

    def _integral(self, p: Floats, Omega: Floats, order: int) -> Complexes:
        edges = detuning_edges(self, p.reshape(-1, 1), Omega.reshape(-1, 1))
        owner, Delta, weights = self.weighted_panels(edges, Omega.ravel(), order)
        counts = order * np.bincount(owner, minlength=p.size)
        return summed_pulls(p.ravel(), self.noise, counts, Delta.ravel(), weights.ravel()).reshape(p.shape[:-1])[()]


class IdenticalEnsemble(NoisyEnsemble):
    """All at the frequency 0, in units of the noise. Each integral over g is one value."""

    def knots(self) -> Floats:
        return np.array([-1.0, 0.0, 1.0])

    def weighted_panels(self, edges: Floats, Omega: Floats, order: int) -> tuple[np.ndarray, Floats, Floats]:
        return np.arange(Omega.size), np.repeat(-Omega[:, None], order, axis=1), np.full((Omega.size, order), 1 / order)


def check_field(p: float, D: float) -> None:
    if p > LARGEST_FIELD * D:
        raise TheoryError(f"The theory covers K·r up to {LARGEST_FIELD:,.0f} times the noise. It still simulates.")


def group_responses(p: float, D: float, nu: Floats, owner: np.ndarray, Delta: Floats, weights: Floats) -> Complexes:
    """(A, B, c, t) of the rogues and of the locked oscillators, of shape (2, 4, ν).

    `Delta` and `weights` have a row for each panel, which lies within one group and belongs to `nu[owner]`.
    """
    nearest = np.minimum(np.abs(Delta[:, 0]), np.abs(Delta[:, -1]))
    # A rogue's harmonics fall off geometrically, and a locked oscillator's like a Gaussian.
    decay = np.arccosh(np.maximum(nearest / max(p, 1e-100), 1 + 1e-12))
    depths = np.minimum(6 + 4.3 * np.sqrt(p / D), 2.5 + 8 / decay).astype(np.int16)
    sums = np.zeros((2 * nu.size, 4), complex)
    bins = 2 * owner + (np.abs(Delta.mean(axis=1)) < p)
    summed_responses(p, D, nu[owner], Delta, weights, depths, np.argsort(depths, kind="stable"), bins, sums)
    # The kernel's field is real, a quarter of a turn from the paper's.
    return (sums.reshape(-1, 2, 4) * [1, -1, 1, -1]).transpose(1, 2, 0)


def rungs(count: int) -> Floats:
    """0, ±1, ±3, ±9 and so on: panel edges that close in on a peak of width 1."""
    steps = RUNG_RATIO ** np.arange(count)
    return np.concatenate([-steps, [0], steps])


def rungs_to_reach(ratio: float) -> int:
    return int(np.log(max(ratio, 1)) / np.log(RUNG_RATIO)) + 2


def detuning_edges(g: Ensemble, p: Floats, Omega: Floats) -> Floats:
    """For columns of p and Ω: g's knots, and rungs about ±p, where noise rounds the edge of the cluster."""
    rounding = g.noise * (1 + np.cbrt(p / g.noise))
    edge = np.maximum(p + rounding * rungs(rungs_to_reach(4 / g.noise)), 0)
    return np.concatenate([g.knots() - Omega, edge, -edge], axis=1)
