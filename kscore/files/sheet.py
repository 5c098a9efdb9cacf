"""Whatever a file holds, as rows of text cells."""

from collections.abc import Sequence
from dataclasses import dataclass

from kscore.errors import InputError

Cells = Sequence[str]

# Lines allowed for titles and headers, also when a file is refused by its length alone.
PREAMBLE = 200
# Stands for a cell that exists and holds nothing. Unlike a blank line, that is a missing value.
EMPTY = '""'


@dataclass(frozen=True)
class Sheet:
    """`rows` leaves out the blank ones, and `lines` gives each row's number in the file."""

    name: str
    rows: Sequence[Cells]
    lines: Sequence[int]
    row_word: str = "Line"
    semicolons: bool = False
    last_comment: str = ""  # above the data, where np.savetxt puts its header
    is_variable: bool = False

    def place(self, row: int) -> str:
        return f"{self.row_word} {self.lines[row]}"

    def follows_gap(self, row: int) -> bool:
        return row > 0 and self.lines[row] > self.lines[row - 1] + 1


def cell_at(cells: Cells, index: int) -> str:
    return cells[index] if index < len(cells) else ""


def check_count(count: int, most: int, name: str, allowance: int = 0) -> None:
    if count > most + allowance:
        raise InputError(f"{name} holds more than the limit of {most:,} values.")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
