"""The oscillators of a draw in a constant field without noise, as `Feedback` takes them.

The frame is that of `NoiselessPopulation`. Incoherence is the case p = 0, in which every oscillator is a rogue.
"""

from dataclasses import dataclass, replace

import numpy as np

from kscore.support import Complexes, Floats
from kscore.theory.draw.field import ConstantField
from kscore.theory.numerics.poles import pole_sums

# More oscillators of a kind than this are merged with their close neighbours, and the closure is out of reach.
MOST_SINGLE = 3000
GROUP_WIDTH = 0.002
LEAST_BLUR = 0.1
NEIGHBOUR = 4


@dataclass(frozen=True, eq=False)
class DrawPopulation:
    """Masses are shares of N. A rogue has the beat frequency ξ and the unevenness η, and a locked oscillator has h.

    The rogues respond only if they have `widths`. `damping` moves every response from iν to iν + damping.
    """

    p: float
    h: Complexes
    locked_masses: Floats
    xi: Floats
    eta: Floats
    rogue_masses: Floats
    widths: np.ndarray | None = None
    damping: float = 0.0

    @property
    def scale(self) -> float:
        return min(self.p, 1.0) or 1.0

    @property
    def cluster_field(self) -> complex:
        return complex(self.h @ self.locked_masses)

    def susceptibility(self, nu: Floats) -> tuple[Complexes, Complexes]:
        """(A, B) of the locked oscillators and (A, B) of the rogues."""
        rates = self.damping - self.p * self.h.imag
        locked = pole_sums(nu, np.zeros(rates.size), rates, self.locked_masses * np.stack([self.h**0, self.h**2]))
        if self.widths is None:
            return locked, np.zeros_like(locked)
        weights = self.rogue_masses * np.stack([np.ones_like(self.eta), self.eta])
        return locked, pole_sums(nu, self.xi, self.widths + self.damping, weights)

    def blurred(self, least: float = LEAST_BLUR) -> "DrawPopulation":
        """With each rogue's response spread over its neighbours, so that no single one resonates."""
        padded = np.pad(self.xi, NEIGHBOUR, constant_values=np.inf)
        nearby = (
            np.lib.stride_tricks.sliding_window_view(padded, 2 * NEIGHBOUR + 1) if self.xi.size else np.zeros((0, 1))
        )
        distances = np.sort(np.abs(nearby - self.xi[:, None]))[:, max(min(NEIGHBOUR, self.xi.size - 1), 0)]
        return replace(self, widths=least + distances / 2)


def population_in(field: ConstantField, omega: Floats) -> DrawPopulation:
    """`omega` is ascending."""
    p = field.p
    Delta = omega - field.Omega
    is_locked = np.abs(Delta) < p
    angles, locked_counts = merged(np.arcsin(Delta[is_locked] / p), GROUP_WIDTH)
    drifting = Delta[~is_locked]
    xi, rogue_counts = merged(np.sign(drifting) * np.sqrt((drifting - p) * (drifting + p)), GROUP_WIDTH)
    eta = (p / (np.hypot(xi, p) + np.abs(xi))) ** 2 if p else np.zeros_like(xi)
    h = -1j * np.exp(1j * angles)
    return DrawPopulation(p, h, locked_counts / omega.size, xi, eta, rogue_counts / omega.size)


def merged(values: Floats, width: float, most_single: int = MOST_SINGLE) -> tuple[Floats, Floats]:
    """The means and counts of ascending values in narrow bins, or the values themselves if they are few."""
    if values.size <= most_single:
        return values, np.ones(values.size)
    _, starts, counts = np.unique(np.floor(values / width), return_index=True, return_counts=True)
    return np.add.reduceat(values, starts) / counts, counts.astype(float)
