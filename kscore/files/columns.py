"""Finding the column of frequencies among titles, headers, labels and an index."""

import re
from collections import Counter
from dataclasses import dataclass

from kscore.errors import InputError
from kscore.files.cells import Sheet
from kscore.files.numbers import AmbiguousFile, is_number

FREQUENCY_NAME = re.compile(r"fr[eé][qck]|omega|ω|p[eé]riod|(?<![a-z])hz|rad/|^[fw]$", re.IGNORECASE)
INDEX_NAME = re.compile(r"(.*[ _])?(id|index|no\.?|nr\.?|#)|unnamed: 0", re.IGNORECASE)
SUMMARY = re.compile(r"(grand )?(total|sum|mean|average|avg|median|std|sd|min|max|count)s?:?", re.IGNORECASE)
# A first value that is broken must not pass for a header.
BROKEN_NUMBER = re.compile(
    r"[-+]?(nan|inf(inity)?)|n/?a|null|none|#.*[!?]|#n/a"
    r"|[^a-z\d]{0,3}\d*[.,]\w*\d\S*( \S+)?|\W?\d+\S?|\S+ -?\d*[.,]\d+",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Column:
    """`cells` are (place, text), where a place reads like "Line 7". `skipped` counts the lines above."""

    name: str
    position: int
    header: str
    cells: list[tuple[str, str]]
    skipped: int
    sheet: Sheet

    @property
    def is_index(self) -> bool:
        texts = [text for _, text in self.cells]
        counts = any(
            all(re.sub(r"\.0*$", "", text) == str(i) for i, text in enumerate(texts, start)) for start in (0, 1)
        )
        return counts or bool(INDEX_NAME.fullmatch(self.header))


def numeric_columns(sheet: Sheet, prefix: str = "") -> list[Column]:
    unit = "Row" if sheet.typed else "Line"
    patterns = [tuple(i for i, cell in enumerate(cells) if is_number(cell)) for _, cells in sheet.rows]
    # Ties go to the later rows, since titles come first.
    counted = Counter(filter(None, reversed(patterns))).most_common(1)
    if not counted:
        return []
    usual = counted[0][0]
    start = patterns.index(usual)
    while start and _is_data(sheet.rows[start - 1][1], sheet.rows[start][1], usual):
        start -= 1
    header, data = sheet.rows[start - 1][1] if start else [], sheet.rows[start:]

    if len(data) < min(len(usual), 4) or len(data) == 1:
        across = [_row_as_column(row, place, start, sheet, prefix) for place, row in enumerate(data, 1)]
        if len(data) == 1 or across[0].is_index or (not header and len(usual) > 2 * len(data)):
            return across
    for number, cells in data:
        if any(SUMMARY.fullmatch(cell) for cell in cells):
            raise InputError(f"{unit} {number} looks like a summary of the others, not a value: remove it.")
        if len(usual) == 1 == len(data[0][1]) and any(cells[1:]):
            raise InputError(f"{unit} {number} has more cells than the others: keep one value to a line.")
    if len(header) == len(data[0][1]) - 1:  # R leaves out the name of its index
        header = ["", *header]
    columns = []
    for i in usual:
        title = _cell(header, i)
        values = [(f"{prefix}{unit} {number}", _cell(row, i)) for number, row in data]
        columns.append(Column(prefix + (title or f"column {i + 1}"), i + 1, title, values, start, sheet))
    return columns


def choose_column(columns: list[Column], wanted: str | int | None) -> Column:
    names = tuple(column.name for column in columns)
    listing = ", ".join(repr(name[:40]) for name in names[:12])
    if wanted is not None:
        key = str(wanted).strip().casefold()
        named = [column for column in columns if column.name.casefold() == key]
        matches = named or [column for column in columns if str(column.position) == key]
        if len(matches) != 1:
            raise AmbiguousFile(
                f"column = {wanted!r} does not name one column of numbers: choose from {listing}.", names
            )
        return matches[0]
    candidates = [column for column in columns if not column.is_index]
    if not candidates:
        # 1, 2, 3 may be meant, unless its header says that it is something else.
        candidates = [column for column in columns if not column.header or FREQUENCY_NAME.search(column.header)]
        if not candidates:
            raise AmbiguousFile(f"The only numbers, in {listing}, look like an index. Choose the column.", names)
    if len(candidates) > 1:
        candidates = [column for column in candidates if FREQUENCY_NAME.search(column.header)]
    if len(candidates) != 1:
        raise AmbiguousFile(f"Several columns hold numbers: {listing}. Choose the column.", names)
    return candidates[0]


def _cell(cells: list[str], index: int) -> str:
    return cells[index] if index < len(cells) else ""


def _is_data(cells: list[str], below: list[str], usual: tuple[int, ...]) -> bool:
    """Whether a line just above the regular ones is a damaged one of them, rather than a header."""
    first = _cell(cells, usual[0])
    fits = not any(cells[len(below) :]) and all(is_number(_cell(cells, i)) for i in usual[:1])
    if not first and len(usual) > 1:
        return cells[1:] != [str(i) for i in range(len(cells) - 1)] and is_number(_cell(cells, usual[-1]))
    return fits or bool(BROKEN_NUMBER.fullmatch(first))


def _row_as_column(row: tuple[int, list[str]], position: int, skipped: int, sheet: Sheet, prefix: str) -> Column:
    number, texts = row
    filled = [i for i, text in enumerate(texts) if text]
    first = texts[filled[0]]
    title = "" if is_number(first) or BROKEN_NUMBER.fullmatch(first) else first
    values = range(filled[1] if title and len(filled) > 1 else filled[0], filled[-1] + 1)
    cells = [(f"{prefix}Line {number}, cell {i + 1}", texts[i]) for i in values]
    return Column(prefix + (title or f"row {position}"), position, title, cells, skipped, sheet)
