"""How one population answers a constant field of the strength p that turns at Ω.

Everything is in the System's unit, and in the frame where the field is real and positive. The frequencies ν are a set
followed by its negatives.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from kscore.distributions import UnitDensity
from kscore.support import Complexes, Floats
from kscore.theory.all_to_all.ensemble import Ensemble
from kscore.theory.all_to_all.feedback import mirrored
from kscore.theory.all_to_all.rogues import finite_power
from kscore.theory.noisy.finite import own_variances
from kscore.theory.noisy.population import NoisyEnsemble, detuning_edges
from kscore.theory.numerics.quadrature import ORDER, approximate, ladder

LOCKED, ROGUES = range(2)
A, B, S, T = range(4)
NO_FIELD = 1e-7  # widths
MOST_COUNTED = 20_000  # oscillators. More have all the power of their density
FAINT_DAMPING = 1e-6  # takes the poles of identical oscillators off the axis


@dataclass(frozen=True)
class Group(ABC):
    center: float
    has_lines: ClassVar[bool] = False  # whether, unless it is locked, its spectrum depends on how it started

    @abstractmethod
    def pull(self, p: Floats, Omega: Floats, order: int) -> Complexes:
        """Z/p."""

    @abstractmethod
    def terms(self, p: float, Omega: float, nu: Floats) -> Complexes:
        """Of shape (LOCKED or ROGUES, term, ν): the susceptibilities A and B, and the spectra S and T of any noise."""

    @abstractmethod
    def cluster_field(self, p: float, Omega: float) -> complex: ...

    @abstractmethod
    def edges(self, p: float, Omega: float) -> Floats:
        """Frequencies from 0 on, between which the terms are fairly smooth at either sign."""

    @abstractmethod
    def frequencies(self) -> Floats:
        """Some that cover all but its far tails."""

    def beats(self, p: float, Omega: float, nu: Floats) -> Floats:
        """Without noise, the rogues make the spectrum. The rows are its fundamental, its overtones, ρ and η."""
        return np.zeros((4, nu.size))

    def share(self, p: float, Omega: float, N: int) -> tuple[float, float]:
        """The part of its density's power that N equiprobable frequencies have: in ζ, and in r."""
        return 1.0, 1.0

    def largest_part(self, p: float, Omega: float, N: int) -> float:
        """Of that power in r, from the one most restless oscillator, where noise shakes them all."""
        return 0.0


@dataclass(frozen=True)
class SpreadGroup(Group):
    """The plain theories' populations, which are in units of their own width and have their field along −i."""

    width: float
    g: Ensemble

    def pull(self, p: Floats, Omega: Floats, order: int) -> Complexes:
        p = np.maximum(p / self.width, NO_FIELD)
        return self.g.consistency(p, (Omega - self.center) / self.width, order) / self.width

    def cluster_field(self, p: float, Omega: float) -> complex:
        return 1j * self._population(p, Omega).cluster_field

    def edges(self, p: float, Omega: float) -> Floats:
        population = self._population(p, Omega)
        own = self.width * population.spectral_edges
        return own if population.p else np.abs(self.center - Omega + np.concatenate([own, -own]))

    def frequencies(self) -> Floats:
        return self.center + self.width * self.g.distribution.quantile(np.linspace(0.005, 0.995, 25))

    def _population(self, p: float, Omega: float) -> Any:
        return _population(self.g, *self._own_field(p, Omega))

    def _own_field(self, p: float, Omega: float) -> tuple[float, float]:
        return (p / self.width, (Omega - self.center) / self.width) if p > NO_FIELD * self.width else (0.0, 0.0)

    def _own_frequencies(self, p: float, Omega: float, nu: Floats) -> Floats:
        """Without a field, they count from the centre of g."""
        return (nu if self._own_field(p, Omega)[0] else nu + Omega - self.center) / self.width


@lru_cache(maxsize=96)
def _population(g: Ensemble, p: float, Omega: float) -> Any:
    return g.population(p, Omega)


