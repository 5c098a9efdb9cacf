"""One column's cells as numbers."""

import math
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np

from kscore.errors import InputError
from kscore.files.columns import Column
from kscore.files.numbers import find_decimal_mark, is_missing, to_float
from kscore.files.sheet import EMPTY
from kscore.files.units import split_unit
from kscore.support import Floats

NOT_PLAIN = re.compile(r"[^-+.\deE\n]", re.ASCII)


class MissingValues(InputError):
    def __init__(self, message: str, count: int = 0, finding: str = "") -> None:
        super().__init__(message)
        self.count, self.finding = count, finding  # the message without its advice


@dataclass(frozen=True)
class Values:
    """NaN in `numbers` is a missing value. `unit` is the one written in the cells, if any."""

    numbers: Floats
    decimal: str = "."
    unit: str = ""


def parse_values(column: Column, decimal: str | None) -> Values:
    values = (_plain_values(column.cells) if decimal != "," else None) or _written_values(column, decimal)
    if (far := np.flatnonzero(np.isinf(values.numbers))).size:
        raise out_of_range(column, int(far[0]))
    return values


def out_of_range(column: Column, index: int) -> InputError:
    return InputError(f"{column.place(index)}: {column.cells[index][:40]} is out of range. Correct or remove it.")


def missing_values(column: Column, gaps: np.ndarray) -> MissingValues:
    text, place = column.cells[gaps[0]], column.place(int(gaps[0]))
    first = f"{place} has no value" if text in ("", EMPTY) else f"{place}: {text[:40]!r} is no value"
    verb, them = ("is", "it") if gaps.size == 1 else ("are", "them")
    finding = f"{first}. In {column.name[:40]!r}, {gaps.size:,} of {len(column.cells):,} values {verb} missing."
    return MissingValues(
        f'{finding} To go on without {them}, use missing="skip" or --missing skip.', gaps.size, finding
    )


def _plain_values(cells: list[str]) -> Values | None:
    """The quick way, for a column with nothing but numbers as programs write them."""
    if NOT_PLAIN.search("\n".join(cells)):
        return None
    try:
        return Values(np.fromiter(map(float, cells), float, len(cells)))
    except ValueError:
        return None


def _written_values(column: Column, decimal: str | None) -> Values:
    pairs = [(cell, "") if cell[-1:].isdigit() else split_unit(cell) for cell in column.cells]
    mark = decimal or find_decimal_mark((text for text, _ in pairs), column.place, column.sheet.semicolons)
    numbers = np.empty(len(pairs))
    for index, (text, _) in enumerate(pairs):
        value = to_float(text, mark)
        if value is None and not is_missing(column.cells[index]):
            raise InputError(
                f"{column.place(index)}: {column.cells[index][:40]!r} is not a number with the decimal mark {mark!r}. "
                "Correct or remove it, or write NA if it is missing."
            )
        numbers[index] = math.nan if value is None else value
    known = np.flatnonzero(~np.isnan(numbers)).tolist()
    units = Counter(pairs[index][1] for index in known).most_common(2) or [("", 0)]
    if len(units) > 1:
        odd = next(index for index in known if pairs[index][1] != units[0][0])
        raise InputError(
            f"{column.place(odd)}: {column.cells[odd][:40]!r} differs in its unit from the other values"
            f"{units[0][0] and f', which are in {units[0][0]}'}. Write them all in one unit."
        )
    return Values(numbers, mark, units[0][0])
