"""A rhythm from outside, which nothing acts back on: H_i = F_i e^{i(σt + φ)}."""

import math
import numbers
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numba import njit

from kscore.dynamics.fields.strength import largest_coupling
from kscore.dynamics.parameters import Parameter, Unit
from kscore.dynamics.part import Field, Reference, Saved, Setup, SystemState
from kscore.dynamics.pieces import Phasors
from kscore.dynamics.sincos import cos_sin
from kscore.errors import InputError, finite, finite_array, non_negative
from kscore.networks.storing import hashable, plain
from kscore.support import Floats
from kscore.support.wording import listed

if TYPE_CHECKING:
    from kscore.dynamics.part import Coupling
    from kscore.model import Model


@dataclass(frozen=True)
class Forcing:
    """A periodic drive for ``Model(forcing=...)``. It adds ``F sin(σt + φ − ψ)`` to the rate of each phase ψ.

    Parameters
    ----------
    strength
        F, in the unit of the frequencies.
    frequency
        The drive's angular frequency σ.
    phase
        Its phase φ at the time 0, in radians. Changing it with :meth:`Simulation.retune` makes the drive jump.
    nodes
        Who is driven, by default everyone. Give a list of a network's labels or of populations' names, or else a
        weight for each node or population, which multiplies F. Without either, oscillators count from 0.

    Raises
    ------
    InputError
        If a number is not finite, the strength is negative, or ``nodes`` is no list.

    Attributes
    ----------
    strength, frequency, phase, nodes
        As they were given, with ``nodes`` as a tuple.

    Examples
    --------
    >>> ks.Model(K=2, forcing=ks.Forcing(strength=1, frequency=0.5)).forcing
    Forcing(strength=1.0, frequency=0.5, phase=0.0, nodes=None)
    """

    strength: float
    frequency: float
    phase: float = 0.0
    nodes: Sequence[Hashable] | None = None

    def __post_init__(self) -> None:
        vars(self).update(
            strength=non_negative("strength", self.strength) + 0.0,
            frequency=finite("frequency", self.frequency),
            phase=finite("phase", self.phase),
            nodes=None if self.nodes is None else _as_tuple(self.nodes),
        )


def _as_tuple(nodes: Any) -> tuple[Hashable, ...]:
    if isinstance(nodes, str | Mapping) or not hasattr(nodes, "__len__") or not len(nodes):
        raise InputError(f"nodes = {str(nodes)[:40]!r} is not allowed: give a list of labels, or a weight for each.")
    entries = (
        nodes.tolist() if hasattr(nodes, "tolist") else sorted(nodes, key=str) if isinstance(nodes, set) else nodes
    )
    return tuple(hashable(entry.item() if isinstance(entry, np.generic) else entry) for entry in entries)


def _weights(nodes: Sequence[Hashable], labels: Sequence[Hashable]) -> Floats:
    """Whole numbers are labels if they can be. A list of 0s and 1s, one for each node, cannot."""
    is_one_each = len(nodes) == len(labels) and all(isinstance(entry, numbers.Real) for entry in nodes)
    may_be_labels = len(set(nodes)) == len(nodes) and not any(isinstance(entry, float | bool) for entry in nodes)
    places = {label: place for place, label in enumerate(labels)}
    unknown = [entry for entry in nodes if entry not in places]
    if is_one_each and (unknown or not may_be_labels):
        return finite_array("nodes", nodes)  # type: ignore[arg-type]
    if unknown:
        raise InputError(
            f"The forced nodes {listed(unknown)} are unknown: give labels such as {listed(labels, 3)}, or a weight for "
            f"each of the {len(labels):,}."
        )
    weights = np.zeros(len(labels))
    weights[[places[entry] for entry in nodes]] = 1
    return weights


STRENGTH = Parameter(
    "forcing_strength",
    "Drive F",
    "How hard a rhythm from outside pulls on each oscillator.",
    Unit.RATE,
    span=lambda g: (0, largest_coupling(g) / 2),
    holder="forcing",
    first=lambda g: float(f"{largest_coupling(g) / 8:.2g}"),
)
FREQUENCY = Parameter(
    "forcing_frequency",
    "Drive frequency σ",
    "The angular frequency of that rhythm.",
    Unit.RATE,
    span=lambda g: (g.center - largest_coupling(g) / 2, g.center + largest_coupling(g) / 2),
    is_signed=True,
    holder="forcing",
    first=lambda g: float(f"{g.center:.6g}"),
)
PHASE = Parameter(
    "forcing_phase",
    "Drive phase φ",
    "Where that rhythm stands at the time 0.",
    Unit.ANGLE,
    span=lambda g: (-math.pi, math.pi),
    is_signed=True,
    holder="forcing",
)


