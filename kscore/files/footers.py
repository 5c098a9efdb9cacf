"""Where a table's values end: above any counts, summaries and notes."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from kscore.errors import InputError
from kscore.files.headers import Head, is_damaged_value
from kscore.files.numbers import is_missing, is_quantity, rough_value
from kscore.files.sheet import Cells, Sheet, cell_at
from kscore.support import Floats

LONGEST_FOOTER = 30
COUNT = r"n|count|number of \w+"
STATISTICS: dict[str, Callable[[Floats], list[float]]] = {
    "mean|average|avg": lambda x: [x.mean()],
    "median": lambda x: [float(np.median(x))],
    "(?:grand )?total|sum": lambda x: [x.sum(), x.size],
    "sem?|s\\.e\\.(?:m\\.)?|st(?:andard|d)?\\.? ?err(?:or)?": lambda x: [x.std(ddof=1) / math.sqrt(x.size)],
    "st(?:andard|d)?\\.? ?d(?:ev)?(?:iation)?|s\\.?d": lambda x: [x.std(ddof=1), x.std()],
    "var(?:iance)?": lambda x: [x.var(ddof=1), x.var()],
    "min(?:imum)?": lambda x: [x.min()],
    "max(?:imum)?": lambda x: [x.max()],
    COUNT: lambda x: [x.size],
}
LABELS = {re.compile(rf"(?:{label})s?\b[^\d\n]*", re.IGNORECASE): value for label, value in STATISTICS.items()}
# Short labels, such as the gene Max, may name an oscillator. These never do.
SURE_SUMMARY = re.compile(
    r"^(?:(?:grand )?total|sum|mean|average|avg|median|st\.? ?d(?:ev)?|standard|variance|count)s?\b[^\d\n]*$",
    re.IGNORECASE | re.MULTILINE,
)
NOTE = re.compile(r"\W*[^\W\d][\w .]*[:=]|(?:.*?\b[^\W\d]+\b){3}|\W*\d+ [^\W\d]{4,}s\b")


def find_stop(sheet: Sheet, head: Head) -> int:
    """The index of the first row that is no oscillator. Raises where such a row cannot be told from one."""
    rows, stop = sheet.rows, len(sheet.rows)
    while stop > max(head.start + 1, len(rows) - LONGEST_FOOTER) and (
        _statistic(rows[stop - 1]) or _is_note(sheet, stop - 1, head)
    ):
        stop -= 1
    for index in range(stop, len(rows)):
        if _is_note(sheet, index, head) or _fits(rows[index], _numbers(rows[head.start : stop], head)):
            continue
        if index > stop or sheet.follows_gap(index) or not _is_oscillator(rows[index], rows[head.start : stop], head):
            raise _summary_error(sheet, index)
        stop += 1
    _check_body(sheet, head, stop)
    return stop - _is_bare_count(sheet, head, stop)


def _summary_error(sheet: Sheet, index: int) -> InputError:
    return InputError(f"{sheet.place(index)} looks like a summary of the others, not a value: remove it.")


def _statistic(cells: Cells) -> Callable[[Floats], list[float]] | None:
    return next((value for cell in cells[:20] for label, value in LABELS.items() if label.fullmatch(cell)), None)


def _numbers(rows: Sequence[Cells], head: Head) -> list[Floats]:
    return [np.array([rough_value(cell_at(cells, i)) for cells in rows]) for i in head.usual[:20]]


def _fits(cells: Cells, columns: list[Floats]) -> bool:
    """Whether each number in the row is, to its last digit, what the row's label says of some column."""
    statistic = _statistic(cells)
    assert statistic is not None
    known = [values[np.isfinite(values)] for values in columns]
    expected = [x for values in known if values.size > 1 for x in statistic(values)]
    if statistic is STATISTICS[COUNT]:  # it may take in the missing values
        expected.append(columns[0].size)
    numbers = list(filter(is_quantity, cells))
    return bool(numbers) and all(any(_rounds_to(x, cell) for x in expected) for cell in numbers)


def _rounds_to(value: float, cell: str) -> bool:
    decimals = re.search(r"[.,](\d*)", cell)
    return math.isclose(rough_value(cell), value, abs_tol=0.51 * 10.0 ** -len(decimals[1]) if decimals else 0.0)


def _is_oscillator(cells: Cells, above: Sequence[Cells], head: Head) -> bool:
    """Whether a row that is labelled like a summary, and is none, has values like the others'."""
    if any(map(SURE_SUMMARY.fullmatch, cells)):
        return False
    for place, others in zip(head.usual, _numbers(above, head), strict=False):
        known = others[np.isfinite(others)]
        if known.size > 1 and abs(rough_value(cell_at(cells, place)) - known.mean()) > max(
            4 * np.ptp(known), 0.2 * abs(known.mean())
        ):
            return False
    return True


def _is_note(sheet: Sheet, index: int, head: Head) -> bool:
    cells, regular = sheet.rows[index], sheet.rows[head.start]
    values, text = [cell_at(cells, i) for i in head.usual], " ".join(filter(None, cells))[:200]
    if (is_quantity(cells[0]) and len(cells) <= len(regular)) or any(value and is_missing(value) for value in values):
        return False
    if any(map(is_quantity, values)) and not any(cells[len(regular) :]):
        return False
    if any(map(is_damaged_value, values)) and not _statistic([text.split()[0]]):
        return False
    prose = NOTE.match(text) and not NOTE.match(regular[0])
    apart = sheet.follows_gap(index) and not (len(cells) == len(regular) > 1 and len(cells[0]) <= len(regular[0]) + 1)
    return bool(prose or apart or (len(regular) == 1 and _statistic([text.split()[0]]) and " " in text))


def _is_bare_count(sheet: Sheet, head: Head, stop: int) -> bool:
    """The number of values, alone below a gap."""
    filled = list(filter(None, sheet.rows[stop - 1]))
    return filled == [str(stop - 1 - head.start)] and stop - head.start > 2 and _only_gap(sheet, head, stop) == stop - 1


def _only_gap(sheet: Sheet, head: Head, stop: int) -> int | None:
    """The row below the table's gap, if it has just one."""
    gaps = np.flatnonzero(np.diff(sheet.lines[head.start : stop]) > 1)
    return head.start + int(gaps[0]) + 1 if gaps.size == 1 else None


def _check_body(sheet: Sheet, head: Head, stop: int) -> None:
    rows = sheet.rows[head.start : stop]
    for place in {0, *range(min(head.usual[0], 5))} if len(rows[0]) > 1 else ():
        labels = "\n".join(cell_at(cells, place).replace("\n", " ") for cells in rows)
        if found := SURE_SUMMARY.search(labels):
            raise _summary_error(sheet, head.start + labels.count("\n", 0, found.start()))
    if len(rows) > 2 and not rows[-1][0] and head.usual[-1] and all(cells[0] for cells in rows[:-1]):
        raise _summary_error(sheet, stop - 1)
    gap = _only_gap(sheet, head, stop) if len(rows) > 2 else None
    lone = {stop - 1: stop - 1} | ({} if head.titles else {head.start + 1: head.start})
    if gap in lone and re.fullmatch(r"\D{4,}", label := sheet.rows[lone[gap]][0]) and not is_missing(label):
        raise InputError(
            f"{sheet.place(lone[gap])} stands apart from the values, and may be a note: remove it, or the gap."
        )
