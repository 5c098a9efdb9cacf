"""Whether an edge list has a header, and what its words say about the columns."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

from kscore.files.networks.block import LONGEST_TITLE, Block, is_weight
from kscore.files.tables import Cells, are_alike, cell_at, is_blank, is_counter, is_missing, is_number, whole_number

AFFIX = r"(?:[\W_]*(?:node|vertex|neuron|cell|id|name|index|label))*[\W_]*"
SOURCE = re.compile(rf"{AFFIX}(?:sources?|src|from|sender|origin|start|pre(?:[\W_]?syn\w*)?){AFFIX}", re.IGNORECASE)
TARGET = re.compile(
    rf"{AFFIX}(?:targets?|tgt|trg|dst|dest(?:ination)?|to|receiver|recipient|end|post(?:[\W_]?syn\w*)?){AFFIX}",
    re.IGNORECASE,
)
WEIGHT = re.compile(r"(?:edge[\W_]?)?(?:weights?|wt?|strength|coupling|value)(?: ?[(\[].*)?", re.IGNORECASE)
INDEX = re.compile(r"|\"\"|#|index|(?:edge[\W_]?)?(?:id|no\.?)|edge|unnamed: 0", re.IGNORECASE)
ARROWS = {"->", "→", "--", "<->"}
LETTER_PAIRS = (["u", "v"], ["i", "j"])
MOST_COLUMNS = 200
SHARED = "The nodes were taken from columns {} and 3, which share names. Choose the columns to take others."


@dataclass(frozen=True)
class Header:
    """`titles` has one for each column, or none. `block` begins at the header, if that is one of its rows."""

    block: Block
    titles: list[str]
    ends: tuple[int, int]  # the columns of the source and the target
    rows: int = 0
    is_clear: bool = False  # whether it says that this is an edge list
    doubt: str = ""

    @cached_property
    def labels(self) -> list[str]:
        """For each column of the table, its title or else its position."""
        titles = [""] * self.block.left + self.titles
        return [cell_at(titles, i) or f"column {i + 1}" for i in range(self.block.left + self.block.width)]


def named_ends(titles: Cells) -> tuple[int, int] | None:
    """Of several such pairs, the first. Words such as start and end may also be times, so they come last."""
    order = sorted(range(min(len(titles), MOST_COLUMNS)), key=lambda i: titles[i].casefold() in ("start", "end"))
    source, target = (next((i for i in order if end.fullmatch(titles[i][:60])), None) for end in (SOURCE, TARGET))
    return None if source is None or target is None else (source, target)


def find_header(block: Block) -> Header:
    if block.has_header is None:
        return _likely_header(block)
    titles = _titles(block) if block.has_header else []
    if ends := named_ends(titles):
        return Header(block, titles, ends, 1, is_clear=True)
    likely = _likely_header(block)
    header = Header(block, titles, likely.ends, len(titles[:1]))
    return replace(header, doubt=_counter_doubt(header) if likely.ends == (0, 1) else likely.doubt)


def _likely_header(block: Block) -> Header:
    for skipped in range(min(block.height, LONGEST_TITLE)):
        lower = replace(block, top=block.top + skipped)
        titles = _titles(lower)
        if (ends := named_ends(titles)) and not _is_an_edge(lower, titles, ends):
            return Header(lower, titles, ends, 1 + _has_units(lower, ends), is_clear=True)
        if any(map(is_number, titles[:MOST_COLUMNS])) or not (titles.count("") or block.table.separator == " "):
            break
    above = block.table.rows[block.top - 1][0] if block.top else ""  # titles that another separator parts
    commented = re.split(r"\s*[,;\t]\s*|\s+", (block.table.last_comment or above)[:1000].lstrip("# ").strip())
    if len(commented) == block.width and (ends := named_ends(commented)):
        return Header(block, commented, ends, is_clear=True)
    block = _below_group_titles(block)
    header = _relation_between(block) or _after_labels(block) or _unnamed_header(block)
    if not header.titles and len(commented) == block.width > 2 and _is_commented_header(block, commented):
        return replace(header, titles=commented)
    return header if header.doubt or header.ends != (0, 1) else replace(header, doubt=_counter_doubt(header))


def _below_group_titles(block: Block) -> Block:
    """A row with gaps may span groups of columns, if a whole row of words follows it above some numbers."""
    if block.height < 3 or "" not in block.row(0)[:MOST_COLUMNS]:
        return block
    upper, lower = (block.row(index)[:MOST_COLUMNS] for index in range(2))
    are_words = not any(map(is_number, upper + lower)) and not any(map(is_missing, lower))
    return replace(block, top=block.top + 1) if are_words and block.holds_numbers(block.width - 1, 2) else block


def _is_commented_header(block: Block, words: list[str]) -> bool:
    """Prose would not be split by the table's own separator, and a row that was commented out has numbers."""
    separator = block.table.separator
    is_split = separator not in ("", " ") and separator in block.table.last_comment
    return is_split and not any(map(is_number, words)) and any(map(block.holds_numbers, range(2, min(block.width, 20))))


