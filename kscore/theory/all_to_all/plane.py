"""A map of the self-consistency integral J over the plane of (p, Ω).

With p = K r, a state is a point where arg J = λ, and its coupling is K = 1/|J|. J depends on
neither K nor λ, so one map serves every model with the same ensemble.
"""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from kscore.support import Complexes, Floats
from kscore.theory.all_to_all.ensemble import Ensemble
from kscore.theory.numerics.quadrature import ORDER, gauss_nodes, ladder, legendre_coefficients

# Stands for p → 0, where the branches meet incoherence.
SMALLEST_P = 1e-10
LARGEST_K = 1e6
COLUMNS = 48


class Plane:
    """J on a grid of (p, Ω), addressed by fractional (row, column).

    Row i has p[i], and column j has Ω = frequency[j] + p·lead[j]: a cluster can run up to p faster or
    slower than the oscillators in it.
    """

    def __init__(self, g: Ensemble, p: Floats, frequency: Floats, lead: Floats, order: int) -> None:
        self.g = g
        self.p = p
        self._frequency = frequency
        self._lead = lead
        self._order = order
        # The first row decides the thresholds, so it always gets the full rule.
        orders = [ORDER] + [order] * (p.size - 1)
        self.values = np.array([g.consistency(x, frequency + x * lead, n) for x, n in zip(p, orders, strict=True)])

    def point(self, row: ArrayLike, column: ArrayLike) -> tuple[Floats, Floats]:
        p = _at(self.p, row)
        return p, _at(self._frequency, column) + p * _at(self._lead, column)

    def integral(self, row: ArrayLike, column: ArrayLike) -> Complexes:
        return self.g.consistency(*self.point(row, column))

    def separating(self, lam: float) -> "Plane":
        """This grid, with more columns wherever branches start so close together that it would miss some."""
        mismatches = np.angle(self.values[0]) - lam
        extra = separating_points(lambda column: np.angle(self.integral(0, column)) - lam, mismatches)
        if not extra.size:
            return self
        columns = np.union1d(np.arange(self._frequency.size), extra)
        return Plane(self.g, self.p, _at(self._frequency, columns), _at(self._lead, columns), self._order)

    def magnified(self, place: Floats) -> "Plane":
        """A finer grid over the cells around a place."""
        last = np.array(self.values.shape) - 1
        rows, columns = np.linspace(np.maximum(place - 1.6, 0), np.minimum(place + 1.5, last), 24).T
        return Plane(self.g, _at(self.p, rows), _at(self._frequency, columns), _at(self._lead, columns), ORDER)


def _at(values: Floats, index: ArrayLike) -> Floats:
    return np.interp(np.asarray(index, float), np.arange(values.size), values)


@lru_cache(maxsize=64)
def whole_plane(g: Ensemble) -> Plane:
    """A grid over every (p, Ω) that can hold a state."""
    edges = g.knots()
    fine = g.finest_scale
    broad = g.broadest_scale
    steps = [ladder(1e-3 * fine, 0.1 * fine), ladder(0.1 * fine, 12 * broad, 1.2), ladder(14 * broad, 9 * LARGEST_K, 4)]
    columns = max(COLUMNS, edges.size) // 2 * 2  # even, so that none lies on a symmetric branch
    frequency = _at(edges, np.linspace(0, edges.size - 1, columns))
    frequency[[0, -1]] *= 1.01
    frequency = g.cluster_frequencies(frequency)
    return Plane(g, np.concatenate([[SMALLEST_P], *steps]), frequency, np.linspace(-1.01, 1.01, frequency.size), 3)


MOST_HALVINGS = 14
MOST_PANELS = 64
ROUNDING = 1e-12
_STEEPEST = np.arange(ORDER) * np.arange(1, ORDER + 1) / 2  # the largest slope of each Legendre polynomial


def separating_points(function: Callable[[Floats], Floats], values: Floats) -> Floats:
    """Points to add to the grid 0, 1, 2, …, on which `function` has `values`, so that every root has a cell to itself.

    A cell is halved until the polynomial through its Gauss nodes either keeps its sign or has no turning point.
    """
    rises = np.abs(np.diff(values))
    nearby = np.convolve(rises, np.ones(3), "same")
    low = np.flatnonzero(np.minimum(np.abs(values[:-1]), np.abs(values[1:])) < nearby).astype(float)
    places = [np.arange(values.size, dtype=float)]
    found = [values]
    for width in 0.5 ** np.arange(MOST_HALVINGS):
        if not 0 < low.size <= MOST_PANELS:
            break
        nodes = gauss_nodes(low, low + width)[0]
        samples = function(nodes)
        places.append(nodes.ravel())
        found.append(samples.ravel())
        sizes = np.abs(legendre_coefficients(samples))
        swing = sizes[:, 1:].sum(axis=1)
        unclear = (sizes[:, 0] < 1.5 * swing) & (2.5 * sizes[:, 1] < 1.5 * sizes @ _STEEPEST) & (swing > ROUNDING)
        low = np.concatenate([low[unclear], low[unclear] + width / 2])
    order = np.argsort(np.concatenate(places))
    x, y = np.concatenate(places)[order], np.concatenate(found)[order]
    stretches = np.split(np.arange(x.size), 1 + np.flatnonzero(np.diff(y > 0)))
    # A stretch of one sign that holds no grid point is hidden. Its extreme lies furthest from both of its roots.
    extremes = [one[np.abs(y[one]).argmax()] for one in stretches if (x[one] % 1).all()]
    return x[[index for index in extremes if abs(y[index]) > ROUNDING]]
