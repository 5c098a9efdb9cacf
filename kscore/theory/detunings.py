"""Quadrature over the detunings Δ = ω − Ω of noisy oscillators, with a grid of its own for each case."""

import numpy as np

from kscore.arrays import Floats
from kscore.distributions.interface import UnitDensity
from kscore.theory.knots import knots
from kscore.theory.quadrature import gauss_nodes

RUNG_RATIO = 3.0


def rungs(count: int) -> Floats:
    """0, ±1, ±3, ±9 and so on: panel edges that close in on a peak of width 1."""
    steps = RUNG_RATIO ** np.arange(count)
    return np.concatenate([-steps, [0], steps])


def rungs_to_reach(ratio: float) -> int:
    return int(np.log(max(ratio, 1)) / np.log(RUNG_RATIO)) + 2


def detuning_edges(g: UnitDensity, p: Floats, Omega: Floats) -> Floats:
    """For columns of p and Ω: g's knots, and rungs about ±p, where noise rounds the edge of the cluster."""
    rounding = g.noise * (1 + np.cbrt(p / g.noise))
    edge = np.maximum(p + rounding * rungs(rungs_to_reach(4 / g.noise)), 0)
    return np.concatenate([knots(g) - Omega, edge, -edge], axis=1)


def weighted_panels(g: UnitDensity, edges: Floats, Omega: Floats, order: int) -> tuple[np.ndarray, Floats, Floats]:
    """The row of `edges` that each panel comes from, its nodes Δ, and their weights g(Ω + Δ) dΔ."""
    low, high = (end - Omega[:, None] for end in knots(g)[[0, -1]])
    edges = np.sort(edges.clip(low, high))
    owner, place = np.nonzero(edges[:, 1:] > edges[:, :-1])
    Delta, weights = gauss_nodes(edges[owner, place], edges[owner, place + 1], order)
    return owner, Delta, weights * g.pdf(Omega[owner, None] + Delta)
