import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from kscore.distributions.base import Distribution
from kscore.distributions.from_scipy import as_distribution
from kscore.distributions.interface import Features, arguments, features, rescaled, to_record
from kscore.errors import InputError, positive
from kscore.support import Floats

BISECTIONS = 56
LONGEST_REPR = 160  # characters, which is enough for three simple components


@dataclass(frozen=True, init=False)
class Mixture(Distribution):
    """A weighted sum of distributions.

    Parameters
    ----------
    components
        Pairs of a positive weight and a distribution, which may be one of SciPy's.

    Raises
    ------
    InputError
        If there are no such pairs, or a weight is not positive.

    Attributes
    ----------
    components
        The pairs, with the weights scaled to add up to 1.
    center
        The weighted mean of the components' centres.
    width
        The components' widths and their distances from ``center``, combined as for a standard deviation.

    Examples
    --------
    >>> g = ks.Mixture([(1, ks.Gaussian(-4, 3)), (1, ks.Gaussian(4, 3))])
    >>> g.center, g.width
    (0.0, 5.0)
    """

    kind = "mixture"
    components: tuple[tuple[float, Distribution], ...]

    def __init__(self, components: Iterable[tuple[float, Distribution]]) -> None:
        try:
            pairs = [(weight, as_distribution(part)) for weight, part in components]
        except (TypeError, ValueError):
            pairs = []
        if not pairs:
            raise InputError(
                "A mixture needs (weight, distribution) pairs, "
                "as in Mixture([(0.8, Gaussian()), (0.2, Gaussian(width=0.1))])."
            )
        total = math.fsum(positive("weight", weight) for weight, _ in pairs)
        # Scaling twice must change no bit, or a reopened run would differ from the saved one.
        total = 1.0 if math.isclose(total, 1, rel_tol=1e-14) else total
        pairs = [(float(weight) / total, part) for weight, part in pairs]
        center = math.fsum(weight * part.center for weight, part in pairs)
        spread = math.fsum(weight * (part.width**2 + (part.center - center) ** 2) for weight, part in pairs)
        vars(self).update(components=tuple(pairs), center=center, width=math.sqrt(spread))

    def __repr__(self) -> str:
        full = f"Mixture(components={self.components!r})"
        brief = f"Mixture(<{len(self.components)} components>, center={self.center:.4g}, width={self.width:.4g})"
        return full if len(full) <= LONGEST_REPR else brief

    def pdf(self, omega: ArrayLike) -> Floats:
        return np.sum([weight * part.pdf(omega) for weight, part in self.components], axis=0)

    def cdf(self, omega: ArrayLike) -> Floats:
        return np.sum([weight * part.cdf(omega) for weight, part in self.components], axis=0)

    def quantile(self, probability: ArrayLike) -> Floats:
        # The parts' own quantiles bracket the mixture's.
        bounds = np.array([part.quantile(probability) for _, part in self.components])
        low, high = bounds.min(axis=0), bounds.max(axis=0)
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            below = self.cdf(middle) < np.asarray(probability)
            low, high = np.where(below, middle, low), np.where(below, high, middle)
        return (low + high) / 2


@features.register
def _features(g: Mixture) -> Features:
    parts = [features(part) for _, part in g.components]
    unit = rescaled(g, g.center, g.width)
    x = unit.quantile(np.arange(0.3, 64) / 64)
    return Features(
        finest_width=min(part.finest_width for part in parts),
        symmetric=bool(np.allclose(unit.cdf(x) + unit.cdf(-x), 1, rtol=0, atol=1e-9)),
        kinks=_real_kinks(g, sorted({kink for part in parts for kink in part.kinks})),
        bounded=all(part.bounded for part in parts),
    )


def _real_kinks(g: Mixture, kinks: list[float]) -> tuple[float, ...]:
    """Where one part takes over from another at the same height and slope, as equal bins do, there is none."""
    left, before, after, right = g.pdf(np.add.outer(1e-5 * g.width * np.array([-3, -1, 1, 3]), kinks))
    bend = np.abs(left - 2 * before + after) + np.abs(before - 2 * after + right)
    return tuple(kink for kink, size in zip(kinks, bend * g.width, strict=True) if size > 1e-12)


@rescaled.register
def _rescaled(g: Mixture, center: float, width: float) -> Distribution:
    return Mixture((weight, rescaled(part, center, width)) for weight, part in g.components)


@arguments.register
def _arguments(g: Mixture) -> dict[str, Any]:
    return {"components": [[weight, to_record(part)] for weight, part in g.components]}
