"""Whether a state survives a small push, and the couplings at which incoherence begins or ceases to."""

import math

import numpy as np
import scipy  # loads each part on first use

from kscore.support import Complexes, Floats
from kscore.theory.all_to_all.feedback import SMALLEST_FREQUENCY
from kscore.theory.all_to_all.stability import half_turns
from kscore.theory.fields.groups import A
from kscore.theory.fields.system import Feedback, Solution, System
from kscore.theory.numerics.quadrature import ladder

GRID_POINTS = 1500


def is_stable(system: System, solution: Solution) -> bool:
    """By the winding number of det. A cluster that turns freely has a zero at ν = 0, which is divided out."""
    is_free = system.turns_freely(solution)
    scale = min(np.abs(system.fields_of(solution)).max(), 1) if is_free else 1.0
    lowest = SMALLEST_FREQUENCY * scale

    def angle(nu: Floats) -> Floats:
        det = Feedback(system, solution, nu).loop.det[: nu.size]
        return np.angle(det * (nu - 1j * scale) / nu if is_free else det)

    edges = system.edges(solution)
    highest = 100 * (system.pull + 1) + max(abs(group.center - solution.Omega) for group in system.groups)
    nu = np.union1d(ladder(lowest, 2.5 * highest, 2.5), edges[(lowest < edges) & (edges < highest)])
    return half_turns(angle, np.union1d(nu, (nu[:-1] + nu[1:]) / 2)) == 0


def thresholds(system: System, largest: float) -> list[float]:
    """The factors on the coupling, up to `largest`, at which the number of growing modes leaves 0 or comes back to it.

    A mode begins or stops growing where an eigenvalue of the open loop crosses the positive axis.
    """

    def eigenvalues(nu: Floats) -> Complexes:
        answers = np.array([group.terms(0, 0, nu)[:, A].sum(axis=0) for group in system.groups])
        return np.linalg.eigvals((answers / 2 * np.exp(-1j * system.delay * nu)).T[..., None] * system.matrix)

    nu = _frequencies(system, largest)
    values = _followed(eigenvalues(nu))
    crossings = []
    for point, branch in np.argwhere((values.imag[:-1] > 0) != (values.imag[1:] > 0)):
        ends = values[point : point + 2, branch]
        if ends.real.min() <= 0 or ends.real.max() * largest < 1:
            continue

        def nearest(x: float, ends: Complexes = ends, span: Floats = nu[point : point + 2]) -> complex:
            found = eigenvalues(np.array([x]))[0]
            return complex(found[np.abs(found - np.interp(x, span, ends)).argmin()])

        low, high = nu[point : point + 2]
        has_root = nearest(low).imag * nearest(high).imag < 0
        root = scipy.optimize.brentq(lambda x: nearest(x).imag, low, high, xtol=1e-9) if has_root else low
        crossings.append((1 / nearest(root).real, 1 if ends[0].imag > 0 else -1))
    return _changes_of_stability(sorted(crossings), largest)


def _frequencies(system: System, largest: float) -> Floats:
    """Farther from g than half the largest pull, no eigenvalue reaches 1."""
    own = np.concatenate([np.interp(np.arange(0, 24, 0.2), *_ranked(group.frequencies())) for group in system.groups])
    reach = largest * system.pull / 2 + 3
    count = min(math.ceil((np.ptp(own) + 2 * reach) * max(2 * system.delay, 2)), GRID_POINTS)
    return np.union1d(own, np.linspace(own.min() - reach, own.max() + reach, count)) + 1e-7


def _ranked(values: Floats) -> tuple[Floats, Floats]:
    return np.arange(values.size, dtype=float), values


def _followed(values: Complexes) -> Complexes:
    """With each row in the order that continues the row before."""
    for row in range(1, len(values) if values.shape[1] > 1 else 0):
        distances = np.abs(values[row - 1, :, None] - values[row])
        values[row] = values[row, scipy.optimize.linear_sum_assignment(distances)[1]]
    return values


def _changes_of_stability(crossings: list[tuple[float, int]], largest: float) -> list[float]:
    growing = np.cumsum([0, *(sign for _, sign in crossings)]) > 0
    changes = [factor for (factor, _), is_change in zip(crossings, np.diff(growing), strict=True) if is_change]
    return [factor for factor in changes if factor <= largest]
