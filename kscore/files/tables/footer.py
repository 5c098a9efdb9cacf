"""Where a table's data end: above any counts, summaries and notes. A summary is known by its values and its place."""

import math
import re
from dataclasses import replace
from functools import cache

import numpy as np

from kscore.files.tables.cells import is_quantity, rough_value
from kscore.files.tables.doubts import other_readings
from kscore.files.tables.head import under_numbers
from kscore.files.tables.nested import are_alike
from kscore.files.tables.parts import Parts
from kscore.files.tables.patterns import TEXT, content_of, is_damaged_value, is_value
from kscore.files.tables.table import Cells, as_indices, filled_length
from kscore.files.tables.values import rough_values
from kscore.recording.samples import LARGEST
from kscore.support import Floats

LONGEST_FOOTER = 40
MOST_COLUMNS = 20
MOST_REREAD = 20_000  # cells
SPREADS = {"deviation", "standard error", "variance", "sum", "count"}
# Short labels, such as the gene Max, may name an oscillator. The sure ones never do.
SURE = r"(?:grand )?total|sum|mean|average|avg|median|st\.? ?d(?:ev)?|standard|variance|count"
SHORT = r"s\.?d|sem?|s\.e|st\w*\.? ?err(?:or)?|var|min(?:imum)?|max(?:imum)?|n|number of"
LABEL = re.compile(rf"(?:{SURE}|{SHORT})s?\b[^\d\n]*", re.IGNORECASE)
NOTE = re.compile(r"\W*[^\W\d][\w .]*[:=]|(?:.*?\b[^\W\d]+\b){3}|\W*\d+ [^\W\d]{4,}s\b")


def statistics_equal_to(cell: str, values: Floats) -> set[str]:
    """The names of those that the cell equals to its last digit."""
    x = values[np.abs(values) < LARGEST]
    if x.size < 2:
        return set()
    deviation = x.std(ddof=1)
    pairs = [("mean", x.mean()), ("median", np.median(x)), ("extreme", x.min()), ("extreme", x.max())]
    pairs += [("deviation", deviation), ("deviation", x.std()), ("standard error", deviation / math.sqrt(x.size))]
    pairs += [("variance", deviation**2), ("variance", x.var()), ("sum", x.sum()), ("count", x.size)]
    value = rough_value(cell)
    margin = 0.51 * last_digit(cell)
    return {name for name, y in [*pairs, ("count", values.size)] if math.isclose(value, y, abs_tol=margin)}


def last_digit(cell: str) -> float:
    """0 for a whole number, which is then taken as exact."""
    decimals = re.search(r"[.,](\d*)(?![.,\d])", cell)
    return 10.0 ** -len(decimals[1]) if decimals else 0.0


def without_footer(parts: Parts) -> Parts:
    table = parts.table
    if table.row_word == "Item":
        return parts
    data = under_numbers(parts)
    others = other_readings(table.rows) if len(table.rows) * parts.width <= MOST_REREAD else []
    stop = min(_footer_start(replace(data, table=replace(table, rows=rows))) for rows in (table.rows, *others))
    return replace(parts, rows=range(parts.rows.start, stop))


def row_labels(parts: Parts) -> Cells:
    """The first column of words, or else the first of all."""
    has_values_first = parts.valued[0] == 0 and not parts.table.rows[parts.rows.start][0].isdigit()
    place = parts.labelled[0] if parts.labelled and has_values_first else 0
    return parts.table.column(parts.rows, place) if parts.width > 1 else []


def only_gap(parts: Parts) -> int:
    """The row below the gap in the data if they have just one, and otherwise -1."""
    lines = parts.table.lines[parts.rows.start : parts.rows.stop]
    gaps = np.flatnonzero(np.diff(as_indices(lines)) > 1)
    return parts.rows[gaps[0] + 1] if len(gaps) == 1 else -1


def _footer_start(parts: Parts) -> int:
    table = parts.table
    start = parts.rows.start
    last = parts.rows[1:][-LONGEST_FOOTER:]
    labels = row_labels(parts)
    notes = {row for row in last if _is_note(parts, row)}
    named = {row for row in last if _is_named(parts, row)}
    odd = {row for row in last if _breaks_pattern(labels, row - start)}
    gap = {only_gap(parts)} & {*last}
    column = cache(lambda place: rough_values(table.column(parts.rows, place)))

    def fit(row: int, stop: int) -> set[str]:
        """The statistics of the rows above `stop` that it holds. One or two numbers may stand under any column."""
        numbers = {at: cell for at, cell in enumerate(table.rows[row][:MOST_COLUMNS]) if is_quantity(cell)}
        fits = []
        for at, cell in list(numbers.items())[len(numbers) > 3 :]:
            places = [at] if len(numbers) > 2 else parts.valued[:MOST_COLUMNS]
            fits.append(set().union(*(statistics_equal_to(cell, column(place)[: stop - start]) for place in places)))
            if not fits[-1]:
                return set()
        return set.intersection(*fits) if len(numbers) > 2 else set().union(*fits)

    for stop in sorted(notes | named | odd | gap):
        found = set()
        for row in sorted(set(range(stop, parts.rows.stop)) - notes):
            own = fit(row, stop)
            found |= own
            if not (own or (row > stop and row in odd - named)):
                break
        else:
            if stop in notes | named or found & SPREADS or ("mean" in found and stop in odd | gap and labels):
                return stop
    return parts.rows.stop


def _is_named(parts: Parts, row: int) -> bool:
    """Whether it has a label such as Mean, which the first rows do not share."""
    grid = parts.table.rows
    above = range(parts.rows.start, row)[:LONGEST_FOOTER]
    labels = filter(LABEL.fullmatch, grid[row][:MOST_COLUMNS])
    return any(all(label not in grid[other][:MOST_COLUMNS] for other in above) for label in labels)


def _breaks_pattern(labels: Cells, index: int) -> bool:
    """Whether a label is missing, is a word among names such as c1, c2, c3, or is new among a few that repeat."""
    first = labels[: min(max(min(index, len(labels) - 2), 2), LONGEST_FOOTER)]
    if not labels or not all(first):
        return False
    label = labels[index]
    is_new = 1 < len(set(first)) < len(first) and not is_value(label) and labels.index(label) == index
    return not label or is_new or (are_alike(first[:5]) and not are_alike([*first[:5], label]))


def _is_note(parts: Parts, row: int) -> bool:
    table = parts.table
    cells = table.rows[row][:200]
    regular = table.rows[parts.rows.start]
    values = parts.values_in(row)
    text = " ".join(filter(None, cells))[:200]
    is_summary = LABEL.fullmatch(text.partition(" ")[0])
    is_apart = table.follows_gap(row) and not table.follows_gap(parts.rows.start + 1)
    if content_of(cells[0]) == TEXT and not is_damaged_value(cells[0]) and parts.width > 2:
        is_short = filled_length(cells) < min(parts.width, 200)
        if (parts.valued[0] == 0 and (is_summary or is_apart or not any(cells[1:]))) or (is_apart and is_short):
            return True
    if is_value(cells[0]) and len(cells) <= len(regular):
        return False
    if any(map(is_value, values)) and not any(cells[len(regular) :]):
        return False
    if any(map(is_damaged_value, values)) and not (is_summary and content_of(values[0]) == TEXT):
        return False
    is_prose = NOTE.match(text) and not NOTE.match(regular[0][:200])
    is_alike = len(cells) == len(regular) > 1 and len(cells[0]) <= len(regular[0]) + 1
    return bool(
        is_prose or (table.follows_gap(row) and not is_alike) or (len(regular) == 1 and is_summary and " " in text)
    )
