"""A visitor's frequencies on the nodes of their network, whichever of the two came first."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kscore.distributions import Measured, measured_without_warning
from kscore.files.frequencies.matching import Names, match_nodes
from kscore.networks import Network

from ..own_frequencies import OwnFrequencies


@dataclass(eq=False)
class NamedFrequencies(OwnFrequencies):
    """`names` are in the order of the file, and `order` gives each frequency's place there."""

    names: Sequence[Names] = ()
    order: np.ndarray | None = None


def on_nodes(own: OwnFrequencies, network: Network) -> tuple[OwnFrequencies, str]:
    """In the order of the nodes, and a sentence on how. Raises a Mismatch if they belong to other nodes."""
    g = own.given
    if not isinstance(g, Measured):
        return own, ""
    named = own if isinstance(own, NamedFrequencies) else NamedFrequencies(g, own.origin, own.smoothing)
    match = match_nodes(g.frequencies.size, named.names, network.labels)
    as_in_file = g.frequencies if named.order is None else g.frequencies[np.argsort(named.order)]
    placed = measured_without_warning(as_in_file[match.order], g.bandwidth)
    return replace(named, given=placed, order=match.order, matching=match.report), match.report
