"""What callers may ask of the theory of a model."""

import sys
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from kscore.dynamics import Part
from kscore.errors import InputError, TheoryError
from kscore.model import Model
from kscore.theory.assessment import Assessment
from kscore.theory.onset import uncoupled_r
from kscore.theory.prediction import Prediction
from kscore.theory.state import DrawState, State


class Offer(NamedTuple):
    """One kind of prediction, in words. `formulas` has LaTeX by quantity, without a cluster and with one."""

    label: str
    note: str  # beside it on the page
    source: str  # beside it in a terminal
    formulas: Mapping[str, tuple[str, str]]


DRAW = "draw"
DRAW_OFFER = Offer(
    "this draw",
    "our theory of these very frequencies",
    "our theory of these very frequencies",
    {"covariance": (r"R(0) = N^{-1} \Sigma_{ij} \langle z_i \bar{z}_j \rangle \text{, pair by pair}", "")},
)


class Circumstances(NamedTuple):
    """What a theory may know of a run. Without `ages` it is a long one, and N = 0 stands for infinitely many."""

    N: int
    sampling: str = "equiprobable"
    ages: tuple[float, float] | None = None
    mean_r: float | None = None
    clustered: bool | None = None
    start: str = "random"
    Omega: float | None = None
    spread: float = 0.0  # the standard deviation of r


@dataclass(frozen=True)
class Theory(ABC):
    """Arguments have been checked. Where there is no answer, a TheoryError says why."""

    model: Model
    supports: ClassVar[tuple[type[Part], ...]]
    is_quick: ClassVar[bool] = True  # if not, a model's first answer may take seconds, and is then remembered
    predicts_r_alone: ClassVar[bool] = False  # whether an assessment's state holds even without a prediction
    predicts_covariance: ClassVar[bool] = True
    covers_onset: ClassVar[bool] = True  # if not, its curves have a gap there, and never diverge
    is_absent: ClassVar[bool] = False  # whether it only says that there is none

    @property
    @abstractmethod
    def offers(self) -> Mapping[str, Offer]:
        """By the name that `predict` takes."""

    @property
    def affordable_points(self) -> int:
        """How many values of a parameter a curve can afford."""
        return sys.maxsize

    @abstractmethod
    def states(self) -> list[State]:
        """In ascending order of r."""

    @abstractmethod
    def thresholds(self) -> list[float]:
        """Every K at which incoherence changes stability, whatever the model's own K."""

    @abstractmethod
    def folds(self) -> list[float]:
        """Roughly the K at which branches of states turn back, so that a diagram can put points there."""

    @abstractmethod
    def predict(self, name: str, state: State, run: Circumstances) -> Prediction: ...

    @abstractmethod
    def assess(self, run: Circumstances) -> Assessment:
        """Never raises: where there is no prediction, the Assessment has the reason."""

    @abstractmethod
    def long_run(self, sampling: str) -> str:
        """The offer that holds for a long run. If that is "settled", a run's V changes with its age."""

    def mean_r(self, state: State, N: int) -> float:
        """The time average of r in a state. In a stable one, it is at least that of uncoupled oscillators."""
        return max(state.r, uncoupled_r(N) if state.stable else 0.0)

    def is_still(self, state: State, run: Circumstances) -> bool:
        """Whether nothing fluctuates at all."""
        return False

    def constant_field(self, state: State) -> tuple[float, float]:
        """The p and Ω in which each oscillator follows Adler's equation, for the paper's sum."""
        raise TheoryError("The paper's sum holds without noise only, and for its own model: use predict.")

    def known_thresholds(self) -> list[float]:
        """The thresholds, or none outside the theory's domain."""
        try:
            return self.thresholds()
        except TheoryError:
            return []

    def stable_states(self) -> list[State]:
        stable = [state for state in self.states() if state.stable]
        if not stable:
            raise TheoryError(self._why_none_is_stable())
        return stable

    def _why_none_is_stable(self) -> str:
        return swinging(self.model)

    def nearest_state(self, r: float) -> State:
        return min(self.stable_states(), key=lambda state: abs(state.r - r))

    def state_to_predict(self, state: State | None) -> State:
        if state is None:
            return self.stable_states()[-1]
        if isinstance(state, DrawState):
            return self.nearest_state(state.r)
        if state not in self.states():
            raise InputError(f"state = {state!r} is not this model's: pick one from stationary_states(model).")
        if not state.stable:
            raise TheoryError(f"The state with r = {state.r:.3g} is unstable, so no run stays near it.")
        return state


@dataclass(frozen=True)
class NoTheory(Theory):
    """For a model with a part that no theory supports."""

    reason: str
    offers = {"bare": Offer("paper", "Omel’chenko & Gottwald", "Omel'chenko and Gottwald", {})}  # noqa: RUF012
    covers_onset = False
    is_absent = True

    def states(self) -> list[State]:
        raise TheoryError(self.reason)

    def thresholds(self) -> list[float]:
        raise TheoryError(self.reason)

    def folds(self) -> list[float]:
        return []

    def predict(self, name: str, state: State, run: Circumstances) -> Prediction:
        raise TheoryError(self.reason)

    def assess(self, run: Circumstances) -> Assessment:
        return Assessment(None, None, (), self.reason)

    def long_run(self, sampling: str) -> str:
        return "bare"


def swinging(model: Model) -> str:
    return (
        f"No stationary state is stable at K = {model.K:g}, λ = {model.lam:g}: r keeps swinging, and the theory "
        "predicts nothing."
    )
