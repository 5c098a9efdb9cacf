"""Compressed files and zip archives, which are never unpacked past a limit."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from pathlib import PurePosixPath
from typing import Any

from kscore.errors import InputError
from kscore.files.choices import NeedsChoice
from kscore.files.limits import MEGABYTE
from kscore.support.wording import listed

ZIP = b"PK\x03\x04"
COMPRESSIONS: dict[str, tuple[bytes, Callable[..., Any]]] = {
    "gzip": (rb"\x1f\x8b", gzip.open),
    "bzip2": (rb"BZh\d(1AY&SY|\x17rE8P)", bz2.open),
    "xz": (rb"\xfd7zXZ\x00", lzma.open),
}
DOCUMENT_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}


def check_unpacked_size(archive: zipfile.ZipFile, limit: int, name: str) -> None:
    size = sum(member.file_size for member in archive.infolist())
    if size > limit:
        raise InputError(f"{name} unpacks to {size / MEGABYTE:.0f} MB, past the limit of {limit // MEGABYTE} MB.")


def unpacked(content: bytes, name: str, largest: int) -> bytes:
    """The one file that a zip archive or a compressed file holds. Anything else stays as it is."""
    members = members_of(content)
    if len(members) > 1:
        raise NeedsChoice(f"{name} holds several files: {_listing(members)}.", "member")
    if members:
        content = member_of(content, members[0], name, largest)
    for kind, (signature, opener) in COMPRESSIONS.items():
        if re.match(signature, content):
            try:
                return _limited(opener(io.BytesIO(content)), name, largest)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                raise InputError(f"{name} is a damaged {kind} file ({error}).") from error
    return content


def members_of(content: bytes) -> list[str]:
    """The files in a zip archive, without hidden ones. A workbook or an npz file is no archive in this sense."""
    if not content.startswith(ZIP):
        return []
    try:
        paths = zipfile.ZipFile(io.BytesIO(content)).namelist()
    except Exception:  # the readers of workbooks name the damage
        return []
    if DOCUMENT_PARTS.intersection(paths) or any(path.endswith(".npy") for path in paths):
        return []
    return [path for path in paths if not path.endswith("/") and not PurePosixPath(path).name.startswith(".")]


def member_of(content: bytes, wanted: str, name: str, largest: int) -> bytes:
    """A member's folders may be left out, if that leaves no doubt."""
    members = members_of(content)
    found = [path for path in members if path == wanted] or [path for path in members if path.endswith(f"/{wanted}")]
    if len(found) != 1:
        raise InputError(f"{wanted[:60]!r} does not name one file in {name}, which holds {_listing(members)}.")
    try:
        archive = zipfile.ZipFile(io.BytesIO(content))
        # zipfile unpacks the other methods without any bound on memory.
        if archive.getinfo(found[0]).compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{name} is a zip archive with an unusual compression: unpack it first.")
        return _limited(archive.open(found[0]), name, largest)
    except InputError:
        raise
    except Exception as error:  # zipfile and zlib share no base class
        raise InputError(f"{name} is a damaged or encrypted archive: unpack it first ({str(error)[:60]}).") from error


def _limited(stream: Any, name: str, largest: int) -> bytes:
    content = stream.read(largest + 1)
    if len(content) > largest:
        raise InputError(f"{name} unpacks to more than the limit of {largest // MEGABYTE} MB.")
    return content


def _listing(members: list[str]) -> str:
    return listed([path[-40:] for path in members], 12) or "no plain files"
