"""How the text of a recording falls into tables."""

from dataclasses import replace

from kscore.files.signals.long import MOST_COLUMNS
from kscore.files.tables import PREAMBLE, Cells, Table, is_value, rises, rough_values, tidy
from kscore.files.tables.delimited import Lines, split_rows
from kscore.files.tables.separators import any_separator
from kscore.files.text import File

SAMPLED_LINES = 6


def signal_separator(lines: Lines, decimal: str | None, file: File) -> str:
    """As `any_separator`, after a look at a few lines for their width and for commas that it would pass over."""
    middle = lines[len(lines) // 2 :][:SAMPLED_LINES]
    separator = any_separator(middle, decimal or ",", file)
    rows = split_rows([text for _, text in middle], separator)
    if _channels_in(rows) * (len(lines) - min(PREAMBLE, len(lines) // 10)) > file.limits.values:
        raise file.too_large()
    if rows and all(_has_separating_comma(cells, separator) for cells in rows):
        return ","
    is_wide = rows and separator != " " and min(map(len, rows)) > 3  # among a few long rows, a title would have a say
    return separator if is_wide else any_separator(lines, decimal, file)


def with_vectors_joined(tables: list[Table]) -> list[Table]:
    """Variables that are one row each, all of one length, become the rows of one table."""
    vectors = [table for table in tables if table.is_variable and len(table.rows) == 1 and len(table.rows[0]) > 2]
    if len(vectors) < 2 or len({len(table.rows[0]) for table in vectors}) > 1:
        return tables
    rows = [(table.name, *table.rows[0]) for table in vectors]
    joined = replace(vectors[0], name="", rows=rows, lines=[table.lines[0] for table in vectors], last_comment="")
    return [joined, *(table for table in tables if len(table.rows) > 1)]


def _channels_in(rows: list[tuple[str, ...]]) -> int:
    """At least, or 0 if it may be a long table, in which times or names repeat."""
    columns = list(zip(*rows, strict=False))
    if len(columns) > MOST_COLUMNS:
        return len(columns) - 10
    varied = sum(len(set(cells)) > SAMPLED_LINES / 2 and is_value(cells[0]) for cells in columns)
    is_wide = len(columns) > 4 or (len(columns) > 2 and rises(rough_values(columns[0])))
    return varied - 1 if is_wide and varied == len(columns) else 0


def _has_separating_comma(cells: Cells, separator: str) -> bool:
    """As in 12,345,678 or in "0,1.5,cell 1", which one column of numbers might also look like."""
    if separator == "\n":
        return cells[0].count(",") > 1
    return separator == " " and any("," in cell and not is_value(tidy(cell)) for cell in cells[:MOST_COLUMNS])
