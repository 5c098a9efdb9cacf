"""Functions as piecewise polynomials: adaptive sampling, integrals and Fourier transforms.

The transform of a polynomial piece is known exactly, so a heavy tail costs a few wide panels and
no lag is too long for the grid.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from kscore.support import Complexes, Floats

ORDER = 8
MOST_ROUNDS = 30
LAGS_PER_BATCH = 512
MOST_REMEMBERED = 600  # panels

gauss_rule = cache(legendre.leggauss)
_NODES, _WEIGHTS = gauss_rule(ORDER)
_TO_LEGENDRE = legendre.legvander(_NODES, ORDER - 1) * _WEIGHTS[:, None] * (np.arange(ORDER) + 0.5)


def gauss_nodes(low: Floats, high: Floats, order: int = ORDER) -> tuple[Floats, Floats]:
    """Nodes and weights on each panel, along a new last axis."""
    nodes, weights = gauss_rule(order)
    half = (high - low)[..., None] / 2
    return low[..., None] + half * (1 + nodes), half * weights


def legendre_coefficients(values: np.ndarray) -> np.ndarray:
    """From values at a panel's Gauss nodes, along the last axis."""
    return values @ _TO_LEGENDRE


def ladder(smallest: float, largest: float, ratio: float = 3.0) -> Floats:
    """Panel edges in geometric progression, for features on every scale near a point."""
    return smallest * ratio ** np.arange(np.ceil(np.log(largest / smallest) / np.log(ratio)))


@dataclass(frozen=True)
class Piecewise:
    """Legendre coefficients of shape (channel, panel, ORDER) on the panels from `low` to `high`."""

    low: Floats
    high: Floats
    coefficients: np.ndarray
    converged: bool

    def integrals(self) -> np.ndarray:
        return self.coefficients[..., 0] @ (self.high - self.low)

    def transforms(self, tau: Floats, channels: slice) -> Complexes:
        """∫ f(ν) e^{−iντ} dν, of shape (channel, lag), for a flat array of τ ≥ 0."""
        batches = np.array_split(tau, tau.size // LAGS_PER_BATCH + 1)
        return np.concatenate([self._transform(batch, channels) for batch in batches], axis=1)

    def _transform(self, tau: Floats, channels: slice) -> Complexes:
        half = (self.high - self.low) / 2
        middle = (self.high + self.low) / 2
        # ∫ P_n(x) e^{−ixy} dx over (−1, 1) is 2 (−i)^n j_n(y).
        scaled = self.coefficients[channels] * (-1j) ** np.arange(ORDER) * 2 * half[:, None]
        waves = _spherical_bessel(np.outer(half, tau)) * np.exp(-1j * np.outer(middle, tau))
        return np.tensordot(scaled, waves, axes=([2, 1], [0, 1]))


def _spherical_bessel(y: Floats) -> Floats:
    """j_0 to j_7 for y ≥ 0, all from one recurrence. SciPy's starts anew for each order, at ten times the cost."""
    large = np.maximum(y, 0.7)
    values = np.empty((ORDER, *y.shape))
    values[0] = np.sin(large) / large
    values[1] = (values[0] - np.cos(large)) / large
    for n in range(1, ORDER - 1):
        values[n + 1] = (2 * n + 1) / large * values[n] - values[n - 1]
    # The recurrence is unstable for small y, where the power series needs few terms.
    is_small = y < 0.7
    small = y[is_small]
    leading = np.ones_like(small)
    square = small * small
    for n in range(ORDER):
        series = np.ones_like(small)
        for term in range(5, 0, -1):
            series = 1 - series * square / (2 * term * (2 * n + 2 * term + 1))
        values[n][is_small] = leading * series
        leading = leading * small / (2 * n + 3)
    return values


def approximate(
    function: Callable[[Floats], np.ndarray],
    edges: Floats,
    tolerance: float,
    most_panels: int = 1200,
    enough: float = 1e-3,
) -> Piecewise:
    """Halve panels until each one's error is below `tolerance` times the largest channel's integral.

    `function` maps a flat array of points to values of shape (channel, point). The result has converged if
    the errors add up to less than the share `enough`.
    """

    def expand(low: Floats, high: Floats) -> np.ndarray:
        nodes = gauss_nodes(low, high)[0]
        return legendre_coefficients(function(nodes.ravel()).reshape(-1, *nodes.shape))

    low, high = edges[:-1], edges[1:]
    coefficients = expand(low, high)
    for _ in range(MOST_ROUNDS):
        total = (np.abs(coefficients[..., 0]) @ (high - low)).max()
        errors = np.abs(coefficients[..., -2:]).sum(axis=-1).max(axis=0) * (high - low)
        rough = errors > tolerance * total
        if not rough.any() or low.size + rough.sum() > most_panels:
            break
        middle = (low + high)[rough] / 2
        new_low, new_high = np.concatenate([low[rough], middle]), np.concatenate([middle, high[rough]])
        low, high = np.concatenate([low[~rough], new_low]), np.concatenate([high[~rough], new_high])
        coefficients = np.concatenate([coefficients[:, ~rough], expand(new_low, new_high)], axis=1)
    return Piecewise(low, high, coefficients, converged=bool(errors.sum() <= enough * total))


def remembered_by_panel(function: Callable[[Floats], np.ndarray]) -> Callable[[Floats], np.ndarray]:
    """Approximations on the same edges meet the same panels. `function` has its points on the last axis."""
    known: dict[bytes, np.ndarray] = {}

    def remembering(points: Floats) -> np.ndarray:
        if not 0 < points.size <= MOST_REMEMBERED * ORDER:
            return function(points)
        panels = np.resize(points, (-(-points.size // ORDER), ORDER))
        keys = [panel.tobytes() for panel in panels]
        found = {key: known[key] for key in keys if key in known}
        if new := [i for i, key in enumerate(keys) if key not in found]:
            values = np.split(function(panels[new].ravel()), len(new), axis=-1)
            found |= {keys[i]: value for i, value in zip(new, values, strict=True)}
            if len(known) < MOST_REMEMBERED:
                known.update(found)
        return np.concatenate([found[key] for key in keys], axis=-1)[..., : points.size]

    return remembering
