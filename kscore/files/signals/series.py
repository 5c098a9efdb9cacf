"""One column or one row of a table."""

import itertools
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kscore.files.tables import (
    BLANK,
    NUMBER,
    STAMP,
    TEXT,
    Cells,
    Options,
    content_of,
    distinct_cells,
    numbers_among,
    parse_values,
)
from kscore.support import Floats

SAMPLED_CELLS = 24
FIRST_CELLS = 500


@dataclass(frozen=True, eq=False)
class Series:
    """`at` is its place in a row, or its row in the table. `position` is the user's count, from 1."""

    title: str
    word: str  # "column" or "row"
    position: int
    at: int
    cells: Cells
    place: Callable[[int], str]
    decimal: str

    @property
    def label(self) -> str:
        return self.title or f"{self.word} {self.position}"

    @cached_property
    def content(self) -> str:
        """What most of its filled cells hold."""
        spread = self.cells[:: len(self.cells) // SAMPLED_CELLS + 1]
        found = [content for content in map(content_of, spread) if content != BLANK]
        if len(found) < min(3, len(spread)):
            contents = map(content_of, dict.fromkeys(self.cells))
            found = list(itertools.islice((content for content in contents if content != BLANK), SAMPLED_CELLS))
        counts = Counter(found)
        return max((NUMBER, STAMP, TEXT), key=counts.__getitem__) if found else BLANK

    @cached_property
    def first_numbers(self) -> Floats:
        return numbers_among(self.cells[:FIRST_CELLS])

    @cached_property
    def numbers(self) -> Floats:
        """NaN stands for a missing value. Raises at any text."""
        return parse_values(self.cells, self.place, self.decimal)

    @cached_property
    def codes(self) -> tuple[list[str], np.ndarray]:
        return distinct_cells(list(self.cells))

    @property
    def has_whole_values(self) -> bool:
        return self.content == NUMBER and not (self.first_numbers % 1).any()

    @property
    def is_whole(self) -> bool:
        """Whether it is written without decimals."""
        return all(cell.isdigit() for cell in self.cells[:FIRST_CELLS] if cell)


def mostly_advances(numbers: Floats) -> bool:
    """As a phase does, even if it wraps round or is noisy."""
    steps = np.diff(numbers)
    return steps.size > 1 and max((steps > 0).mean(), (steps < 0).mean()) > 0.75


def wanted_series(series: Sequence[Series], options: Options) -> list[Series]:
    return [series[index] for index in options.chosen_columns([one.label for one in series], series[0].word)]
