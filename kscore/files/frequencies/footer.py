"""Where a table's values end: above any counts, summaries and notes. A summary is known by its value and its place."""

import math
import re
from dataclasses import replace

import numpy as np

from kscore.errors import InputError
from kscore.files.tables.cells import is_clock_time, is_missing, is_quantity, rough_value
from kscore.files.tables.doubts import other_readings
from kscore.files.tables.head import Head, is_damaged_value
from kscore.files.tables.nested import are_alike
from kscore.files.tables.table import Cells, StoredArray, Table, cell_at
from kscore.files.tables.values import rough_values
from kscore.support import Floats

LONGEST_FOOTER, MOST_COLUMNS = 30, 20
MOST_REREAD = 20_000  # cells
SPREADS = {"deviation", "standard error", "variance", "sum", "count"}
# Short labels, such as the gene Max, may name an oscillator. The sure ones never do.
SURE = r"(?:grand )?total|sum|mean|average|avg|median|st\.? ?d(?:ev)?|standard|variance|count"
SHORT = r"s\.?d|sem?|s\.e|st\w*\.? ?err(?:or)?|var|min(?:imum)?|max(?:imum)?|n|number of"
SURE_LABEL = re.compile(rf"^(?:{SURE})s?\b[^\d\n]*$", re.IGNORECASE)
LABEL = re.compile(rf"(?:{SURE}|{SHORT})s?\b[^\d\n]*", re.IGNORECASE)
NOTE = re.compile(r"\W*[^\W\d][\w .]*[:=]|(?:.*?\b[^\W\d]+\b){3}|\W*\d+ [^\W\d]{4,}s\b")


def statistics_equal_to(cell: str, values: Floats) -> set[str]:
    """The names of those that the cell equals to its last digit."""
    x = values[np.abs(values) < 1e100]
    if x.size < 2:
        return set()
    deviation = x.std(ddof=1)
    pairs = [("mean", x.mean()), ("median", np.median(x)), ("extreme", x.min()), ("extreme", x.max())]
    pairs += [("deviation", deviation), ("deviation", x.std()), ("standard error", deviation / math.sqrt(x.size))]
    pairs += [("variance", deviation**2), ("variance", x.var()), ("sum", x.sum()), ("count", x.size)]
    value, margin = rough_value(cell), 0.51 * last_digit(cell)
    return {name for name, y in [*pairs, ("count", values.size)] if math.isclose(value, y, abs_tol=margin)}


def last_digit(cell: str) -> float:
    """0 for a whole number, which is then taken as exact."""
    decimals = re.search(r"[.,](\d*)(?![.,\d])", cell)
    return 10.0 ** -len(decimals[1]) if decimals else 0.0


def find_stop(table: Table, head: Head) -> int:
    """The index of the first row that is no oscillator. Raises where such a row cannot be told from one."""
    end = len(table.rows)
    if isinstance(table.rows, StoredArray) or table.row_word == "Item":
        return end
    others = other_readings(table.rows) if end * len(head.regular) <= MOST_REREAD else []
    stop = min(_summary_start(replace(table, rows=rows), head) for rows in (table.rows, *others))
    _check_body(table, head, _labels(table, head, stop), stop)
    return stop


def _summary_start(table: Table, head: Head) -> int:
    end = len(table.rows)
    last = range(max(head.start + 1, end - LONGEST_FOOTER), end)
    notes, gap = {row for row in last if _is_note(table, row, head)}, _only_gap(table, head.start, end)
    labels = _labels(table, head, end)
    odd = {row for row in last if _breaks_pattern(labels, row - head.start)}
    named = {row for row in last if _is_named(table, row, head)}
    starts = sorted(notes | named | odd | {gap} & {*last})
    body = range(head.start, end) if set(starts) - notes else range(0)
    columns = [rough_values(table.cells(body, range(i, i + 1))) for i in head.usual[:MOST_COLUMNS]]
    for stop in starts:
        fits = {row: _fit(table.rows[row], columns, stop - head.start) for row in range(stop, end) if row not in notes}
        found = set().union(*fits.values())
        plain = stop in notes | named or found & SPREADS or ("mean" in found and stop in odd | {gap} and labels)
        if plain and all(fit or (row > stop and row in odd - named) for row, fit in fits.items()):
            return stop
    return end


