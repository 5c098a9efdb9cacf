import warnings
from functools import cached_property
from typing import Any

import numpy as np
import scipy  # loads each part on first use
from numpy.typing import ArrayLike

from kscore.distributions.base import Distribution
from kscore.distributions.interface import Features, arguments, features, rescaled
from kscore.distributions.ties import describe_ties, has_ties, spread_ties
from kscore.errors import InputError, finite_array, one_of, positive, unmasked, whole
from kscore.support import Floats, html_table

NODES_PER_BANDWIDTH = 8
REACH = 8 * NODES_PER_BANDWIDTH  # nodes past which the kernel is below 1e-14 of its peak
NORMAL_IQR = 1.349
TIES = ("keep", "spread")


class Measured(Distribution):
    """A list of natural frequencies, such as your own data.

    A simulation uses the values as they are, one for each oscillator. The theory uses a density that is smoothed
    with a Gaussian kernel, and so do ``pdf``, ``cdf`` and ``quantile``.

    Parameters
    ----------
    frequencies
        A flat list of at least two angular frequencies. The masked entries of a masked array are left out.
    bandwidth
        The standard deviation of the kernel, in the unit of the frequencies. For n values the default is
        Silverman's rule, 0.9 · width · n^(−1/5).
    ties
        What to do with equal values, which clump together under any coupling. ``"keep"`` leaves them, and warns if
        there are many. ``"spread"`` scatters them at random across their rounding intervals.
    seed
        The seed for that scattering.

    Raises
    ------
    InputError
        If there are fewer than two values, all are equal, one is not finite, or one lies more than 1e12 bandwidths
        from the median.

    Attributes
    ----------
    frequencies
        The values as a read-only array, after any scattering.
    bandwidth
        The bandwidth in use.
    center
        The median.
    width
        The standard deviation, or the interquartile range divided by 1.349 if that is smaller, so that outliers
        do not set the unit of time.

    Examples
    --------
    >>> g = ks.Measured([0.8, 0.95, 1.0, 1.1, 1.3], bandwidth=0.1)
    >>> g
    Measured(<5 frequencies>, bandwidth=0.1)
    >>> ks.Simulation(ks.Model(K=0.5, distribution=g)).N
    5
    """

    kind = "measured"
    frequencies: Floats
    bandwidth: float

    def __init__(
        self, frequencies: ArrayLike, bandwidth: float | None = None, *, ties: str = "keep", seed: int = 0
    ) -> None:
        vars(self).update(_attributes(frequencies, bandwidth, ties, seed))
        if ties == "keep" and has_ties(self.frequencies):
            warnings.warn(f'{describe_ties(self.frequencies)} Give more digits, or ties="spread".', stacklevel=2)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("A distribution cannot be changed: make a new one.")

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Measured) and self._identity == other._identity

    def __hash__(self) -> int:
        return hash(self._identity)

    def __repr__(self) -> str:
        return f"Measured(<{self.frequencies.size} frequencies>, bandwidth={self.bandwidth:.4g})"

    def _repr_html_(self) -> str:
        values = self.frequencies
        rows = {"frequencies": f"{values.size:,}", "lowest": values.min(), "highest": values.max()}
        return html_table("Measured", rows | {"center": self.center, "width": self.width, "bandwidth": self.bandwidth})

    def pdf(self, omega: ArrayLike) -> Floats:
        return np.maximum(self._density(self._position(omega)), 0) / self._spacing

    def cdf(self, omega: ArrayLike) -> Floats:
        return np.clip(self._mass(self._position(omega)), 0, 1)

    def quantile(self, probability: ArrayLike) -> Floats:
        nodes, places, _ = self._table
        levels = np.maximum.accumulate(self._mass(places))
        return self.center + self._spacing * np.interp(np.asarray(probability, dtype=float), levels, nodes)

    @cached_property
    def _identity(self) -> tuple[bytes, float]:
        return self.frequencies.tobytes(), self.bandwidth

    @property
    def _spacing(self) -> float:
        return self.bandwidth / NODES_PER_BANDWIDTH

    @cached_property
    def _table(self) -> tuple[Floats, Floats, Floats]:
        """Grid nodes, their places once empty stretches are cut out, and the mass at each.

        Cutting keeps the table small when an outlier lies a million bandwidths away.
        """
        exact = np.sort(self.frequencies - self.center) / self._spacing
        below = np.floor(exact)
        gaps = np.minimum(np.diff(below), 2 * REACH + 2)
        place = REACH + np.concatenate([[0], np.cumsum(gaps)]).astype(int)
        size = place[-1] + REACH + 2
        share = exact - below
        counts = np.bincount(place, 1 - share, size) + np.bincount(place + 1, share, size)
        # Sharing a value between two nodes already adds a variance of 1/6.
        kernel = np.exp(-0.5 * np.arange(-REACH, REACH + 1) ** 2 / (NODES_PER_BANDWIDTH**2 - 1 / 6))
        mass = np.convolve(counts / exact.size, kernel / kernel.sum(), mode="same")
        places = np.arange(size, dtype=float)
        owner = np.maximum(np.searchsorted(place - REACH, places, side="right") - 1, 0)
        return places + (below - place)[owner], places, mass

    @cached_property
    def _density(self) -> Any:
        _, places, mass = self._table
        # Exact zeros beside each cut, or the interpolated gap would hold mass.
        return scipy.interpolate.CubicSpline(places, np.where(mass > 1e-13 * mass.max(), mass, 0), bc_type="clamped")

    @cached_property
    def _mass(self) -> Any:
        return self._density.antiderivative()

    def _position(self, omega: ArrayLike) -> Floats:
        nodes, places, _ = self._table
        return np.interp((np.asarray(omega, dtype=float) - self.center) / self._spacing, nodes, places)


