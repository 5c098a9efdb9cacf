"""What the user has said about the file of a network, and the parts of that file that may hold one."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from kscore.errors import InputError, one_of
from kscore.files.limits import NETWORK_LIMITS, Limits
from kscore.files.tables import Account, Options, Table
from kscore.networks.conversion import Labels, Matrix

EDGES, MATRIX = KINDS = ("edges", "matrix")
UNWEIGHTED = "none"
SUM = "sum"


@dataclass(frozen=True, kw_only=True)
class NetworkOptions(Options):
    kind: str | None = None
    directed: bool | None = None
    weight: str | int | None = None
    parallel: str | None = None
    lengths: str | int | None = None  # a sheet, a variable, a column or an attribute
    limits: Limits = NETWORK_LIMITS

    def __post_init__(self) -> None:
        if self.kind is not None:
            one_of("kind", self.kind, KINDS)
        if self.parallel is not None:
            one_of("parallel", self.parallel, (SUM,))
        if not isinstance(self.directed, bool | np.bool_ | None):
            raise InputError(f"directed = {self.directed!r} is not allowed: give True, False or None.")
        super().__post_init__()

    @property
    def ignores_weights(self) -> bool:
        return self.weight is False or (isinstance(self.weight, str) and self.weight.casefold() == UNWEIGHTED)


class Source(ABC):
    """`table` has the source's name, and shows it, or its beginning."""

    table: Table

    @property
    def promise(self) -> int:
        """Among several, the one with the most is meant. 0 is for a source that cannot hold a network."""
        return 2

    @abstractmethod
    def read(self, request: NetworkOptions, account: Account) -> tuple[Matrix, Labels]:
        """Entry (i, j) is the weight with which j acts on i."""
