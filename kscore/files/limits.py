"""How large a file, and what it holds, may be."""

from dataclasses import dataclass

from kscore.errors import InputError
from kscore.networks.conversion import MOST_NODES, MOST_WEIGHTS
from kscore.recording import MOST_VALUES

MEGABYTE = 1_000_000
LARGEST_FILE = 10 * MEGABYTE
MOST_ROWS = 5_000_000


@dataclass(frozen=True)
class Limits:
    """A table has at most `values` rows or columns. `text_bytes` is for text and workbooks, which read slowly."""

    values: int
    file_bytes: int = LARGEST_FILE
    unpacked_bytes: int = 50 * MEGABYTE
    text_bytes: int = 200 * MEGABYTE
    nodes: int = MOST_NODES
    edges: int = MOST_WEIGHTS
    noun: str = "values"

    @property
    def cells(self) -> int:
        return max(5 * self.values, 2_000_000)

    def check_network(self, nodes: int = 0, edges: int = 0, entries: int = 0) -> None:
        """An undirected edge may make two `entries`."""
        if nodes > self.nodes:
            raise InputError(f"The network has {nodes:,} nodes, past the limit of {self.nodes:,}.")
        if edges > self.edges or entries > 2 * self.edges:
            count = f"{edges:,}" if edges else f"at least {entries // 2:,}"
            raise InputError(f"The network has {count} edges, past the limit of {self.edges:,}.")


def network_limits(nodes: int, edges: int, size: int = LARGEST_FILE) -> Limits:
    """A list may hold each edge in both directions."""
    rows = min(2 * edges, MOST_ROWS)
    return Limits(rows, size, size, 60 * MEGABYTE, nodes, edges, "rows")


FREQUENCY_LIMITS = Limits(1_000_000)
NETWORK_LIMITS = network_limits(MOST_NODES, MOST_WEIGHTS, 250 * MEGABYTE)
RECORDING_LIMITS = Limits(MOST_VALUES, 100 * MEGABYTE, 200 * MEGABYTE)
