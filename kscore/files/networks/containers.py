"""The sources in a file. As with tables, its format is known by its content and never by its name."""

import io
import re
import sys
import zipfile
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy  # loads each part on first use

from kscore.errors import InputError
from kscore.files.archives import MEGABYTE, ZIP, check_unpacked_size, unpacked
from kscore.files.networks.graph_files import GML, XML, gml_source, xml_source
from kscore.files.networks.headers import named_ends
from kscore.files.networks.pajek import PAJEK, pajek_source
from kscore.files.networks.request import Limits
from kscore.files.networks.source import Source
from kscore.files.networks.sparse_files import SparseSource, market_source, npz_source
from kscore.files.networks.table_source import TableSource
from kscore.files.tables.formats import Style, read_tables, text_tables
from kscore.files.tables.nested import nested_tables, stored_array
from kscore.files.tables.table import MOST_TABLES, Table, TableTooLarge, most_cells
from kscore.files.tables.wide import wide_table
from kscore.files.tables.workbooks import read_apart
from kscore.files.text import check_size, decode_lines

OPENING = 20_000  # letters, in which a format has to show itself


def find_sources(content: bytes, name: str, limits: Limits) -> list[Source]:
    check_size(content, name, limits.file_bytes)
    try:
        return _sources(unpacked(content, name, limits.file_bytes), name, limits)
    except TableTooLarge as error:
        raise InputError(
            f"{name} is past the limit of {limits.edges:,} edges, or of {limits.rows:,} rows or "
            f"{most_cells(limits.rows):,} cells in a table."
        ) from error


def _sources(content: bytes, name: str, limits: Limits) -> list[Source]:
    if content.startswith(b"\x93NUMPY"):
        return _stored_sources(stored_array(content, name), name, limits)
    if content.startswith(b"MATLAB "):
        return _stored_sources(read_apart("matlab", content, name, limits.rows), name, limits)
    if content.startswith(ZIP) and (arrays := _npz_arrays(content, name, limits)):
        if {"format", "shape", "data"} <= arrays.keys():
            return [npz_source(content, arrays["shape"], name, limits)]
        return _stored_sources(arrays, name, limits)
    if content.startswith((ZIP, b"\xd0\xcf\x11\xe0")):
        return _table_sources(read_tables(content, name, limits.rows))
    return _text_sources(content, name, limits)


def _text_sources(content: bytes, name: str, limits: Limits) -> list[Source]:
    if len(content) > limits.text_bytes:
        raise InputError(f"{name} is larger than the limit of {limits.text_bytes // MEGABYTE} MB for text.")
    lines = decode_lines(content, name)
    opening = "\n".join(line[:OPENING] for line in lines[:200])[:OPENING]
    if XML.match(opening):
        return [xml_source(content, name, limits)]
    if re.match(r"\s*%%?MatrixMarket", opening, re.IGNORECASE):
        return [market_source("\n".join(lines), name, limits)]
    if PAJEK.search(opening):
        return [pajek_source("\n".join(lines), name, limits)]
    if GML.search(re.sub(r"(?m)^[#%].*", "", opening)) and not re.match(r"\s*(strict )?(di)?graph[^[]*\{", opening):
        return [gml_source("\n".join(lines), name, limits)]
    if re.search(r"(?im)^(strict )?(di)?graph\b[^\n]{0,80}\{", opening):
        raise InputError(f"{name} is in Graphviz's format: save it as GraphML, GML or an edge list.")
    return _table_sources(text_tables(lines, name, limits.rows, None, Style(wide_table)))


def _npz_arrays(content: bytes, name: str, limits: Limits) -> dict[str, np.ndarray]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_unpacked_size(archive, limits.file_bytes, name)
            members = [key for key in archive.namelist() if key.endswith(".npy")][:MOST_TABLES]
            return {key[:-4]: stored_array(archive.read(key), name) for key in members}
    except InputError:
        raise
    except Exception as error:  # zipfile and zlib share no base class
        raise InputError(f"{name} is a damaged workbook or archive: it may be truncated ({error}).") from error


def _stored_sources(value: Any, name: str, limits: Limits) -> list[Source]:
    tables: list[Table] = []
    sparse: list[Source] = []
    for title, part in _variables(value, ""):
        if scipy.sparse.issparse(part):
            try:
                sparse.append(SparseSource(part, title))
            except ValueError as error:
                raise InputError(f"{name} holds a damaged sparse matrix ({error}).") from error
        else:
            tables += nested_tables({title: _plain(part, limits)}, name, limits.rows)
    return [*_table_sources(tables), *sparse]


def _variables(value: Any, title: str) -> Iterator[tuple[str, Any]]:
    if not isinstance(value, dict):
        yield title, value
        return
    for key, part in value.items():
        yield from _variables(part, f"{title}.{key}" if title else key)


def _plain(part: Any, limits: Limits) -> Any:
    """A table of numbers has no use for arrays of truth values or of names, but a network has."""
    if not isinstance(part, np.ndarray) or part.dtype.kind not in "bUO":
        return part
    if part.dtype.kind == "b":
        return part.astype(np.uint8)
    limits.check(entries=part.size // 4)
    if part.dtype.kind == "U" and part.size and np.frombuffer(part.astype(str).tobytes(), "u4").max() > sys.maxunicode:
        raise InputError("An array of names is damaged: save it again.")
    return part.tolist() if part.ndim else None


def _table_sources(tables: list[Table]) -> list[Source]:
    return [TableSource(table) for table in _joined([table for table in tables if len(table.rows)])]


def _joined(tables: list[Table]) -> list[Table]:
    """Lists of sources, of targets and of whatever else is as long are the columns of one table."""
    titles = [table.name.rpartition(".")[2] for table in tables]
    ends = named_ends(titles)
    if ends is None or any(tables[end].row_word != "Item" for end in ends):
        return tables
    guide = tables[ends[0]]
    count, width = len(guide.rows), len(guide.rows[0])  # pandas puts its index before each value
    parts = [i for i, table in enumerate(tables) if (len(table.rows), len(table.rows[0])) == (count, width)]
    if width > 2 or ends[1] not in parts:
        return tables
    columns = [tables[i].cells(range(count), range(width - 1, width)) for i in parts]
    rows = [tuple(titles[i] for i in parts), *zip(*columns, strict=True)]
    joined = Table(guide.name.rpartition(".")[0], rows, range(count + 1), "Item")
    return [joined, *(table for i, table in enumerate(tables) if i not in parts)]
