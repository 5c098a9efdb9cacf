"""Matrices and vectors that were pasted from a program, as opposed to settings above a table."""

import re
from dataclasses import replace

from kscore.files.tables.delimited import Lines
from kscore.files.tables.programs import program_variables
from kscore.files.tables.table import Table

MATRIX_OPENING = re.compile(r"\s*(\w+\s*=\s*)?\[\s*")


def pasted_variables(lines: list[str], kept: Lines) -> list[tuple[str, Lines]]:
    """As `program_variables`. MATLAB's matrix keeps its rows, and a line such as gain = [1, 2] is a preamble."""
    is_enclosed = len(kept) > 2 and MATRIX_OPENING.fullmatch(kept[0][1]) and kept[-1][1].strip(" ;") == "]"
    if is_enclosed and not any("[" in line for _, line in kept[1:-1]):
        return [("", [(number, line.rstrip(" ;")) for number, line in kept[1:-1]])]
    variables = program_variables(lines, kept)
    return [] if any("\n" in line for _, body in variables for _, line in body) else variables


def with_vectors_joined(tables: list[Table]) -> list[Table]:
    """Variables that are one row each, all of one length, become the rows of one table."""
    vectors = [table for table in tables if table.is_variable and len(table.rows) == 1 and len(table.rows[0]) > 2]
    if len(vectors) < 2 or len({len(table.rows[0]) for table in vectors}) > 1:
        return tables
    rows = [(table.name, *table.rows[0]) for table in vectors]
    joined = replace(vectors[0], name="", rows=rows, lines=[table.lines[0] for table in vectors], last_comment="")
    return [joined, *(table for table in tables if len(table.rows) > 1)]
