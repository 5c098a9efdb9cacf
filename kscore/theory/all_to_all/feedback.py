"""How the mean field answers a fluctuation. docs/formulas.md uses the same notation."""

from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from kscore.support import Complexes, Floats
from kscore.theory.all_to_all.ensemble import Population

# det vanishes at ν = 0, since a cluster can rotate freely. Below this, rounding would swamp it.
SMALLEST_FREQUENCY = 1e-4


def mirrored(values: np.ndarray) -> np.ndarray:
    """f(−ν), for values whose last axis holds a set of frequencies and then their negatives."""
    return np.roll(values, values.shape[-1] // 2, axis=-1)


def starred(values: Complexes) -> Complexes:
    return mirrored(values).conj()


class Loop:
    """δZ = χ δH + noise and δH = M δZ, closed, for any number of populations.

    A and B have the shape (population, ν), and M the shape (population, population, ν). The frequencies are a set
    followed by its negatives. The conjugates obey the starred equations, so 1 − χM has the blocks [[m, q], [q*, m*]].
    """

    def __init__(self, A: Complexes, B: Complexes, M: Complexes) -> None:
        self.m = np.eye(len(A))[..., None] - M * A[:, None]
        self.q = starred(M) * B[:, None]

    @cached_property
    def det(self) -> Complexes:
        if len(self.m) > 1:
            return np.linalg.det(self._matrices())
        m = self.m[0, 0]
        q = self.q[0, 0]
        return m * starred(m) - q * starred(q)

    def inverse(self) -> Complexes:
        """U = (1 − χM)⁻¹, of shape (row, column, ν). All the δZ come first, and then their conjugates."""
        if len(self.m) > 1:
            return np.linalg.inv(self._matrices()).transpose(1, 2, 0).astype(complex)
        m = self.m[0, 0]
        q = self.q[0, 0]
        return np.array([[starred(m), -q], [-starred(q), m]]) / self.det

    def _matrices(self) -> Complexes:
        m, q, m_star, q_star = (np.moveaxis(x, -1, 0) for x in (self.m, self.q, starred(self.m), starred(self.q)))
        return np.block([[m, q], [q_star, m_star]])


class Pull(Protocol):
    """How one population's field follows from its order parameter."""

    @property
    def direction(self) -> complex:
        """Of Z, in the frame where the field points along −i."""

    def r(self, p: float) -> float:
        """The size of Z that goes with a field of the strength p."""

    def M(self, nu: Floats) -> Complexes:
        """Half the field that a unit δZ at each frequency causes."""


class Instant(NamedTuple):
    """H = K e^{−iλ} Z."""

    K: float
    lam: float

    @property
    def direction(self) -> complex:
        return -1j * np.exp(1j * self.lam)

    def r(self, p: float) -> float:
        return p / self.K if p else 0.0

    def M(self, nu: Floats) -> Complexes:
        return np.full(nu.size, self.K / 2 * np.exp(-1j * self.lam))


class Feedback:
    """One population's linear response at the frequencies `nu`, followed by the same at their negatives.

    `k` is M(ν), and `k_star` the same for the conjugate.
    """

    def __init__(self, population: Population, pull: Pull, nu: Floats) -> None:
        self.population = population
        self.direction = pull.direction
        self.r = pull.r(population.p)
        if population.p:
            nu = np.copysign(np.maximum(np.abs(nu), SMALLEST_FREQUENCY * population.scale), nu)
        self.nu = np.concatenate([nu, -nu])
        self.k = pull.M(self.nu)
        self.k_star = starred(self.k)
        self.locked, self.rogues = population.susceptibility(self.nu)
        A, B = (self.locked + self.rogues)[:2]
        self._loop = Loop(A[None], B[None], self.k[None, None])
        self.m = self._loop.m[0, 0]
        self.q = self._loop.q[0, 0]
        self.det = self._loop.det

    def channels(self) -> tuple[Complexes, Complexes]:
        """u and v: what noise at ν (first row) and at −ν (second) does to δZ and to its conjugate."""
        u, v = self._loop.inverse()
        return u, v

    def gains(self, u: Complexes, v: Complexes) -> tuple[Complexes, Complexes, Complexes]:
        """d, a and b: what each channel does to r, to ζ and to conj ζ, once the cluster's phase is taken out."""
        if not self.r:
            return np.zeros_like(u), u, v
        e = self.direction
        A, B = self.locked[:2]
        Z_c = self.population.cluster_field
        forward = (self.k * A * u - self.k_star * B * v) / Z_c
        backward = (self.k_star * starred(A) * v - self.k * starred(B) * u) / Z_c.conjugate()
        turn = self.r * (forward - backward) / 2
        return (u / e + v * e) / 2, u - e * turn, v + turn / e
