"""A file within its limits, and its bytes as text, however it was saved."""

import codecs
import os
import re
import zipfile
from os import PathLike
from pathlib import Path
from typing import Self

import charset_normalizer

from kscore.errors import InputError
from kscore.files.archives import member_of, unpacked
from kscore.files.limits import LARGEST_FILE, MEGABYTE, Limits
from kscore.recording.samples import TooLarge

HEADER_ALLOWANCE = 200  # lines
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a\u202c\u2060\x1a]")


class File:
    def __init__(self, content: bytes, name: str, limits: Limits) -> None:
        check_size(content, name, limits.file_bytes)
        self.content = unpacked(content, name, limits.unpacked_bytes)
        self.name = name
        self.limits = limits

    @classmethod
    def at(cls, path: str | PathLike[str], limits: Limits) -> Self:
        return cls(read_limited(path, limits.file_bytes), Path(path).name, limits)

    def check_shape(self, rows: int, columns: int = 1, allowance: int = HEADER_ALLOWANCE) -> None:
        if max(rows, columns) > self.limits.values + allowance or rows * columns > self.limits.cells:
            raise self.too_large()

    def too_large(self) -> TooLarge:
        limits = self.limits
        return TooLarge(
            f"{self.name} is past the limit of {limits.values:,} {limits.noun}, or of {limits.cells:,} cells in a "
            "table. Keep only what you need."
        )


def read_limited(path: str | PathLike[str], largest: int = LARGEST_FILE) -> bytes:
    """The path may go on inside a zip archive, as in data.zip/weights.txt."""
    archive = next(filter(zipfile.is_zipfile, filter(os.path.isfile, Path(path).parents)), None)
    if archive:
        member = Path(path).relative_to(archive).as_posix()
        return member_of(read_limited(archive, largest), member, archive.name, largest)
    try:
        with Path(path).open("rb") as file:
            content = file.read(largest + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    check_size(content, Path(path).name, largest)
    return content


def names_a_file(text: str) -> bool:
    """Also one inside a zip archive."""
    return any(map(os.path.isfile, (Path(text), *Path(text).parents)))


def check_size(content: bytes, name: str, largest: int = LARGEST_FILE) -> None:
    if len(content) > largest:
        raise InputError(f"{name} is larger than the limit of {largest // MEGABYTE} MB.")


def decode_text(content: bytes, name: str, guess: bool = True) -> str:
    """To the letter. Guessing a legacy code page is safe for numbers, but may garble prose."""
    try:
        text = content.decode(_encoding(content, guess)).removeprefix("\ufeff").rstrip("\0\x1a")
    except UnicodeDecodeError as error:
        raise InputError(f"{name} is not readable text ({error.reason}): save it as UTF-8.") from error
    if control := re.search(r"[\0-\x08\x0e-\x19]", text):
        line = text.count("\n", 0, control.start()) + 1
        raise InputError(
            f"{name} is not text or another known format: line {line} holds the control code {control[0]!r}."
        )
    return text


def decode_lines(content: bytes, name: str, guess: bool = True) -> list[str]:
    text = decode_text(content, name, guess)
    for ending in "\r\r\n", "\r\n", *"\r\u2028\u2029\x85":
        text = text.replace(ending, "\n")
    return (text if text.isascii() and "\x1a" not in text else INVISIBLE.sub("", text)).split("\n")


def _encoding(content: bytes, guess: bool) -> str:
    for mark, encoding in MARKS.items():
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    for encoding, high_bytes in ("utf-16-le", head[1::2]), ("utf-16-be", head[::2]):
        if high_bytes.count(0) > 0.6 * len(high_bytes):
            return encoding
    try:
        content.decode()
    except UnicodeDecodeError:
        if not guess:
            raise
        # Only headers and dashes differ between code pages, and a misread dash fails as a number.
        guesses = charset_normalizer.from_bytes(content[:100_000].rpartition(b"\n")[0] or content[:100_000])
        western = not len(guesses) or any("cp1252" in match.could_be_from_charset for match in guesses)
        chosen = "cp1252" if western else guesses[0].encoding
        return chosen if b"\xef\xbf\xbd" not in content.decode(chosen, "replace").encode() else "latin-1"
    return "utf-8"
