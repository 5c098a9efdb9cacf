"""The noisy oscillators of a draw in a constant field, in the frame of `NoiselessPopulation`."""

from functools import cached_property

import numpy as np

from kscore.support import Complexes, Floats, Mask
from kscore.theory.draw.field import ConstantField
from kscore.theory.draw.population import merged
from kscore.theory.noisy.fokker_planck import summed_pulls
from kscore.theory.noisy.population import HIGHEST_FREQUENCY, POINTS_PER_BATCH, check_field, group_responses
from kscore.theory.numerics.quadrature import ORDER, ladder

# Oscillators are merged that differ by less than this in the angle at which they lock, or by this many D in their beat.
ANGLE_STEP = 0.03
BEAT_STEP = 0.25
PEAK_WIDTH = 6  # in D: the first panels about the beats


def merged_by_noise(field: ConstantField, omega: Floats, noise: float) -> tuple[Floats, Floats]:
    """Frequencies and their counts, with those merged that the noise does not tell apart. `omega` is ascending."""
    p = field.p
    Delta = omega - field.Omega
    is_locked = np.abs(Delta) < p
    angles, locked_counts = merged(np.arcsin(Delta[is_locked] / p), ANGLE_STEP, 0)
    drifting, rogue_counts = merged(Delta[~is_locked], BEAT_STEP * noise, 0)
    return field.Omega + np.concatenate([p * np.sin(angles), drifting]), np.concatenate([locked_counts, rogue_counts])


class NoisyDrawPopulation:
    """`masses` are shares of N. The rogues' lines are broader by `own_pull`, since none of them can really grow."""

    def __init__(
        self, field: ConstantField, omega: Floats, masses: Floats, noise: float, own_pull: float = 0.0
    ) -> None:
        check_field(field.p, noise)
        self.p = field.p
        self.scale = min(self.p, 1 + noise) or 1 + noise
        self._noise = noise
        self._rogue_noise = noise + own_pull
        self._Delta = omega - field.Omega
        self._masses = masses

    @cached_property
    def cluster_field(self) -> complex:
        weights = self._masses * (np.abs(self._Delta) < self.p)
        pull = summed_pulls(np.array([self.p]), self._noise, np.array([weights.size]), self._Delta, weights)
        return -1j * self.p * complex(pull[0])

    @cached_property
    def spectral_edges(self) -> Floats:
        """Panel edges for ν ≥ 0, from which refinement misses no rogue's peak."""
        beats = np.sqrt(np.maximum(self._Delta**2 - self.p**2, 0))
        step = PEAK_WIDTH * self._rogue_noise
        cells = np.unique(np.floor(beats / step))
        largest = 1 + self._noise + self.p
        rungs = ladder(0.1 * self.scale, 4 * HIGHEST_FREQUENCY * largest)
        return np.unique(np.concatenate([[0], step * cells, step * (cells + 1), rungs]))

    def susceptibility(self, nu: Floats) -> tuple[Complexes, Complexes]:
        """(A, B, c, t) of the oscillators with |Δ| < p, and of the rest."""
        is_locked = np.abs(self._Delta) < self.p
        slow, fast = (
            self._sums(nu, ~is_locked & side, self._rogue_noise) for side in (self._Delta < 0, self._Delta >= 0)
        )
        return self._sums(nu, is_locked, self._noise), slow + fast

    def _sums(self, nu: Floats, group: Mask, noise: float) -> Complexes:
        panels = _in_panels(self._Delta[group], "edge")
        weights = _in_panels(self._masses[group], "constant")
        sums = []
        for batch in np.array_split(nu, nu.size // POINTS_PER_BATCH + 1):
            owner = np.repeat(np.arange(batch.size), len(panels))
            tiled = (np.tile(rows, (batch.size, 1)) for rows in (panels, weights))
            sums.append(group_responses(self.p, noise, batch, owner, *tiled).sum(axis=0))
        return np.concatenate(sums, axis=-1)


def _in_panels(values: Floats, padding: str) -> Floats:
    return np.pad(values, (0, -values.size % ORDER), padding).reshape(-1, ORDER)  # type: ignore[call-overload]
