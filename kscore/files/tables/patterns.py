"""What a cell holds, and how a series of numbers runs."""

import re
from collections.abc import Iterable

import numpy as np

from kscore.files.tables.cells import is_missing, is_quantity, whole_number
from kscore.files.tables.stamps import is_stamp
from kscore.support import Floats

BLANK, NUMBER, STAMP, TEXT = "blank", "number", "stamp", "text"
# A first value that is broken must not pass for a header.
BROKEN_NUMBER = re.compile(
    r"[-+]?inf(inity)?|[-?.]+|-?\d\w*[.,]\w+|[^a-z\d]{0,3}\d*[.,]\w*\d\S*( \S+)?|\W?\d+\S?|\S+ -?\d*[.,]\d+",
    re.IGNORECASE,
)


def content_of(cell: str) -> str:
    if is_quantity(cell):
        return NUMBER
    return BLANK if is_missing(cell) else STAMP if is_stamp(cell) else TEXT


def is_value(cell: str) -> bool:
    return content_of(cell) in (NUMBER, STAMP)


def is_damaged_value(cell: str) -> bool:
    return bool(cell) and (is_missing(cell) or bool(BROKEN_NUMBER.fullmatch(cell[:60])))


def is_counter(cells: Iterable[str]) -> bool:
    """Whether they count up from 0 or 1."""
    numbers = list(map(whole_number, cells))
    return bool(numbers) and any(numbers == list(range(first, first + len(numbers))) for first in (0, 1))


def rises(numbers: Floats) -> bool:
    """Whether they go one way, but for a few slips."""
    steps = np.diff(numbers)
    slips = min((steps <= 0).sum(), (steps >= 0).sum())
    return steps.size > 1 and slips <= max(0.05 * steps.size, steps.size > 5)


def is_ramp(numbers: Floats, tolerance: float = 1e-6) -> bool:
    """Whether they go one way, and nearly all the steps are the same to within that share."""
    if not rises(numbers):
        return False
    steps = np.diff(numbers)
    usual = np.median(steps)
    return bool((np.abs(steps - usual) <= tolerance * abs(usual)).mean() > 0.6)
