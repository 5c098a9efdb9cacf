"""The parameters of the Kuramoto-Sakaguchi model."""

import math
from dataclasses import dataclass, field

from kscore.distributions.base import Distribution
from kscore.distributions.from_scipy import as_distribution
from kscore.distributions.gaussian import Gaussian
from kscore.distributions.interface import peak_density
from kscore.errors import InputError, finite

DRAWN_SAMPLINGS = ("equiprobable", "random")
SAMPLINGS = (*DRAWN_SAMPLINGS, "measured")
# Ages, in echo times, below which an equiprobable run is young and above which it has settled.
YOUNG_AGE = 0.02
SETTLED_AGE = 2.0


@dataclass(frozen=True)
class Model:
    """dψ_i/dt = ω_i + (K/N) Σ_j sin(ψ_j − ψ_i − λ), with ω_i taken from `distribution`.

    `lam` is the phase lag λ in radians, and K has the unit of the frequencies. The distribution is one of ours,
    or a frozen continuous one of scipy.stats.
    """

    K: float
    lam: float = 0.0
    distribution: Distribution = field(default_factory=Gaussian)

    def __post_init__(self) -> None:
        object.__setattr__(self, "K", finite("K", self.K))
        object.__setattr__(self, "lam", finite("lam", self.lam))
        object.__setattr__(self, "distribution", as_distribution(self.distribution))


def time_scale(model: Model) -> float:
    """1/width, or less where the coupling is the faster of the two. It is 1 for the paper's cases."""
    return 1 / max(model.distribution.width, abs(model.K) / 12.5)


def check_model(model: object) -> None:
    if not isinstance(model, Model):
        raise InputError(f"model = {model!r} is not allowed: give one such as Model(K=4, lam=0.785).")


def echo_time(distribution: Distribution, N: int) -> float:
    """t_e = 2πN·max g: the time in which neighbouring equiprobable frequencies drift one turn apart."""
    return 2 * math.pi * N * peak_density(distribution)


def largest_coupling(g: Distribution) -> float:
    """The end of the range of K that suits g: about five times the onset without lag, rounded to two digits."""
    return float(f"{max(10 / (math.pi * peak_density(g)), 3 * g.width):.2g}")
