"""Finding the column of frequencies among titles, headers, labels and an index."""

import re
from collections import Counter
from dataclasses import dataclass

from kscore.errors import InputError
from kscore.files.cells import Sheet
from kscore.files.numbers import AmbiguousFile, is_number

FREQUENCY_NAME = re.compile(r"fr[eé][qck]|omega|ω|p[eé]riod|(?<![a-z])hz|rad/|^[fw]$", re.IGNORECASE)
INDEX_NAME = re.compile(r"(.*[ _])?(id|index|no\.?|nr\.?|#)|unnamed: 0", re.IGNORECASE)
# A column about the frequencies, such as period_error, is never chosen for its name.
SIDE_NAME = re.compile(r"err|uncert|sigma|(?<![a-z])(sd|std|sem?|ci|var)(?![a-z])", re.IGNORECASE)
UNIT_OR_PLAIN_NAME = re.compile(r"[(\[].*|.*/.*|s|ms|sec\w*|min\w*|h|hours?|d|days?|val\w*|data|[xy]", re.IGNORECASE)
SUMMARY = re.compile(
    r"(grand )?(total|sum|mean|average|avg|median|st\.? ?d(ev)?|standard|sd|sem?|variance|min|max|count)s?\b\D*",
    re.IGNORECASE,
)
# A first value that is broken must not pass for a header.
BROKEN_NUMBER = re.compile(
    r"[-+]?(nan|inf(inity)?)|n/?a|null|none|#.*[!?]|#n/a|[-?.]+|-?\d\w*[.,]\w+"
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
        return (counts and not FREQUENCY_NAME.search(self.header)) or bool(INDEX_NAME.fullmatch(self.header))


def numeric_columns(sheet: Sheet, prefix: str = "") -> list[Column]:
    unit = "Row" if sheet.typed else "Line"
    patterns = [tuple(i for i, cell in enumerate(cells) if is_number(cell)) for _, cells in sheet.rows]
    # Ties go to the later rows, since titles come first.
    counted = Counter(filter(None, reversed(patterns))).most_common(1)
    if not counted:
        return []
    usual = counted[0][0]
    start = patterns.index(usual)
    while start and (
        _is_data(sheet.rows[start - 1][1], sheet.rows[start][1], usual) or _is_under_header(sheet, start - 1, usual)
    ):
        start -= 1
    header, data = sheet.rows[start - 1][1] if start else [], sheet.rows[start:]

    if len(data) < min(len(usual), 4) or len(data) == 1:
        across = [_row_as_column(row, place, start, sheet, prefix) for place, row in enumerate(data, 1)]
        if len(data) == 1 or across[0].is_index or (not header and len(usual) > 2 * len(data)):
            return across
    _check_rows(data, usual, unit, headed=bool(header))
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
        # Beside "Bin", a spreadsheet's "Frequency" is a count.
        histogram = any(column.header.casefold() in ("bin", "bins") for column in columns)
        named = [column for column in candidates if FREQUENCY_NAME.search(column.header) and not histogram]
        candidates = [column for column in named if not SIDE_NAME.search(column.header)]
    if len(candidates) != 1:
        raise AmbiguousFile(f"Several columns hold numbers: {listing}. Choose the column.", names)
    return candidates[0]


def _check_rows(data: list[tuple[int, list[str]]], usual: tuple[int, ...], unit: str, headed: bool) -> None:
    """Refuse rows that hold a number in the right place, but are no oscillator."""
    for number, cells in data:
        unlabelled_last = number == data[-1][0] and not cells[0] and all(row[0] for _, row in data[:-1])
        if unlabelled_last or any(SUMMARY.fullmatch(cell) for cell in cells):
            raise InputError(f"{unit} {number} looks like a summary of the others, not a value: remove it.")
        if len(usual) == 1 == len(data[0][1]) and any(cells[1:]):
            raise InputError(f"{unit} {number} has more cells than the others: keep one value to a line.")
    (first, opening), (second, _), (last, _) = data[0], data[1], data[-1]
    labelled = opening[0] and not re.search(r"\d", opening[0]) and len(opening[0]) > 3
    if labelled and not headed and second > first + 1 and last - second == len(data) - 2 > 0:
        raise InputError(
            f"{unit} {first} stands apart from the values, and may be a note: remove it, or the gap below it."
        )


def _is_under_header(sheet: Sheet, index: int, usual: tuple[int, ...]) -> bool:
    """Whether a row without a number follows the real header, and so has lost its value."""
    if not index:
        return False
    (line_above, above), (line, cells) = sheet.rows[index - 1 : index + 1]
    title, text = _cell(above, usual[-1]), _cell(cells, usual[-1])
    if line > line_above + 1 or not title or len(above) != len(sheet.rows[index + 1][1]):
        return False
    if not text:
        return len(above) > 1 and all(above)
    one_word = re.fullmatch(r"\S+( [(\[].*)?", title) and FREQUENCY_NAME.search(title)
    return bool(one_word and not FREQUENCY_NAME.search(text) and not UNIT_OR_PLAIN_NAME.fullmatch(text))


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
