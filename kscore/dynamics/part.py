"""What the rest of kscore may ask of a part of a model."""

import cmath
from abc import ABC, abstractmethod
from collections.abc import Hashable, Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from kscore.distributions import Distribution, peak_density
from kscore.dynamics.groups import Groups
from kscore.dynamics.parameters import Parameter, Span
from kscore.support import Floats, Mask

if TYPE_CHECKING:
    from kscore.model import Model

Saved = tuple[dict[str, Any], dict[str, np.ndarray]]  # plain settings, and arrays


class SystemState(NamedTuple):
    """All that a simulation goes on from. Each array has the oscillators in the order of their frequencies' array."""

    turns: np.ndarray  # the phases over 2π, in the rotating frame
    speeds: np.ndarray | None = None
    past: Mapping[str, np.ndarray] = MappingProxyType({})  # by a name that the part which keeps it has chosen

    def copy(self, precision: type) -> "SystemState":
        speeds = None if self.speeds is None else self.speeds.copy()
        return SystemState(self.turns.astype(precision), speeds, {name: x.copy() for name, x in self.past.items()})

    def arrays(self) -> dict[str, np.ndarray]:
        speeds = {} if self.speeds is None else {"speeds": self.speeds}
        return {"turns": self.turns, **speeds, **{f"past.{name}": values for name, values in self.past.items()}}


class Setup(NamedTuple):
    """What a part needs to make its compiled piece."""

    detunings: Floats  # the frequencies, less that of the frame
    frame: float
    dt: float
    precision: type  # np.float32 or np.float64
    seed: int
    streams: np.ndarray  # for each oscillator, the number of its random kicks


class Reference(NamedTuple):
    """A phase that turns steadily, whatever the oscillators do. Their own phases are then measured against it."""

    frequency: float
    phase: float  # at the very start

    def angle(self, time: Any, frame: float) -> Any:
        return (self.frequency - frame) * time + self.phase


class Part:
    """The defaults are the cautious ones, and suit a part that is described by its `parameters` alone."""

    name: ClassVar[str]  # completes the sentence "There is no theory for …"
    parameters: ClassVar[tuple[Parameter, ...]] = ()
    other_fields: ClassVar[tuple[str, ...]] = ()  # those of Model that it owns besides its parameters
    model_class: ClassVar["type[Model] | None"] = None  # for a part from outside: a subclass with its fields
    first_format: ClassVar[int] = 4  # of run files
    sampled: ClassVar[tuple[str, ...]] = ()  # what its piece's `observe` adds to each sample
    keeps_band: ClassVar[bool] = False  # whether those lock, and only those, that have |ω − Ω| ≤ |K| r
    keeps_ages: ClassVar[bool] = False  # whether evenly spaced frequencies still echo and settle

    def is_in(self, model: "Model") -> bool:
        return any(one.of(model) != one.absent for one in self.parameters)

    def is_given(self, model: "Model") -> bool:
        """Whether the model states it, even if without effect. Files and tables then keep it."""
        return self.is_in(model)

    def gathered(self, given: dict[str, Any]) -> dict[str, Any]:
        """Arguments for a Model, with any parameters that have a holder moved into it."""
        return given

    def checked(self, model: "Model") -> dict[str, Any]:
        """Its fields, in their proper types. Raises an InputError for a bad one."""
        present = (one for one in self.parameters if hasattr(model, one.name))
        return {one.name: one.checked(getattr(model, one.name)) for one in present}

    def saved(self, model: "Model") -> Saved:
        """What a run file needs besides its parameters."""
        return {}, {}

    def restored(self, settings: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> dict[str, Any]:
        """Its other fields, from a run file that may not have this part."""
        return {}

    def identity(self, model: "Model") -> dict[str, Any]:
        """What a sweep's fingerprint needs besides its parameters. It must never change."""
        return {}

    def describe(self, model: "Model") -> dict[str, object]:
        """Rows for a notebook's table, besides its parameters."""
        return {}

    def keeps_groups(self, model: "Model") -> bool:
        """Whether those of one population feel one field H, and lock if they have |ω − Ω| ≤ |H|."""
        return self.keeps_band

    def reference(self, model: "Model") -> Reference | None:
        return None

    def pull(self, model: "Model") -> float:
        """What it adds to the rate at which a field pulls or turns."""
        return 0.0

    def memory(self, model: "Model") -> float:
        """For how long it keeps the past alive."""
        return 0.0

    def limited_step(self, model: "Model", step: float, is_users: bool) -> float:
        """An RK4 step that is short enough for it. A user's own is refused instead."""
        return step

    def cost(self, model: "Model") -> float:
        """What it adds to a step of the general stepper, in tuned RK4 steps with all-to-all coupling."""
        return 1.0

    def completed(self, model: "Model", setup: Setup, state: SystemState) -> SystemState:
        """With the speeds or the past that it needs, where the state has none yet."""
        return state


class Field(Part, ABC):
    @abstractmethod
    def piece(self, model: "Model", setup: Setup, state: SystemState) -> tuple:
        """A NamedTuple with the method `add_field` of dynamics/pieces.py."""


class Coupling(Field):
    """The field by which the oscillators act on each other. Every model has exactly one."""

    has_nodes: ClassVar[bool] = False  # whether each oscillator has a place, a name and a frequency of its own
    takes: ClassVar[tuple[type[Part], ...]] = ()  # the parts, other than fields, that its piece honours

    def groups(self, model: "Model") -> Groups:
        """Its populations. Usually there is one."""
        return Groups(("all",), (1.0,), (model.distribution,), np.array([[cmath.rect(model.K, -model.lam)]]))

    def labels(self, model: "Model") -> Sequence[Hashable] | None:
        """Of its nodes or its populations, if it has any."""
        return None

    def pull(self, model: "Model") -> float:
        return abs(model.K)

    def size(self, model: "Model", N: int | None = None) -> int | None:
        """The N that it dictates, if any. Raises an InputError if the given one differs."""
        return N

    def node_frequencies(self, model: "Model") -> Floats:
        raise NotImplementedError

    def node_table(self, model: "Model", columns: Mapping[str, np.ndarray]) -> Any:
        """A DataFrame by the nodes' labels, or by the oscillators' indices."""
        import pandas as pd  # slow to load

        return pd.DataFrame(columns, copy=True).rename_axis("oscillator")

    def bytes(self, model: "Model") -> int:
        """The memory that it takes in a run, besides that of the oscillators."""
        return 0


class Oscillator(Part, ABC):
    takes: ClassVar[tuple[type[Part], ...]] = ()  # the parts, other than fields, that its piece honours
    follows_field: ClassVar[bool] = True  # if not, only its mean frequency tells whether it is locked
    fires: ClassVar[bool] = False  # whether it rests or spikes at a fixed angle, so that no frame may rotate

    def frequency_scale(self, model: "Model") -> float:
        """Where the width of g is no frequency. Otherwise it is 0."""
        return 0.0

    def peak_density(self, model: "Model", g: Distribution) -> float:
        """Of the frequencies at which such oscillators turn."""
        return peak_density(g)

    def span(self, model: "Model", parameter: Parameter) -> Span:
        return parameter.span(model.distribution)

    def at_rest(self, model: "Model", frequencies: Floats, Z: complex) -> Mask:
        """For one that fires."""
        raise NotImplementedError

    def rate(self, model: "Model", pull: float) -> float:
        """How quickly it moves under such a pull."""
        return pull

    @abstractmethod
    def piece(self, model: "Model", setup: Setup, state: SystemState) -> tuple:
        """A NamedTuple with the method `take_step` of dynamics/pieces.py. It changes the state's arrays in place."""
