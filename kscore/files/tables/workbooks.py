"""xlsx, xls and ods files as tables."""

import os
import pickle
import posixpath
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from kscore.errors import InputError
from kscore.files.tables.cells import Stored, is_number, tidy
from kscore.files.tables.table import EMPTY, StoredArray, Table
from kscore.files.text import File, check_size

READING_SECONDS = 60
# A cell that is marked as text or as an error, or that has a formula.
MAY_LOOK_EMPTY = re.compile(rb"""t=["'](?:s|str|inlineStr|e)["']|<f\b|:f\b""")
CELL = re.compile(rb"""<(?:\w+:)?c\s[^>]*?\br\s*=\s*["']([A-Za-z]+)(\d+)""")

Places = list[tuple[int, int]]  # (row, column), from 0


def read_apart(kind: str, file: File) -> Any:
    command = [sys.executable, "-P", str(Path(__file__).with_name("reader_process.py")), kind, str(file.limits.cells)]
    env = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each thread's buffers count towards the limit on memory
    try:
        done = subprocess.run(
            command, input=file.content, capture_output=True, timeout=READING_SECONDS, check=True, env=env
        )
    except subprocess.SubprocessError as error:
        raise InputError(
            f"{file.name} is damaged, too large, or has a stray cell far out: copy the table to a new file."
        ) from error
    if isinstance(found := pickle.loads(done.stdout), str):
        raise InputError(f"{file.name} {found}.")
    return found


def workbook_tables(file: File, xlsx: zipfile.ZipFile | None) -> list[Table]:
    """Calamine gives an error, an empty string and a formula without a value all as "", like a cell never used."""
    check_size(file.content, file.name, file.limits.text_bytes)
    filled = _filled_cells(xlsx, file) if xlsx else {}
    tables = []
    for title, (hidden, grid, numbers) in read_apart("workbook", file).items():
        rows = [[Stored.of(x) if type(x) in (int, float) else tidy(str(x)) for x in row] for row in grid]
        below = np.array(numbers).reshape(-1, len(rows[0])) if numbers else np.zeros(0)
        for row, column in filled.get(title, []) if xlsx else _unexplained_gaps(rows):
            if row < len(grid) or not numbers:
                rows += [[] for _ in range(row + 1 - len(rows))]
                rows[row] += [""] * (column + 1 - len(rows[row]))
                rows[row][column] = rows[row][column] or EMPTY
        used = [number for number, row in enumerate(rows, 1) if any(row)]
        kept = [rows[number - 1] for number in used]
        used += range(len(rows) + 1, len(rows) + len(below) + 1)
        file.check_shape(len(used))
        tables.append(Table(title, StoredArray(below, kept) if numbers else kept, used, "Row", hidden=hidden))
    return tables


def _unexplained_gaps(rows: list[list[str]]) -> Places:
    """In xls and ods, a blank in a lone column may have been an error cell."""
    columns = {column for row in rows for column, cell in enumerate(row) if cell}
    if len(columns) != 1:
        return []
    column = columns.pop()
    first = next((i for i, row in enumerate(rows) if is_number(row[column])), len(rows))
    first -= first > 1 and not rows[first - 1][column] and any(rows[first - 2])
    return [(row, column) for row in range(first, len(rows))]


def _filled_cells(xlsx: zipfile.ZipFile, file: File) -> dict[str, Places]:
    links = ElementTree.fromstring(xlsx.read("xl/_rels/workbook.xml.rels"))
    paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
    return {
        sheet.get("name", ""): _places(xlsx.read(paths[link]), file)
        for sheet in ElementTree.fromstring(xlsx.read("xl/workbook.xml")).findall(".//{*}sheet")
        for key, link in sheet.items()
        if key.endswith("}id") and paths.get(link) in xlsx.namelist()
    }


def _places(xml: bytes, file: File) -> Places:
    file.check_shape(xml.count(b"</row>"))
    places = []
    for mark in MAY_LOOK_EMPTY.finditer(xml):
        if cells := CELL.findall(xml, max(mark.start() - 100, 0), xml.find(b">", mark.start(), mark.start() + 200)):
            letters, row = cells[-1]
            column = sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1][:6]))
            places.append((int(row) - 1, column - 1))
    file.check_shape(max(places, default=(0, 0))[0], max((column for _, column in places), default=0))
    return places
