"""The nodes that a file's cells name: numbers in ascending order, or names as they first appear."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from kscore.errors import InputError
from kscore.files.limits import Limits
from kscore.files.tables import Account, Cells, Stored, StoredArray, as_written, tidy, whole_number
from kscore.networks.conversion import Labels
from kscore.support.wording import counted, listed


def as_labels(names: Sequence[str]) -> list[Any]:
    """Numbers if they all are."""
    numbers = [whole_number(name) for name in names]
    return list(names) if None in numbers else numbers


def number_nodes(sources: Cells, targets: Cells, limits: Limits, account: Account) -> tuple[np.ndarray, Labels]:
    """Each edge's two nodes, as a row of indices into the labels."""
    ends: list[Any] = [None] * (2 * len(sources))
    ends[::2], ends[1::2] = _keys(sources), _keys(targets)
    distinct = dict.fromkeys(ends)
    found = as_labels([key if isinstance(key, str) else Stored.of(key) for key in distinct])
    if isinstance(found[0], int):
        labels: Labels = _numbered(sorted(set(found)), limits, account)
    else:
        labels = list(dict.fromkeys(found))
        limits.check_network(nodes=len(labels))
        account.doubts += _lookalikes(labels)
    index_of: dict[Hashable, int] = {label: index for index, label in enumerate(labels)}
    indices = {key: index_of[label] for key, label in zip(distinct, found, strict=True)}
    return np.fromiter(map(indices.__getitem__, ends), np.int64, len(ends)).reshape(-1, 2), labels


def _keys(cells: Cells) -> list[Any]:
    """Stored numbers stay numbers, which is much quicker."""
    if isinstance(cells, StoredArray):
        return [*map(as_written, cells.above), *cells.array.tolist()]
    is_plain = set(map(type, cells)) == {str} and all(map(str.isascii, cells))
    return list(cells if is_plain else map(as_written, cells))


def _numbered(numbers: list[int], limits: Limits, account: Account) -> Labels:
    """Numbers from 0 or 1 count the nodes. Others only identify them."""
    first, last = numbers[0], numbers[-1]
    if first > 1:
        limits.check_network(nodes=len(numbers))
        account.doubt(f"The nodes' numbers begin at {first}, and not at 0 or 1, so only those that appear are nodes.")
        return numbers
    if last - first >= limits.nodes:
        raise InputError(
            f"The nodes are numbered from {first} to {last:,}, past the limit of {limits.nodes:,} nodes. "
            "Number them without gaps, or put a letter before each number to make it a name."
        )
    if unused := np.setdiff1d(np.arange(first, last + 1), numbers).tolist():
        account.doubt(
            f"No edge has {counted(len(unused), 'number')} between {first} and {last}: {listed(unused)}. "
            "Each is kept as a node without edges."
        )
    return range(first, last + 1)


def _lookalikes(names: Sequence[Any]) -> list[str]:
    seen: dict[str, str] = {}
    for name in names:
        other = seen.setdefault(" ".join(tidy(name).casefold().rstrip(".").split()), name)
        if other != name:
            return [f"{other[:40]!r} and {name[:40]!r} look alike, but were read as different nodes."]
    words = [name for name in names if whole_number(name) is None]
    if len(words) <= 2 < len(names) - len(words):
        return [f"The nodes are numbers except for {listed(words)}, so they were all read as names."]
    return []
