"""Which networks the page allows, and what a network does to the other settings."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from kscore.errors import InputError
from kscore.live.capacity import capacity
from kscore.model import Model
from kscore.networks import Network, graph_of
from kscore.networks.families import FAMILIES, LATTICE, lattice_side, named_network

ALL_TO_ALL = "all"
OWN_NETWORK = "own"
NETWORKS = (ALL_TO_ALL, *FAMILIES, OWN_NETWORK)
DEGREES = (2, 100)
# For each setting, the value that a network cannot have, the one that takes its place, and why.
RULED_OUT = {
    "sampling": ("random", "equiprobable", "Random sampling needs all-to-all coupling, so it is evenly spaced."),
    "sweep": ("N", "K", "A sweep of N needs all-to-all coupling, so the sweep varies K."),
}


class Adjustment(NamedTuple):
    value: Any
    reason: str = ""  # for the visitor, unless it goes without saying


def has_degree(network: str) -> bool:
    return network in FAMILIES and network != LATTICE


def degree_step(network: str) -> int:
    """Rings, and the families that grow by whole edges for each node, have only even degrees."""
    return 1 if network in ("random", "communities") else 2


def facts_of_network(name: str, model: Model) -> list[str]:
    return [f"network: {name}", f"mean degree {graph_of(model.network).mean_degree:.3g}"] if model.network else []


def degree_note(name: str, degree: int, model: Model) -> str:
    """A family's graph has only about the degree that was asked for."""
    if not (model.network and has_degree(name)):
        return ""
    actual = f"{graph_of(model.network).mean_degree:.3g}"
    return "" if actual == str(degree) else f"is {actual}"


def higher_degrees(name: str, degree: int, N: int) -> list[int]:
    degrees = dict.fromkeys(min(factor * degree, highest_degree(N)) // 2 * 2 for factor in (2, 4))
    return [higher for higher in degrees if higher > degree and has_degree(name)]


def with_degree(name: str, degree: int, model: Model) -> Model:
    assert model.network is not None
    return replace(model, network=named_network(name, model.network.N, degree, model.network.seed))


def most_nodes() -> int:
    """Of a family. A lattice has two edges for each node."""
    return min(capacity().nodes, capacity().edges // 2)


def highest_degree(N: int) -> int:
    return max(min(DEGREES[1], 2 * capacity().edges // N, N - 1), DEGREES[0])


def check_limits(network: Network, name: str = "the network") -> None:
    sizes = (network.N, capacity().nodes, "nodes"), (graph_of(network).edges, capacity().edges, "edges")
    for count, limit, noun in sizes:
        if count > limit:
            raise InputError(
                f"Sorry, {name} has {count:,} {noun}, past this server's limit of {limit:,}. "
                "The library takes far larger networks."
            )


def adjustments(
    values: Mapping[str, Any], changed: Collection[str], own: Network | None, frequencies: int | None
) -> dict[str, Adjustment]:
    """What has to give way to the network. `frequencies` counts the visitor's own, if those are in use."""
    network = values["network"]
    if network == ALL_TO_ALL:
        return {}
    if network == OWN_NETWORK and own is None:
        raise InputError("Your own network: links do not carry it, so load it again.")
    if own and network == OWN_NETWORK:
        check_limits(own)
    size = Adjustment(own.N) if own and network == OWN_NETWORK else _size(network, frequencies or values["N"])
    if frequencies and frequencies != size.value:
        misfit = f"Your {frequencies:,} frequencies do not fit this network, which would have {size.value:,} nodes."
        if "network" in changed:
            raise InputError(f"{misfit} Choose another distribution first.")
        return {"network": Adjustment(ALL_TO_ALL, f"{misfit} The coupling is now all-to-all.")}
    found = {name: Adjustment(other, why) for name, (bad, other, why) in RULED_OUT.items() if values[name] == bad}
    if has_degree(network):
        found["degree"] = _degree(network, values["degree"], size.value)
    return found | {"N": size}


def _degree(family: str, wanted: int, N: int) -> Adjustment:
    highest = highest_degree(N)
    degree = min(wanted, highest) // degree_step(family) * degree_step(family)
    limit = f"This server allows {capacity().edges:,} edges, so the degree is {degree}."
    return Adjustment(degree, limit if highest < min(wanted, N - 1) else "")


def _size(family: str, wanted: int) -> Adjustment:
    N = min(wanted, most_nodes())
    if family == LATTICE:
        N = min(lattice_side(N), math.isqrt(most_nodes())) ** 2
    lowered = f"This server allows {most_nodes():,} nodes in a network, so N is {N:,}."
    return Adjustment(N, lowered if wanted > most_nodes() else "")
