"""The self-consistency integral J(p, Ω) = i ∫ g(Ω + ps) h(s) ds, and a map of it over the plane.

With p = K r, a state is a point where arg J = λ, and its coupling is K = 1/|J|. J depends on
neither K nor λ, so one map serves every model with the same shape of g. With noise, the integrand is each
oscillator's mean of e^{iθ} over p, and all that builds on J stays as it is.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from kscore.arrays import Complexes, Floats
from kscore.distributions.interface import UnitDensity
from kscore.theory.detunings import detuning_edges, weighted_panels
from kscore.theory.fokker_planck import summed_pulls
from kscore.theory.knots import knots
from kscore.theory.quadrature import ORDER, gauss_nodes, ladder

# Stands for p → 0, where the branches meet incoherence.
SMALLEST_P = 1e-10
LARGEST_K = 1e6
QUARTER = np.pi / 2
COLUMNS = 48
NOISY_LEADS = np.array([0.3, 0.7, 1.5, 3, 8, 40, 1e3, 4e6])


def consistency_integral(g: UnitDensity, p: ArrayLike, Omega: ArrayLike, order: int = ORDER) -> Complexes:
    p, Omega = (x[..., None] for x in np.broadcast_arrays(np.asarray(p, float), np.asarray(Omega, float)))
    return (_with_noise if g.noise else _without_noise)(g, p, Omega, order)


def _with_noise(g: UnitDensity, p: Floats, Omega: Floats, order: int) -> Complexes:
    edges = detuning_edges(g, p.reshape(-1, 1), Omega.reshape(-1, 1))
    owner, Delta, weights = weighted_panels(g, edges, Omega.ravel(), order)
    counts = order * np.bincount(owner, minlength=p.size)
    return summed_pulls(p.ravel(), g.noise, counts, Delta.ravel(), weights.ravel()).reshape(p.shape[:-1])[()]


def _without_noise(g: UnitDensity, p: Floats, Omega: Floats, order: int) -> Complexes:
    """One variable v covers the line without square-root edges.

    For the locked oscillators s = sin v; past v = ±π/2, the rogues have s = ±cosh(|v| − π/2).
    """
    s = (knots(g) - Omega) / p
    mapped = np.arcsin(np.clip(s, -1, 1)) + np.sign(s) * np.arccosh(np.maximum(np.abs(s), 1))
    # For small p the frequency grows like e^|v|: g changes only within a few units of each knot.
    nearest = np.arccosh(1 + np.abs(s).min(axis=-1, keepdims=True) + g.features.finest_width / p)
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
    sine, cosine = np.sin(v[locked]), np.cos(v[locked])
    s[locked], real[locked], imag[locked] = sine, cosine * cosine, sine * cosine
    weights *= g.pdf(Omega[..., None] + p[..., None] * s)
    return (weights * real).sum(axis=(-2, -1)) + 1j * (weights * imag).sum(axis=(-2, -1))


class Plane:
    """J on a grid of (p, Ω), addressed by fractional (row, column).

    Row i has p[i], and column j has Ω = frequency[j] + p·lead[j]: a cluster can run up to p faster or
    slower than the oscillators in it.
    """

    def __init__(self, g: UnitDensity, p: Floats, frequency: Floats, lead: Floats, order: int) -> None:
        self.g, self.p, self._frequency, self._lead = g, p, frequency, lead
        # The first row decides the thresholds, so it always gets the full rule.
        orders = [ORDER] + [order] * (p.size - 1)
        self.values = np.array(
            [consistency_integral(g, x, frequency + x * lead, n) for x, n in zip(p, orders, strict=True)]
        )

    def point(self, row: ArrayLike, column: ArrayLike) -> tuple[Floats, Floats]:
        p = _at(self.p, row)
        return p, _at(self._frequency, column) + p * _at(self._lead, column)

    def integral(self, row: ArrayLike, column: ArrayLike) -> Complexes:
        return consistency_integral(self.g, *self.point(row, column))

    def magnified(self, place: Floats) -> "Plane":
        """A finer grid over the cells around a place."""
        rows, columns = np.linspace(
            np.maximum(place - 1.6, 0), np.minimum(place + 1.5, np.array(self.values.shape) - 1), 24
        ).T
        return Plane(self.g, _at(self.p, rows), _at(self._frequency, columns), _at(self._lead, columns), ORDER)


def _at(values: Floats, index: ArrayLike) -> Floats:
    return np.interp(np.asarray(index, float), np.arange(values.size), values)


@lru_cache(maxsize=64)
def whole_plane(g: UnitDensity) -> Plane:
    """A grid over every (p, Ω) that can hold a state."""
    fine, broad = g.finest_scale, g.broadest_scale
    steps = [ladder(1e-3 * fine, 0.1 * fine), ladder(0.1 * fine, 12 * broad, 1.2), ladder(14 * broad, 9 * LARGEST_K, 4)]
    edges = knots(g)
    columns = max(COLUMNS, edges.size) // 2 * 2  # even, so that none lies on a symmetric branch
    frequency = _at(edges, np.linspace(0, edges.size - 1, columns))
    frequency[[0, -1]] *= 1.01
    if g.noise:  # a weak cluster then runs D·tan λ slower, which may lie far outside g
        beyond = g.noise * NOISY_LEADS
        frequency = np.concatenate([frequency[0] - beyond[::-1], frequency, frequency[-1] + beyond])
    return Plane(g, np.concatenate([[SMALLEST_P], *steps]), frequency, np.linspace(-1.01, 1.01, frequency.size), 3)
