"""Which parts there are, which of them a model has, and what that lets a run do."""

from collections.abc import Collection
from typing import TYPE_CHECKING, TypeVar

from kscore.dynamics.fields.all_to_all import AllToAll
from kscore.dynamics.fields.delay import Delay
from kscore.dynamics.fields.forcing import Forced
from kscore.dynamics.fields.network.part import OnNetwork
from kscore.dynamics.fields.populations import InPopulations
from kscore.dynamics.groups import Groups
from kscore.dynamics.oscillators.inertial import Inertial
from kscore.dynamics.oscillators.noise import Noise
from kscore.dynamics.oscillators.phase import Phase
from kscore.dynamics.oscillators.theta import Theta
from kscore.dynamics.parameters import Parameter
from kscore.dynamics.part import Coupling, Oscillator, Part, Reference

if TYPE_CHECKING:
    from kscore.model import Model

Role = TypeVar("Role", bound=Part)

# Of several couplings that a model has, the last takes the place of the others. So it is with oscillators.
PARTS: list[Part] = [AllToAll(), OnNetwork(), InPopulations(), Phase(), Noise(), Delay(), Forced(), Inertial(), Theta()]


def parameters() -> dict[str, Parameter]:
    """Of all parts, by name."""
    return {one.name: one for part in PARTS for one in part.parameters}


def axis_names() -> list[str]:
    """The parameters and N, in the order in which they are offered."""
    return list(dict.fromkeys([*(one.name for one in AllToAll.parameters), "N", *parameters()]))


def coupling_of(model: "Model") -> Coupling:
    return _last_of(model, Coupling)  # type: ignore[type-abstract]


def oscillator_of(model: "Model") -> Oscillator:
    return _last_of(model, Oscillator)  # type: ignore[type-abstract]


def parts_of(model: "Model") -> list[Part]:
    """Its coupling, its oscillator, and then the others."""
    others = [part for part in PARTS if not isinstance(part, Coupling | Oscillator) and part.is_in(model)]
    return [coupling_of(model), oscillator_of(model), *others]


def given_parts(model: "Model") -> list[Part]:
    """With those that it states without effect, such as a drive of strength 0."""
    present = parts_of(model)
    others = (part for part in PARTS if not isinstance(part, Coupling | Oscillator) and part not in present)
    return [*present, *(part for part in others if part.is_given(model))]


def values_of(model: "Model") -> dict[str, float]:
    """Its parameters by name. The noise is always among them, as files and tables have always had it."""
    given = given_parts(model)
    listed = (part for part in PARTS if part in given or isinstance(part, Noise))
    return {one.name: one.of(model) for part in listed for one in part.parameters}


def groups_of(model: "Model") -> Groups:
    return coupling_of(model).groups(model)


def pull_of(model: "Model") -> float:
    """The fastest rate at which the fields pull or turn. It is |K| in the paper's model."""
    return sum(part.pull(model) for part in parts_of(model))


def rate_of(model: "Model") -> float:
    """How quickly its oscillators move under that pull. Steps and samples have to resolve it."""
    return oscillator_of(model).rate(model, pull_of(model))


def longest_delay_of(model: "Model") -> float:
    return max(coupling_of(model).memory(model), model.delay)


def reference_of(model: "Model") -> Reference | None:
    return next(filter(None, (part.reference(model) for part in parts_of(model))), None)


def refusal(model: "Model", supported: Collection[type[Part]]) -> str:
    """The names of the model's parts that are not among these. It is empty if there are none."""
    return " and ".join(part.name for part in parts_of(model) if type(part) not in supported)


def has_nodes(model: "Model") -> bool:
    """Whether each oscillator has a place, a name and a frequency that the model fixes."""
    return coupling_of(model).has_nodes


def has_spikes(model: "Model") -> bool:
    """Whether its oscillators are neurons, which rest or fire where others lock or drift."""
    return oscillator_of(model).fires


def has_band(model: "Model") -> bool:
    """Whether all feel the field K e^{−iλ} Z, so that a band of frequencies locks."""
    return all(part.keeps_band for part in parts_of(model))


def has_groups(model: "Model") -> bool:
    """Whether those of each population feel one field, so that a band of their frequencies locks."""
    return all(part.keeps_groups(model) for part in parts_of(model))


def sampled_groups(model: "Model") -> int:
    """For how many populations a sample has Z_a and H_a, after Z and Z_c. In the paper's model, Z says it all."""
    count = len(groups_of(model).names)
    return count if model.populations or (has_groups(model) and not has_band(model)) else 0


def has_ages(model: "Model") -> bool:
    """Whether evenly spaced frequencies make a run echo and settle."""
    return all(part.keeps_ages for part in parts_of(model))


def _last_of(model: "Model", role: type[Role]) -> Role:
    return next(part for part in reversed(PARTS) if isinstance(part, role) and part.is_in(model))
