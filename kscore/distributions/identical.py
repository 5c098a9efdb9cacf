from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kscore.distributions.base import Distribution
from kscore.distributions.interface import Features, arguments, features, rescaled
from kscore.errors import finite
from kscore.support import Floats


@dataclass(frozen=True)
class Identical(Distribution):
    """Identical oscillators, which all have the same natural frequency.

    The width is 0, so the larger of ``|K|/4`` and the noise takes its place in default steps and times.

    Parameters
    ----------
    center
        The common angular frequency.

    Raises
    ------
    InputError
        If ``center`` is not a finite number.

    Examples
    --------
    >>> ks.mean_field(ks.Model(K=1, distribution=ks.Identical(center=3)))
    State(r=1.0, Omega=3.0, stable=True)
    """

    kind = "identical"
    center: float = 0.0
    width: float = field(default=0.0, init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "center", finite("center", self.center))

    def pdf(self, omega: ArrayLike) -> Floats:
        return np.where(np.asarray(omega) == self.center, np.inf, 0.0)

    def cdf(self, omega: ArrayLike) -> Floats:
        return np.where(np.asarray(omega) >= self.center, 1.0, 0.0)

    def quantile(self, probability: ArrayLike) -> Floats:
        return np.full(np.shape(probability), self.center)


@features.register
def _features(g: Identical) -> Features:
    return Features(0.0, symmetric=True, bounded=False)


@rescaled.register
def _rescaled(g: Identical, center: float, width: float) -> Distribution:
    return Identical((g.center - center) / (width or 1))


@arguments.register
def _arguments(g: Identical) -> dict[str, Any]:
    return {"center": g.center}
