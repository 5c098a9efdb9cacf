"""Any continuous distribution of scipy.stats: a frozen one, or one of the newer classes."""

import importlib
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import scipy  # loads each part on first use
from numpy.typing import ArrayLike

from kscore.distributions.base import Distribution
from kscore.distributions.interface import Features, arguments, features, peak_density, rescaled
from kscore.errors import InputError, finite, one_of, positive
from kscore.support import Floats

MOST_KINKS = 6


@dataclass(frozen=True)
class FromScipy(Distribution):
    """`center` is the median, and `width` half the distance between the 16% and 84% quantiles.

    `name` is that in scipy.stats, and `parameterization` that of levy_stable. A distribution that its name and
    parameters do not give back, such as a user's own subclass, is held as `custom`.
    """

    kind = "scipy"
    name: str
    shapes: tuple[float, ...]
    loc: float
    scale: float
    custom: Any = field(default=None, repr=False)
    parameterization: str = "S1"

    def __post_init__(self) -> None:
        shapes = tuple(
            float(x) if np.ndim(x) == 0 and x in (-np.inf, np.inf) else finite(f"A parameter of {self.name}", x)
            for x in self.shapes
        )
        vars(self).update(shapes=shapes, loc=finite("loc", self.loc), scale=positive("scale", self.scale))
        family = None if self.custom else _family(self.name)
        if not self.custom and family is None:
            raise InputError(f"scipy.stats has no continuous distribution called {str(self.name)[:40]!r}.")
        standard = self.custom or family(*shapes)  # type: ignore[misc]
        if self.name == "levy_stable" and not self.custom:
            standard.parameterization = one_of("parameterization", self.parameterization, ("S0", "S1"))
        vars(self).update(standard=standard, ends=(-np.inf, np.inf))
        low, center, high = self.quantile([0.16, 0.5, 0.84])
        if not 0 < high - low < np.inf:
            raise InputError(f"{self!r} has no finite spread: check its parameters.")
        vars(self).update(center=float(center), width=float(high - low) / 2)
        if self.name == "vonmises":  # its density repeats for ever, and its cdf goes on rising
            vars(self)["ends"] = -np.pi, np.pi

    def __repr__(self) -> str:
        listed = "".join(f"{x!r}, " if np.isfinite(x) else f"float('{x}'), " for x in self.shapes)
        return f"{'' if self.custom else 'scipy.stats.'}{self.name}({listed}loc={self.loc!r}, scale={self.scale!r})"

    def pdf(self, omega: ArrayLike) -> Floats:
        x = self._reduced(omega)
        low, high = vars(self)["ends"]
        return np.nan_to_num(self._ask("pdf", x), posinf=1e100) * ((low <= x) & (x <= high)) / self.scale

    def cdf(self, omega: ArrayLike) -> Floats:
        x = self._reduced(omega)
        return np.where(np.isnan(share := self._ask("cdf", x)), x > 0, share).clip(0, 1)

    def quantile(self, probability: ArrayLike) -> Floats:
        return self.loc + self.scale * self._ask("ppf", np.asarray(probability, dtype=float)).clip(*vars(self)["ends"])

    def _reduced(self, omega: ArrayLike) -> Floats:
        return (np.asarray(omega, dtype=float) - self.loc) / self.scale

    def _ask(self, method: str, x: Floats) -> Floats:
        with np.errstate(all="ignore"):  # many overflow harmlessly, far out in a tail
            standard = vars(self)["standard"]
            return np.asarray(getattr(standard, method if hasattr(standard, method) else "icdf")(x))[()]


def _family(name: str) -> Any:
    stats = importlib.import_module("scipy.stats")  # slow to load
    family = getattr(stats, str(name), None)
    return family if isinstance(family, stats.rv_continuous) else None


def as_distribution(given: object) -> Distribution:
    """One of ours as it is, and SciPy's wrapped."""
    if isinstance(given, Distribution):
        return given
    if hasattr(given, "icdf") and "DiscreteDistribution" not in (kind.__name__ for kind in type(given).__mro__):
        return _from_newer_interface(given)
    if hasattr(given, "__len__") and not isinstance(given, str):
        raise InputError("The distribution is a list of values: give your own frequencies as Measured(values).")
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
        return FromScipy(
            family.name, shapes, values["loc"], values["scale"], None, getattr(family, "parameterization", "S1")
        )
    return FromScipy(type(family).__name__, shapes, values["loc"], values["scale"], family(*shapes))


def _from_newer_interface(given: Any) -> FromScipy:
    """scipy.stats.Normal() and its kin. Two of them become their older twins, which a run file can hold."""
    stats = importlib.import_module("scipy.stats")
    if isinstance(given, stats.Normal):
        return FromScipy("norm", (), given.mean(), given.standard_deviation())
    if isinstance(given, stats.Uniform):
        return FromScipy("uniform", (), given.a, given.b - given.a)
    if np.ndim(given.median()):
        raise InputError("This SciPy distribution has arrays as parameters: give one number for each.")
    return FromScipy(type(given).__name__, (), 0, 1, given)


@features.register
def _features(g: FromScipy) -> Features:
    x = g.quantile(np.arange(0.3, 64) / 64)
    ends = g.quantile([0, 1])
    kinks = [*ends[np.isfinite(ends)], *_inner_kinks(g)]
    peak = peak_density(g)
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
        place = x[spike + 1]
        spacing = x[1] - x[0]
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
    unusual = {} if g.parameterization == "S1" else {"parameterization": g.parameterization}
    return {"name": g.name, "shapes": list(g.shapes), "loc": g.loc, "scale": g.scale} | custom | unusual
