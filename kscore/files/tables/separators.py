"""The sign that parts the cells of a line."""

import re

from kscore.files.choices import NeedsChoice
from kscore.files.tables.cells import is_number, tidy
from kscore.files.tables.delimited import Lines, split_rows
from kscore.files.tables.patterns import is_counter
from kscore.files.tables.table import PREAMBLE
from kscore.files.tables.units import UNCERTAINTY, UNIT, split_unit
from kscore.files.text import File

REMARK = re.compile(r"\W*[^\W\d]+\W*[ :=]")
LONGEST_NOTE = 10  # lines
SAMPLED_LINES, SAMPLED_LETTERS = 500, 300  # the separator is judged on no more, so its cost is bounded
TRAILING_UNIT = re.compile(rf"(?<=\d)[ \xa0]?{UNIT}$")
PAIR = re.compile(r"([-+]?[\d.']+),(\d+)(?:[eE][-+]?\d+)?")
# Quoted text, and the attributes and the nodes of a lattice as NetworkX writes them.
ENCLOSED = re.compile(r'"[^"]*"|\{[^{}]*\}|^\([^()]*\)(?=.\()|(?<=\).)\([^()]*\)')
DECIMAL_COMMA = re.compile(r"[-+−]?\d[\d.\xa0\u202f]*,\d+(?:[eE][-+]?\d+)?")
SEPARATORS = {"\t": r"[^\s,;] *\t+ *\S|^\t", ";": ";", ",": ",", "|": r"\|"}


def any_separator(lines: Lines, decimal: str | None, file: File) -> str:
    """Judged on the lines that hold numbers. A newline stands for a single column."""
    numeric = [_start_of(line) for _, line in lines[-SAMPLED_LINES:] if re.search(r"(?<![^\W\d])\d", line)]
    for _ in range(min(len(numeric) - 2, len(numeric) // 2, LONGEST_NOTE)):
        if not REMARK.match(numeric[-1]) or REMARK.match(numeric[len(numeric) // 3]):
            break
        numeric.pop()
    if len(numeric) > 1 and len(re.split(r", |\s+", numeric[-2].strip())) > 3 and is_number(numeric[-1].strip()):
        numeric.pop()  # the end of a wrapped vector
    sample = [line.strip(" ") for line in numeric[len(numeric) // 3 :]]
    sample = [TRAILING_UNIT.sub("", UNCERTAINTY.sub("", line)) for line in sample]

    def common(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in sample) > len(sample)

    for separator, pattern in (";", ";"), ("|", r"\|"), ("\t", r"\S\t+\S|^\S+\t+$"):
        if common(pattern):
            return separator
    if common(r"^(?=.*\d,\d)(?:[^ ,]+ +|[-+−]?\d+,\d+ +){2,}(?:[^ ,]+|[-+−]?\d+,\d+)$"):
        return " "  # each comma is a decimal one
    if common(r"\d,\d.*, |, .*\d,\d") and not common(r"\."):
        return ", "
    if all(is_number(tidy(line)) for line in sample) and not common(r"\d +\d"):
        return "," if decimal != "," and _commas_separate(lines, decimal) else "\n"
    if common(",") and not common(r"^\S+(?: +[-+−]?\d+(?:,\d+)?(?:[eE][-+]?\d+)?)+\s*$"):
        pairs = sum(bool(PAIR.fullmatch(tidy(line))) and "." not in line for line in sample)
        return "\n" if 2 * pairs > len(sample) and not _commas_separate(lines, decimal) else ","
    return " " if common(r"\S[ \t]+\S") else "\n"


def _commas_separate(lines: Lines, decimal: str | None) -> bool:
    """Whether lines such as 3,25 are two whole numbers, rather than one number with a comma in it."""
    lines = lines[: 10 * PREAMBLE]
    data = [(number, text) for number, line in lines if is_number(text := split_unit(tidy(line))[0])]
    headers = [line for number, line in lines if data and number < data[0][0]]
    titled = bool(headers) and len(split_rows([headers[-1].rstrip(", ")], ",")[0]) == 2
    if not data or not all(line.count(",") == 1 for _, line in data) or decimal == ",":
        return False
    if any(re.search(r",0\d|^-0,", line) for _, line in data):
        return False
    counting = is_counter(line.partition(",")[0] for _, line in data)
    if counting and not headers and decimal is None and not any("." in line for _, line in data):
        raise NeedsChoice(f"Line {data[0][0]}: {data[0][1]} may be one number, or an index and a value.", "decimal")
    return titled or (counting and not headers) or (len(data) == 1 and decimal == ".")


def separator_of_several(lines: Lines, decimal: str | None, file: File) -> str:
    """For two or more columns, perhaps of words. The first that all lines hold, or else nearly all the lower ones."""
    sample = [_start_of(text, "x") for _, text in (*lines[:100], *lines[max(len(lines) - 100, 100) :])]
    lower = sample[len(sample) // 2 :]
    for texts, needed in (sample, len(sample)), (lower, 0.8 * len(lower)):
        for separator, pattern in SEPARATORS.items():
            if sum(bool(re.search(pattern, line)) for line in texts) >= needed and _separates(separator, lower):
                return separator
    return " "


def _start_of(text: str, filler: str = "0.0") -> str:
    """A long line is cut after a cell. The filler stands for whatever is enclosed."""
    start = re.sub(" {3,}", "  ", ENCLOSED.sub(filler, text[: 100 * SAMPLED_LETTERS]))
    if len(start) <= SAMPLED_LETTERS:
        return start
    return re.sub(r"(?<=[\s;|])[^\s;|]{,40}$", "", start[:SAMPLED_LETTERS]).rstrip("-+eE,. ")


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