def _after_labels(block: Block) -> Header | None:
    """A first column in which nothing comes twice or names a node, before two that share their names."""
    if block.width < 3 or block.height < 4:
        return None
    labels, sources, targets = (block.sample(index) for index in range(3))
    nodes = {*sources, *targets}
    if len(set(labels)) < len(labels) or not nodes.isdisjoint(labels) or set(sources).isdisjoint(targets):
        return None
    if all(map(is_number, nodes)) and not (block.holds_node_numbers(1) and block.holds_node_numbers(2)):
        return None
    titles = _titles(block)
    has_header = nodes.isdisjoint(titles[1:3]) and not any(map(is_number, titles[1:]))
    is_plain = has_header and bool(INDEX.fullmatch(titles[0]))
    if not set(labels).isdisjoint(titles):
        return None  # those of a matrix
    if all(map(is_number, nodes)) and not (is_plain and titles[0] and not WEIGHT.fullmatch(titles[2])):
        return None  # the third column may as well hold weights
    doubt = SHARED.format(2)
    return Header(block, titles if has_header else [], (1, 2), int(has_header), doubt="" if is_plain else doubt)


def _counter_doubt(header: Header) -> str:
    """A ring's sources count up too, so the values cannot tell."""
    block = header.block
    if block.width < 3 or block.height < 5 or WEIGHT.fullmatch(cell_at(header.titles, 2)):
        return ""
    first, second, third = (block.sample(index, header.rows) for index in range(3))
    if not (
        is_counter(first) and block.holds_node_numbers(1, header.rows) and block.holds_node_numbers(2, header.rows)
    ):
        return ""
    if len(set(third)) < 2 or set(second).isdisjoint(third):
        return ""
    return "The first column was read as nodes, but may count the edges. Choose the columns to settle that."


def _titles(block: Block) -> list[str]:
    titles = block.row(0)
    if block.has_short_header and is_counter(block.sample(0)):
        return ["", *titles]
    return titles


def _has_units(block: Block, ends: tuple[int, int]) -> bool:
    """Whether the row under the header has neither nodes nor numbers."""
    cells = block.row(1) if block.height > 1 else ["0"]
    return all(cell_at(cells, end) in ("", "-") for end in ends) and not any(map(is_number, cells))


def _is_an_edge(block: Block, titles: Cells, ends: tuple[int, int]) -> bool:
    """A network of flows may have nodes that are called source and target."""
    return any(map(is_number, titles)) or (_recurs(block, titles, ends) and titles != block.row(block.height - 1))


def _recurs(block: Block, titles: Cells, ends: tuple[int, int], spelled: Callable[[str], str] = str) -> bool:
    if all(block.holds_node_numbers(end) for end in ends) and not is_number(titles[ends[0]]):
        return False
    names = {spelled(titles[end]) for end in ends}
    return any(not names.isdisjoint(map(spelled, block.column(end, 1))) for end in ends)


def _relation_between(block: Block) -> Header | None:
    """For rows such as `a -> b`, and Cytoscape's `a binds b`."""
    if block.width < 3:
        return None
    first, second, third = (set(block.sample(index, 0)) for index in range(3))
    if second <= ARROWS:
        return Header(block, [], (0, 2), is_clear=True)
    if first & second or not first & third or any(map(is_number, second | third)):
        return None
    doubt = SHARED.format(1)
    return replace(_unnamed_header(block), ends=(0, 2), doubt=doubt)


def _unnamed_header(block: Block) -> Header:
    """Words that we do not know are a header if they do not fit the rows below."""
    titles, none = _titles(block), Header(block, [], (0, 1))
    if block.height < 2 or len(titles) < 2:
        return none
    if len(titles) > 2 and INDEX.fullmatch(titles[0]) and is_counter(block.sample(0)):
        return Header(block, titles, (1, 2), 1)
    header, pair = Header(block, titles, (0, 1), 1), titles[:2]
    numbered = block.holds_node_numbers(0) and block.holds_node_numbers(1)
    if is_counter(titles) and titles[0] == "0":  # as pandas calls columns without a name
        if not any(map(is_number, block.sample(0) + block.sample(1))):
            return header
        if len(titles) > 2 and block.holds_numbers(2) and not any(map(str.isdigit, block.sample(2))):
            return replace(none, doubt=f"{block.table.place(block.top)} was read as an edge, but may be the header.")
    if any(is_blank(title) or whole_number(title) is not None for title in pair):
        return none
    if titles[-1] == "0" and _are_twins(block, pair) and not _recurs(block, titles, (0, 1)):
        return header  # as pandas writes a stacked matrix
    above_numbers = [title for i, title in enumerate(titles[:MOST_COLUMNS]) if i > 1 and block.holds_numbers(i)]
    if any(map(is_weight, above_numbers)) or (not numbered and _recurs(block, titles, (0, 1), str.casefold)):
        return none
    if numbered or any(not is_missing(title) for title in above_numbers) or _are_twins(block, pair):
        return header
    if are_alike([*pair, *block.sample(0)]):
        return none
    doubt = (
        f"{block.table.place(block.top)} was read as a header, because {pair[0][:40]!r} and {pair[1][:40]!r} do not "
        "appear again. If it is an edge, choose 0 as the header."
    )
    return replace(header, doubt=doubt)


def _are_twins(block: Block, pair: list[str]) -> bool:
    """As node1 and node2 are, unless the nodes have such names too."""
    first, second = (title.casefold() for title in pair)
    if [first, second] in LETTER_PAIRS:
        return not all(len(name) == 1 for name in block.sample(0))
    stem = first[:-1]
    ordered = stem and stem == second[:-1] and first[-1] + second[-1] in ("01", "12", "ab", "ij", "uv")
    return bool(ordered) and not any(name.casefold().startswith(stem) for name in block.sample(0))
