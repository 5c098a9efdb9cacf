"""Lines of text that are known to hold two or more columns, perhaps of nothing but words."""

import re
from array import array

from kscore.files.tables.cells import is_number, tidy
from kscore.files.tables.delimited import UNTIDY, Lines, split_rows
from kscore.files.tables.table import Table, check_shape

SAMPLED_LINES, SAMPLED_LETTERS = 100, 300
# Quoted text, and the attributes that NetworkX writes after an edge.
ENCLOSED = re.compile(r'"[^"]*"|\{[^{}]*\}')
RULE = re.compile(r"[|:+ ]*+-{3}[-|:+ ]*")  # under the header of a Markdown table
DECIMAL_COMMA = re.compile(r"[-+−]?\d[\d.\xa0\u202f]*,\d+(?:[eE][-+]?\d+)?")
SEPARATORS = {"\t": r"[^\s,;] *\t+ *\S|^\t", ";": ";", ",": ",", "|": r"\|"}


def wide_table(lines: Lines, name: str, decimal: str | None, most: int, declared: str | None = None) -> Table:
    """As `delimited_table`, but a line such as 3,25 is always two cells."""
    lines = [line for line in lines[:SAMPLED_LINES] if not RULE.fullmatch(line[1])] + lines[SAMPLED_LINES:]
    texts = [text for _, text in lines]
    separator = declared or _find_separator(texts)
    widest = max(texts, key=len, default="")
    check_shape(1, widest.count(separator), most, name)
    joined = "\n".join(texts)
    gaps = joined.count(separator) if separator != " " else len(widest.split()) * len(texts)
    check_shape(len(texts), gaps // max(len(texts), 1), most, name)
    rows = split_rows(texts, separator)
    if UNTIDY.search(joined.replace(separator, "")) or (separator not in " \t" and "\t" in joined):
        rows = [tuple(map(tidy, cells)) for cells in rows]
    return Table("", rows, array("l", (number for number, _ in lines)), separator=separator)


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
