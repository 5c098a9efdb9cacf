"""The lists and arrays of JSON, NumPy and MATLAB files as tables, with the times and names that stand beside them."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from kscore.errors import InputError
from kscore.files.signals.long import MOST_COLUMNS
from kscore.files.signals.series import is_ramp
from kscore.files.signals.titles import names_channels
from kscore.files.tables.nested import CONTAINERS, DEEPEST, as_cell, flat_record
from kscore.files.tables.table import MOST_TABLES, StoredArray, Table, TableTooLarge, check_shape
from kscore.recording.time_units import names_time

Grid = tuple[str, Sequence[Any], Any]  # a title, a header, and rows as lists or as an array


def array_tables(value: Any, name: str, most: int) -> list[Table]:
    """Each is named by the keys that lead to it."""
    if isinstance(value, np.ndarray) and not value.dtype.names and not (_is_real(value) and value.squeeze().ndim < 3):
        raise InputError(f"{name} holds {value.dtype} of shape {value.shape}: save a table of real numbers.")
    tables = []
    for title, header, grid in itertools.islice(_Search(name, most).grids(value, ()), MOST_TABLES):
        above = [[as_cell(key) for key in header]] if len(header) else []
        rows: Any = StoredArray(grid, above) if isinstance(grid, np.ndarray) else above + [_cells(row) for row in grid]
        tables.append(Table(title, rows, range(1 - len(above), len(grid) + 1), "Item"))
    return tables


class _Search:
    def __init__(self, name: str, most: int) -> None:
        self._name, self._most = name, most

    def grids(self, value: Any, path: tuple[str, ...]) -> Iterator[Grid]:
        value, title = _simplified(value), ".".join(path)
        if _is_vector(value):
            yield title, [], value[:, None] if _is_real(value) else [[cell] for cell in value]
        elif _is_matrix(value):
            self._check(len(value), len(value[0]))
            yield title, [], value
        elif isinstance(value, list) and len(path) < DEEPEST and value and all(type(x) is dict for x in value):
            yield from self._records(value, path)
        elif isinstance(value, dict) and len(path) < DEEPEST:
            yield from self._named_parts({str(key): _simplified(part) for key, part in value.items()}, path)

    def _check(self, rows: int, columns: int) -> None:
        check_shape(rows, columns, self._most, self._name)
        # Two rows or columns may hold times or names, and a narrow array may be a long table.
        if min(rows, columns) > MOST_COLUMNS and (rows - 2) * (columns - 2) > self._most:
            raise TableTooLarge

    def _records(self, records: list[dict], path: tuple[str, ...]) -> Iterator[Grid]:
        """One for each sample, or one for each oscillator with its values in a list."""
        lists = [key for key, part in records[0].items() if _is_vector(_simplified(part))]
        if not lists:
            flat = list(map(flat_record, records))
            keys = list(dict.fromkeys(key for record in flat for key in record))
            self._check(len(flat), len(keys))
            yield ".".join(path), keys, [[record.get(key) for key in keys] for record in flat]
            return
        naming = next((key for key in records[0] if key not in lists and names_channels(key)), None)
        timing = next(filter(names_time, lists), None)
        for key in (key for key in lists if key != timing and all(_has_vectors(x, key, timing) for x in records)):
            rows = [
                [str(record.get(naming, number)), *pair]
                for number, record in enumerate(records, 1)
                for pair in zip(*(_items(record[part]) for part in (timing, key) if part), strict=True)
            ]
            self._check(len(rows), 3)
            yield ".".join((*path, key)), ["name", *filter(None, [timing]), key], rows

    def _named_parts(self, parts: dict[str, Any], path: tuple[str, ...]) -> Iterator[Grid]:
        title = ".".join(path)
        if len(parts) > 1 and all(type(part) is dict and _is_flat(part) for part in parts.values()):
            keys = list(dict.fromkeys(key for part in parts.values() for key in part))  # pandas' "columns" or "index"
            self._check(len(parts), len(keys))
            yield title, ["", *keys], [[label, *map(part.get, keys)] for label, part in parts.items()]
            return
        vectors = {key: part for key, part in parts.items() if _is_vector(part)}
        timing = next((key for key in vectors if names_time(key)), "index" if "index" in vectors else None)
        matrices = {key: part for key, part in parts.items() if _is_matrix(part)}
        if timing is None and matrices:
            timing = next((key for key, part in vectors.items() if _may_be_times(part, [*matrices.values()])), None)
        times = {} if timing is None else {timing if names_time(timing) else "": vectors[timing]}
        for key, matrix in matrices.items():
            if len(matrices) == 1 and timing and len(vectors[timing]) not in (len(matrix), len(matrix[0])):
                raise InputError(
                    f"{timing[:40]!r} has {len(vectors[timing]):,} times, but {key[:40]!r} has {len(matrix):,} rows "
                    f"of {len(matrix[0]):,} values. Give a time for each sample."
                )
            self._check(len(matrix), len(matrix[0]))
            names = [part for name, part in vectors.items() if name != timing and _are_names(name, part)]
            yield ".".join((*path, key)), *_beside(matrix, times, names)
        columns = {key: part for key, part in vectors.items() if key != timing}
        length = len(vectors[timing]) if timing else max(map(len, columns.values()), default=0)
        if sum(len(part) == length for part in columns.values()) > bool(matrices):
            columns = times | {key: part for key, part in columns.items() if 2 * len(part) > length}
            self._check(length, len(columns))
            yield title, list(columns), _side_by_side(list(columns.values()), list(columns))
        for key, part in parts.items():
            if type(part) in CONTAINERS and key not in vectors and key not in matrices and key != "schema":
                beside = times if type(part) is dict and not any(map(names_time, map(str, part))) else {}
                yield from self.grids({**beside, **part} if beside else part, (*path, key))


def _beside(matrix: Any, times: dict[str, Any], names: list[Any]) -> tuple[Sequence[Any], Any]:
    """A header and rows. Where the times have the length of a row, each row is an oscillator."""
    time = next(iter(times.values()), None)
    if time is not None and len(time) not in (len(matrix), len(matrix[0])):
        time = None
    if time is not None and len(time) != len(matrix):
        matrix = matrix.T if isinstance(matrix, np.ndarray) else list(itertools.zip_longest(*matrix))
    titles = next((_items(part) for part in names if len(part) == len(matrix[0])), [])
    if time is None:
        labels = next((part for part in names if len(part) == len(matrix)), None)
        if titles or labels is None:
            return titles, matrix
        return [], [[str(label), *_items(row)] for label, row in zip(_items(labels), matrix, strict=True)]
    header = [*times, *(titles or [f"channel {number + 1}" for number in range(len(matrix[0]))])]
    if _is_real(matrix) and _is_real(time):
        return header, np.column_stack([time, matrix])
    return header, [[when, *_items(row)] for when, row in zip(_items(time), matrix, strict=True)]


def _side_by_side(columns: list[Any], keys: list[str]) -> Any:
    for key, column in zip(keys, columns, strict=True):
        if len(column) != len(columns[0]):
            raise InputError(
                f"{key[:40]!r} has {len(column):,} values, but {keys[0][:40]!r} has {len(columns[0]):,}. Give all the "
                "same length, with null or NaN for a missing value."
            )
    return np.column_stack(columns) if all(map(_is_real, columns)) else list(zip(*map(_items, columns), strict=True))


def _simplified(value: Any) -> Any:
    """Lists of nothing but numbers become arrays, and an array with fields becomes a dict."""
    if isinstance(value, np.ndarray):
        if value.dtype.names:
            return {key: value[key] for key in value.dtype.names}
        return value.tolist() if value.dtype == object else np.atleast_1d(value.squeeze())
    if isinstance(value, list) and value and all(type(x) is float for x in value):
        return np.array(value)
    return value


def _is_real(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "fiu" and value.size > 0


def _is_vector(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 1 and value.size > 1 and value.dtype.kind in "fiuUSMm"
    return isinstance(value, list) and len(value) > 1 and CONTAINERS.isdisjoint(map(type, value))


def _is_matrix(value: Any) -> bool:
    if isinstance(value, np.ndarray):
        return value.ndim == 2 and _is_real(value)
    return isinstance(value, list) and len(value) > 1 and all(map(_is_vector, value))


def _is_flat(record: dict[str, Any]) -> bool:
    return CONTAINERS.isdisjoint(map(type, record.values()))


def _has_vectors(record: dict[str, Any], key: str, timing: str | None) -> bool:
    parts = [_simplified(record.get(part)) for part in (key, timing) if part]
    return all(map(_is_vector, parts)) and len(set(map(len, parts))) == 1


def _may_be_times(vector: Any, matrices: list[Any]) -> bool:
    """Whole numbers that rise are as likely to number the oscillators."""
    fits = any(len(vector) in (len(matrix), len(matrix[0])) for matrix in matrices)
    return fits and _is_real(vector) and is_ramp(vector.astype(float)) and bool((vector % 1).any())


def _are_names(key: str, vector: Any) -> bool:
    return key == "columns" or names_channels(key) or isinstance(vector[0], str | bytes)


def _items(vector: Any) -> list[Any]:
    """As Python's own numbers and strings. Dates and durations become the text that stands for them."""
    if not isinstance(vector, np.ndarray):
        return list(vector)
    if vector.dtype.kind == "m":
        return [f"{seconds} s" for seconds in vector / np.timedelta64(1, "s")]
    if vector.dtype.kind == "S":
        return [cell.decode(errors="replace") for cell in vector.tolist()]
    return (vector.astype(str) if vector.dtype.kind == "M" else vector).tolist()


def _cells(row: Any) -> tuple[str, ...]:
    return tuple(map(as_cell, _items(row)))