class NoiselessGroup(SpreadGroup):
    def terms(self, p: float, Omega: float, nu: Floats) -> Complexes:
        terms = np.zeros((2, 4, nu.size), complex)
        terms[:, :S] = self._population(p, Omega).susceptibility(self._own_frequencies(p, Omega, nu))
        terms[:, B] *= -1
        terms /= self.width
        return terms

    def beats(self, p: float, Omega: float, nu: Floats) -> Floats:
        population = self._population(p, Omega)
        own = self._own_frequencies(p, Omega, nu)
        rho, eta = population.density(own)
        return np.array([*np.array([*population.noise(own), rho]) / self.width, eta])

    def share(self, p: float, Omega: float, N: int) -> tuple[float, float]:
        field = self._own_field(p, Omega)
        infinite = _rogue_power(self.g, *field) if field[0] else 0.0
        share = finite_power(self.g, *field, N) / infinite if infinite else 1.0
        return share, share


@lru_cache(maxsize=256)
def _rogue_power(g: Ensemble, p: float, Omega: float) -> float:
    population = _population(g, p, Omega)

    def both_signs(xi: Floats) -> Floats:
        rho, eta = population.density(np.array([xi, -xi]))
        return rho * (1 - eta)

    return float(approximate(both_signs, population.spectral_edges, 1e-7).integrals().sum())


class NoisyGroup(SpreadGroup):
    def terms(self, p: float, Omega: float, nu: Floats) -> Complexes:
        terms = np.array(self._population(p, Omega).susceptibility(self._own_frequencies(p, Omega, nu)))
        terms[:, B] *= -1
        terms[:, S] = terms[:, S].real / np.pi
        terms[:, T] = -(terms[:, T] + mirrored(terms[:, T])) / (2 * np.pi)
        return terms / self.width

    def share(self, p: float, Omega: float, N: int) -> tuple[float, float]:
        field, rate = self._own_field(p, Omega)
        if not field or N > MOST_COUNTED:
            return 1.0, 1.0
        assert isinstance(self.g, NoisyEnsemble)
        edges = detuning_edges(self.g, np.array([[field]]), np.array([[rate]]))
        _, Delta, masses = self.g.weighted_panels(edges, np.array([rate]), ORDER)
        actual = self._powers(p, Omega, _quantiles(self.g, N) - rate).mean(axis=1)
        continuous = self._powers(p, Omega, Delta.ravel()) @ masses.ravel()
        return float(actual.sum() / continuous.sum()), float(actual[0] / continuous[0])

    def largest_part(self, p: float, Omega: float, N: int) -> float:
        powers = self._powers(p, Omega, _quantiles(self.g, min(N, MOST_COUNTED)) - self._own_field(p, Omega)[1])[0]
        return float(powers.max() / powers.sum())

    def _powers(self, p: float, Omega: float, Delta: Floats) -> Floats:
        """Along Z, and across it."""
        field = self._own_field(p, Omega)[0]
        angle = float(np.angle(self.pull(np.array([p]), np.array([Omega]), ORDER))[0])
        return np.array([own_variances(field, self.g.noise, angle + turn, Delta) for turn in (0, np.pi / 2)])


def _quantiles(g: UnitDensity, N: int) -> Floats:
    return g.distribution.quantile(np.arange(1, N + 1) / (N + 1))


@dataclass(frozen=True)
class IdenticalGroup(Group):
    """Without noise. Unless they lock, they are taken to be spread as Ott and Antonsen's ansatz has them."""

    has_lines = True

    def pull(self, p: Floats, Omega: Floats, order: int) -> Complexes:
        damping = 1e-12 - 1j * (self.center - Omega)
        return 1 / (damping + np.sqrt(damping**2 + p * p))

    def terms(self, p: float, Omega: float, nu: Floats) -> Complexes:
        Z = self._Z(p, Omega)
        is_locked = bool(self.cluster_field(p, Omega))
        terms = np.zeros((2, 4, nu.size), complex)
        pole = 1 / (1j * (nu - self.center + Omega) + p * Z + FAINT_DAMPING * (not is_locked))
        terms[LOCKED if is_locked else ROGUES, :S] = pole, Z * Z * pole
        return terms

    def cluster_field(self, p: float, Omega: float) -> complex:
        return self._Z(p, Omega) if abs(self.center - Omega) < p else 0j

    def edges(self, p: float, Omega: float) -> Floats:
        beat = abs(self.center - Omega - (p * self._Z(p, Omega)).imag)
        near = ladder(FAINT_DAMPING / 2, 10, 2.5)
        return np.abs(beat + np.concatenate([near, -near]))

    def frequencies(self) -> Floats:
        return np.array([self.center])

    def _Z(self, p: float, Omega: float) -> complex:
        return complex(p * self.pull(np.array(p), np.array(Omega), ORDER))
