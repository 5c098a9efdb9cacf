"""xlsx, xls, ods and npy files as sheets."""

import io
import json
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
from kscore.files.archives import MEGABYTE, check_unpacked_size
from kscore.files.numbers import Stored, is_number, tidy
from kscore.files.sheet import EMPTY, PREAMBLE, Sheet, check_count

LARGEST_WORKBOOK = 50 * MEGABYTE
MOST_CELLS = 5_000_000
READING_SECONDS = 60
# A cell that has content, or is marked as text or as an error.
FILLED_CELL = re.compile(
    rb"<(?:\w+:)?c\s(?=[^>]*?\br\s*=\s*[\"']([A-Za-z]+)(\d+)[\"'])"
    rb"(?:[^>]*\bt=[\"'](?:s|str|inlineStr|e)[\"']|[^>]*(?<!/)>(?!</))"
)

Places = list[tuple[int, int]]  # (row, column), from 0


def array_sheet(content: bytes, name: str, most: int) -> Sheet:
    try:
        array = np.load(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # a damaged header fails in the tokenizer, in many ways
        raise InputError(f"{name} is not a readable array of numbers ({error}).") from error
    array = np.atleast_1d(array.squeeze())
    if array.dtype.kind not in "fiu" or array.ndim > 2 or not array.size:
        raise InputError(f"{name} holds {array.dtype} of shape {array.shape}: save one column of real numbers.")
    check_count(max(array.shape), most, name)
    rows = [tuple(Stored(repr(x)) for x in row) for row in array.reshape(len(array), -1).tolist()]
    return Sheet("", rows, range(1, len(rows) + 1), "Row")


def workbook_sheets(content: bytes, name: str, most: int) -> list[Sheet]:
    """Calamine gives an error, an empty string and a formula without a value all as "", like a cell never used."""
    filled = _filled_cells(content, name, most) if content.startswith(b"PK") else None
    sheets = []
    for title, table in _tables(content, name).items():
        rows = [[tidy(cell if isinstance(cell, str) else str(cell)) for cell in row] for row in table]
        for row, column in _unexplained_gaps(rows) if filled is None else filled.get(title, []):
            rows += [[] for _ in range(row + 1 - len(rows))]
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = rows[row][column] or EMPTY
        used = [number for number, row in enumerate(rows, 1) if any(row)]
        sheets.append(Sheet(title, [rows[number - 1] for number in used], used, "Row"))
    return sheets


def _tables(content: bytes, name: str) -> dict[str, list[list[Any]]]:
    command = [sys.executable, "-P", str(Path(__file__).with_name("workbook_process.py")), str(MOST_CELLS)]
    try:
        done = subprocess.run(command, input=content, capture_output=True, timeout=READING_SECONDS, check=True)
    except subprocess.SubprocessError as error:
        raise InputError(f"{name} is damaged or too large to open: copy the frequencies to a new workbook.") from error
    tables = json.loads(done.stdout, parse_float=lambda text: Stored(text.removesuffix(".0")), parse_int=Stored)
    if isinstance(tables, str):
        raise InputError(f"{name} {tables}.")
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


def _filled_cells(content: bytes, name: str, most: int) -> dict[str, Places] | None:
    """By sheet for xlsx, and None for ods."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_unpacked_size(archive, LARGEST_WORKBOOK, name)
            members = archive.namelist()
            if "content.xml" in members:
                return None
            if "xl/workbook.xml" not in members:
                raise InputError(f"{name} is a zip archive but no workbook: save it as xlsx, CSV or npy.")
            links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
            paths = {link.get("Id"): posixpath.join("/xl", link.get("Target", ""))[1:] for link in links}
            return {
                sheet.get("name", ""): _places(archive.read(paths[link]), name, most)
                for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet")
                for key, link in sheet.items()
                if key.endswith("}id") and paths.get(link) in members
            }
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib and the XML parser share no base class
        raise InputError(f"{name} is a damaged workbook ({error}).") from error


def _places(xml: bytes, name: str, most: int) -> Places:
    """Also refuses a stray cell far out, for which the reader would fill the whole rectangle."""
    check_count(xml.count(b"</row>"), most, name, PREAMBLE)
    found = FILLED_CELL.findall(xml)
    columns = {
        letters: sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1][:6]))
        for letters in {letters for letters, _ in found}
    }
    places = [(int(row) - 1, columns[letters] - 1) for letters, row in found]
    rows, last = max(places, default=(0, 0))[0] + 1, max(columns, key=columns.__getitem__, default=b"")
    if rows * columns.get(last, 0) > MOST_CELLS:
        raise InputError(
            f"{name} reaches out to cell {last.decode()[:6]}{rows}, past the limit of {MOST_CELLS:,} "
            "cells: copy the frequencies to a new workbook."
        )
    return places
