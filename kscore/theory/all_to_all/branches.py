"""The curves arg J = λ: every synchronized state of a distribution at one phase lag."""

import math
from dataclasses import dataclass
from functools import lru_cache

import contourpy
import numpy as np
from scipy.optimize import brentq, minimize_scalar, root
from scipy.optimize.elementwise import find_root

from kscore.errors import TheoryError
from kscore.model import radians_hint
from kscore.support import Floats
from kscore.theory.all_to_all.ensemble import Ensemble
from kscore.theory.all_to_all.plane import Plane, whole_plane

# Closer to ±π/2 than this, λ counts as ±π/2, where nothing synchronizes.
SMALLEST_COSINE = 1e-6
# A K this close to a threshold or to a vertical branch, relatively, counts as being on it.
SAME_K = 2e-9
# No fold's tip lies this factor below the nearest point. A far outlier makes many folds at huge K, which are costly.
DEEPEST_FOLD = 10


@dataclass(frozen=True)
class Branch:
    """Points along one curve. `places` holds their (row, column) in the plane."""

    plane: Plane
    lam: float
    places: Floats
    K: Floats

    def solutions(self, K: float, zooms: int = 2) -> list[tuple[float, float]]:
        """Every (p, Ω) on this curve at the coupling K. One may come twice."""
        places, couplings = self._with_folds_near(K)
        beyond = couplings >= K * (1 - SAME_K)
        found = []
        for i in np.flatnonzero(beyond[:-1] != beyond[1:]):
            try:
                found.append(self._solve(places[i], places[i + 1], K))
            except TheoryError:
                if not zooms:
                    raise
                # Two curves pass through one cell, and the contour has jumped between them.
                for branch in trace(self.plane.magnified(places[i : i + 2].mean(axis=0)), self.lam):
                    found += branch.solutions(K, zooms - 1)
        return found

    def _with_folds_near(self, K: float) -> tuple[Floats, Floats]:
        """Add the tips of folds, where two states can hide between neighbouring points."""
        places = self.places
        couplings = self.K
        rises = np.diff(couplings)
        reach = np.maximum(np.abs(rises[:-1]), np.abs(rises[1:]))
        folds = (rises[:-1] * rises[1:] < 0) & (reach > 10 * SAME_K * K) & (np.abs(couplings[1:-1] - K) < reach)
        folds &= couplings[1:-1] < DEEPEST_FOLD * K
        for i in sorted({side for fold in np.flatnonzero(folds) for side in (fold, fold + 1)}, reverse=True):
            sign = np.sign(K - couplings[i])
            if sign == np.sign(K - couplings[i + 1]):
                try:
                    tip, tip_K = self._extreme(self.places[i], self.places[i + 1], sign)
                except TheoryError:
                    continue  # a junction of curves, not a fold
                places = np.insert(places, i + 1, tip, axis=0)
                couplings = np.insert(couplings, i + 1, tip_K)
        return places, couplings

    def _extreme(self, start: Floats, end: Floats, sign: float) -> tuple[Floats, float]:
        """The place between two points at which sign·K is largest, and K there."""
        best = minimize_scalar(
            lambda t: -sign * self._coupling(self._between(start, end, t)), bounds=(0, 1), options={"xatol": 1e-3}
        )
        return self._between(start, end, best.x), -sign * best.fun

    def _coupling(self, place: Floats) -> float:
        return float(1 / abs(self.plane.integral(*place)))

    def _between(self, start: Floats, end: Floats, fraction: float) -> Floats:
        """The point of the curve that lies abreast of this fraction of the chord."""
        if fraction in (0, 1):
            return end if fraction else start
        chord = end - start
        guess = start + fraction * chord
        normal = np.array([-chord[1], chord[0]]) / np.hypot(*chord)

        def mismatch(shift: float) -> float:
            return float(np.angle(self.plane.integral(*(guess + shift * normal)))) - self.lam

        for reach in 0.02, 0.15, 0.5, 1.0:
            if mismatch(-reach) * mismatch(reach) <= 0:
                return guess + brentq(mismatch, -reach, reach, xtol=1e-12) * normal
        raise TheoryError("The search for a stationary state lost its branch. Move K or lam slightly.")

    def _solve(self, start: Floats, end: Floats, K: float) -> tuple[float, float]:
        def residual(place: Floats) -> list[float]:
            error = K * self.plane.integral(*place) * np.exp(-1j * self.lam) - 1
            return [error.real, error.imag]

        # Newton's method is quick. Bracketing along the chord takes over where K(p) is nearly flat.
        middle = (start + end) / 2
        place = root(residual, middle, options={"xtol": 1e-12, "maxfev": 40}).x
        along = (place - start) @ (end - start) / ((end - start) @ (end - start))
        if math.hypot(*residual(place)) > 1e-11 or not 0 <= along <= 1 or np.abs(place - middle).max() > 1:
            place = self._bracket(start, end, K)
        if math.hypot(*residual(place)) > 1e-6:
            raise TheoryError(f"The search for a stationary state failed at K/width = {K:g}. Move K slightly.")
        p, Omega = self.plane.point(*place)
        return float(p), float(Omega)

    def _bracket(self, start: Floats, end: Floats, K: float) -> Floats:
        def excess(fraction: float) -> float:
            return self._coupling(self._between(start, end, fraction)) - K

        if excess(0) * excess(1) > 0:
            return start if abs(excess(0)) < abs(excess(1)) else end
        return self._between(start, end, brentq(excess, 0, 1, xtol=1e-12))


