"""The oscillators of a stationary state, as a continuum: their noise and their susceptibility.

A rogue is labelled by its signed beat frequency ξ, so that its detuning is Δ = sign(ξ) √(ξ² + p²),
and a locked oscillator by its angle θ, with Δ = p sin θ. Incoherence is the case p = 0, Ω = 0.
"""

from functools import cached_property

import numpy as np

from kscore.distributions import UnitDensity
from kscore.support import Complexes, Floats
from kscore.theory.all_to_all.ensemble import Ensemble
from kscore.theory.numerics.knots import knots
from kscore.theory.numerics.quadrature import gauss_nodes, ladder

QUARTER = np.pi / 2
HARMONICS = 100
# Panels shrink to this fraction of the local scale at the edge of the cluster and at kinks of g.
FINEST = 2e-5
POINTS_PER_BATCH = 256


class NoiselessPopulation:
    def __init__(self, g: UnitDensity, p: float, Omega: float) -> None:
        self.g = g
        self.p = p
        self.Omega = Omega
        self.scale = min(p, 1.0) or 1.0

    def density(self, xi: Floats) -> tuple[Floats, Floats]:
        """ρ(ξ), the rogues per unit of beat frequency, and η(ξ) = h², how unevenly they turn."""
        if not self.p:
            return self.g.pdf(xi), np.zeros_like(xi)
        beat = np.abs(xi)
        detuning = np.sqrt(xi * xi + self.p**2)
        rho = self.g.pdf(self.Omega + np.copysign(detuning, xi)) * beat / detuning
        return rho, (self.p / (detuning + beat)) ** 2

    def noise(self, nu: Floats) -> tuple[Floats, Floats]:
        """The bare spectrum: the rogues' fundamental S_1, and the sum of their overtones S_n."""
        if not self.p:
            return self.g.pdf(nu), np.zeros_like(nu)
        count = HARMONICS * min(max(1, round(np.sqrt(self.p) / 6)), 4)
        n = np.arange(1, count + 1)[:, None]
        rho, eta = self.density(nu / n)
        harmonics = rho * (1 - eta) ** 2 * eta ** (n - 1) / n
        # S_n falls like 1/n⁴, which gives the rest of the series.
        return harmonics[0], harmonics[1:].sum(axis=0) + harmonics[-1] * (count / 3 - 1 / 2 + 1 / (3 * count))

    @cached_property
    def spectral_edges(self) -> Floats:
        """Panel edges for ν ≥ 0 from which refinement misses no feature of either sign."""
        beats = np.abs(self._beats(knots(self.g)))
        top = 4 * beats.max() + 24 * self.p if self.p else beats.max()  # overtones reach past the beats
        steps = ladder(1e-3 * self.scale, top) if self.p else np.zeros(0)
        kinks = np.outer(np.abs(self._beats(np.array(self.g.features.kinks))), [2, 3, 4] if self.p else []).ravel()
        return np.unique(np.concatenate([[0, top], beats, steps, kinks]))

    def winding_grid(self, lowest: float, K: float) -> Floats:
        """Frequencies from which to follow the angle of det."""
        nu = np.union1d(ladder(lowest, 100 * max(K, 1), ratio=1.6), self.spectral_edges[self.spectral_edges > lowest])
        return np.union1d(nu, (nu[:-1] + nu[1:]) / 2)

    def susceptibility(self, nu: Floats) -> tuple[Complexes, Complexes]:
        """(A, B) of the locked oscillators and (A, B) of the rogues, each of shape (2, point)."""
        batches = np.array_split(nu, nu.size // POINTS_PER_BATCH + 1)
        locked = np.concatenate([self._locked_response(batch) for batch in batches], axis=1)
        return locked, np.concatenate([self._rogue_response(batch) for batch in batches], axis=1)

    @cached_property
    def cluster_field(self) -> complex:
        """Z_c = ∫ h dμ over the locked oscillators."""
        _, h, mass = self._locked
        return complex(h @ mass)

    def _beats(self, omega: Floats) -> Floats:
        detuning = omega - self.Omega
        return np.sign(detuning) * np.sqrt(np.maximum(detuning**2 - self.p**2, 0))

    @cached_property
    def _locked(self) -> tuple[Floats, Complexes, Floats]:
        """Relaxation rate p cos θ, h(θ) and mass dμ at the quadrature nodes."""
        if not self.p:
            return np.zeros(0), np.zeros(0, complex), np.zeros(0)
        mapped = np.arcsin(np.clip((knots(self.g) - self.Omega) / self.p, -1, 1))
        rim = np.pi / 2 - ladder(FINEST, 1)
        edges = np.unique(np.clip(np.concatenate([mapped, rim, -rim, [0]]), mapped[0], mapped[-1]))
        theta, weights = (x.ravel() for x in gauss_nodes(edges[:-1], edges[1:]))
        rate = self.p * np.cos(theta)
        mass = rate * self.g.pdf(self.Omega + self.p * np.sin(theta)) * weights
        return rate, -1j * np.exp(1j * theta), mass

    @cached_property
    def _rogues(self) -> tuple[Floats, Floats, float]:
        """Quadrature nodes ξ, the weighted rows (1, ρ, ρη) there, and the reach of the nodes."""
        beats = self._beats(knots(self.g))
        reach = 2 * max(np.abs(beats).max(), self.scale)
        steps = ladder(FINEST * self.scale, min(reach, 100 * self.p)) if self.p else np.zeros(0)
        near = ladder(FINEST, 2, ratio=4)
        kinks = self._beats(np.array(self.g.features.kinks))
        around = (kinks[kinks != 0 if self.p else slice(None)][:, None] + np.concatenate([near, -near])).ravel()
        # The pole's own term is integrated out to the reach, also on a side where g has ended long before.
        far = ladder(4 * self.scale, reach, ratio=4)
        beyond = np.concatenate([far[far > 4 * beats.max()], -far[far > -4 * beats.min()]])
        parts = beats, steps, -steps, around, beyond, [0, reach, -reach]
        edges = np.unique(np.clip(np.concatenate(parts), -reach, reach))
        xi, weights = (x.ravel() for x in gauss_nodes(edges[:-1], edges[1:]))
        rho, eta = self.density(xi)
        return xi, np.stack([weights, weights * rho, weights * rho * eta]), reach

    def _locked_response(self, nu: Floats) -> Complexes:
        rate, h, mass = self._locked
        rows = np.stack([mass, mass * (h * h).real, mass * (h * h).imag])
        sums = np.concatenate([rows * rate, rows]) @ (1 / np.add.outer(rate * rate, nu * nu))
        plain, real, imag = sums[:3] - 1j * nu * sums[3:]
        return np.stack([plain, real + 1j * imag])

    def _rogue_response(self, nu: Floats) -> Complexes:
        """C[f](ν) = π f(ν) − i PV∫ f(ξ)/(ν − ξ) dξ. Taking f(ν) off f(ξ) removes the pole."""
        xi, rows, reach = self._rogues
        # Spectra are sampled on some of the same panels, and a node must not meet itself.
        nu = nu * (1 + 3e-8) + 1e-12 * self.scale
        rho, eta = self.density(nu)
        here = np.stack([rho, rho * eta])
        sums = rows @ (1 / np.subtract.outer(xi, nu))
        inside = np.clip(nu / reach, -0.999, 0.999)
        return np.pi * here + 1j * (sums[1:] - here * (sums[0] + 2 * np.arctanh(inside)))


class NoiselessEnsemble(Ensemble):
    """J(p, Ω) = i ∫ g(Ω + ps) h(s) ds, as in the paper."""

    def population(self, p: float, Omega: float) -> NoiselessPopulation:
        return NoiselessPopulation(self, p, Omega)

    def _integral(self, p: Floats, Omega: Floats, order: int) -> Complexes:
        """One variable v covers the line without square-root edges.

        For the locked oscillators s = sin v; past v = ±π/2, the rogues have s = ±cosh(|v| − π/2).
        """
        s = (knots(self) - Omega) / p
        mapped = np.arcsin(np.clip(s, -1, 1)) + np.sign(s) * np.arccosh(np.maximum(np.abs(s), 1))
        # For small p the frequency grows like e^|v|: g changes only within a few units of each knot.
        nearest = np.arccosh(1 + np.abs(s).min(axis=-1, keepdims=True) + self.features.finest_width / p)
        steps = np.concatenate([np.broadcast_to([0.0, 1.5, 4.0], (*p.shape[:-1], 3)), nearest - [1.5, 3.5, 7]], -1)
        outer = QUARTER + np.maximum(steps, 0)
        fixed = np.concatenate([outer, -outer, np.zeros_like(p)], axis=-1)
        edges = np.sort(np.concatenate([mapped, np.clip(fixed, mapped[..., :1], mapped[..., -1:])], axis=-1))
        v, weights = gauss_nodes(edges[..., :-1], edges[..., 1:], order)

        locked = np.abs(v) < QUARTER
        decay = np.exp(np.minimum(QUARTER - np.abs(v), 0))
        s = np.copysign((decay + 1 / decay) / 2, v)
        # i·h·ds/dv, in its real and imaginary parts.
        real, imag = np.zeros_like(v), np.copysign((1 - decay * decay) / 2, v)
        sine = np.sin(v[locked])
        cosine = np.cos(v[locked])
        s[locked] = sine
        real[locked] = cosine * cosine
        imag[locked] = sine * cosine
        weights *= self.pdf(Omega[..., None] + p[..., None] * s)
        return (weights * real).sum(axis=(-2, -1)) + 1j * (weights * imag).sum(axis=(-2, -1))
