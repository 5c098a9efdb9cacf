"""Above the onset: how the nodes' own fluctuations pass along the edges, and add up in r."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from kscore.errors import TheoryError
from kscore.support import Complexes, Floats
from kscore.theory.network.kernels import add_responses
from kscore.theory.network.linear_systems import solve_each
from kscore.theory.network.pattern import Pattern, depths
from kscore.theory.network.system import System, multiplier
from kscore.theory.numerics.quadrature import gauss_nodes

# Nodes times frequencies in one pass, which then stays in the cache.
BLOCK = 12_000
SMALLEST_BLOCK = 4
MOST_WORK = 10_000_000  # nodes times frequencies in all
TOO_SPREAD = (
    "So many frequencies lie far out in the tails that the integral for V would take minutes. "
    "Use more noise, or fewer nodes."
)


class Response:
    """Arrays have the axes (node, channel, ν). The channels are a fluctuation and its conjugate."""

    def __init__(self, system: System, pattern: Pattern) -> None:
        self._system = system
        self._pattern = pattern
        self._p = np.abs(pattern.H)
        self._Delta = system.omega - pattern.Omega
        self._pull_back = multiplier(system.W.T, np.float64)
        self._nu, self._weights = self._grid()
        if self._nu.size * system.N > MOST_WORK:
            raise TheoryError(TOO_SPREAD)

    def echo(self) -> float:
        """How much of a node's own motion comes back to it, at the worst frequency."""
        squares = self._system.W.power(2).sum(axis=0) / (4 * self._system.N)
        largest = 0.0
        for block in self._blocks():
            A, B, _, _ = self._sums(self._nu[block])
            largest = max(largest, np.tensordot(squares, np.abs(A) ** 2 + np.abs(B) ** 2, 1).max())
        return float(largest)

    def V(self) -> float:
        added = sum(self._added_spectrum(self._nu[block]) @ self._weights[block] for block in self._blocks())
        return self._pattern.bare_V + 2 * float(added)

    def _added_spectrum(self, nu: Floats) -> Floats:
        """The spectrum of r, less that in constant fields, whose slow tail is thereby integrated exactly."""
        A, B, c, t = self._sums(nu)
        twice = np.exp(2j * np.angle(self._pattern.H))[:, None, None]
        B = B * twice
        cross = (t * twice).sum(axis=1)
        for values in A, B:
            values[:, 1] = values[:, 1].conj()
        e = self._pattern.direction
        k = np.array([[self._system.k], [self._system.k.conjugate()]])
        direct = np.ones_like(A) * np.array([[e.conjugate()], [e]]) / 2
        gains = solve_each(partial(self._without_feedback, k * A, k * B[:, ::-1]), direct)
        return _spectrum(gains, c.real, cross) - _spectrum(direct, c.real, cross)

    def _without_feedback(self, same: Complexes, other: Complexes, gains: Complexes) -> Complexes:
        return gains - self._pull_back(np.ascontiguousarray(same * gains - other * gains[:, ::-1]))

    def _sums(self, nu: Floats) -> Complexes:
        """A, B, c and t of each node in its own frame, at ν and at −ν."""
        both = np.concatenate([nu, -nu])
        noise = self._pattern.noise
        Delta, levels = (np.repeat(x[:, None], both.size, axis=1) for x in (self._Delta, depths(self._p, noise)))
        sums = np.zeros((*Delta.shape, 4), complex)
        ones = np.ones((both.size, 1))
        order = np.arange(both.size)
        add_responses(self._p, noise, both, Delta[..., None], ones, levels, order, sums)
        return np.ascontiguousarray(sums.transpose(2, 0, 1)).reshape(4, -1, 2, nu.size)

    def _blocks(self) -> Iterator[slice]:
        size = max(BLOCK // self._system.N, SMALLEST_BLOCK)
        return (slice(first, first + size) for first in range(0, self._nu.size, size))

    def _grid(self) -> tuple[Floats, Floats]:
        """Panels as narrow as the noise about each drifting node's beat, which widen in the gaps of a heavy tail."""
        pattern = self._pattern
        blur = np.average(pattern.noise, weights=1 - np.abs(pattern.z) ** 2)
        narrowest = 2 * min(blur, max(0.25, blur / 2))
        beats = np.unique(np.sqrt(np.maximum(self._Delta**2 - self._p**2, 0)))
        edges = [0.0, narrowest / 16, narrowest / 4, narrowest]
        end = 30 * (np.abs(self._Delta).max() + self._p.max() + blur)
        while edges[-1] < end:
            after = np.searchsorted(beats, edges[-1])
            clearance = np.abs(beats[max(after - 1, 0) : after + 1] - edges[-1]).min(initial=edges[-1])
            edges.append(edges[-1] + max(narrowest, clearance / 2))
        nu, weights = gauss_nodes(np.array(edges[:-1]), np.array(edges[1:]), 2)
        return nu.ravel(), weights.ravel()


def _spectrum(gains: Complexes, powers: Floats, cross: Complexes) -> Floats:
    own = (np.abs(gains) ** 2 * powers).sum(axis=1)
    return (own + (gains[:, 0] * cross * gains[:, 1].conj()).real).mean(axis=0) / np.pi
