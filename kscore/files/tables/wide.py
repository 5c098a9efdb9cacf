"""Lines of text that are known to hold two or more columns, perhaps of nothing but words."""

import re
from array import array

import numpy as np

from kscore.files.tables.cells import is_number, tidy
from kscore.files.tables.delimited import UNTIDY, Lines, split_rows
from kscore.files.tables.table import StoredArray, Table, check_shape

SAMPLED_LINES, SAMPLED_LETTERS = 100, 300
LONG = 10_000  # lines, more than any matrix has
# Quoted text, and the attributes that NetworkX writes after an edge.
ENCLOSED = re.compile(r'"[^"]*"|\{[^{}]*\}')
TWO_TUPLES = re.compile(r'^(\([^()"]*\))([ \t,;])(\([^()"]*\))')  # as NetworkX names the nodes of a lattice
RULE = re.compile(r"[|:+ ]*+-{3}[-|:+ ]*")  # under the header of a Markdown table
DECIMAL_COMMA = re.compile(r"[-+−]?\d[\d.\xa0\u202f]*,\d+(?:[eE][-+]?\d+)?")
SEPARATORS = {"\t": r"[^\s,;] *\t+ *\S|^\t", ";": ";", ",": ",", "|": r"\|"}


def wide_table(lines: Lines, name: str, decimal: str | None, most: int, declared: str | None = None) -> Table:
    """As `delimited_table`, but a line such as 3,25 is always two cells."""
    lines = [line for line in lines[:SAMPLED_LINES] if not RULE.fullmatch(line[1])] + lines[SAMPLED_LINES:]
    texts = [text for _, text in lines]
    if texts and TWO_TUPLES.match(texts[-1]):
        texts = [TWO_TUPLES.sub(r'"\1"\2"\3"', text) for text in texts]
    separator = declared or _find_separator(texts)
    widest = max(texts, key=len, default="")
    check_shape(1, widest.count(separator), most, name)
    gaps = "".join(texts).count(separator) if separator != " " else len(widest.split()) * len(texts)
    check_shape(len(texts), gaps // max(len(texts), 1), most, name)
    numbers = _whole_numbers(texts[LONG:], separator)
    rows = _cells(texts, separator) if numbers is None else StoredArray(numbers, _cells(texts[:LONG], separator))
    return Table("", rows, array("l", (number for number, _ in lines)), separator=separator)


def _cells(texts: list[str], separator: str) -> list[tuple[str, ...]]:
    rows, bare = split_rows(texts, separator), "\n".join(texts).replace(separator, "")
    return [tuple(map(tidy, cells)) for cells in rows] if UNTIDY.search(bare) or "\t" in bare else rows


def _whole_numbers(texts: list[str], separator: str) -> np.ndarray | None:
    """As an array, which takes a tenth of the memory, if that loses nothing of how they were written."""
    joined = "\n".join(texts)
    if not texts or re.search(rf"[^0-9\n{re.escape(separator)}]", joined) or re.search(r"0(?<!\d0)\d", joined):
        return None
    try:
        return np.loadtxt(texts, np.int64, delimiter=separator, comments=None, ndmin=2)
    except ValueError:
        return None


def _find_separator(texts: list[str]) -> str:
    """The first that every line holds, or else the first that nearly all the lower ones do. Titles may hold none."""
    chosen = texts[:SAMPLED_LINES] + texts[SAMPLED_LINES:][-SAMPLED_LINES:]
    sample = [_start_of(text) for text in chosen]
    lower = sample[len(sample) // 2 :]
    for lines, needed in (sample, len(sample)), (lower, 0.8 * len(lower)):
        for separator, pattern in SEPARATORS.items():
            if sum(bool(re.search(pattern, line)) for line in lines) >= needed and _separates(separator, lower):
                return separator
    return " "


def _start_of(text: str) -> str:
    """A long line is cut after a cell."""
    start = ENCLOSED.sub("x", text[: 10 * SAMPLED_LETTERS])
    return start if len(start) <= SAMPLED_LETTERS else re.sub(r"(?<=[\s;|])[^\s;|]*$", "", start[:SAMPLED_LETTERS])


def _separates(separator: str, lines: list[str]) -> bool:
    if separator == ",":
        return not all(map(_has_decimal_commas, lines))
    if separator == "\t":  # some programs mix tabs and spaces between numbers
        return not all(re.search(r"\d \d", line) and all(map(is_number, line.split())) for line in lines)
    return True


def _has_decimal_commas(line: str) -> bool:
    cells = re.split(r"[ |]+", line.strip(" |"))
    numeric = len(cells) > 1 and all(map(is_number, cells[:2]))
    return all(DECIMAL_COMMA.fullmatch(x) and (numeric or i > 1) for i, x in enumerate(cells) if "," in x)
