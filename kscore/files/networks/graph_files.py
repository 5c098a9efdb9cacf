"""GraphML, GEXF and GML, which NetworkX reads."""

import contextlib
import io
import re
from typing import Any

import numpy as np

from kscore.errors import InputError
from kscore.files.limits import Limits
from kscore.files.networks.attributes import attribute_weights
from kscore.files.networks.edges import Edges, edge_matrix
from kscore.files.networks.nodes import as_labels
from kscore.files.networks.request import EDGES, NetworkOptions, Source
from kscore.files.tables import Account, Table, as_written
from kscore.files.text import decode_text
from kscore.networks.conversion import Labels, Matrix

XML = re.compile(r"\s*<(?:\?xml|!|(?:\w+:)?graphml|gexf)", re.IGNORECASE)
GML = re.compile(r"(?:^|\s)graph\s*\[")
CODE_PAGE = re.compile(rb"""<\?xml[^>]*encoding=["'](iso-8859-\d+|windows-125\d)["']""", re.IGNORECASE)
BARE_EXPONENT = re.compile(r'"[^"]*"|(?<=\s)([-+]?\d+)([eE][-+]?\d+)\b')
KEY = re.compile(r"<(?:\w+:)?key\s[^<>]*")
SHOWN_EDGES = 8
PARTS_TO_AN_EDGE = 16  # tags or words, on which the time for parsing depends


class GraphSource(Source):
    """The nodes keep the file's order."""

    def __init__(self, graph: Any, names: list[str]) -> None:
        self._graph, self._names = graph, list(map(as_written, names))
        index_of, defaults = {node: index for index, node in enumerate(graph)}, graph.graph.get("edge_default")
        edges = list(graph.edges(data=True))
        self._ends = np.array([(index_of[u], index_of[v]) for u, v, _ in edges], np.int64).reshape(-1, 2)
        self._attributes = [defaults | found if isinstance(defaults, dict) else found for _, _, found in edges]
        rows = [("source", "target"), *([self._names[end] for end in ends] for ends in self._ends[:SHOWN_EDGES])]
        self.table = Table("", rows, range(len(rows)), "Edge")

    def read(self, request: NetworkOptions, account: Account) -> tuple[Matrix, Labels]:
        account.taken["kind"] = EDGES
        account.header = 0
        account.rows = range(1, len(self.table.rows))
        account.places = range(2)
        if not len(self._ends):
            raise InputError("The network has no edges between its nodes: give at least one.")
        labels = as_labels(self._names)
        labels = labels if len(set(labels)) == len(labels) else list(map(str, self._graph))
        weights = attribute_weights(self._attributes, request, account, self._place)
        edges = Edges(self._ends[:, 0], self._ends[:, 1], weights, labels, np.arange(len(weights)), self._place)
        directed = self._graph.is_directed() and (request.directed is None or request.directed)
        return edge_matrix(edges, directed, account, request.parallel), labels

    def _place(self, index: int) -> str:
        source, target = (self._names[end][:40] for end in self._ends[index])
        return f"An edge ({source}, {target})"


def xml_source(content: bytes, name: str, limits: Limits) -> Source:
    """The parser gets the very text that was searched for a DOCTYPE, as UTF-8, so no encoding can hide one."""
    import networkx as nx  # slow to load

    if declared := CODE_PAGE.match(content):
        with contextlib.suppress(LookupError, UnicodeError):
            content = content.decode(declared[1].decode()).encode()
    text = re.sub(r"\A\s*<\?xml[^>]*>", "", decode_text(content, name))
    if re.search(r"<!\s*(?:DOCTYPE|ENTITY)", text, re.IGNORECASE):
        raise InputError(f"{name} has a DOCTYPE, which is never read, since it can name other files: remove it.")
    graphs, nodes, edges = (len(re.findall(rf"<(?:\w+:)?{tag}[\s>/]", text)) for tag in ("graph", "node", "edge"))
    is_gexf = bool(re.search(r"<gexf\s", text))
    if graphs != 1 or not (is_gexf or "graphml" in text):
        raise InputError(
            f"{name} is XML, but not GraphML or GEXF with exactly one graph: save it as such, or as a table."
        )
    limits.check_network(nodes=nodes, entries=edges)
    _check_parts(text.count("<"), name, limits)
    try:
        marked = io.BytesIO(b'<?xml version="1.0" encoding="utf-8"?>' + KEY.sub(_key_for_edges, text).encode())
        graph = nx.read_gexf(marked) if is_gexf else nx.read_graphml(marked, force_multigraph=True)
    except Exception as error:  # the XML parser's, NetworkX's, and those of each attribute's type
        raise InputError(f"{name} is not valid {'GEXF' if is_gexf else 'GraphML'} ({str(error)[:100]}).") from error
    if is_gexf:
        return GraphSource(graph, distinguishing_names(graph, ("label",)))
    # igraph and yEd make up the ids, and keep the names as attributes.
    made_up = all(node == f"n{index}" for index, node in enumerate(graph))
    return GraphSource(graph, distinguishing_names(graph, ("name", "label") if made_up else ()))


def gml_source(text: str, name: str, limits: Limits) -> Source:
    import networkx as nx  # slow to load

    nodes, edges = (len(re.findall(rf"\b{key}\s*\[", text)) for key in ("node", "edge"))
    limits.check_network(nodes=nodes, entries=edges)
    _check_parts(len(text.split()), name, limits)
    # NetworkX reads 5e-05 as the number 5 and the key e.
    text = BARE_EXPONENT.sub(lambda found: f"{found[1]}.0{found[2]}" if found[1] else found[0], text)
    try:
        # NetworkX refuses a repeated edge in any other kind of graph.
        graph = nx.parse_gml(GML.sub(r"\g<0> multigraph 1 ", text, count=1), label=None)
    except Exception as error:  # a wrong nesting fails in many ways
        raise InputError(f"{name} is not valid GML ({str(error)[:100]}).") from error
    return GraphSource(
        graph, distinguishing_names(graph, ("name", "label") if "igraph" in text[:200] else ("label", "name"))
    )


def _key_for_edges(tag: re.Match[str]) -> str:
    """NetworkX passes over the default of a key that is for all parts, as a key is unless it says otherwise."""
    if re.search(r"\sfor\s*=", tag[0]):
        return re.sub(r"""\sfor\s*=\s*["']all["']""", ' for="edge"', tag[0])
    return tag[0].replace("key", 'key for="edge"', 1)


def _check_parts(count: int, name: str, limits: Limits) -> None:
    if count > PARTS_TO_AN_EDGE * (limits.nodes + limits.edges):
        raise InputError(f"{name} has too many attributes: save it with only the nodes, the edges and the weights.")


def distinguishing_names(graph: Any, keys: tuple[str, ...]) -> list[str]:
    """The first of these attributes that tells all the nodes apart, or else their ids."""
    for key in keys:
        names = [str(value) for _, value in graph.nodes(data=key, default="")]
        if all(names) and len(set(names)) == len(names):
            return names
    return list(map(str, graph))
