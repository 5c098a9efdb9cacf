"""The networks that the page offers by name. NetworkX draws them, and is loaded on first use."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple
from weakref import WeakValueDictionary

from kscore.errors import one_of, whole
from kscore.networks.conversion import MOST_NODES
from kscore.networks.network import Network, network_without_warning

REWIRED = 0.1  # the share of a small world's edges that become shortcuts
BETWEEN = 0.1  # the share of two communities' edges that join them
LATTICE = "lattice"

# Besides the latest few, so that a crowd with many networks does not have them drawn again and again.
_in_use: WeakValueDictionary[tuple[str, int], Network] = WeakValueDictionary()


class GraphRecipe(NamedTuple):
    """A NetworkX expression, in which `nx` is that package. An exported script holds the same text."""

    function: str
    arguments: tuple[Any, ...]
    seed: int | None = None

    @property
    def source(self) -> str:
        seed = [] if self.seed is None else [f"seed={self.seed}"]
        return f"nx.{self.function}({', '.join([*map(repr, self.arguments), *seed])})"

    def graph(self) -> Any:
        import networkx as nx

        return getattr(nx, self.function)(*self.arguments, **({} if self.seed is None else {"seed": self.seed}))


def _each_side(N: int, degree: int) -> int:
    return max(min(degree // 2, (N - 1) // 2), 1)


def _communities(N: int, degree: int, seed: int) -> GraphRecipe:
    within, between = (round(min(2 * share * degree / N, 1), 6) for share in (1 - BETWEEN, BETWEEN))
    return GraphRecipe("random_partition_graph", ([N // 2, N - N // 2], within, between), seed)


def lattice_side(N: int) -> int:
    return max(round(math.sqrt(N)), 2)


def _lattice(N: int, degree: int, seed: int) -> GraphRecipe:
    return GraphRecipe("grid_2d_graph", (lattice_side(N), lattice_side(N)))


FAMILIES: dict[str, Callable[[int, int, int], GraphRecipe]] = {
    "random": lambda N, degree, seed: GraphRecipe("gnm_random_graph", (N, max(N * degree // 2, 1)), seed),
    "scale-free": lambda N, degree, seed: GraphRecipe("barabasi_albert_graph", (N, _each_side(N, degree)), seed),
    "small-world": lambda N, degree, seed: GraphRecipe(
        "watts_strogatz_graph", (N, 2 * _each_side(N, degree), REWIRED), seed
    ),
    "ring": lambda N, degree, seed: GraphRecipe("watts_strogatz_graph", (N, 2 * _each_side(N, degree), 0), 0),
    LATTICE: _lattice,
    "communities": _communities,
}


def recipe_for(family: str, N: int, degree: int, seed: int) -> GraphRecipe:
    """The mean degree is about `degree`. A lattice has the nearest square number of nodes, and four neighbours."""
    N = whole("N", N, 2, MOST_NODES)
    return FAMILIES[one_of("network", family, FAMILIES)](N, min(whole("degree", degree, 1, MOST_NODES), N - 1), seed)


@lru_cache(maxsize=32)
def named_network(family: str, N: int, degree: int, seed: int) -> Network:
    """`seed` draws the edges, and places the frequencies."""
    recipe = recipe_for(family, N, degree, seed)
    key = recipe.source, seed
    return _in_use.get(key) or _in_use.setdefault(key, network_without_warning(recipe.graph(), seed))
