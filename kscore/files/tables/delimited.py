"""Lines of text as a table: comments, the separator, and quoted cells."""

import csv
import re
from collections.abc import Iterator

from kscore.errors import InputError
from kscore.files.choices import AmbiguousFile
from kscore.files.tables.cells import is_number, tidy
from kscore.files.tables.table import EMPTY, PREAMBLE, Table, check_shape
from kscore.files.tables.units import UNCERTAINTY, UNIT, split_unit

Lines = list[tuple[int, str]]

# A spreadsheet's #N/A or #DIV/0! is a missing value, not a comment.
COMMENT = re.compile(r"(?:^\s*\"?(?:%|//|```|#(?![A-Z/0]+[!?]|N/[AV]|NV\b|#+\s*$))|\s#\s)(.*)")
NUMBERED_TITLES = re.compile(r"[^\W\d] # \d+\"?[,;\t][^#]{0,80} # \d")  # as in Cell # 1,Cell # 2
COMMENT_SIGNS, FILLERS = "#%`=/", ' \t\xa0,;|"'
UNTIDY = re.compile(r"[^-+.:,;|\w\t\n]", re.ASCII)
REMARK = re.compile(r"\W*[^\W\d]+\W*[ :=]")
LONGEST_NOTE = 10  # lines
SAMPLED_LINES, SAMPLED_LETTERS = 500, 300  # the separator is judged on no more, so its cost is bounded
TRAILING_UNIT = re.compile(rf"(?<=\d)[ \xa0]?{UNIT}$")
PAIR = re.compile(r"([-+]?[\d.']+),(\d+)(?:[eE][-+]?\d+)?")


def without_comments(lines: list[str]) -> tuple[Lines, str, str | None]:
    """The numbered lines that hold something, the last comment above them, and any separator that one declares."""
    records = list(_records(lines) if '"' in "".join(lines) else enumerate(lines, 1))
    kept: Lines = []
    declared, comment, has_no_sign = None, "", frozenset(COMMENT_SIGNS).isdisjoint
    for record in records:
        number, line = record
        if has_no_sign(line) and line.strip(FILLERS):
            kept.append(record)
            continue
        if re.match(r"#\d+[,;\t]\D*\d", line):
            raise InputError(
                f"Line {number} may be a comment or a numbered row: remove its '#', or put a space after it."
            )
        if not kept and line.startswith("#"):
            comment = line
        if COMMENT.match(line) or not NUMBERED_TITLES.search(line):
            line = COMMENT.sub("", line)
        if announced := re.fullmatch(r"\"?sep=(.)\"?[\s;,]*", line, re.IGNORECASE):
            declared = announced[1]
        elif line.strip(FILLERS) or line.strip() == EMPTY:
            kept.append((number, line))
    return kept, comment, declared


def delimited_table(lines: Lines, name: str, decimal: str | None, most: int, declared: str | None = None) -> Table:
    separator, texts = declared or _find_separator(lines, decimal), [line for _, line in lines]
    text, widest = "\n".join(texts), max(texts, key=len, default="")
    check_shape(1, len(widest.split()) if separator == " " else widest.count(separator[0]), most, name)
    check_shape(len(texts), text.count(separator) // len(texts) if separator.strip() and texts else 1, most, name)
    rows = split_rows(re.sub(r" (±|\+/?-) ", "±", text).split("\n") if separator == " " else texts, separator)
    # Most files need this only for their titles.
    untidy = _may_be_untidy("\n".join(texts[PREAMBLE:]), separator)
    for index in range(len(rows) if untidy else min(len(rows), PREAMBLE)):
        rows[index] = (EMPTY,) if texts[index].strip() == EMPTY else tuple(map(tidy, rows[index]))
    return Table("", rows, [number for number, _ in lines], separator=separator, quoted='"' in "".join(texts[:1]))


def _may_be_untidy(text: str, separator: str) -> bool:
    """Whether `tidy` could change a cell. A space inside a name or a date is no reason for it."""
    signs = ["'", "(", "=", EMPTY, '" ', ' "', " \n", "\n ", "\v", "\f", "\x1c", "\x1d", "\x1e", "\x1f"]
    signs += [f" {separator}", f"{separator} "] + ([] if separator == "\t" else ["\t"])
    if text.isascii() and text == text.strip(" ") and not any(sign in text for sign in signs):
        return False
    return bool(UNTIDY.search(text.replace(separator, "")))


def _records(lines: list[str]) -> Iterator[tuple[int, str]]:
    """Numbered lines, with a quoted cell that holds a line break joined up again."""
    index = 0
    while index < len(lines):
        size = 1
        if lines[index].count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', lines[index]):
            closing = [ahead for ahead, line in enumerate(lines[index + 1 : index + 10]) if line.count('"') % 2]
            size = closing[0] + 2 if closing else 1
        yield index + 1, " ".join(lines[index : index + size])
        index += size


def split_rows(texts: list[str], separator: str) -> list[tuple[str, ...]]:
    if separator == "\n":
        return [(text.strip().strip('"').rstrip(","),) for text in texts]
    if separator == " ":
        texts = [text.replace("\t", " ").strip() for text in texts]
    if len(separator) > 1:
        return [tuple(text.split(separator)) for text in texts]
    # A quote that never closes must not swallow the lines below it.
    closed = [text + '"' if text.count('"') % 2 else text for text in texts] if '"' in "".join(texts) else texts
    try:
        rows = list(map(tuple, csv.reader(closed, delimiter=separator, skipinitialspace=True)))
    except csv.Error as error:
        raise InputError(f"The text cannot be split into cells ({error}).") from error
    return rows if len(rows) == len(texts) else [tuple(text.split(separator)) for text in texts]


def _find_separator(lines: Lines, decimal: str | None) -> str:
    """Judged on the lines that hold numbers. A newline stands for a single column."""
    numeric = [_start_of(line) for _, line in lines[-SAMPLED_LINES:] if re.search(r"(?<![^\W\d])\d", line)]
    for _ in range(min(len(numeric) - 2, len(numeric) // 2, LONGEST_NOTE)):
        if not REMARK.match(numeric[-1]) or REMARK.match(numeric[len(numeric) // 3]):
            break
        numeric.pop()
    if len(numeric) > 1 and len(re.split(r", |\s+", numeric[-2].strip())) > 3 and is_number(numeric[-1].strip()):
        numeric.pop()  # the end of a wrapped vector
    sample = [re.sub(r'"[^"]*"', "0.0", line).strip(" ") for line in numeric[len(numeric) // 3 :]]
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


def _start_of(line: str) -> str:
    """A long line is cut after a digit, and outside any quotes."""
    if len(line) <= SAMPLED_LETTERS:
        return line
    return re.sub(r'"[^"]*"', "0.0", re.sub(" {3,}", "  ", line))[:SAMPLED_LETTERS].rstrip("-+eE,. ")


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
    firsts = [line.partition(",")[0] for _, line in data]
    counting = any(firsts == [str(start + i) for i in range(len(firsts))] for start in (0, 1))
    if counting and not headers and decimal is None and not any("." in line for _, line in data):
        raise AmbiguousFile(
            f"Line {data[0][0]}: {data[0][1]} may be one number, or an index and a value. Choose the decimal mark."
        )
    return titled or (counting and not headers) or (len(data) == 1 and decimal == ".")
