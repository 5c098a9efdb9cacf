"""Populations, which pull on their own members and on each other's with different strengths."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from kscore.distributions import Distribution, Measured, as_distribution, from_record, to_record
from kscore.dynamics.fields.all_to_all import AllToAll
from kscore.dynamics.groups import Groups
from kscore.dynamics.part import Saved
from kscore.errors import InputError, finite_array, whole
from kscore.support import Floats

if TYPE_CHECKING:
    from kscore.model import Model

MOST_POPULATIONS = 100
Square = tuple[tuple[float, ...], ...]


@dataclass(frozen=True, init=False)
class Populations:
    """Groups of oscillators for ``Model(populations=...)``, each with all-to-all coupling.

    Population a feels the field ``Σ_b K · coupling[a][b] · exp(−i(λ + lags[a][b])) · Z_b``, where ``Z_b`` is the order
    parameter of population b. In a simulation's arrays, the first population comes first.

    Parameters
    ----------
    coupling
        A square matrix with up to 100 rows. Its entry (a, b) times K is the strength with which b acts on a.
    shares
        Each population's part of N, in any proportion. By default they are equal.
    distributions
        A distribution of frequencies for each population, in place of the model's own. If all are :class:`Measured`,
        they also fix the shares and N. Populations with the same distribution are dealt one set of quantiles in turn.
    lags
        A matrix of phase lags in radians, which add to the model's λ.
    names
        A name for each population. The default is ``"1"``, ``"2"`` and so on.

    Raises
    ------
    InputError
        If a matrix is not square, a share is not above 0, or a list has not one entry for each population.

    Attributes
    ----------
    coupling, shares, distributions, lags, names
        As tuples. The shares add up to 1.

    Examples
    --------
    >>> ks.Populations([[0.6, 0.4], [0.4, 0.6]], shares=[3, 1]).shares
    (0.75, 0.25)
    """

    coupling: Square
    shares: tuple[float, ...]
    distributions: tuple[Distribution, ...] | None
    lags: Square | None
    names: tuple[str, ...]

    def __init__(
        self,
        coupling: ArrayLike,
        shares: ArrayLike | None = None,
        distributions: Sequence[Any] | None = None,
        lags: ArrayLike | None = None,
        names: Sequence[str] | None = None,
    ) -> None:
        matrix = _square("coupling", coupling)
        count = len(matrix)
        own = (
            None if distributions is None else tuple(map(as_distribution, _each("distributions", distributions, count)))
        )
        titles = tuple(map(str, range(1, count + 1) if names is None else _each("names", names, count)))
        if len(set(titles)) < count:
            raise InputError("Two populations have the same name: give each its own.")
        vars(self).update(
            coupling=matrix,
            shares=_shares(shares, _counts(own), count),
            distributions=own,
            lags=None if lags is None else _each("lags", _square("lags", lags), count),
            names=titles,
        )

    def __repr__(self) -> str:
        usual = Populations(self.coupling)
        shown = [f", {name}={value!r}" for name, value in vars(self).items() if value != getattr(usual, name)]
        return f"Populations({self.coupling!r}{''.join(shown)})"


def _square(name: str, given: ArrayLike) -> Square:
    matrix = finite_array(name, given)
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"{name} has shape {matrix.shape}, and is not square: give a row for each population.")
    whole("The number of populations", len(matrix), 1, MOST_POPULATIONS)
    return tuple(map(tuple, matrix.tolist()))


def _each(name: str, given: Any, count: int) -> tuple[Any, ...]:
    entries = tuple(given) if hasattr(given, "__len__") and not isinstance(given, str) else (given,)
    if len(entries) != count:
        raise InputError(f"There are {len(entries)} {name} for {count} populations: give one each.")
    return entries


def _counts(distributions: Sequence[Distribution] | None) -> Floats | None:
    counts = [g.frequencies.size for g in distributions or () if isinstance(g, Measured)]
    if distributions and 0 < len(counts) < len(distributions):
        raise InputError("Only some of the populations have Measured frequencies: give them to all, or to none.")
    return np.array(counts, float) if counts else None


def _shares(given: ArrayLike | None, counts: Floats | None, count: int) -> tuple[float, ...]:
    usual = np.ones(count) if counts is None else counts
    shares = usual if given is None else finite_array("shares", _each("shares", given, count))
    if shares.ndim != 1 or shares.min() <= 0:
        raise InputError(f"A share of {shares.min():g} would leave a population empty: give numbers above 0.")
    if counts is not None and not np.allclose(shares / shares.sum(), counts / counts.sum(), rtol=0, atol=1e-9):
        raise InputError("The Measured frequencies fix the shares of the populations: leave shares out.")
    total = math.fsum(shares)
    # Scaling twice must change no bit, or a reopened run would differ from the saved one.
    return tuple((shares if math.isclose(total, 1, rel_tol=1e-14) else shares / total).tolist())


def _populations_of(model: "Model") -> Populations:
    assert model.populations is not None
    return model.populations


@lru_cache(maxsize=64)
def _groups(populations: Populations, g: Distribution, K: float, lam: float) -> Groups:
    matrix = K * np.array(populations.coupling) * np.exp(-1j * (lam + np.array(populations.lags or 0)))
    return Groups(populations.names, populations.shares, populations.distributions or (g,) * len(matrix), matrix)


class InPopulations(AllToAll):
    name = "populations"
    other_fields = ("populations",)
    first_format = 4
    keeps_band = keeps_ages = False

    def is_in(self, model: "Model") -> bool:
        return model.populations is not None

    def checked(self, model: "Model") -> dict[str, Any]:
        given = model.populations
        return {"populations": given if isinstance(given, Populations | None) else Populations(given)}

    def saved(self, model: "Model") -> Saved:
        return self.identity(model), {}

    def restored(self, settings: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> dict[str, Any]:
        if not (record := settings.get("populations")):
            return {}
        distributions = record["distributions"] and list(map(from_record, record["distributions"]))
        return {"populations": Populations(**record | {"distributions": distributions})}

    def identity(self, model: "Model") -> dict[str, Any]:
        own = _populations_of(model)
        records = own.distributions and list(map(to_record, own.distributions))
        return {"populations": vars(own) | {"distributions": records}}

    def describe(self, model: "Model") -> dict[str, object]:
        return {"populations": model.populations}

    def keeps_groups(self, model: "Model") -> bool:
        return True

    def groups(self, model: "Model") -> Groups:
        return _groups(_populations_of(model), model.distribution, model.K, model.lam)

    def labels(self, model: "Model") -> Sequence[Hashable]:
        return _populations_of(model).names

    def pull(self, model: "Model") -> float:
        return abs(model.K) * max(sum(map(abs, row)) for row in _populations_of(model).coupling)

    def size(self, model: "Model", N: int | None = None) -> int | None:
        counts = _counts(_populations_of(model).distributions)
        if counts is not None and N not in (None, counts.sum()):
            raise InputError(f"N = {N} is not the number of Measured frequencies, {counts.sum():,.0f}: leave N out.")
        return N if counts is None else int(counts.sum())
