"""A stationary state of infinitely many oscillators."""

from dataclasses import dataclass

from kscore.dynamics import has_band
from kscore.errors import TheoryError
from kscore.model import Model
from kscore.support import html_table


@dataclass(frozen=True)
class State:
    """A stationary state of infinitely many oscillators, from :func:`mean_field` or :func:`stationary_states`.

    On a network, it is the mean-field state of that network's own nodes. For the theory ``"draw"``, it is that of
    the given frequencies.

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


def expected_rogues(model: Model, state: State, N: int, sampling: str) -> int:
    if state.Omega is None:
        return N
    if not has_band(model):
        raise TheoryError("On a network the theory does not count the rogues. A measurement does.")
    below, above = model.distribution.cdf([state.Omega - model.K * state.r, state.Omega + model.K * state.r])
    if sampling == "equiprobable":  # the quantiles j/(N + 1) in each tail
        return min(int(below * (N + 1)) + int((1 - above) * (N + 1)), N)
    return round(N * (1 - above + below))