def measured_without_warning(
    frequencies: ArrayLike, bandwidth: float | None = None, ties: str = "keep", seed: int = 0
) -> Measured:
    """For callers that tell of ties in their own way."""
    g = object.__new__(Measured)
    vars(g).update(_attributes(frequencies, bandwidth, ties, seed))
    return g


def _attributes(frequencies: ArrayLike, bandwidth: float | None, ties: str, seed: int) -> dict[str, Any]:
    values = finite_array("frequencies", unmasked(frequencies))
    seed = whole("seed", seed, 0, 2**63 - 1)
    if values.ndim != 1 or values.size < 2:
        raise InputError(f"frequencies has shape {values.shape}: give a flat list of 2 or more.")
    if values.min() == values.max():
        raise InputError(f"Every frequency is {values[0]:g}, so the width is 0: choose the distribution Identical.")
    if one_of("ties", ties, TIES) == "spread":
        values = spread_ties(values, seed)
    values.flags.writeable = False
    lower, center, upper = np.quantile(values, [0.25, 0.5, 0.75])
    width = float(min(values.std(), (upper - lower) / NORMAL_IQR or np.inf))
    rule = 0.9 * width * values.size**-0.2
    bandwidth = positive("bandwidth", rule if bandwidth is None else bandwidth)
    if np.abs(values - center).max() > 1e12 * bandwidth:
        raise InputError(
            f"The frequencies run from {values.min():g} to {values.max():g}, over 1e12 times the "
            f"bandwidth {bandwidth:g}: remove the outliers."
        )
    return {"frequencies": values, "bandwidth": bandwidth, "center": float(center), "width": width}


@features.register
def _features(g: Measured) -> Features:
    return Features(g.bandwidth, symmetric=False, tied=has_ties(g.frequencies))


@rescaled.register
def _rescaled(g: Measured, center: float, width: float) -> Distribution:
    return measured_without_warning((g.frequencies - center) / width, g.bandwidth / width)


@arguments.register
def _arguments(g: Measured) -> dict[str, Any]:
    return {"frequencies": g.frequencies.tolist(), "bandwidth": g.bandwidth}
