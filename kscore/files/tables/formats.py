"""A file's format is known by its first bytes, never by its name."""

import io
import itertools
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, replace

from kscore.errors import InputError
from kscore.files.archives import LARGEST_UNPACKED, ZIP, check_unpacked_size, unpacked
from kscore.files.tables.delimited import COMMENT, Lines, delimited_table, without_comments
from kscore.files.tables.nested import json_value, nested_tables, stored_array
from kscore.files.tables.programs import program_variables
from kscore.files.tables.table import Table, check_shape
from kscore.files.tables.workbooks import read_apart, workbook_tables
from kscore.files.text import LARGEST_FILE, check_size, decode_lines

MOST_COMMENTS = 1000
LINES_TO_A_ROW = 4  # with blank ones and comments, which also take time to read


@dataclass(frozen=True)
class Style:
    """What a reader may do in its own way. Each function takes the arguments of its default."""

    split: Callable[..., Table] = delimited_table
    nested: Callable[..., list[Table]] = nested_tables
    variables: Callable[..., list[tuple[str, Lines]]] = program_variables
    file_bytes: int = LARGEST_FILE
    unpacked_bytes: int = LARGEST_UNPACKED


USUAL = Style()


def read_tables(content: bytes, name: str, most: int, decimal: str | None = None, style: Style = USUAL) -> list[Table]:
    """Every table with something in it. None may have more than `most` rows or columns."""
    check_size(content, name, style.file_bytes)
    content = unpacked(content, name, style.unpacked_bytes)
    if content.startswith(b"\x93NUMPY"):
        tables = style.nested(stored_array(content, name), name, most)
    elif content.startswith(b"MATLAB "):
        tables = style.nested(read_apart("matlab", content, name, most), name, most)
    elif content.startswith(ZIP):
        tables = _archive_tables(content, name, most, style)
    elif content.startswith(b"\xd0\xcf\x11\xe0"):
        tables = workbook_tables(content, name, most, None)
    else:
        tables = text_tables(decode_lines(content, name), name, most, decimal, style)
    return [table for table in tables if len(table.rows)]


def _archive_tables(content: bytes, name: str, most: int, style: Style) -> list[Table]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            check_unpacked_size(archive, style.unpacked_bytes, name)
            members = archive.namelist()
            if "content.xml" in members or "xl/workbook.xml" in members:
                return workbook_tables(content, name, most, archive if "xl/workbook.xml" in members else None)
            arrays = {key[:-4]: stored_array(archive.read(key), name) for key in members if key.endswith(".npy")}
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib and the XML parser share no base class
        raise InputError(f"{name} is a damaged workbook or archive: it may be truncated ({error}).") from error
    if not arrays:
        raise InputError(f"{name} is a zip archive, but no workbook or npz: unpack it first.")
    return style.nested(arrays, name, most)


def text_tables(lines: list[str], name: str, most: int, decimal: str | None, style: Style = USUAL) -> list[Table]:
    text = re.sub(r"\n[ \t]*+(?://|# |```).*", "\n", "\n".join(["", *lines]))[1:]  # JSON has no comments of its own
    if re.match(r'[\s\[]*\{\s*"|\s*\[', text) and (value := json_value(text, name)) is not None:
        return style.nested(value, name, most)
    ends_whole = not lines[-1][-1:].isdigit() or COMMENT.search(lines[-1]) is not None
    lines = lines[: text.rstrip("\n").count("\n") + 1]
    check_shape(len(lines) // LINES_TO_A_ROW, 1, most, name)
    check_shape(len(lines) - lines.count("") - "\n".join(lines).count("\n#"), 1, most, name)
    kept, comment, declared = without_comments(lines)
    variables = [
        replace(style.split(body, name, decimal, most), name=title, last_comment=title, is_variable=True)
        for title, body in style.variables(lines, kept)
    ]
    if variables:
        return variables
    signed = ((number, line) for number, line in enumerate(lines, 1) if line.startswith(("#", "%", "//")))
    comments = [(number, line) for number, line in itertools.islice(signed, MOST_COMMENTS) if COMMENT.match(line)]
    table = style.split(kept, name, decimal, most, declared)
    return [replace(table, last_comment=comment, comments=comments, ends_whole=ends_whole)]
