"""Numbers as people write them: any minus sign, decimal mark or digit grouping, and marks for a missing one."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable

from kscore.files.choices import NeedsChoice
from kscore.files.tables.units import split_unit

DECIMAL_MARKS = (".", ",")
PLAIN = str.maketrans(dict.fromkeys("−–—‐‑‒﹣－", "-") | dict.fromkeys("\xa0\u202f\u2009", "'") | {"’": "'"})
EXPONENT = r"(?:[eEdD][-+]?\d+)?"
WITH_MARK = {
    mark: re.compile(rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other} ']\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+){EXPONENT}")
    for mark, other in (".,", ",.")
}
CLOCK_TIME = re.compile(r"(\d+):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")
# As 12, 12.0 or NumPy's 1.200000e+01. 007 and 1e3 are names.
WHOLE = re.compile(r"(0|[1-9]\d{0,17})(?:[.,]0+)?", re.ASCII)
SCIENTIFIC = re.compile(r"\d(?:\.\d+)?[eE]\+0?[01]\d", re.ASCII)
WIDE_DIGITS = str.maketrans("０１２３４５６７８９", "0123456789")

MISSING = re.compile(
    r"""|""|[-+]?nan|(np|math)\.nan|<?n[./]?[ad]\.?>?|na_real_|null|none|missing|\\n|-+|[.?]"""
    r"|#.*[!?]|#n/[av]|#nv|err:\d+|ar|a?r+h?ythmic|non-?rhythmic",
    re.IGNORECASE,
)


class Stored(str):
    """A number that the file stored as a number, to which no decimal mark applies."""

    @classmethod
    def of(cls, number: float) -> "Stored":
        return cls(repr(number).removesuffix(".0"))


class Tidied(str):
    """A cell that was respelled in case it is a number. A name is taken as it was `written`."""

    written: str


def tidy(cell: str) -> str:
    if isinstance(cell, Stored):
        return cell
    cell = written = cell.strip()
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell.translate(PLAIN))
    # A spreadsheet's ways of marking text, and an accountant's minus sign.
    if cell.startswith(("'", '="')) and is_number(inner := cell.strip("='\"")):
        return inner
    if cell.startswith("(") and cell.endswith(")") and is_number(negative := f"-{cell[1:-1]}"):
        cell = negative
    if cell == written:
        return cell
    tidied = Tidied(cell)
    tidied.written = written
    return tidied


def as_written(cell: str) -> str:
    """Except for what cannot be seen: how an accent is stored, and whether a space may break."""
    return unicodedata.normalize("NFC", cell.written if isinstance(cell, Tidied) else str(cell)).replace("\xa0", " ")


def whole_number(cell: str) -> int | None:
    if whole := WHOLE.fullmatch(cell.translate(WIDE_DIGITS)):
        return int(whole[1])
    return int(float(cell)) if SCIENTIFIC.fullmatch(cell) and float(cell).is_integer() else None


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in WITH_MARK.values())


def is_quantity(cell: str) -> bool:
    """A number, with or without an uncertainty and a unit."""
    return is_number(cell) or is_number(split_unit(cell)[0])


def is_missing(cell: str) -> bool:
    return bool(MISSING.fullmatch(cell))


def rough_value(cell: str) -> float:
    """For judging a file's layout before its decimal mark is known. NaN if it is no number."""
    text = split_unit(cell)[0]
    values = (to_float(text, mark) for mark in ("." if "," not in text else ",."))
    return next((value for value in values if value is not None), math.nan)


def to_float(cell: str, mark: str) -> float | None:
    mark = "." if isinstance(cell, Stored) else mark
    if not WITH_MARK[mark].fullmatch(cell):
        clock = CLOCK_TIME.fullmatch(cell)
        return sum(float(part or 0) / 60**power for power, part in enumerate(clock.groups())) if clock else None
    grouping = "," if mark == "." else "."
    digits = cell.replace(grouping, "").replace(" ", "").replace("'", "")
    return float(digits.replace(",", ".").lower().replace("d", "e"))


def find_decimal_mark(cells: Iterable[str], place: Callable[[int], str], prefer_comma: bool) -> str:
    """The mark that the first telling cell shows."""
    doubtful = None
    for index, cell in enumerate(cells):
        fits = [mark for mark in DECIMAL_MARKS if not isinstance(cell, Stored) and WITH_MARK[mark].fullmatch(cell)]
        if len(fits) == 1:
            return fits[0]
        if fits and "," in cell:
            doubtful = doubtful or (index, cell)
    if doubtful and not prefer_comma:
        index, cell = doubtful
        readings = f"{cell.replace(',', '.')} or {cell.replace(',', '')}"
        raise NeedsChoice(f"{place(index)}: {cell} may be {readings}.", "decimal")
    return "," if doubtful else "."