def _labels(table: Table, head: Head, end: int) -> Cells:
    """The first column of words, or else the first of all."""
    place = next((i for i, cell in enumerate(head.regular[:MOST_COLUMNS]) if cell and i not in head.usual), 0)
    place = place if head.usual[0] == 0 and not head.regular[0].isdigit() else 0
    return table.cells(range(head.start, end), range(place, place + 1)) if len(head.regular) > 1 else []


def _is_named(table: Table, row: int, head: Head) -> bool:
    """Whether it has a label such as Mean, which the first rows do not share."""
    above = table.rows[head.start : min(row, head.start + LONGEST_FOOTER)]
    first = {cell for cells in above for cell in cells[:MOST_COLUMNS]}
    return any(LABEL.fullmatch(cell) and cell not in first for cell in table.rows[row][:MOST_COLUMNS])


def _breaks_pattern(labels: Cells, index: int) -> bool:
    """Whether a label is missing, is a word among names such as c1, c2, c3, or is new among a few that repeat."""
    first = labels[: max(min(index, len(labels) - 2), 2)][:LONGEST_FOOTER]
    if not labels or not all(first):
        return False
    new = 1 < len(set(first)) < len(first) and labels[index] not in first and not is_quantity(labels[index])
    return not labels[index] or new or (are_alike(first[:5]) and not are_alike([*first[:5], labels[index]]))


def _fit(cells: Cells, columns: list[Floats], count: int) -> set[str]:
    """The statistics of the first `count` values that the row holds, if each of its numbers is one."""
    numbers = filter(is_quantity, cells[:MOST_COLUMNS])
    fits = [set().union(*(statistics_equal_to(cell, values[:count]) for values in columns)) for cell in numbers]
    return set().union(*fits) if all(fits) else set()


def _is_note(table: Table, index: int, head: Head) -> bool:
    cells, regular = table.rows[index], table.rows[head.start]
    values, text = [cell_at(cells, i) for i in head.usual], " ".join(filter(None, cells[:200]))[:200]
    if any(map(is_clock_time, values)):
        return False
    if (is_quantity(cells[0]) and len(cells) <= len(regular)) or any(value and is_missing(value) for value in values):
        return False
    if any(map(is_quantity, values)) and not any(cells[len(regular) :]):
        return False
    summary = LABEL.fullmatch(text.partition(" ")[0])
    if any(map(is_damaged_value, values)) and not summary:
        return False
    prose = NOTE.match(text) and not NOTE.match(regular[0][:200])
    apart = table.follows_gap(index) and not (len(cells) == len(regular) > 1 and len(cells[0]) <= len(regular[0]) + 1)
    return bool(prose or apart or (len(regular) == 1 and summary and " " in text))


def _only_gap(table: Table, start: int, stop: int) -> int:
    """The row below the table's gap if it has just one, and otherwise -1."""
    if table.lines[stop - 1] - table.lines[start] == stop - 1 - start:
        return -1
    gaps = np.flatnonzero(np.diff(table.lines[start:stop]) > 1)
    return start + int(gaps[0]) + 1 if gaps.size == 1 else -1


def _check_body(table: Table, head: Head, labels: Cells, stop: int) -> None:
    body, suspect = range(head.start, stop), None
    if len(labels) > 2 and not table.rows[stop - 1][0] and head.usual[-1] and all(labels[:-1]) and not labels[-1]:
        suspect = stop - 1
    for place in {0, *range(min(head.usual[0], 5))} if labels else ():
        cells = table.cells(body, range(place, place + 1))
        # The shortest such label has three letters.
        if found := next((cell for cell in cells if len(cell) > 2 and SURE_LABEL.match(cell.replace("\n", " "))), ""):
            suspect = head.start + cells.index(found)
    if suspect is not None:
        raise InputError(f"{table.place(suspect)} looks like a summary of the others, not a value: remove it.")
    gap = _only_gap(table, head.start, stop) if len(body) > 2 else -1
    lone = {stop - 1: stop - 1} | ({} if head.titles else {head.start + 1: head.start})
    if gap in lone and re.fullmatch(r"\D{4,}", label := table.rows[lone[gap]][0]) and not is_missing(label):
        raise InputError(
            f"{table.place(lone[gap])} stands apart from the values, and may be a note: remove it, or the gap."
        )
