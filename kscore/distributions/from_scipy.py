"""Any frozen continuous distribution of scipy.stats."""

import importlib
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import scipy  # loads each part on first use
from numpy.typing import ArrayLike

from kscore.distributions.base import Distribution
from kscore.distributions.interface import Features, arguments, features, peak_density, rescaled
from kscore.errors import InputError, finite, positive
from kscore.support import Floats

MOST_KINKS = 6


@dataclass(frozen=True)
class FromScipy(Distribution):
    """`center` is the median, and `width` half the distance between the 16% and 84% quantiles.

    `name` is that in scipy.stats. For a user's own subclass, `custom` holds it, frozen at loc 0 and scale 1.
    """

    kind = "scipy"
    name: str
    shapes: tuple[float, ...]
    loc: float
    scale: float
    custom: Any = field(default=None, repr=False)

    def __post_init__(self) -> None:
        shapes = tuple(finite(f"A parameter of {self.name}", x) for x in self.shapes)
        vars(self).update(shapes=shapes, loc=finite("loc", self.loc), scale=positive("scale", self.scale))
        family = None if self.custom else _family(self.name)
        if not self.custom and family is None:
            raise InputError(f"scipy.stats has no continuous distribution called {str(self.name)[:40]!r}.")
        vars(self)["standard"] = self.custom or family(*shapes)  # type: ignore[misc]
        low, center, high = self.quantile([0.16, 0.5, 0.84])
        if not 0 < high - low < np.inf:
            raise InputError(f"{self!r} has no finite spread: check its parameters.")
        vars(self).update(center=float(center), width=float(high - low) / 2)

    def __repr__(self) -> str:
        listed = "".join(f"{x!r}, " for x in self.shapes)
        return f"{'' if self.custom else 'scipy.stats.'}{self.name}({listed}loc={self.loc!r}, scale={self.scale!r})"

    def pdf(self, omega: ArrayLike) -> Floats:
        return np.nan_to_num(self._ask("pdf", self._reduced(omega)), posinf=1e100) / self.scale

    def cdf(self, omega: ArrayLike) -> Floats:
        x = self._reduced(omega)
        return np.where(np.isnan(share := self._ask("cdf", x)), x > 0, share)

    def quantile(self, probability: ArrayLike) -> Floats:
        return self.loc + self.scale * self._ask("ppf", np.asarray(probability, dtype=float))

    def _reduced(self, omega: ArrayLike) -> Floats:
        return (np.asarray(omega, dtype=float) - self.loc) / self.scale

    def _ask(self, method: str, x: Floats) -> Floats:
        with np.errstate(all="ignore"):  # many overflow harmlessly, far out in a tail
            return getattr(vars(self)["standard"], method)(x)


def _family(name: str) -> Any:
    stats = importlib.import_module("scipy.stats")  # slow to load
    family = getattr(stats, str(name), None)
    return family if isinstance(family, stats.rv_continuous) else None


def as_distribution(given: object) -> Distribution:
    """One of ours as it is, and SciPy's wrapped."""
    if isinstance(given, Distribution):
        return given
    family = getattr(given, "dist", None)
    if not hasattr(family, "pdf"):
        raise InputError(
            f"distribution = {given!r} is not allowed: give one such as Gaussian(), or a frozen continuous one "
            "of SciPy's, such as scipy.stats.gamma(3)."
        )
    assert family is not None
    names = [name.strip() for name in (family.shapes or "").split(",") if name]
    values = {"loc": 0, "scale": 1} | dict(zip([*names, "loc", "scale"], given.args, strict=False)) | given.kwds  # type: ignore[attr-defined]
    shapes = tuple(values[name] for name in names)
    if type(family) is type(_family(family.name)):
        return FromScipy(family.name, shapes, values["loc"], values["scale"])
    return FromScipy(type(family).__name__, shapes, values["loc"], values["scale"], family(*shapes))


@features.register
def _features(g: FromScipy) -> Features:
    x, ends = g.quantile(np.arange(0.3, 64) / 64), g.quantile([0, 1])
    kinks, peak = [*ends[np.isfinite(ends)], *_inner_kinks(g)], peak_density(g)
    beside = np.add.outer([g.center, *kinks], [-1e-9 * g.width, 1e-9 * g.width])
    return Features(
        finest_width=min(g.width, 0.5 / peak),
        symmetric=bool(np.allclose(g.cdf(x) + g.cdf(2 * g.center - x), 1, rtol=0, atol=1e-9)),
        kinks=tuple(sorted(map(float, kinks))),
        bounded=bool(g.pdf(beside).max() < 3 * peak),
    )


def _inner_kinks(g: FromScipy) -> list[float]:
    """Zoom in on each spike of the second difference. At a kink it shrinks like the spacing, and not its square."""
    low, high = g.quantile([0.002, 0.998]).clip(g.center - 8 * g.width, g.center + 8 * g.width)
    x = np.linspace(low, high, 2001)
    bends = np.abs(np.diff(g.pdf(x), 2))
    spikes = np.flatnonzero(bends > 5 * scipy.ndimage.median_filter(bends, 15, mode="nearest") + 1e-7 * peak_density(g))
    kinks: list[float] = []
    for spike in spikes[np.argsort(-bends[spikes])][: 4 * MOST_KINKS]:
        place, spacing = x[spike + 1], x[1] - x[0]
        if any(abs(place - kink) < 3 * spacing for kink in kinks):
            continue
        for _ in range(5):
            spacing /= 8
            near = np.abs(np.diff(g.pdf(place + spacing * np.arange(-13, 14)), 2))
            place += spacing * (near.argmax() - 12)
        if near.max() > 0.1 * 8.0**-5 * bends[spike]:
            kinks.append(place)
    return kinks[:MOST_KINKS]


@rescaled.register
def _rescaled(g: FromScipy, center: float, width: float) -> Distribution:
    return replace(g, loc=(g.loc - center) / width, scale=g.scale / width)


@arguments.register
def _arguments(g: FromScipy) -> dict[str, Any]:
    """A user's subclass cannot be made again from these, but its quantiles tell it from others."""
    custom = {"custom": g.quantile(np.arange(1, 16) / 16).tolist()} if g.custom else {}
    return {"name": g.name, "shapes": list(g.shapes), "loc": g.loc, "scale": g.scale} | custom
