"""How the mean field answers a fluctuation. docs/formulas.md uses the same notation."""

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


class Feedback:
    """The linear response at the frequencies `nu`, followed by the same at their negatives."""

    def __init__(self, population: Population, K: float, lam: float, nu: Floats) -> None:
        self.population = population
        self.direction = -1j * np.exp(1j * lam)  # of Z
        self.r = population.p / K if population.p else 0.0
        self.k = K / 2 * np.exp(-1j * lam)
        if population.p:
            nu = np.copysign(np.maximum(np.abs(nu), SMALLEST_FREQUENCY * population.scale), nu)
        self.nu = np.concatenate([nu, -nu])
        self.locked, self.rogues = population.susceptibility(self.nu)
        self.A, self.B = (self.locked + self.rogues)[:2]
        self.m, self.q = 1 - self.k * self.A, self.k.conjugate() * self.B
        self.det = self.m * starred(self.m) - self.q * starred(self.q)

    def channels(self) -> tuple[Complexes, Complexes]:
        """u and v: what noise at ν (first row) and at −ν (second) does to δZ and to its conjugate."""
        m, q = self.m, self.q
        return np.stack([starred(m), -q]) / self.det, np.stack([-starred(q), m]) / self.det

    def gains(self, u: Complexes, v: Complexes) -> tuple[Complexes, Complexes, Complexes]:
        """d, a and b: what each channel does to r, to ζ and to conj ζ, once the cluster's phase is taken out."""
        if not self.r:
            return np.zeros_like(u), u, v
        k, e, (A, B), Z_c = self.k, self.direction, self.locked[:2], self.population.cluster_field
        forward = (k * A * u - k.conjugate() * B * v) / Z_c
        backward = (k.conjugate() * starred(A) * v - k * starred(B) * u) / Z_c.conjugate()
        turn = self.r * (forward - backward) / 2
        return (u / e + v * e) / 2, u - e * turn, v + turn / e