def check_lag(lam: float) -> None:
    if (excess := abs(lam) - np.pi / 2) > 0:
        past = f"lam = {lam:g} is {excess:.2g} past ±π/2, where the theory ends."
        raise TheoryError(f"{past}{radians_hint(lam)} A simulation takes any.")


@lru_cache(maxsize=256)
def branches(g: Ensemble, lam: float) -> tuple[Branch, ...]:
    check_lag(lam)
    return trace(whole_plane(g).separating(lam), lam) if np.cos(lam) >= SMALLEST_COSINE else ()


def solutions(g: Ensemble, K: float, lam: float) -> list[tuple[float, float]]:
    """Every distinct (p, Ω) at the coupling K, in ascending order of p."""
    distinct: list[tuple[float, float]] = []
    for solution in sorted(solution for branch in branches(g, lam) for solution in branch.solutions(K)):
        if not any(np.allclose(solution, other, rtol=1e-7, atol=1e-9) for other in distinct):
            distinct.append(solution)
    return distinct


def trace(grid: Plane, lam: float) -> tuple[Branch, ...]:
    lines = contourpy.contour_generator(z=np.angle(grid.values) - lam, line_type="Separate").lines(0)
    traced = (_sharpen(grid, lam, np.asarray(line)[:, ::-1]) for line in lines)
    return tuple(Branch(grid, lam, places, 1 / np.abs(grid.integral(*places.T))) for places in traced)


def _sharpen(grid: Plane, lam: float, places: Floats) -> Floats:
    """Slide each contour point along its grid edge until arg J = λ holds to rounding."""
    on_row = np.abs(places[:, 0] - np.rint(places[:, 0])) < 1e-9
    fixed = np.rint(np.where(on_row, places[:, 0], places[:, 1]))
    free = np.where(on_row, places[:, 1], places[:, 0])

    def place(free: Floats, fixed: Floats, on_row: np.ndarray) -> tuple[Floats, Floats]:
        return np.where(on_row, fixed, free), np.where(on_row, free, fixed)

    # The margin covers the coarser quadrature of the rows after the first.
    margin = np.where(on_row & (fixed == 0), 0, 0.02)
    found = find_root(
        lambda *args: np.angle(grid.integral(*place(*args))) - lam,
        (np.floor(free) - margin, np.floor(free) + 1 + margin),
        args=(fixed, on_row),
        tolerances={"xatol": 1e-14, "fatol": 1e-13},
    )
    sharp = np.stack(place(found.x, fixed, on_row), axis=1)[found.success]
    return sharp[np.abs(np.diff(sharp, axis=0, prepend=np.inf)).max(axis=1) > 1e-9]
