"""From a list of edges to a matrix. No edge is doubled or dropped without a word."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy  # loads each part on first use

from kscore.files.choices import NeedsChoice
from kscore.files.networks.request import SUM
from kscore.files.tables import Account
from kscore.networks.conversion import Labels, Matrix
from kscore.support import Floats
from kscore.support.wording import counted, mid_sentence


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

    def without(self, indices: np.ndarray) -> "Edges":
        return self.only(np.delete(np.arange(self.weights.size), indices))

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
        return f"{first} and {mid_sentence(second)} both join {u!r} and {v!r}"


def edge_matrix(edges: Edges, directed: bool | None, account: Account, parallel: str | None = None) -> Matrix:
    edges = _without_repeats(edges, parallel, account)
    directed = account.taken["directed"] = _is_directed(edges, account) if directed is None else bool(directed)
    if not directed:
        edges = _without_reverses(edges, parallel, account)
    sources, targets, weights = edges.sources, edges.targets, edges.weights
    if not directed:
        back = edges.only(sources != targets)
        sources, targets = np.concatenate([sources, back.targets]), np.concatenate([targets, back.sources])
        weights = np.concatenate([weights, back.weights])
    return scipy.sparse.csr_array((weights, (targets, sources)), shape=(len(edges.labels),) * 2)


def _without_repeats(edges: Edges, parallel: str | None, account: Account) -> Edges:
    later, earlier = edges.repeats(either_way=False)
    if not later.size:
        return edges
    account.taken["parallel"] = parallel
    if parallel == SUM:
        return _summed(edges, later, earlier, account)
    if conflict := _conflict(edges, later, earlier):
        raise NeedsChoice(conflict, "parallel")
    account.doubt(
        f"The file has {counted(later.size, 'repeated edge')}: {edges.describe_pair(earlier[0], later[0])}. "
        'Each such edge counts once, unless you add them up with parallel="sum".'
    )
    return edges.without(later)


def _without_reverses(edges: Edges, parallel: str | None, account: Account) -> Edges:
    """A list that mirrors every edge holds each of them once, even if parallel edges are added up."""
    later, earlier = edges.repeats(either_way=True)
    if not later.size:
        return edges
    conflict = _conflict(edges, later, earlier)
    if conflict or 2 * later.size < (edges.sources != edges.targets).sum():
        account.taken["parallel"] = parallel
        if parallel == SUM:
            return _summed(edges, later, earlier, account)
    if conflict:
        raise NeedsChoice(f"{conflict} They can differ if you read the network as directed.", "parallel")
    account.notes.append("An edge that is given in both directions counts once.")
    return edges.without(later)


def _summed(edges: Edges, later: np.ndarray, earlier: np.ndarray, account: Account) -> Edges:
    account.notes.append(f"Added up {counted(later.size, 'repeated edge')}.")
    weights = edges.weights + np.bincount(earlier, edges.weights[later], edges.weights.size)
    return replace(edges, weights=weights).without(later)


def _conflict(edges: Edges, later: np.ndarray, earlier: np.ndarray) -> str:
    differing = np.flatnonzero(edges.weights[later] != edges.weights[earlier])
    if not differing.size:
        return ""
    one = earlier[differing[0]]
    other = later[differing[0]]
    weights = f"{edges.weights[one]:.15g} and {edges.weights[other]:.15g}"
    return f"{edges.describe_pair(one, other)}, with the weights {weights}."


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
