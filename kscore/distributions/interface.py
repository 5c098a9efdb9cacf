"""What the package needs of a distribution besides `pdf`, `cdf` and `quantile`.

Each kind of distribution registers `features`, `rescaled` and `arguments`. The theory sees only a `UnitDensity`.
"""

from dataclasses import dataclass, field
from functools import lru_cache, singledispatch
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kscore.distributions.base import KINDS, Distribution
from kscore.errors import InputError, one_of
from kscore.support import Floats


@dataclass(frozen=True)
class Features:
    finest_width: float  # of g's narrowest feature, which a grid has to resolve
    symmetric: bool  # about the centre
    kinks: tuple[float, ...] = ()  # the frequencies at which g or its slope jumps
    bounded: bool = True  # whether g stays finite
    tied: bool = False  # whether many given frequencies are equal


@singledispatch
def features(g: Distribution) -> Features:
    raise NotImplementedError


@singledispatch
def rescaled(g: Distribution, center: float, width: float) -> Distribution:
    """The distribution of (ω − center) / width."""
    raise NotImplementedError


@singledispatch
def arguments(g: Distribution) -> dict[str, Any]:
    """The constructor's arguments as plain data, with each part of a mixture as a record."""
    raise NotImplementedError


@dataclass(frozen=True)
class UnitDensity:
    """A distribution moved to centre 0 and width 1, so that one solution serves every shift and unit."""

    distribution: Distribution
    features: Features = field(compare=False)

    def pdf(self, x: ArrayLike) -> Floats:
        return self.distribution.pdf(x)

    def cdf(self, x: ArrayLike) -> Floats:
        return self.distribution.cdf(x)


@lru_cache(maxsize=64)
def unit_density(g: Distribution) -> UnitDensity:
    unit = rescaled(g, g.center, g.width)
    return UnitDensity(unit, features(unit))


@lru_cache(maxsize=64)
def peak_density(g: Distribution) -> float:
    """The maximum of g. Quantiles crowd where g is high, so they find it."""
    return float(g.pdf(g.quantile(np.arange(1, 2048) / 2048)).max())


def has_heavy_tail(g: Distribution) -> bool:
    """Whether a hundredth of the frequencies lie more than ten widths out."""
    return bool(np.abs(g.quantile([0.01, 0.99]) - g.center).max() > 10 * g.width)


def to_record(g: Distribution) -> dict[str, Any]:
    return {"kind": g.kind, **arguments(g)}


def from_record(record: dict[str, Any]) -> Distribution:
    given = dict(record)
    kind = KINDS[one_of("distribution", given.pop("kind", None), KINDS)]
    if "custom" in given:
        raise InputError(f"{given.get('name')} is your own subclass or construction: a file holds only named ones.")
    if "components" in given:
        given["components"] = [(weight, from_record(part)) for weight, part in given["components"]]
    return kind(**given)
