"""Whether time runs down the rows of a table or along them."""

from kscore.files.choices import NeedsChoice
from kscore.files.signals.request import COLUMNS, ROWS
from kscore.files.signals.swings import direction_of_time
from kscore.files.signals.titles import NUMBERED_TIME, is_default_title, names_channels
from kscore.files.tables import (
    SAMPLED_PLACES,
    STAMP,
    Cells,
    Parts,
    cell_at,
    content_of,
    is_ramp,
    numbers_among,
    rises,
    rough_values,
)
from kscore.recording.time_units import names_time

SAMPLED_LINES, SAMPLED_CELLS, FEWEST_TIMES = 24, 300, 12
ROUGHLY = 0.3  # of a step, for times that are rounded or jittered


def find_orientation(parts: Parts) -> str:
    """COLUMNS or ROWS. Titles and times decide if they can, and otherwise the direction in which the values swing."""
    first = parts.table.rows[parts.rows.start][:SAMPLED_CELLS]
    left = parts.first_cells(parts.valued[0])
    has_labels = bool(parts.labelled) and parts.labelled[0] < parts.valued[0]
    labels = parts.first_cells(parts.labelled[0]) if has_labels else []
    numbered = parts.is_numbered
    titles = () if numbered else parts.titles[:SAMPLED_PLACES]
    if any(_are_stamps(cells[1:]) and len(cells) > 4 for cells in (first, titles)):
        return ROWS
    if _are_stamps(left[1:]):
        return COLUMNS
    if titles and _is_time_title(titles[0]) and _are_times(titles[1:]) and len(titles) > 5:
        # "time, 1, 2, 3" may be a title and the names, or a title and the times.
        are_names = rises(rough_values(left)) and not (rough_values(titles[1:]) % 1 > 0).any()
        guess = COLUMNS if are_names else ROWS
        return _by_values(parts, False, guess) or guess
    if any(map(_is_time_title, titles)):
        return COLUMNS
    if any(map(_is_time_title, labels[:5])) and len(set(labels)) > 2 and parts.width > 3 and not numbered:
        return ROWS
    right = parts.first_cells(parts.valued[-1])
    last = parts.table.rows[parts.rows[-1]][:SAMPLED_CELLS]
    skipped = numbered or has_labels
    down = _leads_with_times(left[numbered:], right[numbered:], parts.width)
    along = _leads_with_times(first[skipped:], last[skipped:], len(parts.rows))
    counted_down = down and all(cell.isdigit() for cell in left[numbered:])
    if down and not along and not counted_down and not has_labels:
        return COLUMNS
    corner = cell_at(titles or first, 0)
    named_rows = (has_labels and not NUMBERED_TIME.match(labels[-1])) or names_channels(corner)
    if along and not down and (named_rows or not numbered):
        return ROWS
    hint = ROWS if named_rows and not (titles and down) else COLUMNS if titles or names_time(corner) else None
    if titles and hint == COLUMNS and (NUMBERED_TIME.match(titles[-1]) or is_default_title(titles[-1])):
        hint = None
    return _agreed(parts, _by_values(parts, numbered or along, hint), hint)


def _is_time_title(title: str) -> bool:
    """A single letter may as well name a channel."""
    return names_time(title) and title != "T"


def _are_stamps(cells: Cells) -> bool:
    return 2 * sum(content_of(cell) == STAMP for cell in cells[:SAMPLED_LINES]) > len(cells[:SAMPLED_LINES]) > 0


def _are_times(cells: Cells) -> bool:
    return is_ramp(numbers_among(cells), ROUGHLY)


def _leads_with_times(first: Cells, last: Cells, lines: int) -> bool:
    """Of so many columns, or rows. A few values rise evenly by chance, and stacked traces do so at every time."""
    numbers = numbers_among(first)
    if numbers.size < min(FEWEST_TIMES, lines):
        return False
    return is_ramp(numbers) or (is_ramp(numbers, ROUGHLY) and not _are_times(last))


def _by_values(parts: Parts, skips_first_row: bool, hint: str | None) -> str | None:
    rows, places = parts.rows[skips_first_row:], range(parts.valued[0] + 1, parts.width)
    if min(len(rows), len(places)) < FEWEST_TIMES:
        longer = COLUMNS if len(rows) > len(places) else ROWS
        if max(len(rows), len(places)) < FEWEST_TIMES:
            return hint or COLUMNS
        if hint in (None, longer) or min(len(rows), len(places)) < 3:
            return longer
    spread = places[:: len(places) // SAMPLED_LINES + 1]
    down = [parts.table.column(rows[:SAMPLED_CELLS], place) for place in spread]
    along = [parts.table.along(row, places[:SAMPLED_CELLS]) for row in rows[:: len(rows) // SAMPLED_LINES + 1]]
    return direction_of_time({COLUMNS: down, ROWS: along})


def _agreed(parts: Parts, by_values: str | None, by_titles: str | None) -> str:
    directions = {direction for direction in (by_values, by_titles) if direction}
    if len(directions) == 1:
        return directions.pop()
    reason = "its titles and its values disagree on" if directions else "neither its titles nor its values show"
    raise NeedsChoice(
        f"The table has {len(parts.rows):,} rows of {parts.width:,} cells, and {reason} whether time runs down the "
        "rows or along them.",
        "layout",
    )
