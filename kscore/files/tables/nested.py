"""Tables among the lists, arrays and named parts of JSON, NumPy and MATLAB files."""

import io
import itertools
import json
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from kscore.errors import InputError
from kscore.files.tables.cells import Stored, tidy
from kscore.files.tables.table import EMPTY, MOST_TABLES, PREAMBLE, StoredArray, Table, check_shape

DEEPEST = 8
CONTAINERS = {list, dict, np.ndarray}
Grid = list[list[Any]] | np.ndarray


def json_value(text: str, name: str) -> Any:
    """None for a list that is no JSON, since NumPy and MATLAB print lists too. One object to a line makes a list."""
    try:
        one_to_a_line = re.match(r"\s*\{.*\}[ \t]*\n\s*\{", text[:100_000])
        return json.loads("[" + ",".join(filter(str.strip, text.split("\n"))) + "]" if one_to_a_line else text)
    except (ValueError, RecursionError) as error:
        if re.match(r"[\s\[]*\{", text):
            raise InputError(f"{name} is not valid JSON ({error}).") from error
        return None


def stored_array(content: bytes, name: str) -> np.ndarray:
    try:
        return np.load(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # a damaged header fails in the tokenizer, in many ways
        raise InputError(f"{name} is not a readable array of numbers ({error}).") from error


def nested_tables(value: Any, name: str, most: int) -> list[Table]:
    """Each is named by the keys that lead to it."""
    if isinstance(value, np.ndarray) and not value.dtype.names and not _is_real(value):
        raise InputError(f"{name} holds {value.dtype} of shape {value.shape}: save one column of real numbers.")
    tables = []
    check = partial(check_shape, most=most, name=name)
    settings = {key: part for key, part in value.items() if type(part) is bool} if isinstance(value, dict) else {}
    for title, header, grid in itertools.islice(_grids(value, (), check), MOST_TABLES):
        check(len(grid), max(map(len, grid[:PREAMBLE]), default=0))
        above = [[as_cell(key) for key in header]] if header else []
        if isinstance(grid, np.ndarray):
            rows: Any = StoredArray(grid, above)
        else:
            rows = above + [tuple(map(as_cell, row)) for row in grid]
        lines = range(1 - len(above), len(grid) + 1)
        tables.append(Table(title, rows, lines, "Item", last_comment=title, settings=settings))
    return tables


def are_alike(labels: Iterable[str]) -> bool:
    """Whether they tell the members of one family apart, as c1, c2, c3 or a, b, c do."""
    first = list(itertools.islice(labels, PREAMBLE))
    return all(re.search(r"\d", label) for label in first) or all(len(label) == 1 for label in first)


def _grids(
    value: Any, path: tuple[str, ...], check: Callable[[int, int], None]
) -> Iterator[tuple[str, list[Any], Grid]]:
    title, parts = ".".join(path), value.values() if isinstance(value, dict) else value
    if isinstance(value, np.ndarray):
        if value.dtype.names:
            yield from _grids({key: value[key] for key in value.dtype.names}, path, check)
        elif _is_real(value):
            yield title, [], value.reshape(len(np.atleast_1d(value.squeeze())), -1)
        return
    kinds = set(map(type, parts)) if type(value) in CONTAINERS and len(path) < DEEPEST else set()
    if not kinds:
        return
    if isinstance(value, list) and kinds <= {int, float}:
        yield title, [], np.array(list(map(_float, value)) if int in kinds else value)[:, None]
    elif not kinds & CONTAINERS:
        yield title, [], [[*pair] for pair in value.items()] if isinstance(value, dict) else [[x] for x in value]
    elif isinstance(value, list) and kinds == {list} and not CONTAINERS & set(map(type, value[0])):
        yield title, [], value
    elif isinstance(value, dict) and all(isinstance(value.get(key), list) for key in ("columns", "data")):
        yield title, value["columns"], [row for row in value["data"] if isinstance(row, list)]  # pandas' "split"
    elif kinds == {dict} and _are_records(value):
        records = [flat_record(record) for record in parts]
        keys = list(dict.fromkeys(key for record in records for key in record))[:PREAMBLE]
        check(len(records), len(keys))
        yield title, keys, [[record.get(key) for key in keys] for record in records]
    else:
        for key, part in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from _grids(part, (*path, str(key)), check)


def _are_records(value: list[dict] | dict[str, dict]) -> bool:
    """As opposed to columns, or to groups that each hold a list."""
    first = value[0] if isinstance(value, list) else next(iter(value.values()))
    if any(isinstance(x, list | np.ndarray) and len(x) > len(value) for x in first.values()):
        return False
    return isinstance(value, list) or (are_alike(value), len(value)) > (are_alike(first), len(first))


def flat_record(record: dict[str, Any]) -> dict[str, Any]:
    inner = {f"{key}.{name}": x for key, part in record.items() if type(part) is dict for name, x in part.items()}
    return record | inner if inner else record


def _is_real(array: np.ndarray) -> bool:
    return array.dtype.kind in "fiu" and array.size > 0 and array.squeeze().ndim <= 2


def _float(number: float) -> float:
    return float(number) if abs(number) < 1e308 else float(str(number))  # a huge integer becomes infinite


def as_cell(value: Any) -> str:
    if type(value) in (int, float):
        return Stored.of(value)
    return "…" if type(value) in CONTAINERS else tidy("null" if value is None else str(value)) or EMPTY
