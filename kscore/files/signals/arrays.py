"""The lists and arrays of JSON, NumPy and MATLAB files, joined with the times and names that stand beside them."""

import itertools
from typing import Any

import numpy as np

from kscore.errors import InputError
from kscore.files.signals.titles import names_channels
from kscore.files.tables import is_flat, is_ramp, items, side_by_side
from kscore.files.tables.nested import CONTAINERS, Grid, from_records, is_real
from kscore.recording.time_units import names_time
from kscore.support.wording import listed


def arranged(value: Any) -> Any:
    value = _simplified(value)
    if _is_matrix(value):
        return Grid([], value)
    if isinstance(value, list) and value and all(type(x) is dict for x in value):
        return _long_tables(value) or value
    if not isinstance(value, dict):
        return value
    parts = {str(key): _simplified(part) for key, part in value.items() if key != "schema"}
    if len(parts) > 1 and all(type(part) is dict and is_flat(part.values()) for part in parts.values()):
        return from_records([{"": label} | part for label, part in parts.items()])  # pandas' "columns" or "index"
    return _with_times(parts)


def _long_tables(records: list[dict]) -> dict[str, Grid]:
    """From a record for each oscillator, with its values in a list."""
    lists = [key for key, part in records[0].items() if _is_vector(_simplified(part))]
    naming = next((key for key in records[0] if key not in lists and names_channels(key)), None)
    timing = [key for key in lists if names_time(key)][:1]
    grids = {}
    for key in (key for key in lists if key not in timing):
        series = [[_simplified(record.get(part)) for part in (*timing, key)] for record in records]
        if all(all(map(_is_vector, pair)) and len(pair[0]) == len(pair[-1]) for pair in series):
            names = (str(record.get(naming, number)) for number, record in enumerate(records, 1))
            rows = [
                [name, *row]
                for name, pair in zip(names, series, strict=True)
                for row in zip(*map(items, pair), strict=True)
            ]
            grids[key] = Grid(["name", *timing, key], rows)
    return grids


def _with_times(parts: dict[str, Any]) -> dict[str, Any]:
    vectors = {key: part for key, part in parts.items() if _is_vector(part)}
    matrices = {key: part for key, part in parts.items() if _is_matrix(part)}
    timing = next((key for key in vectors if names_time(key)), "index" if "index" in vectors else None)
    timing = timing or next((key for key, part in vectors.items() if _may_be_times(part, matrices)), None)
    times = {timing if names_time(timing) else "": vectors.pop(timing)} if timing else {}
    names = [
        part
        for key, part in vectors.items()
        if key == "columns" or names_channels(key) or isinstance(part[0], str | bytes)
    ]
    found: dict[str, Any] = {key: _beside(matrix, times, names) for key, matrix in matrices.items()}
    if timing and len(matrices) == 1 and not _fits(parts[timing], matrices):
        raise InputError(
            f"{timing[:40]!r} has {len(parts[timing]):,} times, but {listed([*matrices])} has another number of rows "
            "and of columns. Give a time for each sample."
        )
    length = len(parts[timing]) if timing else max(map(len, vectors.values()), default=0)
    if sum(len(part) == length for part in vectors.values()) > bool(matrices):
        found[""] = side_by_side(times | {key: part for key, part in vectors.items() if 2 * len(part) > length})
    for key, part in parts.items():
        if type(part) is dict:
            found[key] = part if any(map(names_time, map(str, part))) else times | part
        elif type(part) in CONTAINERS and not (_is_vector(part) or key in matrices):
            found[key] = part
    return found


def _beside(matrix: Any, times: dict[str, Any], names: list[Any]) -> Grid:
    """Where the times have the length of a row, each row is an oscillator."""
    time = next((part for part in times.values() if _fits(part, {"": matrix})), None)
    if time is not None and len(time) != len(matrix):
        matrix = matrix.T if is_real(matrix) else list(itertools.zip_longest(*matrix))
    titles = next((items(part) for part in names if len(part) == len(matrix[0])), [])
    if time is not None:
        first = time
        titles = [*times, *(titles or [f"channel {number + 1}" for number in range(len(matrix[0]))])]
    else:
        first = next(([*map(str, items(part))] for part in names if len(part) == len(matrix) and not titles), None)
    if first is None:
        return Grid(titles, matrix)
    if is_real(matrix) and is_real(first):
        return Grid(titles, np.column_stack([first, matrix]))
    return Grid(titles, [[cell, *items(row)] for cell, row in zip(items(first), matrix, strict=True)])


def _simplified(value: Any) -> Any:
    """Lists of nothing but numbers become arrays."""
    if isinstance(value, np.ndarray) and not value.dtype.names:
        return value.tolist() if value.dtype == object else np.atleast_1d(value.squeeze())
    return np.array(value) if isinstance(value, list) and set(map(type, value)) == {float} else value


def _is_vector(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 1 and value.size > 1 and value.dtype.kind in "fiuUSMm"
    return isinstance(value, list) and len(value) > 1 and is_flat(value)


def _is_matrix(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 2 and is_real(value)
    return isinstance(value, list) and len(value) > 1 and all(map(_is_vector, value))


def _fits(vector: Any, matrices: dict[str, Any]) -> bool:
    return any(len(vector) in (len(matrix), len(matrix[0])) for matrix in matrices.values())


def _may_be_times(vector: Any, matrices: dict[str, Any]) -> bool:
    """Whole numbers that rise are as likely to number the oscillators."""
    return _fits(vector, matrices) and is_real(vector) and is_ramp(vector.astype(float)) and bool((vector % 1).any())
