"""What the user may state about any table: its sheet, header, rows, columns and decimal mark."""

import fnmatch
import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kscore.errors import InputError
from kscore.files.choices import NeedsChoice
from kscore.files.tables.cells import DECIMAL_MARKS, as_written, tidy
from kscore.files.tables.delimited import split_rows
from kscore.files.tables.table import Cells, Table, as_indices
from kscore.support.wording import listed

Choice = str | int
SPAN = re.compile(r"\s*(?:(\d{1,9})|(\d{0,9}):(\d{0,9}))\s*")


@dataclass(frozen=True, kw_only=True)
class Options:
    """None leaves a choice to the file. `header` and `rows` are numbers of lines, such as 3 or "4:20,22:"."""

    sheet: Choice | None = None
    header: Choice | None = None
    rows: Choice | None = None
    columns: Choice | Sequence[Choice] | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise InputError(f"decimal = {self.decimal!r} is unknown: choose '.' or ','.")

    @property
    def states_lines(self) -> bool:
        return self.header is not None or self.rows is not None

    def chosen_columns(self, labels: Sequence[str], noun: str = "column") -> list[int]:
        wanted = np.array([] if self.columns is None else self.columns, object, ndmin=1)
        return list(dict.fromkeys(index for one in wanted for index in named(labels, one, "columns", noun)))

    def stated_table(self, table: Table, found: int | None, titles: Cells) -> tuple[Table, bool]:
        """The stated rows, and whether a header stands above them. Without a statement that is the one `found`."""
        lines = as_indices(table.lines)
        line = 0 if found is None else int(lines[found])
        if self.header is not None:
            line, titles = self._stated_header(table)
        rows = np.flatnonzero(lines > line if self.rows is None else among("rows", self.rows, lines))
        if not rows.size:
            raise NeedsChoice(f"That leaves no row. The table's are numbered {lines[0]} to {lines[-1]}.", "rows")
        if lines[rows[0]] <= line and self.header is not None:
            raise NeedsChoice(f"The rows have to lie below the header, in line {line}.", "rows")
        header = [titles] if len(titles) and lines[rows[0]] > line else []
        cut = table.only(rows.tolist(), header=header)
        ends_whole = table.ends_whole or rows[-1] < lines.size - 1
        return replace(cut, lines=[line] * len(header) + [*lines[rows]], ends_whole=ends_whole), bool(header)

    def _stated_header(self, table: Table) -> tuple[int, Cells]:
        """The titles of several lines are joined. A comment may be one of those."""
        if self.header in (0, "0"):
            return 0, ()
        chosen = np.flatnonzero(among("header", self.header, as_indices(table.lines)))[:20]
        rows = {table.lines[row]: table.rows[row] for row in chosen}
        for number, text in table.comments:
            if among("header", self.header, np.array(number)):
                rows[number] = comment_cells(text, table.separator)
        if not rows:
            raise NeedsChoice(f"header = {self.header!r} names no line that holds anything.", "header")
        stacks = itertools.zip_longest(*(rows[line] for line in sorted(rows)), fillvalue="")
        return max(rows), [tidy(" ".join(map(as_written, filter(None, stack)))) for stack in stacks]


def comment_cells(comment: str, separator: str) -> Cells:
    return [tidy(cell) for cell in split_rows([comment[:100_000].lstrip("#%/").strip(" ")], separator)[0]]


def among(option: str, spans: object, numbers: np.ndarray) -> np.ndarray:
    """Which of the numbers lie in a list of spans such as 2:10,12,20:, whose ends are included."""
    chosen = np.zeros(numbers.shape, bool)
    for item in str(spans).split(","):
        if not (found := SPAN.fullmatch(item)):
            raise InputError(f'{option} = {str(spans)[:40]!r} is not allowed: give lines as in 3 or "2:10,12:".')
        chosen |= (numbers >= int(found[1] or found[2] or 0)) & (numbers <= float(found[1] or found[3] or "inf"))
    return chosen


def named(labels: Sequence[str], wanted: Choice, option: str, noun: str = "column") -> list[int]:
    """The indices that go by a label or its main part, by positions from 1, or by a pattern such as "cell*"."""
    key = str(wanted).strip().casefold()
    folded = [label.casefold() for label in labels]
    by_position = among(option, key if SPAN.fullmatch(key) else 0, np.arange(len(labels)) + 1)
    tests = [
        (label == wanted for label in labels),
        (label == key for label in folded),
        (label.partition(" (")[0] == key for label in folded),
        by_position,
        (label.rpartition(".")[2] == key for label in folded),
        (fnmatch.fnmatchcase(label, key.replace("[", "[[]")) for label in folded),
    ]
    for test in tests if isinstance(wanted, str) else [by_position]:
        if found := list(itertools.compress(range(len(labels)), test)):
            return found
    raise NeedsChoice(f"{option} = {str(wanted)[:40]!r} names no {noun}: there are {listed(labels)}.", option)
