"""Vectors as Python, NumPy, R, MATLAB and Octave write them."""

import bisect
import re
from itertools import pairwise

from kscore.errors import InputError
from kscore.files.tables.delimited import Lines
from kscore.files.tables.table import PREAMBLE

ASSIGNMENT = re.compile(r"(?:^|(?<=;))[ \t>]*+([^\W\d][\w.$]*+)[ \t]*+(?::?=|<-)", re.MULTILINE)
CONSTRUCTOR = r"\b(?:\w+\.)?(?:(?:as)?array|c|list|tuple|tensor|Series)(?=\()"
OPENING = re.compile(rf"\s*(?:{CONSTRUCTOR})?[\[({{]")
# Whatever a program prints around the numbers, and MATLAB's mark for a continued line.
DECORATION = re.compile(rf"{CONSTRUCTOR}|,\s*dtype=[\w.'\"]+|,\s*shape=\([^)]*\)|(?<=[\])])(?:'|\.T)|(?<=\d)L\b")
NUMPY_SCALAR = re.compile(r"\b(?:np|numpy)\.(?:float|int)\d+\(([^)]*)\)")
MATRIX_OPENING = re.compile(r"\s*(\w+\s*=\s*)?\[\s*")
R_POSITION = re.compile(r"\s*\[\d+\] ")
MATLAB_COLUMNS = re.compile(r"\s*Columns? \d+( (through|and) \d+)?:?\s*")
OCTAVE_NAME = re.compile(r"[#%] name: (\S+)")


def program_variables(lines: list[str], kept: Lines) -> list[tuple[str, Lines]]:
    """Each variable's name and its lines of values. There are none in a plain table."""
    if len(kept) > 2 and MATRIX_OPENING.fullmatch(kept[0][1]) and kept[-1][1].strip(" ;") == "]":
        rows = [(number, line.rstrip(" ;")) for number, line in kept[1:-1]]
        if not any("[" in line or line.endswith(",") for _, line in rows):
            return [(kept[0][1].partition("=")[0].strip("[ "), rows)]
    variables = _octave_variables(lines, kept) or _assigned_variables(kept)
    # A line such as gain = [1, 2] above a table is a setting.
    return [] if any("\n" in line for _, body in variables for _, line in body) else variables


def _octave_variables(lines: list[str], kept: Lines) -> list[tuple[str, Lines]]:
    if not any(line.startswith(("# type: ", "% type: ")) for line in lines[:PREAMBLE]):
        return []
    starts = [(number, found[1]) for number, line in enumerate(lines, 1) if (found := OCTAVE_NAME.match(line))]
    numbers = [number for number, _ in kept]
    cuts = [bisect.bisect(numbers, number) for number, _ in starts] + [len(kept)]
    return [(title, kept[first:stop]) for (_, title), (first, stop) in zip(starts, pairwise(cuts), strict=True)]


def _assigned_variables(kept: Lines) -> list[tuple[str, Lines]]:
    first = [line for _, line in kept[:PREAMBLE]]
    if not any(re.search(r"[\[({=]", line) for line in first):
        return []
    if not any(ASSIGNMENT.search(line) or OPENING.match(line) for line in first):  # a unit in a title has brackets too
        return []
    kept = [(number, line) for number, line in kept if not re.match(r"(>>> )?(import|from \w+ import) ", line)]
    printed = [line for _, line in kept if not line.startswith(">")]
    if printed and all(map(R_POSITION.match, printed)):
        return [("", [(kept[0][0], " ".join(R_POSITION.sub("", line) for line in printed))])]
    opening, *parts = ASSIGNMENT.split("\n".join(line for _, line in kept), PREAMBLE)
    bodies, row = [], 0
    for title, body in zip(["", *parts[::2]], [opening, *parts[1::2]], strict=True):
        bodies.append((title, body, kept[row][0] if kept else 1))
        row += body.count("\n")
    unwrapped = [_unwrapped(body, number, bool(title)) for title, body, number in bodies]
    if not any(unwrapped):
        return []
    return [
        (title, lines or [(number, body.strip("; \n"))])
        for (title, body, number), lines in zip(bodies, unwrapped, strict=True)
        if lines or title
    ]


def _unwrapped(body: str, number: int, assigned: bool) -> Lines:
    """A vector as one line and a matrix as several, without brackets. No lines if this is neither."""
    if assigned and re.match(r"[ \t]*\n", body):
        return _matlab_printout(body.strip().split("\n"), number)
    if assigned and (factor := re.match(r"([^\n\[(]*[*/])\s*[\w.]*[\[(]", body[:200])):
        raise InputError(f"Line {number} multiplies by {factor[1].strip()[:40]!r}: paste the result instead.")
    text = NUMPY_SCALAR.sub(r"\1", body) if OPENING.match(body) else ""
    text = DECORATION.sub("", re.sub(r"\.\.\.[ \t]*\n", " ", text)).strip("; \t\n")
    if not _is_enclosed(text):
        return []
    if "..." in text:
        raise InputError(f"Line {number}: '...' stands for values left out of the printout. Print or save them all.")
    text = text.strip("[](){} \t\n").replace("'", '"')
    rows = re.split(r"[\])}]\s*+,?\s*+[\[({]", text)
    if len(rows) == 1 and not re.search(r"\d,\d", text):
        rows = re.split(r";\s*", text)
    if len(rows) == 1 and len({len(line.split()) for line in text.split("\n")}) == 1 and not re.search(r",\s*\n", text):
        rows = text.split("\n") if len(text.split("\n")[0].split()) <= 3 else rows  # MATLAB's rows, or NumPy's wrap
    step = int("\n" in text)
    return [(number + i * step, " ".join(row.split())) for i, row in enumerate(rows)]


def _is_enclosed(text: str) -> bool:
    """Whether the first bracket closes at the very end."""
    depth = 0
    for bracket in re.finditer(r"[\[({\])}]", text):
        depth += 1 if bracket[0] in "[({" else -1
        if depth == 0:
            return bracket.end() == len(text)
    return False


def _matlab_printout(lines: list[str], number: int) -> Lines:
    if lines[0].strip().endswith("*"):
        raise InputError(f"Line {number} is followed by the common factor {lines[0].strip()!r}: use `format long g`.")
    values = [line for line in lines if not MATLAB_COLUMNS.fullmatch(line)]
    if len(values) == len(lines):
        return list(enumerate(lines, number + 1))
    if 2 * len(values) != len(lines):
        raise InputError(f"Line {number} begins a wide matrix: paste one row or one column of it.")
    return [(number, " ".join(values))]
