"""Lines of text as a table: comments, the separator, and quoted cells."""

import csv
import re
import sys
from array import array
from collections.abc import Iterator, Sequence
from contextlib import suppress
from operator import itemgetter, methodcaller
from typing import Any

import numpy as np

from kscore.errors import InputError
from kscore.files.tables.cells import tidy
from kscore.files.tables.table import EMPTY, PREAMBLE, StoredArray, Table
from kscore.files.text import File

Lines = Sequence[tuple[int, str]]

# A spreadsheet's #N/A or #DIV/0! is a missing value, not a comment.
COMMENT = re.compile(r"(?:^\s*\"?(?:%|//|```|#(?![A-Z/0]+[!?]|N/[AV]|NV\b|#+\s*$))|\s#\s)(.*)")
NUMBERED_TITLES = re.compile(r"[^\W\d] # \d+\"?[,;\t][^#]{0,80} # \d")  # as in Cell # 1,Cell # 2
COMMENT_SIGNS, FILLERS = "#%`=/", ' \t\xa0,;|"'
UNTIDY = re.compile(r"[^-+.:,;|\w\t\n]", re.ASCII)
TWO_TUPLES = re.compile(r'^(\([^()"]*\))([ \t,;])(\([^()"]*\))')  # as NetworkX names the nodes of a lattice
RULE = re.compile(r"(?=.*[| +])[|:+ ]*+-{3}[-|:+ ]*|-{6,}")  # under the header of a printed table
LONG = 4000  # lines, past which a regular table is kept in an array
CHUNK = 50_000  # lines


class KeptLines(Lines):
    """In half the memory that a pair for each would take."""

    def __init__(self) -> None:
        self.numbers = array("q")
        self.texts: list[str] = []

    def __len__(self) -> int:
        return len(self.texts)

    def __getitem__(self, index: Any) -> Any:
        pair = self.numbers[index], self.texts[index]
        return list(zip(*pair, strict=True)) if isinstance(index, slice) else pair

    def __iter__(self) -> Iterator[tuple[int, str]]:
        return zip(self.numbers, self.texts, strict=True)


def without_comments(lines: list[str]) -> tuple[Lines, str, str | None]:
    """The numbered lines that hold something, the last comment above them, and any separator that one declares."""
    kept = KeptLines()
    comment = ""
    declared = None
    has_no_sign = frozenset(COMMENT_SIGNS).isdisjoint
    for number, line in _records(lines) if '"' in "".join(lines) else enumerate(lines, 1):
        if number < PREAMBLE and RULE.fullmatch(line) and kept and not re.search(r"(?<!\w)\d", kept.texts[-1]):
            continue
        if not has_no_sign(line):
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
                continue
        if line.strip(FILLERS) or line.strip() == EMPTY:
            kept.numbers.append(number)
            kept.texts.append(line)
    return kept, comment, declared


def delimited_table(lines: Lines, separator: str, file: File) -> Table:
    texts = [line for _, line in lines]
    if texts and TWO_TUPLES.match(texts[-1]):
        texts = [TWO_TUPLES.sub(r'"\1"\2"\3"', text) for text in texts]
    widest = max(texts, key=len, default="")
    file.check_shape(1, len(widest.split()) if separator == " " else widest.count(separator[0]))
    lower = "\n".join(texts[PREAMBLE:])
    file.check_shape(
        len(texts), len(widest.split()) if separator == " " else lower.count(separator) // (len(texts) or 1)
    )
    # Most files need tidying only for their titles.
    is_tidy = not _may_be_untidy(lower, separator)
    grid = _regular(texts[PREAMBLE:], lower, separator) if is_tidy and len(texts) > LONG else None
    upper = texts if grid is None else texts[:PREAMBLE]
    if separator == " " and upper:
        upper = re.sub(r" (±|\+/?-) ", "±", "\n".join(upper)).split("\n")
    rows: Any = split_rows(upper, separator)
    for index in range(len(rows))[: PREAMBLE if is_tidy else None]:
        rows[index] = (EMPTY,) if texts[index].strip() == EMPTY else tuple(map(tidy, rows[index]))
    numbers = array("q", map(itemgetter(0), lines))
    quoted = '"' in "".join(texts[:1])
    return Table("", rows if grid is None else StoredArray(grid, rows), numbers, separator=separator, quoted=quoted)


def _regular(texts: list[str], text: str, separator: str) -> np.ndarray | None:
    """If the lines have the same number of plain cells. Whole numbers are kept as such, in a tenth of the memory."""
    counts = set(map(methodcaller("count", separator), texts))
    signs = ['"', "  ", " \n", "\n ", " +", *({" ": "\t", "\n": ","}.get(separator, ""))]
    if len(counts) > 1 or len(separator) > 1 or text.strip() != text or any(sign in text for sign in signs):
        return None
    if separator != "\n" and not re.search(rf"[^0-9\n{re.escape(separator)}]|0(?<!\d0)\d", text):
        with suppress(ValueError):
            return np.loadtxt(texts, np.int64, delimiter=separator, comments=None, ndmin=2)
    chunks = []
    for first in range(0, len(texts), CHUNK):
        cells = np.array(separator.join(texts[first : first + CHUNK]).split(separator), object)
        chunks.append(cells.reshape(min(CHUNK, len(texts) - first), -1))
        for names in chunks[-1].T[:3] if separator != "\n" else ():
            if not re.search("[.,:]", names[0]):
                names[:] = list(map(sys.intern, names))  # they repeat in a list of edges
    return np.concatenate(chunks)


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
