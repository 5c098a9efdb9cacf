"""A file's format is known by its first bytes, never by its name."""

import copy
import io
import itertools
import re
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

from kscore.errors import InputError
from kscore.files.archives import ZIP, check_unpacked_size
from kscore.files.limits import Limits
from kscore.files.tables.delimited import COMMENT, Lines, delimited_table, without_comments
from kscore.files.tables.nested import json_value, nested_tables, stored_array
from kscore.files.tables.programs import program_variables
from kscore.files.tables.separators import any_separator
from kscore.files.tables.table import Table
from kscore.files.tables.workbooks import read_apart, workbook_tables
from kscore.files.text import File, check_size, decode_lines

MOST_COMMENTS = 1000
LINES_TO_A_ROW = 4  # with blank ones and comments, which also take time to read
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Style:
    """What a reader does in its own way: find the separator, and regroup the lists and arrays of a nested file."""

    separator: Callable[[Lines, str | None, File], str] = any_separator
    arranged: Callable[[Any], Any] = lambda value: value


class Contents(File):
    """A file holds `sheets`, a nested `value`, or `lines` of text. Each is parsed once, however many readers ask."""

    def __init__(self, content: bytes, name: str, limits: Limits) -> None:
        super().__init__(content, name, limits)
        self.sheets: list[Table] = []
        self.value: Any = None
        self.lines: list[str] = []
        self._splits: dict[str, Table] = {}
        content = self.content
        if content.startswith(b"\x93NUMPY"):
            self.value = stored_array(content, name)
        elif content.startswith(b"MATLAB "):
            self.value = read_apart("matlab", self)
        elif content.startswith(ZIP):
            self._open_archive()
        elif content.startswith(OLD_WORKBOOK):
            self.sheets = workbook_tables(self, None)
        else:
            check_size(content, name, limits.text_bytes)
            self.lines = decode_lines(content, name)
            self.value = json_value(self.lines, name)

    def within(self, limits: Limits) -> Self:
        other = copy.copy(self)
        other.limits = limits
        return other

    def close(self) -> None:
        """Frees the memory of the text, once no other reader needs it."""
        self.content = b""
        self.lines = []
        vars(self).pop("_uncommented", None)

    def tables(self, style: Style, decimal: str | None) -> list[Table]:
        """Every table with something in it."""
        tables = self.sheets
        if self.value is not None:
            tables = nested_tables(self.value, self, style.arranged)
        elif self.lines:
            tables = self._text_tables(style, decimal)
        return [table for table in tables if len(table.rows)]

    def _open_archive(self) -> None:
        try:
            with zipfile.ZipFile(io.BytesIO(self.content)) as archive:
                check_unpacked_size(archive, self.limits.unpacked_bytes, self.name)
                members = archive.namelist()
                if arrays := [key for key in members if key.endswith(".npy")]:
                    self.value = {key[:-4]: stored_array(archive.read(key), self.name) for key in arrays}
                else:
                    self.sheets = workbook_tables(self, archive if "xl/workbook.xml" in members else None)
        except InputError:
            raise
        except Exception as error:  # zipfile, zlib and the XML parser share no base class
            raise InputError(f"{self.name} is a damaged workbook or archive, perhaps truncated ({error}).") from error

    @cached_property
    def _uncommented(self) -> tuple[Lines, str, str | None]:
        return without_comments(self.lines)

    def _text_tables(self, style: Style, decimal: str | None) -> list[Table]:
        lines = self.lines
        filled = len(lines) - lines.count("")
        self.check_shape(max(filled - "\n".join(lines).count("\n#"), len(lines) // LINES_TO_A_ROW))
        kept, comment, separator = self._uncommented
        if variables := program_variables(lines, kept):
            tables = ((title, delimited_table(x, style.separator(x, decimal, self), self)) for title, x in variables)
            return [replace(table, name=title, last_comment=title, is_variable=True) for title, table in tables]
        separator = separator or style.separator(kept, decimal, self)
        if separator not in self._splits:
            self._splits[separator] = delimited_table(kept, separator, self)
        signed = (line for line in enumerate(lines, 1) if line[1].startswith(("#", "%", "//")))
        found = itertools.islice(signed if len(kept) < filled else (), MOST_COMMENTS)
        comments = [line for line in found if COMMENT.match(line[1])]
        ends_whole = not re.search(r"\d$", lines[-1][-1:]) or bool(COMMENT.search(lines[-1]))
        return [replace(self._splits[separator], last_comment=comment, comments=comments, ends_whole=ends_whole)]
