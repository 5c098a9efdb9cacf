"""Which parts there are, which of them a model has, and what that lets a run do."""

from collections.abc import Collection
from typing import TYPE_CHECKING, TypeVar

from kscore.dynamics.fields.all_to_all import AllToAll
from kscore.dynamics.fields.network.part import OnNetwork
from kscore.dynamics.oscillators.noise import Noise
from kscore.dynamics.oscillators.phase import Phase
from kscore.dynamics.parameters import Parameter
from kscore.dynamics.part import Coupling, Oscillator, Part

if TYPE_CHECKING:
    from kscore.model import Model

Role = TypeVar("Role", bound=Part)

# Of several couplings that a model has, the last takes the place of the others. So it is with oscillators.
PARTS: list[Part] = [AllToAll(), OnNetwork(), Phase(), Noise()]


def parameters() -> dict[str, Parameter]:
    """Of all parts, by name."""
    return {one.name: one for part in PARTS for one in part.parameters}


def axis_names() -> list[str]:
    """The parameters and N, in the order in which they are offered."""
    return list(dict.fromkeys([*(one.name for one in AllToAll.parameters), "N", *parameters()]))


def coupling_of(model: "Model") -> Coupling:
    return _last_of(model, Coupling)  # type: ignore[type-abstract]


def parts_of(model: "Model") -> list[Part]:
    """Its coupling, its oscillator, and then the others."""
    others = [part for part in PARTS if not isinstance(part, Coupling | Oscillator) and part.is_in(model)]
    return [coupling_of(model), _last_of(model, Oscillator), *others]  # type: ignore[type-abstract]


def values_of(model: "Model") -> dict[str, float]:
    """Its parameters by name. The noise is always among them, as files and tables have always had it."""
    present = parts_of(model)
    listed = (part for part in PARTS if part in present or isinstance(part, Noise))
    return {one.name: getattr(model, one.name) for part in listed for one in part.parameters}


def refusal(model: "Model", supported: Collection[type[Part]]) -> str:
    """The names of the model's parts that are not among these. It is empty if there are none."""
    return " and ".join(part.name for part in parts_of(model) if type(part) not in supported)


def has_nodes(model: "Model") -> bool:
    """Whether each oscillator has a place, a name and a frequency that the model fixes."""
    return coupling_of(model).has_nodes


def has_band(model: "Model") -> bool:
    """Whether all feel one field, so that a band of frequencies locks."""
    return all(part.keeps_band for part in parts_of(model))


def has_ages(model: "Model") -> bool:
    """Whether evenly spaced frequencies make a run echo and settle."""
    return all(part.keeps_ages for part in parts_of(model))


def _last_of(model: "Model", role: type[Role]) -> Role:
    return next(part for part in reversed(PARTS) if isinstance(part, role) and part.is_in(model))
