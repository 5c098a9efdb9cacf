"""Roots that lie so close together that the function has one sign on either side of them."""

from collections.abc import Callable

import numpy as np

from kscore.support import Floats
from kscore.theory.numerics.quadrature import ORDER, gauss_nodes, legendre_coefficients

MOST_HALVINGS, MOST_PANELS = 14, 64
ROUNDING = 1e-12
_STEEPEST = np.arange(ORDER) * np.arange(1, ORDER + 1) / 2  # the largest slope of each Legendre polynomial


def separating_points(function: Callable[[Floats], Floats], values: Floats) -> Floats:
    """Points to add to the grid 0, 1, 2, …, on which `function` has `values`, so that every root has a cell to itself.

    A cell is halved until the polynomial through its Gauss nodes either keeps its sign or has no turning point.
    """
    rises = np.abs(np.diff(values))
    nearby = np.convolve(rises, np.ones(3), "same")
    low = np.flatnonzero(np.minimum(np.abs(values[:-1]), np.abs(values[1:])) < nearby).astype(float)
    places, found = [np.arange(values.size, dtype=float)], [values]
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
