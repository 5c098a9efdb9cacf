"""One part of a file that may hold a network, whatever its format."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field

from kscore.files.networks.request import Request
from kscore.files.tables.table import Table
from kscore.networks.conversion import Labels, Matrix


@dataclass
class Account:
    """How a network was read. It is filled in step by step, so that the page can show how far reading got.

    `header`, `rows` and `places` say where in the table the network stands. Each of the `doubts` deserves a warning.
    """

    kind: str | None = None
    directed: bool | None = None
    header: int | None = None
    rows: range = range(0)
    places: list[int] = field(default_factory=list)
    weights: list[str] = field(default_factory=list)  # the columns that could be chosen
    weight: str | None = None
    has_repeats: bool = False
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)


class Source(ABC):
    """`table` has the source's name, and shows it, or its beginning."""

    table: Table
    kinds: tuple[str, ...] = ()  # that the user may choose between

    @property
    def promise(self) -> int:
        """Among several, the one with the most is meant. 0 is for a source that cannot hold a network."""
        return 2

    @abstractmethod
    def read(self, request: Request, account: Account) -> tuple[Matrix, Labels]:
        """Entry (i, j) is the weight with which j acts on i."""
