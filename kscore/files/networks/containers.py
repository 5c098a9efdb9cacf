"""The sources in a file: its tables, its sparse matrices, or a graph in a format made for those."""

import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import scipy  # loads each part on first use

from kscore.errors import InputError
from kscore.files.networks.graph_files import GML, XML, gml_source, xml_source
from kscore.files.networks.headers import named_ends
from kscore.files.networks.pajek import PAJEK, pajek_source
from kscore.files.networks.request import Source
from kscore.files.networks.sparse_files import SparseSource, market_source, npz_source
from kscore.files.networks.table_source import TableSource
from kscore.files.tables import PREAMBLE, Contents, Style, is_flat, items, side_by_side
from kscore.files.tables.separators import separator_of_several

OPENING = 20_000  # letters, in which a format has to show itself


def find_sources(file: Contents) -> list[Source]:
    value = file.value
    if isinstance(value, dict) and {"format", "shape", "data"} <= value.keys() and not file.lines:
        return [npz_source(file)]
    if value is None and (source := _graph_source(file)):
        return [source]
    tables = file.tables(Style(separator_of_several, _arranged), None)
    return [*map(TableSource, tables), *_sparse_sources(value, "")]


def _graph_source(file: Contents) -> Source | None:
    opening = "\n".join(line[:OPENING] for line in file.lines[:PREAMBLE])[:OPENING]
    if XML.match(opening):
        return xml_source(file.content, file.name, file.limits)
    if re.search(r"(?im)^\s*(strict )?(di)?graph\b[^\n[]{0,80}\{", opening):
        raise InputError(f"{file.name} is in Graphviz's format: save it as GraphML, GML or an edge list.")
    for sign, source in (
        (re.compile(r"(?i)\A\s*%%?MatrixMarket"), market_source),
        (PAJEK, pajek_source),
        (GML, gml_source),
    ):
        if sign.search(re.sub(r"(?m)^[#%].*", "", opening) if sign is GML else opening):
            return source("\n".join(file.lines), file.name, file.limits)
    return None


def _sparse_sources(value: Any, title: str) -> Iterator[Source]:
    if isinstance(value, dict):
        for key, part in value.items():
            yield from _sparse_sources(part, f"{title}.{key}" if title else key)
    elif scipy.sparse.issparse(value):
        try:
            yield SparseSource(value, title)
        except ValueError as error:
            raise InputError(f"The sparse matrix {title[:40]!r} is damaged ({error}).") from error


def _arranged(value: Any) -> Any:
    """Truth values and names count. Lists of sources, of targets and of whatever else is as long make one table."""
    if isinstance(value, np.ndarray) and value.dtype.kind in "bUO" and value.ndim:
        return value.astype(np.uint8) if value.dtype.kind == "b" else items(value)
    if not isinstance(value, dict):
        return value
    lists = {str(key): vector for key, part in value.items() if (vector := _vector(part)) is not None}
    if (ends := named_ends(list(lists))) is None:
        return value
    count = len(list(lists.values())[ends[0]])
    columns = {key: vector for key, vector in lists.items() if len(vector) == count}
    return {"": side_by_side(columns)} | {key: part for key, part in value.items() if key not in columns}


def _vector(part: Any) -> Any:
    """pandas puts its index before each value."""
    if isinstance(part, np.ndarray):
        return part.ravel() if part.squeeze().ndim == 1 else None
    values = list(part.values()) if isinstance(part, dict) else part
    return values if isinstance(values, list) and is_flat(values) else None