class Drive(NamedTuple):
    strengths: Floats  # for each oscillator, or in the fast paths for each population
    # In turns, within the rotating frame.
    rate: float
    phase: float

    def add_field(self, now: Phasors, time: float) -> None:
        pointer = pointer_at(self, time)
        for i in range(len(now.cos)):
            now.field_x[i] += self.strengths[i] * pointer.real
            now.field_y[i] += self.strengths[i] * pointer.imag


@njit(inline="always")
def pointer_at(drive: Drive, time: float) -> complex:
    cos, sin = cos_sin(drive.rate * time + drive.phase)
    return complex(cos, sin)


def drive_of(model: "Model", frame: float, strengths: Floats) -> Drive:
    forcing = model.forcing or Forcing(0, 0)
    return Drive(strengths, (forcing.frequency - frame) / math.tau, forcing.phase / math.tau)


def strengths_by_group(model: "Model") -> Floats:
    """F_a, for a model that drives whole populations or nothing."""
    coupling = _coupling_of(model)
    names = coupling.groups(model).names
    forcing = model.forcing or Forcing(0, 0)
    is_chosen = forcing.strength and forcing.nodes
    return forcing.strength * (_weights(forcing.nodes or (), names) if is_chosen else np.ones(len(names)))


def _heaviest(forcing: Forcing, labels: Sequence[Hashable] | None) -> float:
    """The largest weight. Without labels, N is not known yet, and a list that repeats a number has to hold weights."""
    nodes: Any = forcing.nodes
    are_weights = not all(type(entry) is int for entry in nodes) or len(set(nodes)) < len(nodes)
    if labels is None and not (are_weights and all(isinstance(entry, numbers.Real) for entry in nodes)):
        return 1.0
    return float(np.abs(_weights(nodes, labels or range(len(nodes)))).max())


def _coupling_of(model: "Model") -> "Coupling":
    from kscore.dynamics.registry import coupling_of  # which lists this part

    return coupling_of(model)


def _forcing_of(model: "Model") -> Forcing:
    assert model.forcing is not None
    return model.forcing


class Forced(Field):
    name = "a drive"
    parameters = STRENGTH, FREQUENCY, PHASE
    other_fields = ("forcing",)

    def is_in(self, model: "Model") -> bool:
        return bool(STRENGTH.of(model))

    def is_given(self, model: "Model") -> bool:
        return model.forcing is not None

    def gathered(self, given: dict[str, Any]) -> dict[str, Any]:
        stated = {one: one.checked(given[one.name]) for one in self.parameters if one.name in given}
        rest = {name: value for name, value in given.items() if name not in {one.name for one in stated}}
        if not (rest.get("forcing") or any(stated.values())):
            return rest
        values: dict[str, Any] = {one.attribute: value for one, value in stated.items()}
        return rest | {"forcing": replace(_checked(rest.get("forcing")) or Forcing(0, 0), **values)}

    def checked(self, model: "Model") -> dict[str, Any]:
        forcing = _checked(model.forcing)
        if forcing and forcing.nodes and (labels := _coupling_of(model).labels(model)):
            _weights(forcing.nodes, labels)
        return {}

    def saved(self, model: "Model") -> Saved:
        return self.identity(model), {}

    def restored(self, settings: Mapping[str, Any], arrays: Mapping[str, np.ndarray]) -> dict[str, Any]:
        return {"forcing": Forcing(0, 0, nodes=settings.get("forced"))} if STRENGTH.name in settings else {}

    def identity(self, model: "Model") -> dict[str, Any]:
        nodes = _forcing_of(model).nodes
        return {"forced": list(map(plain, nodes))} if nodes else {}

    def describe(self, model: "Model") -> dict[str, object]:
        nodes = _forcing_of(model).nodes
        return {"forced nodes": listed(nodes)} if nodes else {}

    def keeps_groups(self, model: "Model") -> bool:
        return _forcing_of(model).nodes is None or model.populations is not None

    def reference(self, model: "Model") -> Reference:
        return Reference(FREQUENCY.of(model), PHASE.of(model))

    def pull(self, model: "Model") -> float:
        forcing = _forcing_of(model)
        coupling = _coupling_of(model)
        heaviest = _heaviest(forcing, coupling.labels(model)) if forcing.nodes else 1.0
        return max(forcing.strength * heaviest, abs(forcing.frequency - coupling.groups(model).center))

    def cost(self, model: "Model") -> float:
        return 0.3

    def piece(self, model: "Model", setup: Setup, state: SystemState) -> Drive:
        forcing = _forcing_of(model)
        coupling = _coupling_of(model)
        N = state.turns.size
        if self.keeps_groups(model):
            return drive_of(model, setup.frame, strengths_by_group(model)[coupling.groups(model).membership(N)])
        weights = _weights(forcing.nodes or (), coupling.labels(model) or range(N))
        return drive_of(model, setup.frame, forcing.strength * weights)


def _checked(forcing: object) -> Forcing | None:
    if not isinstance(forcing, Forcing | None):
        raise InputError(f"forcing = {str(forcing)[:40]} is not allowed: give one such as Forcing(1, frequency=0.5).")
    return forcing
