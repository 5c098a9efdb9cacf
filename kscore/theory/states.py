"""The stationary states of infinitely many oscillators."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import pairwise

from kscore.display import html_table
from kscore.distributions.interface import UnitDensity
from kscore.errors import TheoryError
from kscore.model import Model, check_model, unit_population
from kscore.theory.branches import solutions
from kscore.theory.consistency import LARGEST_K
from kscore.theory.stability import is_stable
from kscore.theory.thresholds import check_lag, check_noise, fold_couplings, growing_modes, known_thresholds


@dataclass(frozen=True)
class State:
    """Order parameter r∞, the cluster's frequency Ω∞, and stability. Incoherence has r = 0 and no Ω."""

    r: float
    Omega: float | None
    stable: bool

    def _repr_html_(self) -> str:
        return html_table("Stationary state", {"r": self.r, "Ω": self.Omega, "stable": self.stable})


def stationary_states(model: Model) -> list[State]:
    """Every State of the model, incoherence and unstable ones included, in ascending order of r."""
    check_model(model)
    check_lag(model.lam)
    check_noise(model.distribution, model.noise)
    center, width = model.distribution.center, model.distribution.width
    if model.K < 0:
        raise TheoryError(f"The theory covers K ≥ 0, and K = {model.K:g}. The simulation takes any coupling.")
    if LARGEST_K * width < model.K:
        raise TheoryError(f"The theory covers K up to a million widths of g, and K = {model.K:g}.")
    return [
        State(state.r, None if state.Omega is None else center + width * state.Omega, state.stable)
        for state in unit_states(unit_population(model.distribution, model.noise), model.K / width, model.lam)
    ]


@lru_cache(maxsize=1024)
def unit_states(g: UnitDensity, K: float, lam: float) -> tuple[State, ...]:
    return (
        State(0.0, None, growing_modes(g, lam, K) == 0),
        *(State(min(p / K, 1.0), Omega, is_stable(g, K, lam, p, Omega)) for p, Omega in solutions(g, K, lam)),
    )


def stable_states(model: Model) -> list[State]:
    stable = [state for state in stationary_states(model) if state.stable]
    if not stable:
        raise TheoryError(
            f"No stationary state is stable at K = {model.K:g}, λ = {model.lam:g}: r keeps swinging, "
            "and the theory predicts nothing."
        )
    return stable


def mean_field(model: Model) -> State:
    """The model's stable State with the largest r. Raises a TheoryError if none is stable."""
    return stable_states(model)[-1]


def nearest_state(model: Model, mean_r: float) -> State:
    """Of the stable states, the one that a run with this mean r is in."""
    return min(stable_states(model), key=lambda state: abs(state.r - mean_r))


def bistable_range(model: Model) -> tuple[float, float] | None:
    """Roughly the couplings between which two states are stable, whatever the model's own K."""
    thresholds = known_thresholds(model)
    edges = sorted(thresholds + fold_couplings(model)[:4]) if thresholds else []
    inside = []
    for low, high in pairwise(edges):
        with suppress(TheoryError):
            if len(stable_states(replace(model, K=(low + high) / 2))) > 1:
                inside += [low, high]
    return (inside[0], inside[-1]) if inside else None
