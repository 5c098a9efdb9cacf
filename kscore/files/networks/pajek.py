"""Pajek's .net files. NetworkX's own reader takes the edges below `*Arcs` for arcs, and passes over a bad weight."""

import re
from collections.abc import Iterator
from typing import Any

from kscore.errors import InputError
from kscore.files.limits import Limits
from kscore.files.networks.graph_files import GraphSource, distinguishing_names
from kscore.files.networks.request import Source

PAJEK = re.compile(r"^\s*\*vertices\s+(\d{1,18})", re.IGNORECASE | re.MULTILINE)
WORD = re.compile(r'"[^"]*"|\S+')
ONE_WAY = {"*arcs": True, "*arcslist": True, "*edges": False, "*edgeslist": False}


def pajek_source(text: str, name: str, limits: Limits) -> Source:
    """Beside any arcs, an edge is an arc in each direction."""
    import networkx as nx  # slow to load

    counts = PAJEK.findall(text)
    if len(counts) > 1:
        raise InputError(f"{name} holds several Pajek networks or vectors: save the network alone.")
    count = int(counts[0])
    limits.check_network(nodes=count, entries=text.count("\n") - count)
    labels: dict[int, str] = {}
    links: list[tuple[int, int, dict[str, Any], bool]] = []
    for place, section, words in _rows(text):
        node = _node(words[0], count, place)
        if section == "*vertices":
            labels[node] = words[1].strip('"') if len(words) > 1 else ""
            continue
        is_list = section.endswith("list")
        if len(words) < 2 and not is_list:
            raise InputError(f"{place} has only one node: complete or remove it.")
        weight = {"weight": words[2]} if not is_list and len(words) > 2 and not _is_option(words[2]) else {}
        for word in words[1:] if is_list else words[1:2]:
            links.append((node, _node(word, count, place), weight, ONE_WAY[section]))
        limits.check_network(entries=len(links))
    graph = nx.MultiDiGraph() if any(one_way for *_, one_way in links) else nx.MultiGraph()
    graph.add_nodes_from((node, {"label": labels.get(node, "")}) for node in range(1, count + 1))
    for source, target, weight, one_way in links:
        graph.add_edge(source, target, **weight)
        if graph.is_directed() and not one_way and source != target:
            graph.add_edge(target, source, **weight)
    return GraphSource(graph, distinguishing_names(graph, ("label",)))


def _rows(text: str) -> Iterator[tuple[str, str, list[str]]]:
    """The place, the section and the words of each line."""
    section = "*network"
    for number, line in enumerate(text.split("\n"), 1):
        words = WORD.findall(line)
        if not words or words[0].startswith(("%", "#")):
            continue
        if words[0].startswith("*"):
            section = words[0].lower()
            if section not in ("*network", "*vertices", *ONE_WAY):
                raise InputError(f"Line {number}: Pajek's {words[0][:40]} is not read. Save the network as edges.")
        elif section != "*network":
            yield f"Line {number}", section, words


def _node(word: str, count: int, place: str) -> int:
    if not re.fullmatch(r"[0-9]{1,18}", word) or not 1 <= int(word) <= count:
        raise InputError(f"{place}: {word[:40]!r} is not the number of a vertex, from 1 to {count:,}.")
    return int(word)


def _is_option(word: str) -> bool:
    """Such as the `c` before a colour, which may stand where the weight is left out."""
    return bool(re.fullmatch(r"[a-z]{1,3}\d?", word)) and word not in ("nan", "inf")
