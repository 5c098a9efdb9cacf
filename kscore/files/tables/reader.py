"""What the readers of frequencies, networks and recordings have in common."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from kscore.errors import InputError
from kscore.files.choices import NeedsChoice
from kscore.files.tables.formats import Contents, Style
from kscore.files.tables.options import Options, named
from kscore.files.tables.table import Table
from kscore.support.wording import listed

Request = TypeVar("Request", bound=Options)


@dataclass
class Account:
    """How a file was read. It is filled in step by step, so that the page can show how far reading got.

    `header` and `rows` are indices into the rows of `table`, which lacks any that the user has left out. `places` are
    indices into their cells. For each option that had to be settled, `offered` has what it could be, and `taken`
    what it was. Each of the `doubts` deserves a warning.
    """

    sheet: int | None = None
    table: Table | None = None
    header: int | None = None
    rows: Sequence[int] = range(0)
    places: Sequence[int] = range(0)
    time_at: Sequence[int] = ()  # places, or rows if each of those is a channel
    offered: dict[str, list[str]] = field(default_factory=dict)
    taken: dict[str, Any] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)  # sentences that join a recording's repairs
    doubts: list[str] = field(default_factory=list)

    def doubt(self, *sentences: str) -> None:
        self.doubts += filter(None, sentences)


class Reader(Generic[Request]):
    style = Style()

    def __init__(self, file: Contents, request: Request) -> None:
        self.file = file
        self.request = request
        self.account = Account()
        self.tables = self.find_tables()

    def find_tables(self) -> list[Table]:
        return self.file.tables(self.style, self.request.decimal)

    def promise(self, index: int) -> tuple[int, ...]:
        """Among several tables, the one with the most is meant. It begins with 0 for one that cannot be."""
        return (1,)

    def choose(self) -> int:
        """The index of the sheet or variable that was asked for, or else of the only one that could be meant."""
        names = [table.name or f"table {number}" for number, table in enumerate(self.tables, 1)]
        best = list(range(len(names)))
        if not names:
            raise InputError(f"{self.file.name} holds no table, so there are no numbers and no edges in it.")
        if self.request.sheet is not None:
            best = named(names, self.request.sheet, "sheet", "sheet or variable")
        elif len(best) > 1:
            promises = list(map(self.promise, best))
            best = [index for index in best if promises[index] == max(promises)]
            best = best if max(promises)[0] else best[:1]
        if len(best) > 1:
            choices = listed([names[index] for index in best])
            raise NeedsChoice(f"{self.file.name} has several sheets or variables: {choices}.", "sheet")
        self.account.sheet = best[0]
        return best[0]
