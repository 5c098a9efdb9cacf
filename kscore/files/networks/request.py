"""What the user has said about a file, and how large a network may be."""

from dataclasses import dataclass

import numpy as np

from kscore.errors import InputError, one_of
from kscore.files.archives import MEGABYTE
from kscore.files.tables.cells import DECIMAL_MARKS
from kscore.networks.conversion import MOST_NODES, MOST_WEIGHTS

EDGES, MATRIX = KINDS = ("edges", "matrix")
UNWEIGHTED = "none"
SUM = "sum"
MOST_ROWS = 5_000_000


@dataclass(frozen=True)
class Limits:
    nodes: int
    edges: int
    file_bytes: int  # also once it is unpacked
    text_bytes: int

    @property
    def rows(self) -> int:
        """A list may hold each edge in both directions."""
        return min(2 * self.edges, MOST_ROWS)

    def check(self, nodes: int = 0, edges: int = 0, entries: int = 0) -> None:
        """An undirected edge may make two `entries`."""
        if nodes > self.nodes:
            raise InputError(f"The network has {nodes:,} nodes, past the limit of {self.nodes:,}.")
        if edges > self.edges or entries > 2 * self.edges:
            count = f"{edges:,}" if edges else f"at least {entries // 2:,}"
            raise InputError(f"The network has {count} edges, past the limit of {self.edges:,}.")


LIBRARY_LIMITS = Limits(MOST_NODES, MOST_WEIGHTS, 250 * MEGABYTE, 60 * MEGABYTE)


@dataclass(frozen=True)
class Request:
    """The options of `read_network`. None leaves a choice to the file."""

    kind: str | None = None
    directed: bool | None = None
    weight: str | int | None = None
    sheet: str | int | None = None
    decimal: str | None = None
    limits: Limits = LIBRARY_LIMITS
    parallel: str | None = None

    def __post_init__(self) -> None:
        if self.kind is not None:
            one_of("kind", self.kind, KINDS)
        if self.parallel is not None:
            one_of("parallel", self.parallel, (SUM,))
        if not isinstance(self.directed, bool | np.bool_ | None):
            raise InputError(f"directed = {self.directed!r} is not allowed: give True, False or None.")
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise InputError(f"decimal = {self.decimal!r} is unknown: choose '.' or ','.")

    @property
    def ignores_weights(self) -> bool:
        return self.weight is False or (isinstance(self.weight, str) and self.weight.casefold() == UNWEIGHTED)
