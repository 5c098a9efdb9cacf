"""The covariances and the spectrum of ζ behind a Prediction. Lags and frequencies are in the theory's own unit."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Protocol

import numpy as np
import scipy  # loads each part on first use

from kscore.estimators.lags import smoothed_spectrum
from kscore.support import Complexes, Floats
from kscore.theory.numerics.quadrature import ORDER, Piecewise
from kscore.theory.numerics.synthesis import COVARIANCE, PSEUDO

TABULATED_LAGS = 1024


class Curves(Protocol):
    """Arrays are flat, and lags are not negative."""

    @property
    def table(self) -> Piecewise:
        """The spectra from which a stand-in is drawn, in the rows COVARIANCE and PSEUDO."""

    def covariance(self, lags: Floats) -> Complexes: ...

    def pseudo_covariance(self, lags: Floats) -> Complexes: ...

    def spectrum(self, nu: Floats) -> Floats: ...


@dataclass(frozen=True, eq=False)
class SmoothCurves:
    """From a continuous spectrum. `rows` gives COVARIANCE, PSEUDO and VARIANCE at ν ≥ 0. `table` approximates it."""

    rows: Callable[[Floats], np.ndarray]
    table: Piecewise

    def covariance(self, lags: Floats) -> Complexes:
        ahead, behind = self.table.transforms(lags, COVARIANCE)
        return ahead + behind.conj()

    def pseudo_covariance(self, lags: Floats) -> Complexes:
        # Its spectrum is complex and even, so only the cosine transform of each part is needed.
        both_sides = self.table.coefficients[PSEUDO].sum(axis=0)
        parts = replace(self.table, coefficients=np.stack([both_sides.real, both_sides.imag]))
        real, imag = parts.transforms(lags, slice(None)).real
        return real + 1j * imag

    def spectrum(self, nu: Floats) -> Floats:
        ahead, behind = self.rows(np.abs(nu))[COVARIANCE].real
        return np.asarray(np.where(nu < 0, behind, ahead))

    def scaled(self, factor: float) -> "SmoothCurves":
        table = replace(self.table, coefficients=factor * self.table.coefficients)
        return SmoothCurves(partial(_scaled, self.rows, factor), table)


@dataclass(frozen=True, eq=False)
class LineCurves:
    """From a spectrum of sharp lines, which is shown at the resolution of a measured one.

    `compute` gives R and the pseudo-covariance at TABULATED_LAGS lags that are `interval` apart, and is called on first
    use. Past the last lag both count as 0.
    """

    compute: Callable[[], Complexes]
    interval: float

    def covariance(self, lags: Floats) -> Complexes:
        return self._between_lags(lags)[0]

    def pseudo_covariance(self, lags: Floats) -> Complexes:
        return self._between_lags(lags)[1]

    def spectrum(self, nu: Floats) -> Floats:
        grid, spectra = self._spectra
        return np.interp(nu, grid, np.maximum(spectra[0].real, 0), left=0, right=0)

    @cached_property
    def table(self) -> Piecewise:
        grid, (_, pseudo) = self._spectra
        edges = grid[grid.size // 2 :]
        middles = (edges[:-1] + edges[1:]) / 2
        even = np.interp(middles, grid, pseudo)
        coefficients = np.zeros((4, middles.size, ORDER), complex)
        coefficients[..., 0] = self.spectrum(middles), self.spectrum(-middles), even, even
        return Piecewise(edges[:-1], edges[1:], coefficients, converged=True)

    @cached_property
    def _values(self) -> Complexes:
        return self.compute()

    @cached_property
    def _spectra(self) -> tuple[Floats, Complexes]:
        covariance, pseudo = self._values
        plain, real, imag = self.interval * smoothed_spectrum(np.stack([covariance, pseudo.real, pseudo.imag]))
        grid = np.linspace(-np.pi, np.pi, plain.size, endpoint=False) / self.interval
        return grid, np.stack([plain, real + 1j * imag])

    def _between_lags(self, lags: Floats) -> Complexes:
        tabulated = self.interval * np.arange(TABULATED_LAGS)
        spline = scipy.interpolate.CubicSpline(tabulated, self._values, axis=1, extrapolate=False)
        return np.nan_to_num(spline(lags))


def _scaled(rows: Callable[[Floats], np.ndarray], factor: float, nu: Floats) -> np.ndarray:
    return factor * rows(nu)


def _nothing(nu: Floats) -> np.ndarray:
    return np.zeros((6, nu.size))


FLAT = SmoothCurves(_nothing, Piecewise(np.zeros(1), np.ones(1), np.zeros((6, 1, ORDER)), converged=True))
