"""The check that a zip container, such as a workbook or a run file, is safe to unpack."""

import zipfile

from kscore.errors import InputError

MEGABYTE = 1_000_000
LARGEST_UNPACKED = 50 * MEGABYTE


def check_unpacked_size(archive: zipfile.ZipFile, limit: int, name: str) -> None:
    size = sum(member.file_size for member in archive.infolist())
    if size > limit:
        raise InputError(f"{name} unpacks to {size / MEGABYTE:.0f} MB, past the limit of {limit // MEGABYTE} MB.")
