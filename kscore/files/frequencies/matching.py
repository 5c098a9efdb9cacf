"""Which frequency belongs to which node of a network."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from kscore.errors import InputError
from kscore.files.frequencies.columns import Column
from kscore.files.tables import PREAMBLE, Cells, as_written, is_blank, is_counter, is_quantity, whole_number
from kscore.networks.conversion import Labels
from kscore.support.wording import listed

NAMING = re.compile(r"(.*[\W_])?(node|vertex|name|label|id|oscillator|cell|neuron)s?([\W_]?(id|name|no\.?))?", re.I)
MOST_COLUMNS = 20


class Mismatch(InputError):
    """The frequencies are not those of the network's nodes."""


@dataclass(frozen=True)
class Names:
    """Words or whole numbers that stand beside the frequencies, one for each."""

    title: str
    cells: Sequence[str]
    is_first: bool

    @property
    def are_numbers(self) -> bool:
        return all(whole_number(cell) is not None for cell in self.cells)

    @property
    def is_titled(self) -> bool:
        return bool(NAMING.fullmatch(self.title))


@dataclass(frozen=True)
class Match:
    order: np.ndarray  # for each node, the index of its frequency
    report: str
    doubts: tuple[str, ...] = ()


def names_beside(column: Column, gaps: np.ndarray) -> list[Names]:
    """`gaps` are the indices of the values that were left out."""
    skipped = set(gaps.tolist())
    return [
        Names(title, [as_written(cell) for index, cell in enumerate(cells) if index not in skipped], is_first)
        for title, cells, is_first in _series_beside(column)
        if len(cells) == len(column.cells) and _may_be_names(cells[:PREAMBLE])
    ]


def match_nodes(count: int, candidates: Sequence[Names], labels: Labels) -> Match:
    """`count` is the number of frequencies."""
    numbered = all(isinstance(label, int | np.integer) for label in labels)
    nodes = [as_written(str(label)) for label in labels]
    names = _best(candidates, set(nodes), numbered)
    if names is None:
        return _in_order(count, candidates, labels, numbered)
    keys, where = _keys(names, numbered), f" in {names.title[:40]!r}" if names.title else ""
    index_of = {key: index for index, key in enumerate(keys)}
    if labels == range(count) and index_of.keys() == set(map(str, range(1, count + 1))):
        # The rows of a matrix without labels count from 0 only by our own convention.
        report = f"The frequencies were matched to the nodes by the numbers{where}, with 1 for the first node."
        return Match(np.array([index_of[str(number)] for number in range(1, count + 1)]), report)
    _check_names(keys, nodes, where)
    report = f"The frequencies were matched to the nodes by {'number' if numbered else 'name'}."
    return Match(np.array([index_of[node] for node in nodes]), report)


def _series_beside(column: Column) -> Iterator[tuple[str, Cells, bool]]:
    parts = column.parts
    if len(column.places) == 1:
        places = [place for place in range(min(parts.width, MOST_COLUMNS)) if place not in column.places]
        for place in places:
            yield parts.title(place), parts.table.column(column.rows, place), place == places[0]
    elif len(column.rows) == 1 and column.rows[0]:
        above = parts.table.rows[column.rows[0] - 1 if parts.header is None else parts.header]
        titles = [""] * (parts.width - len(above)) + list(above)
        yield "", titles[column.places.start : column.places.stop], True


def _may_be_names(cells: Cells) -> bool:
    """As opposed to groups, which repeat, and to other measurements."""
    measured = sum(
        is_quantity(cell) and bool(re.search(r"[.,]\d*[1-9]", cell)) and whole_number(cell) is None for cell in cells
    )
    return 2 * len({cell for cell in cells if not is_blank(cell)}) > len(cells) > 2 * measured


def _keys(names: Names, numbered: bool) -> list[str]:
    if not numbered:
        return list(names.cells)
    return [cell if (number := whole_number(cell)) is None else str(number) for cell in names.cells]


def _best(candidates: Sequence[Names], nodes: set[str], numbered: bool) -> Names | None:
    """The series that names the nodes, if the file has one of the network's kind: numbers, or words."""

    def shared(names: Names) -> int:
        return len(nodes.intersection(_keys(names, numbered)))

    def is_naming(names: Names) -> bool:
        if not names.are_numbers:
            return not numbered or 2 * shared(names) > len(nodes)
        if is_counter(names.cells) and not names.is_titled:
            return False  # it only counts the rows
        if not numbered:
            return shared(names) > 0
        return names.is_titled or (names.is_first and not names.title) or shared(names) == len(nodes)

    return max(filter(is_naming, candidates), key=lambda x: (x.is_titled and shared(x) > 0, shared(x)), default=None)


def _check_names(keys: list[str], nodes: list[str], where: str) -> None:
    known, given = set(nodes), Counter(keys)
    findings = {
        "These nodes have no frequency": [node for node in nodes if node not in given],
        "These names are not in the network": [key for key in given if key not in known],
        "These names appear more than once": [key for key, count in given.items() if count > 1],
    }
    if problems := [f"{words}: {listed(names)}." for words, names in findings.items() if names]:
        raise Mismatch(
            f"The names of the frequencies{where} do not match the nodes. {' '.join(problems)} "
            "Correct them, or remove the names to take the frequencies in order."
        )


def _in_order(count: int, candidates: Sequence[Names], labels: Labels, numbered: bool) -> Match:
    if count != len(labels):
        raise Mismatch(f"There are {count:,} frequencies for the network's {len(labels):,} nodes: give one each.")
    has_words = any(not names.are_numbers for names in candidates)
    reason = "the nodes have no names" if numbered and has_words else "their file does not name the nodes"
    report = f"The frequencies go to the nodes in order, because {reason}. The nodes begin {listed(labels[:4])}."
    return Match(np.arange(count), report, (report,) if has_words or not numbered else ())
