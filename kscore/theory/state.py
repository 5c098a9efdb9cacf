"""A stationary state of infinitely many oscillators."""

import math
from dataclasses import dataclass, field

from kscore.distributions import Distribution
from kscore.dynamics import groups_of, has_band
from kscore.errors import TheoryError
from kscore.model import Model
from kscore.support import html_table


@dataclass(frozen=True)
class State:
    """A stationary state of infinitely many oscillators, from :func:`mean_field` or :func:`stationary_states`.

    On a network, it is the mean-field state of that network's own nodes. For the theory ``"draw"``, it is that of
    the given frequencies. With populations it also has ``populations``, the r of each, and with a drive ``phase``, the
    angle by which Z leads the drive. For θ-neurons it has ``phase``, the angle of Z, the mean ``firing_rate``, and
    the share that is ``spiking``.

    Attributes
    ----------
    r
        The order parameter r∞, from 0 for incoherence to 1.
    Omega
        The cluster's angular frequency Ω∞ in the laboratory frame, or None for incoherence.
    stable
        Whether the state is linearly stable.

    Examples
    --------
    >>> state = ks.mean_field(ks.Model(K=4, lam=np.pi / 4))
    >>> round(state.r, 2), round(state.Omega, 2), state.stable
    (0.88, -2.43, True)
    """

    r: float
    Omega: float | None
    stable: bool

    def _repr_html_(self) -> str:
        return html_table("Stationary state", {"r": self.r, "Ω": self.Omega, "stable": self.stable})


@dataclass(frozen=True)
class DrawState(State):
    """The state of one particular set of frequencies. The other theories take the nearest of their own for it."""


@dataclass(frozen=True)
class FieldState(State):
    """With a delay, a drive or populations, each population's field no longer follows from r."""

    populations: tuple[float, ...]  # each one's r
    fields: tuple[float, ...] = field(repr=False)  # each one's |H|
    phase: float | None = None  # by which Z leads a drive


@dataclass(frozen=True)
class NeuronState(State):
    phase: float  # of Z
    firing_rate: float
    spiking: float  # their share


def fields_in(model: Model, state: State) -> tuple[float, ...]:
    """Each population's |H|."""
    if isinstance(state, FieldState):
        return state.fields
    if not has_band(model):
        raise TheoryError("On a network the theory does not count the rogues. A measurement does.")
    return (model.K * state.r,)


def expected_rogues(model: Model, state: State, N: int, sampling: str) -> int:
    if state.Omega is None:
        return N
    if isinstance(state, NeuronState):
        return min(int(state.spiking * (N + 1)), N)
    groups = groups_of(model)
    fields = fields_in(model, state)
    count = 0.0
    for g, alike in groups.alike().items():  # each has its part of one set of quantiles
        share = sum(groups.shares[a] for a in alike)
        count += sum(
            _rogues(g, state.Omega, fields[a], round(N * share), sampling) * groups.shares[a] / share for a in alike
        )
    return math.ceil(count - 1e-9)


def _rogues(g: Distribution, Omega: float, p: float, N: int, sampling: str) -> int:
    below, above = g.cdf([Omega - p, Omega + p])
    if sampling == "equiprobable":  # the quantiles j/(N + 1) in each tail
        return min(int(below * (N + 1)) + int((1 - above) * (N + 1)), N)
    return round(N * (1 - above + below))
