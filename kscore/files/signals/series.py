"""One column or one row of a table, and the user's ways of naming it."""

import fnmatch
import itertools
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kscore.files.choices import NeedsChoice
from kscore.files.signals.request import Choice
from kscore.files.signals.stamps import is_stamp
from kscore.files.tables.cells import is_missing, is_quantity
from kscore.files.tables.table import EMPTY, Cells, StoredArray, listed
from kscore.files.tables.values import distinct_cells, parse_values, rough_values
from kscore.recording.samples import LARGEST
from kscore.support import Floats

BLANK, NUMBER, STAMP, TEXT = "blank", "number", "stamp", "text"
SAMPLED_CELLS, FIRST_CELLS = 24, 500
# As "", these keep a series on the quick way of parsing.
USUAL_BLANKS = frozenset({"nan", "NaN", "NAN", "null", "None", "N/A", "#N/A", "-", EMPTY})


def content_of(cell: str) -> str:
    if is_quantity(cell):
        return NUMBER
    return BLANK if is_missing(cell) else STAMP if is_stamp(cell) else TEXT


def is_value(cell: str) -> bool:
    return content_of(cell) in (NUMBER, STAMP)


def numbers_among(cells: Cells) -> Floats:
    """For judging the layout. Whatever is no number, or out of range, is left out."""
    numbers = rough_values(cells)
    return numbers[np.abs(numbers) < LARGEST]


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
        cells = self.cells
        if not isinstance(cells, StoredArray) and not USUAL_BLANKS.isdisjoint(cells):
            cells = ["" if cell in USUAL_BLANKS else cell for cell in cells]
        return parse_values(cells, self.place, self.decimal, False).numbers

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


def rises(numbers: Floats) -> bool:
    """Whether they go one way, but for a few slips."""
    steps = np.diff(numbers)
    slips = min((steps <= 0).sum(), (steps >= 0).sum())
    return steps.size > 1 and slips <= max(0.05 * steps.size, steps.size > 5)


def mostly_advances(numbers: Floats) -> bool:
    """As a phase does, even if it wraps round or is noisy."""
    steps = np.diff(numbers)
    return steps.size > 1 and max((steps > 0).mean(), (steps < 0).mean()) > 0.75


def is_ramp(numbers: Floats, tolerance: float = 1e-6) -> bool:
    """Whether they go one way, and nearly all the steps are the same to within that share."""
    if not rises(numbers):
        return False
    steps = np.diff(numbers)
    usual = np.median(steps)
    return bool((np.abs(steps - usual) <= tolerance * abs(usual)).mean() > 0.6)


def matching(series: Sequence[Series], wanted: Choice, option: str) -> list[Series]:
    """By title, by the title without its unit, by position, or by a pattern such as "cell*". An int is a position."""
    key = str(wanted).strip().casefold()
    tests: list[Callable[[Series], bool]] = [
        lambda one: one.label == wanted,
        lambda one: one.label.casefold() == key,
        lambda one: one.label.casefold().partition(" (")[0] == key,
        lambda one: str(one.position) == key,
        lambda one: fnmatch.fnmatchcase(one.title.casefold(), key.replace("[", "[[]")),
    ]
    for test in tests if isinstance(wanted, str) else tests[3:4]:
        if found := [one for one in series if test(one)]:
            return found
    labels = listed([one.label for one in series])
    raise NeedsChoice(f"{option} = {str(wanted)[:40]!r} names no {series[0].word}: there are {labels}.", option)
