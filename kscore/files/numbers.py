"""Numbers as people write them: any minus sign, decimal mark or digit grouping."""

import re
import unicodedata
from collections.abc import Iterable

from kscore.errors import InputError

DECIMAL_MARKS = (".", ",")
PLAIN = str.maketrans(dict.fromkeys("−–—‐‑‒﹣－", "-") | dict.fromkeys("\xa0\u202f\u2009", "'") | {"’": "'"})
EXPONENT = r"(?:[eEdD][-+]?\d+)?"
WITH_MARK = {
    mark: re.compile(rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+){EXPONENT}")
    for mark, other in (".,", ",.")
}


class AmbiguousFile(InputError):
    """The file can be read in more than one way. `columns` names the choices, if that is the doubt."""

    def __init__(self, message: str, columns: tuple[str, ...] = ()) -> None:
        super().__init__(message)
        self.columns = columns


class Stored(str):
    """A number that the file stored as a number, to which no decimal mark applies."""


def tidy(cell: str) -> str:
    if isinstance(cell, Stored):
        return cell
    cell = cell.strip()
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.translate(PLAIN))
    if cell.startswith(("'", '="', "(")):
        # A spreadsheet's ways of marking text, and an accountant's minus sign.
        inner = f"-{cell[1:-1]}" if cell[0] == "(" and cell[-1] == ")" else cell.strip("='\"")
        return inner if is_number(inner) else cell
    return cell


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in WITH_MARK.values())


def to_float(cell: str, mark: str) -> float | None:
    mark = "." if isinstance(cell, Stored) else mark
    if not WITH_MARK[mark].fullmatch(cell):
        return None
    grouping = "," if mark == "." else "."
    digits = cell.replace(grouping, "").replace(" ", "").replace("'", "")
    return float(digits.replace(",", ".").lower().replace("d", "e"))


def find_decimal_mark(cells: Iterable[tuple[str, str]], semicolons: bool) -> str:
    """The mark that the first telling cell shows. `cells` are (place, text)."""
    doubtful = None
    for place, cell in cells:
        fits = [mark for mark in DECIMAL_MARKS if not isinstance(cell, Stored) and WITH_MARK[mark].fullmatch(cell)]
        if len(fits) == 1:
            return fits[0]
        if fits and "," in cell:
            doubtful = doubtful or (place, cell)
    if doubtful and not semicolons:
        place, cell = doubtful
        raise AmbiguousFile(
            f"{place}: {cell} may be {cell.replace(',', '.')} or {cell.replace(',', '')}. Choose the decimal mark."
        )
    return "," if doubtful else "."
