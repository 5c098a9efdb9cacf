"""A series of cells as numbers."""

import math
import re
from collections import Counter
from collections.abc import Callable

import numpy as np

from kscore.errors import InputError
from kscore.files.tables.cells import find_decimal_mark, is_missing, rough_value, to_float
from kscore.files.tables.table import Cells, StoredArray
from kscore.files.tables.units import split_unit
from kscore.recording.samples import LARGEST
from kscore.support import Floats

USUAL_BLANKS = re.compile(r'^(?:NA|nan|NaN|NAN|null|None|#?N/A|-|"")$', re.MULTILINE)


def parse_values(cells: Cells, place: Callable[[int], str], mark: str) -> Floats:
    """NaN stands for a missing value. `place` names where the cell of an index stands."""
    numbers = _plain_numbers(cells, mark)
    if numbers is None:
        numbers = _written_numbers(cells, place, mark)
    if (far := np.flatnonzero(np.isinf(numbers))).size:
        raise InputError(f"{place(int(far[0]))}: {cells[far[0]][:40]} is out of range. Correct or remove it.")
    return numbers


def parse_series(cells: Cells, place: Callable[[int], str], mark: str | None, prefer_comma: bool) -> tuple[Floats, str]:
    """Also gives the decimal mark. With `prefer_comma`, 1,250 alone is no reason to ask for it."""
    if mark is None and not isinstance(cells, StoredArray) and "," in "".join(cells):
        mark = find_decimal_mark((split_unit(cell)[0] for cell in cells), place, prefer_comma)
    elif mark is None and isinstance(cells, StoredArray):
        mark = find_decimal_mark(cells.above, place, prefer_comma)
    return parse_values(cells, place, mark or "."), mark or "."


def numbers_among(cells: Cells) -> Floats:
    """For judging a layout. Whatever is no number, or out of range, is left out."""
    numbers = rough_values(cells)
    return numbers[np.abs(numbers) < LARGEST]


def rough_values(cells: Cells) -> Floats:
    """For judging a layout, before the decimal mark is known. NaN stands for whatever is no number."""
    numbers = _plain_numbers(cells, ".")
    return np.array(list(map(rough_value, cells))) if numbers is None else numbers


def _plain_numbers(cells: Cells, mark: str) -> Floats | None:
    """The quick way, for numbers as programs write them, all with one unit or none."""
    if isinstance(cells, StoredArray):
        above = _plain_numbers(cells.above, mark)
        return None if above is None else np.concatenate([above, cells.array.astype(float)])
    text = "\n".join([*cells, ""])
    number, unit = split_unit(cells[0]) if cells else ("", "")
    if unit and text.count(ending := cells[0][len(number) :] + "\n") == len(cells):
        text = text.replace(ending, "\n")
    if text.count("\n") != len(cells):
        return None
    if not text.isascii() or text.encode().translate(None, f"-+{mark}0123456789eE\n".encode()):
        text = USUAL_BLANKS.sub("", text)
        if re.search(rf"[^-+{mark}0-9eE\n]", text):
            return None
    words = text.replace(",", ".").split("\n")[:-1]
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
