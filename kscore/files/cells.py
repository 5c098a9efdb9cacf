"""Text, workbooks and NumPy files, all as rows of text cells."""

import csv
import io
import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook

from kscore.errors import InputError
from kscore.files.archives import MEGABYTE, check_unpacked_size
from kscore.files.numbers import AmbiguousFile, Stored, is_number, tidy
from kscore.files.text import decode_lines

LARGEST_WORKBOOK = 50 * MEGABYTE
MOST_CELLS = 5_000_000
# Lines allowed for titles and headers when a file is refused by its length alone.
PREAMBLE = 200
# A spreadsheet's #N/A or #DIV/0! is a bad value, not a comment.
COMMENT = re.compile(r"(?:^\s*\"?(?:%|//|```|#(?![A-Z/0]+[!?]|N/[AV]|NV\b|#+\s*$))|\s#\s)(.*)")
SPACED = re.compile(r"\"([^\"]*)\"|([^ \t]+)")
PAIR = re.compile(r"([-+]?[\d.']+),(\d+)(?:[eE][-+]?\d+)?")


@dataclass(frozen=True)
class Sheet:
    """`rows` are (line number, cells), without the empty ones."""

    name: str
    rows: list[tuple[int, list[str]]]
    semicolons: bool = False
    typed: bool = False
    last_comment: str = ""  # above the data, where np.savetxt puts its header


def read_sheets(content: bytes, name: str, decimal: str | None, most: int) -> list[Sheet]:
    if content.startswith(b"\x93NUMPY"):
        return [_array_sheet(content, name, most)]
    if content.startswith(b"PK\x03\x04"):
        return _workbook_sheets(content, name, most)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{name} is an old or password-protected workbook: save it as xlsx or CSV.")
    return [_text_sheet(decode_lines(content, name), name, decimal, most)]


def check_count(count: int, most: int, name: str, allowance: int = 0) -> None:
    if count > most + allowance:
        raise InputError(f"{name} holds more than the limit of {most:,} values.")


def _sheet(name: str, rows: list[tuple[int, list[str]]], **flags: Any) -> Sheet:
    tidied = ((number, [tidy(cell) for cell in cells]) for number, cells in rows)
    return Sheet(name, [(number, cells) for number, cells in tidied if any(cells)], **flags)


def _array_sheet(content: bytes, name: str, most: int) -> Sheet:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # a damaged header fails in the tokenizer, in many ways
        raise InputError(f"{name} is not a readable array of numbers ({error}).") from error
    array = np.atleast_1d(array.squeeze())
    if array.dtype.kind not in "fiu" or array.ndim > 2 or not array.size:
        raise InputError(f"{name} holds {array.dtype} of shape {array.shape}: save one column of real numbers.")
    check_count(max(array.shape), most, name)
    rows = array.reshape(len(array), -1).tolist()
    return _sheet("", [(number, list(map(_cell_text, row))) for number, row in enumerate(rows, 1)], typed=True)


def _workbook_sheets(content: bytes, name: str, most: int) -> list[Sheet]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_unpacked_size(archive, LARGEST_WORKBOOK, name)
            if "xl/workbook.xml" not in archive.namelist():
                raise InputError(f"{name} is a zip archive but no xlsx workbook: save it as xlsx, CSV or npy.")
            for member in archive.namelist():
                _check_extent(archive.read(member), name, most)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        tables = {
            title: workbook.get_sheet_by_name(title).to_python(skip_empty_area=False) for title in workbook.sheet_names
        }
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib and calamine share no base class
        raise InputError(f"{name} is a damaged workbook ({error}).") from error
    return [
        _sheet(title, [(number, list(map(_cell_text, row))) for number, row in enumerate(rows, 1)], typed=True)
        for title, rows in tables.items()
    ]


def _cell_text(value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    return Stored(repr(value).removesuffix(".0"))


def _check_extent(xml: bytes, name: str, most: int) -> None:
    """The reader fills the whole rectangle, so one stray cell far out could exhaust the memory."""
    check_count(xml.count(b"</row>"), most, name, PREAMBLE)
    places = re.findall(rb"<(?:\w+:)?c\s[^>]*?\br\s*=\s*[\"']([A-Za-z]+)(\d+)[\"'][^>]*(?<!/)>", xml)
    if not places:
        return
    rows = max(int(row) for _, row in places)
    letters = max((column.upper() for column, _ in places), key=lambda column: (len(column), column))
    columns = sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1][:6]))
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{name} reaches out to cell {letters.decode()[:6]}{rows}, past the limit of {MOST_CELLS:,} "
            "cells: copy the frequencies to a new workbook."
        )


def _text_sheet(lines: list[str], name: str, decimal: str | None, most: int) -> Sheet:
    check_count(sum(map(bool, lines)) - sum(line.startswith("#") for line in lines), most, name, PREAMBLE)
    kept: list[tuple[int, str]] = []
    declared, comment = None, ""
    for number, line in _records(lines):
        if re.fullmatch(r"#\d+[,;\t].*\d.*", line):
            raise InputError(
                f"Line {number} may be a comment or a numbered row: remove its '#', or put a space after it."
            )
        if not kept and line.startswith("#"):
            comment = line
        line = COMMENT.sub("", line)
        if announced := re.fullmatch(r"\"?sep=(.)\"?[\s;,]*", line, re.IGNORECASE):
            declared = announced[1]
        elif line.strip(' \t,;|"\xa0'):
            kept.append((number, line))
    if len(kept) == 1:  # a list pasted from a program
        kept = [(kept[0][0], kept[0][1].strip().strip("[]"))]
    separator = declared or _find_separator(kept, decimal)
    longest = max((line.count(separator[0]) for _, line in kept), default=0)
    check_count(longest if separator != " " else max(len(line.split()) for _, line in kept), most, name, PREAMBLE)
    return _sheet(
        "",
        [(number, _split(line, separator)) for number, line in kept],
        semicolons=separator == ";",
        last_comment=comment,
    )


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
        return [quoted or bare for quoted, bare in SPACED.findall(line)]
    if separator == "\n":
        return [line.strip().strip('"').rstrip(",")]
    if '"' not in line or len(separator) > 1:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]


def _find_separator(lines: list[tuple[int, str]], decimal: str | None) -> str:
    """Judged on the lines that hold numbers. A newline stands for a single column."""
    numeric = [line for _, line in lines[-500:] if re.search(r"(?<![^\W\d])\d", line)]
    sample = [re.sub(r'"[^"]*"', "0.0", line).strip(" ") for line in numeric[len(numeric) // 3 :]]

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


def _commas_separate(lines: list[tuple[int, str]], decimal: str | None) -> bool:
    """Whether lines such as 3,25 are two whole numbers, rather than one number with a comma in it."""
    data = [(number, tidy(line)) for number, line in lines if is_number(tidy(line))]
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
