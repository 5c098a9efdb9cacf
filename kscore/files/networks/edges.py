"""From a list of edges to a matrix. No edge is doubled or dropped without a word."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy  # loads each part on first use

from kscore.errors import InputError
from kscore.files.networks.request import NeedsChoice
from kscore.files.networks.source import Account
from kscore.files.tables.table import counted
from kscore.networks.conversion import Labels, Matrix
from kscore.support import Floats


@dataclass(frozen=True)
class Edges:
    """Each of the `sources` acts on its target. `place` names where the edge with an entry of `origins` stands."""

    sources: np.ndarray
    targets: np.ndarray
    weights: Floats
    labels: Labels
    origins: np.ndarray
    place: Callable[[int], str]

    def only(self, chosen: np.ndarray) -> "Edges":
        parts = {name: getattr(self, name)[chosen] for name in ("sources", "targets", "weights", "origins")}
        return replace(self, **parts)

    def repeats(self, either_way: bool) -> tuple[np.ndarray, np.ndarray]:
        """The indices of the edges that repeat an earlier one, in ascending order, and of those earlier ones."""
        ends = self.sources.astype(np.int64), self.targets.astype(np.int64)
        first, second = (np.minimum(*ends), np.maximum(*ends)) if either_way else ends
        _, earliest, group = np.unique(first * len(self.labels) + second, return_index=True, return_inverse=True)
        later = np.flatnonzero(earliest[group] != np.arange(group.size))
        return later, earliest[group[later]]

    def describe_pair(self, earlier: int, later: int) -> str:
        u, v = (str(self.labels[ends[earlier]])[:40] for ends in (self.sources, self.targets))
        first, second = (self.place(int(self.origins[index])) for index in (earlier, later))
        return f"{first} and {second[0].lower()}{second[1:]} both join {u!r} and {v!r}"


def edge_matrix(edges: Edges, directed: bool | None, account: Account) -> Matrix:
    edges, repeated = _merged(edges, False, "Keep one, or add them up.")
    if repeated:
        account.doubts.append(f"{repeated}. Each such edge counts once.")
    directed = account.directed = _is_directed(edges, account) if directed is None else bool(directed)
    if not directed:
        edges, repeated = _merged(edges, True, "Make them equal, or read the network as directed.")
        if repeated:
            account.notes.append("An edge that is given in both directions counts once.")
    sources, targets, weights = edges.sources, edges.targets, edges.weights
    if not directed:
        back = edges.only(sources != targets)
        sources, targets = np.concatenate([sources, back.targets]), np.concatenate([targets, back.sources])
        weights = np.concatenate([weights, back.weights])
    return scipy.sparse.csr_array((weights, (targets, sources)), shape=(len(edges.labels),) * 2)


def _merged(edges: Edges, either_way: bool, advice: str) -> tuple[Edges, str]:
    """Without the repeats, and with words on them if there are any."""
    later, earlier = edges.repeats(either_way)
    if not later.size:
        return edges, ""
    if (differing := np.flatnonzero(edges.weights[later] != edges.weights[earlier])).size:
        one, other = earlier[differing[0]], later[differing[0]]
        weights = f"{edges.weights[one]:.15g} and {edges.weights[other]:.15g}"
        raise InputError(f"{edges.describe_pair(one, other)}, with the weights {weights}. {advice}")
    words = f"The file has {counted(later.size, 'repeated edge')}: {edges.describe_pair(earlier[0], later[0])}"
    return edges.only(np.delete(np.arange(edges.weights.size), later)), words


def _is_directed(edges: Edges, account: Account) -> bool:
    """For a list without repeats that does not say."""
    later, earlier = edges.repeats(either_way=True)
    if not later.size:
        return False
    single = int((edges.sources != edges.targets).sum()) - 2 * later.size
    if single:
        raise NeedsChoice(
            f"The list has {counted(later.size, 'pair')} of nodes in both directions and {single:,} in only one, so "
            f"it may be directed. {edges.describe_pair(earlier[0], later[0])}.",
            "directed",
        )
    if differ := bool((edges.weights[later] != edges.weights[earlier]).any()):
        account.notes.append("Each pair is given in both directions, and the weights differ, so it is directed.")
    return differ
