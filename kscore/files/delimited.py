"""Lines of text as a sheet: comments, the separator, and quoted cells."""

import csv
import re
from collections.abc import Iterator

from kscore.errors import InputError
from kscore.files.numbers import AmbiguousFile, is_number, tidy
from kscore.files.sheet import EMPTY, PREAMBLE, Cells, Sheet, check_count
from kscore.files.units import UNIT, split_unit

Lines = list[tuple[int, str]]

# A spreadsheet's #N/A or #DIV/0! is a missing value, not a comment.
COMMENT = re.compile(r"(?:^\s*\"?(?:%|//|```|#(?![A-Z/0]+[!?]|N/[AV]|NV\b|#+\s*$))|\s#\s)(.*)")
MAY_BE_NO_DATA = re.compile(r"[#%`=/]|\n[ \t\xa0,;|\"]*\n")
REMARK = re.compile(r"\W*[^\W\d]+\W*[ :=]")
LONGEST_NOTE = 10  # lines
TRAILING_UNIT = re.compile(rf"(?<=\d)[ \xa0]?{UNIT}$")
SPACED = re.compile(r"\"([^\"]*)\"|([^ \t]+)")
PAIR = re.compile(r"([-+]?[\d.']+),(\d+)(?:[eE][-+]?\d+)?")


def without_comments(lines: list[str]) -> tuple[Lines, str, str | None]:
    """The numbered lines that hold something, the last comment above them, and any separator that one declares."""
    records = list(_records(lines) if '"' in "".join(lines) else enumerate(lines, 1))
    kept: Lines = []
    declared, comment, done = None, "", 0
    for index in _matching(MAY_BE_NO_DATA, records):
        kept += records[done:index]
        (number, line), done = records[index], index + 1
        if re.fullmatch(r"#\d+[,;\t].*\d.*", line):
            raise InputError(
                f"Line {number} may be a comment or a numbered row: remove its '#', or put a space after it."
            )
        if not kept and line.startswith("#"):
            comment = line
        line = COMMENT.sub("", line)
        if announced := re.fullmatch(r"\"?sep=(.)\"?[\s;,]*", line, re.IGNORECASE):
            declared = announced[1]
        elif line.strip(' \t,;|"\xa0') or line.strip() == EMPTY:
            kept.append((number, line))
    return kept + records[done:], comment, declared


def delimited_sheet(lines: Lines, name: str, decimal: str | None, most: int, declared: str | None = None) -> Sheet:
    separator, texts = declared or _find_separator(lines, decimal), [line for _, line in lines]
    widest = max(texts, key=len, default="")
    check_count(len(widest.split()) if separator == " " else widest.count(separator[0]), most, name, PREAMBLE)
    rows: list[Cells] = list(zip(texts)) if separator == "\n" else [tuple(text.split(separator)) for text in texts]
    # Most lines are done with that. Two separators in a row need care only if they are spaces.
    unusual = re.compile(rf"[^-+.\w\n{re.escape(separator[0])}]" + "|  |\n | \n" * (separator == " "), re.ASCII)
    for index in _matching(unusual, lines):
        rows[index] = _cells(texts[index], separator)
    return Sheet("", rows, [number for number, _ in lines], semicolons=separator == ";")


def _matching(pattern: re.Pattern[str], lines: Lines) -> Iterator[int]:
    """The index of each line with a match. One search through all is far quicker than one for each."""
    text = "\n".join(["", *[line for _, line in lines], ""])
    index, counted_to, start = -1, 0, 0
    while found := pattern.search(text, start):
        inside = found.start() + found[0].startswith("\n")
        index, counted_to = index + text.count("\n", counted_to, inside), inside
        yield index
        start = text.index("\n", inside)


def _cells(line: str, separator: str) -> Cells:
    return (EMPTY,) if line.strip() == EMPTY else tuple(map(tidy, _split(line, separator)))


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


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [quoted or bare for quoted, bare in SPACED.findall(line)] if '"' in line else re.findall("[^ \t]+", line)
    if separator == "\n":
        return [line.strip().strip('"').rstrip(",")]
    if '"' not in line or len(separator) > 1:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]


def _find_separator(lines: Lines, decimal: str | None) -> str:
    """Judged on the lines that hold numbers. A newline stands for a single column."""
    numeric = [line[:100_000] for _, line in lines[-500:] if re.search(r"(?<![^\W\d])\d", line)]
    for _ in range(min(len(numeric) - 2, len(numeric) // 2, LONGEST_NOTE)):
        if not REMARK.match(numeric[-1]) or REMARK.match(numeric[len(numeric) // 3]):
            break
        numeric.pop()
    if len(numeric) > 1 and len(re.split(r", |\s+", numeric[-2].strip())) > 3 and is_number(numeric[-1].strip()):
        numeric.pop()  # the end of a wrapped vector
    sample = [re.sub(r'"[^"]*"', "0.0", line).strip(" ") for line in numeric[len(numeric) // 3 :]]
    sample = [TRAILING_UNIT.sub("", line) for line in sample]

    def common(pattern: str) -> bool:
        return 2 * sum(bool(re.search(pattern, line)) for line in sample) > len(sample)

    for separator, pattern in (";", ";"), ("|", r"\|"), ("\t", r"\S\t+\S|^\S+\t+$"):
        if common(pattern):
            return separator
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
    if not all("," in line for _, line in lines[PREAMBLE : 2 * PREAMBLE] if is_number(line)):
        return False
    data = [(number, text) for number, line in lines if is_number(text := split_unit(tidy(line))[0])]
    headers = [line for number, line in lines if data and number < data[0][0]]
    titled = bool(headers) and len(_split(headers[-1].rstrip(", "), ",")) == 2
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
