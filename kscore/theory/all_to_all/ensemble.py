"""What the search for states asks of a kind of oscillator. Everything here is in units of the width of g."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from kscore.distributions import UnitDensity
from kscore.support import Complexes, Floats
from kscore.theory.numerics.knots import knots
from kscore.theory.numerics.quadrature import ORDER
from kscore.theory.state import State


class Population(Protocol):
    """The oscillators of one stationary state, in the field p = K·r."""

    @property
    def p(self) -> float: ...

    @property
    def scale(self) -> float:
        """Of the slowest frequency that matters."""

    @property
    def cluster_field(self) -> complex: ...

    def susceptibility(self, nu: Floats) -> tuple[Complexes, Complexes]: ...


class Continuum(Population, Protocol):
    """Infinitely many of them."""

    def winding_grid(self, lowest: float, K: float) -> Floats: ...


@dataclass(frozen=True)
class Ensemble(UnitDensity, ABC):
    """Infinitely many oscillators with the density g. Noise blurs every feature of g, so grids follow from both."""

    noise: float = 0.0

    @property
    def finest_scale(self) -> float:
        return min(self.features.finest_width, 1.0) + self.noise

    @property
    def broadest_scale(self) -> float:
        return 1 + self.noise

    def consistency(self, p: ArrayLike, Omega: ArrayLike, order: int = ORDER) -> Complexes:
        """J(p, Ω): the oscillators' mean of e^{iθ}, over p."""
        p, Omega = (x[..., None] for x in np.broadcast_arrays(np.asarray(p, float), np.asarray(Omega, float)))
        return self._integral(p, Omega, order)

    def knots(self) -> Floats:
        """Frequencies between which g is smooth, from one end of its support to the other."""
        return knots(self)

    def cluster_frequencies(self, within: Floats) -> Floats:
        """A grid over which a weak cluster's frequency may lie, given one over the support of g."""
        return within

    @abstractmethod
    def population(self, p: float, Omega: float) -> Continuum: ...

    @abstractmethod
    def _integral(self, p: Floats, Omega: Floats, order: int) -> Complexes: ...


class UnitState(NamedTuple):
    """A state with its model, by which spectra are remembered for every shift and unit."""

    g: Ensemble
    K: float
    lam: float
    state: State

    @property
    def field(self) -> tuple[float, float]:
        """p and Ω."""
        return self.K * self.state.r, self.state.Omega or 0.0
