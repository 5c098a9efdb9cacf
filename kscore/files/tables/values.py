"""A series of cells as numbers."""

import math
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeGuard

import numpy as np

from kscore.errors import InputError
from kscore.files.tables.cells import Stored, find_decimal_mark, is_missing, rough_value, to_float
from kscore.files.tables.table import Cells, StoredArray
from kscore.files.tables.units import split_unit
from kscore.support import Floats

NOT_PLAIN = {mark: re.compile(rf"[^-+{mark}\deE\n]", re.ASCII) for mark in ".,"}


@dataclass(frozen=True)
class Values:
    """NaN in `numbers` is a missing value."""

    numbers: Floats
    decimal: str = "."


def parse_values(cells: Cells, place: Callable[[int], str], decimal: str | None, prefer_comma: bool) -> Values:
    """`place` names where the cell of an index stands. With `prefer_comma`, 1,250 alone is no reason to ask."""
    numbers = _plain_numbers(cells, ".") if decimal != "," or _is_stored(cells) else None
    if numbers is None:
        decimal = decimal or find_decimal_mark((split_unit(cell)[0] for cell in cells), place, prefer_comma)
        numbers = _plain_numbers(cells, decimal)
        numbers = _written_numbers(cells, place, decimal) if numbers is None else numbers
    if (far := np.flatnonzero(np.isinf(numbers))).size:
        raise InputError(f"{place(int(far[0]))}: {cells[far[0]][:40]} is out of range. Correct or remove it.")
    return Values(numbers, decimal or ".")


def rough_values(cells: Cells) -> Floats:
    """For judging a layout, before the decimal mark is known. NaN stands for whatever is no number."""
    numbers = _plain_numbers(cells, ".")
    return np.array(list(map(rough_value, cells))) if numbers is None else numbers


def _is_stored(cells: Cells) -> TypeGuard[StoredArray]:
    return isinstance(cells, StoredArray) and all(isinstance(cell, Stored) for cell in cells.above)


def _plain_numbers(cells: Cells, mark: str) -> Floats | None:
    """The quick way, for numbers as programs write them, all with one unit or none."""
    if _is_stored(cells):
        return np.concatenate([np.array(cells.above, float), cells.array.astype(float)])
    text = "\n".join([*cells, ""])
    number, unit = split_unit(cells[0]) if cells else ("", "")
    if unit and text.count(ending := cells[0][len(number) :] + "\n") == len(cells):
        text = text.replace(ending, "\n")
    if NOT_PLAIN[mark].search(text.replace("NA\n", "\n")) or text.count("\n") != len(cells):
        return None
    words = text.replace(",", ".").replace("NA", "nan").split("\n")[:-1]
    try:
        return np.fromiter(map(float, [word or "nan" for word in words] if "" in words else words), float)
    except ValueError:
        return None


def _written_numbers(cells: Cells, place: Callable[[int], str], mark: str) -> Floats:
    numbers, units = np.full(len(cells), math.nan), {}
    for index, cell in enumerate(cells):
        value, unit = to_float(cell, mark), ""
        if value is None:
            text, unit = split_unit(cell)
            value = to_float(text, mark)
        if value is not None:
            numbers[index], units[index] = value, unit
        elif not is_missing(cell):
            raise InputError(
                f"{place(index)}: {cell[:40]!r} is not a number with the decimal mark {mark!r}. "
                "Correct or remove it, or write NA if it is missing."
            )
    if len(counts := Counter(units.values())) > 1:
        usual = counts.most_common(1)[0][0]
        odd = next(index for index, unit in units.items() if unit != usual)
        raise InputError(
            f"{place(odd)}: {cells[odd][:40]!r} differs in its unit from the other values"
            f"{usual and f', which are in {usual}'}. Write them all in one unit."
        )
    return numbers


def distinct_cells(cells: Cells) -> tuple[list[str], np.ndarray]:
    """The distinct cells as they first appear, and for each cell its index among those."""
    index = {cell: i for i, cell in enumerate(dict.fromkeys(cells))}
    return list(index), np.fromiter(map(index.__getitem__, cells), int, len(cells))
