"""A sweep's CSV table. docs/formats.md describes it."""

import csv
import io
import math
from pathlib import Path
from typing import Any

from kscore.errors import InputError
from kscore.files.atomic import write_atomically
from kscore.files.numbers import tidy, to_float
from kscore.files.text import decode_lines, read_limited

Row = dict[str, Any]

FORMAT = 1
COLUMNS = (
    *("K", "lam", "N", "V", "V_error", "V_bare", "V_response", "V_settled", "theory", "limits"),
    *(
        "mean_r",
        "mean_r_error",
        "r_infinity",
        "Omega",
        "rogues",
        "settled",
        "distribution",
        "center",
        "width",
    ),
    *("sampling", "start", "precision", "seed", "transient", "duration", "point", "sweep", "format"),
)
TEXT_COLUMNS = {"theory", "limits", "settled", "distribution", "sampling", "start", "precision", "sweep"}
NEVER_EMPTY = {"K", "lam", "N", "V", "V_error", "mean_r", "mean_r_error", "point", "format"}


def write_table(path: Path, fingerprint: str, rows: dict[int, Row]) -> None:
    out = io.StringIO()
    writer = csv.DictWriter(out, COLUMNS, lineterminator="\n")
    writer.writeheader()
    for point, row in sorted(rows.items()):
        cells = row | {"point": point, "sweep": fingerprint, "format": FORMAT}
        writer.writerow({key: f"{x:.12g}" if isinstance(x, float) else x for key, x in cells.items()})
    write_atomically(path, out.getvalue().encode())


def read_table(path: Path, fingerprint: str, points: int) -> dict[int, Row]:
    """The finished rows by point. Anything that is not this sweep's is refused, and left as it is."""
    if not path.exists():
        return {}
    lines = [
        (number, line)
        for number, line in enumerate(decode_lines(read_limited(path), path.name), 1)
        if line.strip(" \t,;") and not line.lower().startswith("sep=")
    ]
    if not lines:
        return {}
    separator = max(",;\t", key=lines[0][1].count)
    try:
        header, *records = ([tidy(cell) for cell in next(csv.reader([line], delimiter=separator))] for _, line in lines)
    except csv.Error as error:
        raise _refusal(path, f"is not a sweep table ({error})") from error
    known = {name.lower(): name for name in COLUMNS}
    header = [known.get(name.lower(), name) for name in header]
    version = dict(zip(header, records[0] if records else [], strict=False)).get("format", "")
    if version.isdecimal() and int(version) > FORMAT:
        raise _refusal(path, f"has sweep format {version}, which needs a newer kscore")
    if sorted(filter(None, header)) != sorted(COLUMNS):
        raise _refusal(path, "does not have the columns of a sweep table")
    rows = {}
    for (number, _), record in zip(lines[1:], records, strict=True):
        try:
            if len(record) < len(header) or any(record[len(header) :]):
                raise ValueError(f"it has {len(record)} cells under a header of {len(header)}")
            row = {name: _value(name, cell) for name, cell in zip(header, record[: len(header)], strict=True) if name}
        except ValueError as error:
            raise _refusal(path, f"is damaged in line {number} ({error})") from error
        if row["sweep"].lower() != fingerprint or row["point"] not in range(points):
            raise _refusal(path, "holds a different sweep")
        rows[int(row["point"])] = row
    return rows


def _value(name: str, cell: str) -> Any:
    if name in TEXT_COLUMNS:
        return cell
    if not cell and name not in NEVER_EMPTY:
        return None
    value = math.inf if cell == "inf" and name.endswith("_error") else to_float(cell.replace(",", "."), ".")
    if value is None:
        raise ValueError(f"{name} is {cell[:40]!r}, not a number")
    return value


def _refusal(path: Path, cause: str) -> InputError:
    return InputError(f"{path} {cause}. It was left as it is: choose another --out, or move it away.")
