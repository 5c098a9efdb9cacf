"""Tables among the lists, arrays and named parts of JSON, NumPy and MATLAB files."""

import io
import itertools
import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from kscore.errors import InputError
from kscore.files.tables.cells import Stored, tidy
from kscore.files.tables.table import EMPTY, MOST_TABLES, PREAMBLE, StoredArray, Table
from kscore.files.text import File

DEEPEST = 8
CONTAINERS = {list, dict, np.ndarray}
SPARSEST = 50
JSON_COMMENT = re.compile(r"[ \t]*+(?://|# |```)")


class Grid(NamedTuple):
    """`rows` are lists or an array."""

    header: Sequence[Any]
    rows: Any


def json_value(lines: list[str], name: str) -> Any:
    """None for a list that is no JSON, since NumPy and MATLAB print lists too. One object to a line makes a list."""
    kept = (line for line in lines if line.strip() and not JSON_COMMENT.match(line))  # JSON has no comments of its own
    if not next(kept, "").lstrip().startswith(("{", "[")):
        return None
    text = "\n".join("" if JSON_COMMENT.match(line) else line for line in lines)
    try:
        one_to_a_line = re.match(r"\s*\{.*\}[ \t]*\n\s*\{", text[:100_000])
        return json.loads("[" + ",".join(filter(str.strip, text.split("\n"))) + "]" if one_to_a_line else text)
    except (ValueError, RecursionError) as error:
        if re.match(r'[\s\[]*\{\s*"', text):
            raise InputError(f"{name} is not valid JSON ({error}).") from error
        return None


def stored_array(content: bytes, name: str) -> np.ndarray:
    try:
        return np.load(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # a damaged header fails in the tokenizer, in many ways
        raise InputError(f"{name} is not a readable array of numbers ({error}).") from error


def nested_tables(value: Any, file: File, arranged: Callable[[Any], Any]) -> list[Table]:
    """Each is named by the keys that lead to it. `arranged` may regroup any list or dict before it is searched."""
    settings = {key: part for key, part in value.items() if type(part) is bool} if isinstance(value, dict) else {}
    tables = []
    for title, (header, grid) in itertools.islice(_grids(value, (), arranged), MOST_TABLES):
        file.check_shape(len(grid), max(len(header), *map(len, grid[:PREAMBLE]), 0))
        above = [as_row(header)] if len(header) else []
        rows: Any = StoredArray(grid, above) if isinstance(grid, np.ndarray) else above + list(map(as_row, grid))
        lines = range(1 - len(above), len(grid) + 1)
        tables.append(Table(title, rows, lines, "Item", last_comment=title, settings=settings))
    if isinstance(value, np.ndarray) and not tables:
        raise InputError(f"{file.name} holds {value.dtype} of shape {value.shape}: save a table of real numbers.")
    return tables


def side_by_side(columns: dict[str, Any]) -> Grid:
    (first, guide), *others = columns.items()
    for key, column in others:
        if len(column) != len(guide):
            raise InputError(
                f"{key[:40]!r} has {len(column):,} values, but {first[:40]!r} has {len(guide):,}. Give all the same "
                "length, with null or NaN for a missing value."
            )
    lists = list(columns.values())
    rows = np.column_stack(lists) if all(map(is_real, lists)) else list(zip(*map(items, lists), strict=True))
    return Grid(list(columns), rows)


def are_alike(labels: Iterable[str]) -> bool:
    """Whether they tell the members of one family apart, as c1, c2, c3 or a, b, c do."""
    first = list(itertools.islice(labels, PREAMBLE))
    return all(re.search(r"\d", label) for label in first) or all(len(label) == 1 for label in first)


def _grids(value: Any, path: tuple[str, ...], arranged: Callable[[Any], Any]) -> Iterator[tuple[str, Grid]]:
    if isinstance(value, np.ndarray) and value.dtype.names:
        value = {key: value[key] for key in value.dtype.names}
    value = arranged(value)
    if grid := _grid(value):
        yield ".".join(filter(None, path)), grid
    elif type(value) in (list, dict) and len(path) < DEEPEST:
        for key, part in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from _grids(part, (*path, str(key)), arranged)


def _grid(value: Any) -> Grid | None:
    if is_real(value) and value.squeeze().ndim <= 2:
        return Grid([], value.reshape(len(np.atleast_1d(value.squeeze())), -1))
    if type(value) not in (list, dict) or not value:
        return value if isinstance(value, Grid) else None
    is_list = isinstance(value, list)
    parts = value if is_list else value.values()
    kinds = set(map(type, parts))
    if is_list and kinds <= {int, float}:
        return Grid([], np.array(list(map(_float, value)) if int in kinds else value)[:, None])
    if not kinds & {*CONTAINERS, Grid}:
        return Grid([], list(zip(value)) if is_list else list(value.items()))
    if is_list and kinds == {list} and is_flat(value[0]):
        return Grid([], value)
    if not is_list and all(isinstance(value.get(key), list) for key in ("columns", "data")):  # pandas' "split"
        return Grid(value["columns"], [row for row in value["data"] if isinstance(row, list)])
    return from_records(list(map(_flattened, parts))) if kinds == {dict} and _are_records(value) else None


def from_records(records: list[dict[str, Any]]) -> Grid:
    keys = list(dict.fromkeys(itertools.chain.from_iterable(records)))
    if len(keys) * len(records) > SPARSEST * sum(map(len, records)):  # they would make a huge and empty table
        keys = keys[:SPARSEST]
    return Grid(keys, [list(map(record.get, keys)) for record in records])


def is_flat(parts: Iterable[Any]) -> bool:
    return CONTAINERS.isdisjoint(map(type, parts))


def _are_records(value: list[dict] | dict[str, dict]) -> bool:
    """As opposed to columns, or to groups that each hold a list."""
    first = value[0] if isinstance(value, list) else next(iter(value.values()))
    if any(isinstance(x, list | np.ndarray) and len(x) > len(value) for x in first.values()):
        return False
    return isinstance(value, list) or (are_alike(value), len(value)) > (are_alike(first), len(first))


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    inner = {f"{key}.{name}": x for key, part in record.items() if type(part) is dict for name, x in part.items()}
    return record | inner if inner else record


def is_real(value: Any) -> bool:
    return isinstance(value, np.ndarray) and value.dtype.kind in "fiu" and value.size > 0


def _float(number: float) -> float:
    return float(number) if abs(number) < 1e308 else float(str(number))  # a huge integer becomes infinite


def items(vector: Any) -> list[Any]:
    """As Python's own numbers and strings. Dates and durations become the text that stands for them."""
    if not isinstance(vector, np.ndarray):
        return list(vector)
    if vector.dtype.kind == "m":
        return [f"{seconds} s" for seconds in vector / np.timedelta64(1, "s")]
    if vector.dtype.kind == "S":
        return np.char.decode(vector, errors="replace").tolist()
    if vector.dtype.kind == "U" and vector.size and np.frombuffer(vector.astype(str).tobytes(), "u4").max() > 0x10FFFF:
        raise InputError("An array of names is damaged: save it again.")
    return (vector.astype(str) if vector.dtype.kind == "M" else vector).tolist()


def as_row(values: Any) -> tuple[str, ...]:
    return tuple(map(_as_cell, items(values)))


def _as_cell(value: Any) -> str:
    if type(value) in (int, float):
        return Stored.of(value)
    return "…" if type(value) in CONTAINERS else tidy("null" if value is None else str(value)) or EMPTY
