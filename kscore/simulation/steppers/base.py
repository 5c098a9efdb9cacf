"""What an Integrator asks of a method."""

import math
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from kscore.dynamics import Part, Saved, Setup, SystemState, groups_of, has_nodes, parts_of, refusal, sampled_groups
from kscore.estimators.node_sums import NodeSums
from kscore.model import Model
from kscore.simulation.options import Options
from kscore.simulation.oscillators import Oscillators
from kscore.support import Complexes, Mask

PRECISIONS = {"double": np.float64, "single": np.float32}
# Rows are padded to whole unrolled vectors, so no scalar remainder loop runs.
LANES = 64


class Schedule(NamedTuple):
    steps: int
    first_sample: int  # the step after which it is taken
    stride: int
    samples: int
    steps_before: int  # since the very start. They pick the noise, so that no kick comes again
    # The time is `origin` plus a whole number of steps, so that splitting a run cannot round it differently.
    origin: float
    steps_since_origin: int
    nodes: NodeSums | None = None  # where each feels a field of its own, the sums that these steps are added to


class Stepper(ABC):
    """Holds the phases, in any order and form. Whatever goes in or comes out is in the order of the frequencies."""

    name: ClassVar[str]  # as users and run files give it
    supports: ClassVar[tuple[type[Part], ...]]
    first_format: ClassVar[int] = 1  # of run files

    def __init__(self, model: Model, oscillators: Oscillators, options: Options, dt: float | None = None) -> None:
        """Only a run file gives `dt`, for a step that today's rule would refuse."""
        self.model = model
        self.oscillators = oscillators
        self.options = options
        self.dt = dt or self.choose_step(model, options.dt, oscillators.spread)

    @classmethod
    def unsupported(cls, model: Model) -> str:
        """The names of the model's parts that it cannot simulate."""
        return refusal(model, cls.supports)

    @cached_property
    def sampled(self) -> tuple[str, ...]:
        """The names of a sample's columns."""
        return columns_of(self.model)

    def setup(self) -> Setup:
        """The kicks are dealt out in one order, so that all steppers of a method give the same run."""
        oscillators = self.oscillators
        N = oscillators.frequencies.size
        streams = np.arange(N) if has_nodes(self.model) else np.argsort(self.order())
        detunings = oscillators.frequencies - oscillators.frame
        precision = PRECISIONS[self.options.precision]
        return Setup(detunings, oscillators.frame, self.dt, precision, self.options.seed, streams)

    def order(self) -> np.ndarray:
        """The oscillators' indices by population, and within each by frequency."""
        by_frequency = self.oscillators.by_frequency
        membership = groups_of(self.model).membership(by_frequency.size)
        return by_frequency[np.argsort(membership[by_frequency], kind="stable")]

    def completed(self, state: SystemState) -> SystemState:
        """With the speeds and the past that the model's parts need, and no others."""
        setup = self.setup()
        for part in parts_of(self.model):
            state = part.completed(self.model, setup, state)
        return state

    @staticmethod
    def cost(model: Model) -> float:
        """The time that a step takes, relative to RK4's with all-to-all coupling."""
        return 1.0

    @staticmethod
    def drifts(model: Model) -> bool:
        """Whether its automatic step may let a long run drift, so that "auto" should pay a little to avoid it."""
        return False

    @staticmethod
    def is_outdated_step(model: Model, dt: float | str | None, spread: float) -> bool:
        """Whether release 0.3 took a step for this `Options.dt` that has since proved too long."""
        return False

    @staticmethod
    @abstractmethod
    def choose_step(model: Model, dt: float | str | None, spread: float = 0.0) -> float:
        """The step for `Options.dt`, where the frequencies span `spread`. Raises an InputError if too long."""

    @abstractmethod
    def turns(self, which: Any = slice(None)) -> np.ndarray:
        """The phases of the oscillators with these indices, in turns, in the rotating frame."""

    def state(self) -> SystemState:
        """A copy."""
        return SystemState(self.turns())

    @abstractmethod
    def set_state(self, state: SystemState) -> None:
        """Takes what its parts need of it. It is called before the first step."""

    @abstractmethod
    def advance(self, schedule: Schedule, locked: Mask | None) -> Complexes:
        """Return a row for each sample. Sampling and splitting a run must not change its bits."""

    def field(self, members: Mask | None = None) -> complex:
        """Z, or the share of it that comes from `members`."""
        turns = self.turns(slice(None) if members is None else members).astype(float)
        return complex(np.exp(1j * math.tau * turns).sum() / self.oscillators.frequencies.size)

    @abstractmethod
    def copy(self) -> Self:
        """One that goes on alike, by itself."""

    @abstractmethod
    def saved_state(self, locked: Mask | None) -> Saved:
        """Its part of a run file, with a measurement's locked set."""

    @abstractmethod
    def restore(self, settings: dict[str, Any], arrays: dict[str, np.ndarray]) -> Mask | None:
        """Take up a saved state, and return its locked set."""


def columns_of(model: Model) -> tuple[str, ...]:
    groups = range(1, sampled_groups(model) + 1)
    return "Z", "Z_c", *(f"{symbol}_{number}" for symbol in "ZH" for number in groups)


def aligned_rows(count: int, N: int, dtype: type) -> np.ndarray:
    """Zeros with room for N oscillators, which begin on a cache line."""
    size = -(-N // LANES) * LANES
    item = np.dtype(dtype).itemsize
    memory: np.ndarray = np.zeros(count * size + 64 // item, dtype)
    skip = -memory.ctypes.data % 64 // item
    return memory[skip : skip + count * size].reshape(count, size)


def stored_array(arrays: dict[str, np.ndarray], key: str, shape: tuple[int, ...]) -> np.ndarray:
    if arrays[key].shape != shape or not np.isfinite(arrays[key]).all():
        raise ValueError(f"{key} has the wrong shape or is not finite")
    return arrays[key]


def saved_mask(locked: Mask | None) -> dict[str, np.ndarray]:
    return {} if locked is None else {"locked": locked}


def stored_mask(arrays: dict[str, np.ndarray], shape: tuple[int, ...]) -> Mask | None:
    return stored_array(arrays, "locked", shape).astype(bool) if "locked" in arrays else None
