"""A file's tables, within the limits of a recording."""

from kscore.files.signals.arrays import array_tables
from kscore.files.signals.long import MOST_COLUMNS
from kscore.files.signals.pasted import pasted_variables, with_vectors_joined
from kscore.files.signals.request import Request
from kscore.files.signals.series import is_value, rises
from kscore.files.tables.delimited import Lines, delimited_table
from kscore.files.tables.formats import Style, read_tables
from kscore.files.tables.table import PREAMBLE, Cells, Table, TableTooLarge, most_cells
from kscore.files.tables.values import rough_values
from kscore.recording.samples import RecordingTooLarge

SAMPLED_LINES = 6


def open_tables(content: bytes, name: str, request: Request) -> list[Table]:
    limits = request.limits
    style = Style(_split, array_tables, pasted_variables, limits.file_bytes, limits.unpacked_bytes)
    try:
        return with_vectors_joined(read_tables(content, name, limits.values, request.decimal, style))
    except TableTooLarge as error:
        raise RecordingTooLarge(
            f"{name} is past the limit of {limits.values:,} values, or of {most_cells(limits.values):,} cells in a "
            "table. Keep fewer channels, a shorter stretch, or every second sample."
        ) from error


def _split(lines: Lines, name: str, decimal: str | None, most: int, declared: str | None = None) -> Table:
    """As `delimited_table`, after a look at a few lines for their width and for commas that it would pass over."""
    middle = lines[len(lines) // 2 :][:SAMPLED_LINES]
    trial = delimited_table(middle, name, decimal or ",", most, declared)
    if not declared and middle and all(_has_separating_comma(cells, trial.separator) for cells in trial.rows):
        declared = ","
    elif middle and trial.separator != " " and min(map(len, trial.rows)) > 3:
        declared = trial.separator  # with only a few long rows, a title would have a say in it
    if _channels_in(trial) * (len(lines) - min(PREAMBLE, len(lines) // 10)) > most:
        raise TableTooLarge
    return delimited_table(lines, name, decimal, most, declared)


def _channels_in(trial: Table) -> int:
    """At least, or 0 if it may be a long table, in which times or names repeat."""
    columns = list(zip(*trial.rows, strict=False))
    if len(columns) > MOST_COLUMNS:
        return len(columns) - 10
    varied = sum(len(set(cells)) > SAMPLED_LINES / 2 and is_value(cells[0]) for cells in columns)
    is_wide = len(columns) > 4 or (len(columns) > 2 and rises(rough_values(columns[0])))
    return varied - 1 if is_wide and varied == len(columns) else 0


def _has_separating_comma(cells: Cells, separator: str) -> bool:
    """As in 12,345,678 or in "0,1.5,cell 1", which one column of numbers might also look like."""
    if separator == "\n":
        return cells[0].count(",") > 1
    return separator == " " and any("," in cell and not is_value(cell) for cell in cells[:MOST_COLUMNS])
