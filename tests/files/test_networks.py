"""Edge lists, matrices and graph files, against matrices that are written out here."""

import gzip
import io
import json
import re

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io
import scipy.sparse

import kscore as ks
from kscore.files.limits import network_limits
from tests.files.in_memory import parse_network

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

PATH = [[0, 1, 0, 0], [1, 0, 1, 0], [0, 1, 0, 1], [0, 0, 1, 0]]
WEIGHTED = [[0, 0.5, 0, 0], [0.5, 0, 2, 0], [0, 2, 0, -1], [0, 0, -1, 0]]
ONE_WAY = [[0, 0, 0, 4], [0.5, 0, 0, 0], [0, 2, 0, 0], [0, 0, 3, 0]]  # a acts on b, b on c, c on d and d on a
ABCD = list("abcd")


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return ks.read_network(tmp_path / "file", **options)

    return read


def contents(network):
    return network.adjacency.toarray().tolist(), list(network.labels)


def saved(write):
    write(buffer := io.BytesIO())
    return buffer.getvalue()


@pytest.mark.parametrize(
    ("text", "matrix", "labels"),
    [
        ("0,1\n1,2\n2,3", PATH, [0, 1, 2, 3]),
        ("4 3\n2 3\n1 2", PATH, [1, 2, 3, 4]),
        ("1.000000e+00 2.000000e+00\n2.000000e+00 3.000000e+00\n3.000000e+00 4.000000e+00", PATH, [1, 2, 3, 4]),
        ("a b\nb c\nc d", PATH, ABCD),
        ("My study\n\n# of 2024\nFrom;To\na;b\n\nb;c # odd\nc;d\n;", PATH, ABCD),
        ("My own study\n\nsource target\na b\nb c\nc d", PATH, ABCD),
        ("| source | target |\n|---|---|\n| a | b |\n| b | c |\n| c | d |", PATH, ABCD),
        ("weight pre post\n0.5\ta\tb\n2\tb\tc\n-1\tc\td", WEIGHTED, ABCD),
        ("node1,node2\na,b\nb,c\nc,d", PATH, ABCD),
        ("0,1\na,b\nb,c\nc,d", PATH, ABCD),
        ("left,right\n0,1\n1,2\n2,3", PATH, [0, 1, 2, 3]),
        ("source,x\nx,y\ny,target", PATH, ["source", "x", "y", "target"]),
        ("NA,007\n007,1e3\n1e3,nan", PATH, ["NA", "007", "1e3", "nan"]),
        ("(3),m²\nm²,A–B\nA–B,=1+1", PATH, ["(3)", "m²", "A–B", "=1+1"]),
        ("a,Zoe\u0308\nZo\xeb,c\nc,d", PATH, ["a", "Zo\xeb", "c", "d"]),
        (
            'New York,"Bath, UK"\n"Bath, UK",St Ives\nSt Ives,Le Mans',
            PATH,
            ["New York", "Bath, UK", "St Ives", "Le Mans"],
        ),
        ("gi|1,gi|2\ngi|2,gi|3\ngi|3,gi|4", PATH, ["gi|1", "gi|2", "gi|3", "gi|4"]),
        ("a,b\nb,a\nb,c\nc,b\nc,d\nd,c", PATH, ABCD),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n(1, 1) (1, 0) {}", PATH, ["(0, 0)", "(0, 1)", "(1, 1)", "(1, 0)"]),
        ("a -> b 0.5\nb -> c 2\nc -> d 3\nd -> a 4", ONE_WAY, ABCD),
        ("0 -- 1\n1 -- 2\n2 -- 3", PATH, [0, 1, 2, 3]),
        (",0,1,2\n0,0,1,0.5\n1,1,2,2\n2,2,3,-1\n3,0,3,0\n4,0,2,0", WEIGHTED, [0, 1, 2, 3]),
        ("a b 0.5\nb c 2\nc d -1", WEIGHTED, ABCD),
        ("a b 0,5\nb c 2,0\nc d −1,0", WEIGHTED, ABCD),
        ("a b {'weight': 0.5}\nb c {'color': 'red', 'weight': 2}\nc d {'weight': -1}", WEIGHTED, ABCD),
        ("% sym weighted\n1 2\t0.5\n2 3\t2\n3 4\t-1\n1 4\t0", WEIGHTED, [1, 2, 3, 4]),
        ("year,Weight,Target,Source,note\n1,0.5,b,a,\n2,2,c,b,x\n3,-1,d,c", WEIGHTED, ABCD),
        (",source,target,weight\n0,a,b,0.5\n1,b,c,2\n2,c,d,-1", WEIGHTED, ABCD),
        ('"from" "to" "weight"\n"1" "a" "b" 0.5\n"2" "b" "c" 2\n"3" "c" "d" -1', WEIGHTED, ABCD),
        ("# weight source target\n0.5 0 1\n2 1 2\n-1 2 3", WEIGHTED, [0, 1, 2, 3]),
        ('{"source": ["a", "b", "c"], "target": ["b", "c", "d"], "weight": [0.5, 2, -1]}', WEIGHTED, ABCD),
        ("edges = [(0, 1), (1, 2), (2, 3)]", PATH, [0, 1, 2, 3]),
        ("# Directed graph: x\na b 0.5\nb c 2\nc d 3\nd a 4", ONE_WAY, ABCD),
        ("Source,Target,Type,Weight\na,b,Directed,0.5\nb,c,Directed,2\nc,d,Directed,3\nd,a,Directed,4", ONE_WAY, ABCD),
        ("a b 1\nb a 2\nb c 3\nc b 3", [[0, 2, 0], [1, 0, 3], [0, 3, 0]], ["a", "b", "c"]),
        ("a a 2\na b 1", [[2, 1], [1, 0]], ["a", "b"]),
        ("0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0", PATH, [0, 1, 2, 3]),
        ("A = [0 1 0 0; 1 0 1 0; 0 1 0 1; 0 0 1 0]", PATH, [0, 1, 2, 3]),
        ("-,1,0,0\n1,-,1,0\n0,1,-,1\n0,0,1,-", PATH, [0, 1, 2, 3]),
        (",1,0,0\n1,,1,0\n0,1,,1\n0,0,1,", PATH, [0, 1, 2, 3]),
        ("a,b,c,d\n0,0,0,4\n0.5,0,0,0\n0,2,0,0\n0,0,3,0", ONE_WAY, ABCD),
        ("a,0,0,0,4\nb,0.5,0,0,0\nc,0,2,0,0\nd,0,0,3,0", ONE_WAY, ABCD),
        ("  a b c d\na 0 0 0 4\nb 0.5 0 0 0\nc 0 2 0 0\nd 0 0 3 0", ONE_WAY, ABCD),
        ("cell;d;b;c;a\na;4;0;0;0\nb;0;0;0;0,5\nc;0;2;0;0\nd;0;0;3;0", ONE_WAY, ABCD),
        (",a,b,c,d\n0,0,0,0,4\n1,0.5,0,0,0\n2,0,2,0,0\n3,0,0,3,0", ONE_WAY, ABCD),
        ("D,C,B,A,\n4,0,0,0,a\n0,0,0,0.5,b\n0,0,2,0,c\n0,3,0,0,d", ONE_WAY, ABCD),
        (",a,b,c,d,note\na,0,0,0,4,ok\nb,0.5,0,0,0,ok\nc,0,2,0,0,\nd,0,0,3,0,ok", ONE_WAY, ABCD),
        ("from,to\n-,-\n0E+00,1\n１,2\n2.0,3", PATH, [0, 1, 2, 3]),
        (",7,5,9,8\n7,0,0,0,4\n5,0.5,0,0,0\n9,0,2,0,0\n8,0,0,3,0", ONE_WAY, [7, 5, 9, 8]),
        (
            ",NA,007,1e3\nNA,FALSE,TRUE,TRUE\n007,TRUE,FALSE,FALSE\n1e3,TRUE,FALSE,FALSE",
            [[0, 1, 1], [1, 0, 0], [1, 0, 0]],
            ["NA", "007", "1e3"],
        ),
    ],
)
def test_a_text_is_read_without_a_question(read, text, matrix, labels):
    assert contents(read(text)) == (matrix, labels)


def test_a_row_acts_from_its_first_node_as_a_networkx_edge_does(read):
    edges = [("a", "b", 0.5), ("b", "c", 2), ("c", "d", 3), ("d", "a", 4)]
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(edges)
    text = "\n".join(f"{u},{v},{weight}" for u, v, weight in edges)
    assert read(text, directed=True, seed=3) == ks.Network(graph, seed=3)
    assert read(text) == ks.Network(graph.to_undirected())


def test_three_by_three_needs_a_choice(read):
    text = "0 1 2\n1 2 3\n2 0 4"
    with pytest.raises(ks.InputError, match="could be an edge list or a matrix"):
        read(text)
    assert contents(read(text, kind="matrix"))[0] == [[0, 1, 2], [1, 2, 3], [2, 0, 4]]
    assert contents(read(text, kind="edges"))[0] == [[0, 2, 4], [2, 0, 3], [4, 3, 0]]


def test_some_pairs_in_both_directions_need_a_choice(read):
    text = "a,b\nb,c\nc,d\nb,a"
    with pytest.raises(ks.InputError, match=r"1 pair of nodes in both directions and 2 in only one.*Line 1 and line 4"):
        read(text)
    assert contents(read(text, directed=False))[0] == PATH
    assert read(text, directed=True).adjacency.nnz == 4


def test_the_weights_can_be_chosen_or_left_out(read):
    text = "source,target,year,synapses\na,b,1,0.5\nb,c,1,2\nc,d,1,-1"
    with pytest.warns(UserWarning, match="'year', 'synapses' were not used"):
        assert contents(read(text))[0] == PATH
    assert contents(read(text, weight="synapses"))[0] == contents(read(text, weight=4))[0] == WEIGHTED
    assert contents(read("a b 0.5\nb c 2\nc d -1", weight="none"))[0] == PATH


@pytest.mark.parametrize(
    ("text", "doubt", "labels", "total"),
    [
        ("a,b\nb,c\na,b", "1 repeated edge: Line 1 and line 3", ["a", "b", "c"], 4),
        ("1,2\n2,4\n4,1", "No edge has 1 number between 1 and 4: 3", [1, 2, 3, 4], 6),
        ("205,101\n101,300\n300,205", "only those that appear", [101, 205, 300], 6),
        ("a binds b\nb binds c", "columns 1 and 3", ["a", "b", "c"], 4),
        ("a,b\nc,d", "2 components", ABCD, 4),
        ("owner,pet\nAnn,Bo\nBo,Cy", "read as a header", ["Ann", "Bo", "Cy"], 4),
        ("Ann,Bo\nann,Bo", "'Ann' and 'ann' look alike", ["Ann", "Bo", "ann"], 4),
        ("a,b\n#c,a\nb,d", "Line 2 was left out as a comment", ["a", "b", "d"], 4),
        ("4 3\n1 2\n2 3\n2 4", "may count the nodes", [1, 2, 3, 4], 8),
        (",a,b,c\na,,1,\nb,1,,2\nc,,2,", "2 empty cells", ["a", "b", "c"], 6),
        (",a,b,c\na,0,1,0\nb,0,0,2\nc,0,0,0", "Only one triangle", ["a", "b", "c"], 3),
    ],
)
def test_a_doubt_is_a_warning(read, text, doubt, labels, total):
    with pytest.warns(UserWarning) as caught:
        network = read(text)
    assert doubt in str(caught[0].message)
    assert caught[0].filename == __file__
    assert (list(network.labels), network.adjacency.sum()) == (labels, total)


def test_a_triangle_can_be_mirrored_but_two_different_weights_cannot(read):
    assert contents(read("0 0.5 0 0\n0 0 2 0\n0 0 0 -1\n0 0 0 0", directed=False))[0] == WEIGHTED
    with pytest.raises(ks.InputError, match=r"Entry \(1, 2\) and entry \(2, 1\).*0.5 and 2"):
        read("0 0.5 0\n2 0 1\n0 1 0", directed=False)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no edges"),
        ("source,target", "no edges"),
        ("a,a\nb,b", "no edges"),
        ("0 0 0 0\n" * 4, "no edges"),
        ("target,weight\na,1.5\nb,2", "'weight' stands where a node should"),
        ("1\n2\n3", "only one column"),
        (
            "0 1 0 0\n1 0 1 0\n0 1 0 1\n0 0 1 0\n0 0 1 0\n0 0 1 1",
            "6 rows and 4 columns, so as a matrix it is not square",
        ),
        ("0 1 0 0 1\n1 0 1 0 1\n0 1 0 1 1\n0 0 1 0 1", "not square"),
        (",a,b,c\na,0,1,2\nb,1,0,3", "not square"),
        ("0 1 0 0\n1 0 1\n0 1 0 1\n0 0 1 0", "Line 2 has 3 weights"),
        ("0.5,1.5\n0.7,2.5\n0.1,0.2", "look like the nodes"),
        ("0 1 0 0\n1 0 nan 0\n0 1 0 1\n0 0 1 0", "Line 2, cell 3 has no weight"),
        ("0,1,0,0\n1,0,,0\n0,1,0,1\n0,0,1,0", "Line 2, cell 3 has no weight"),
        ("a,b,1\nb,c,NaN", "Line 2 has no weight"),
        ("a,b,1\nb,c,1e999\nc,d,1", "Line 2: 1e999 is out of range"),
        ("a,b,1\nb,c,2\nc,d,3\nTotal,,6", "Line 4 has no node"),
        ("a,b,1\nb,c,2\na,b,3", "Line 1 and line 3 both join 'a' and 'b', with the weights 1 and 3"),
        ("source,target,weight\na,b,1\nb,c,0,5", "Line 3 has 4 cells"),
        ("a b\nb c\nNew York c\nc d", "Line 3 has 3 cells"),
        ("0 1 2 3\n1 2\n2 3\n3 4\n4 5\n5 6", "Line 2 has 2 cells"),
        (",a,b,c\na,0,1,1\nb,1,0,1\nx,1,1,0", "Only the rows have 'x', and only the columns have 'c'"),
        (",a,b,b\na,0,1,1\nb,1,0,1\nb,1,1,0", "has the label 'b'"),
        ("*Vertices 2\n*Matrix\n0 1\n1 0", "Pajek"),
        ("0 1\n1 2\n2 999999999999", "past the limit of 1,000,000 nodes"),
        ("%%MatrixMarket matrix coordinate real general\n9999999999 9999999999 1\n1 2 1", "past the limit"),
        ("%%MatrixMarket matrix coordinate real general\n9 9 99999999999\n1 2 1", "past the limit"),
        ("%%MatrixMarket matrix array real general\n900000 900000\n1", "past the limit"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 2 1", "not square"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0,5", "decimal point"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 3 1", "not a valid Matrix Market"),
        ("graph [ node [ id 0 ] edge [ source 0 target 1 ] ]", "not valid GML"),
        ("<graphml><graph><node id='a'></graph>", "not valid GraphML"),
    ],
)
def test_a_refusal_names_its_cause(read, text, cause):
    with pytest.raises(ks.InputError, match=re.escape(cause)):
        read(text)


def one_way_graph():
    return nx.relabel_nodes(nx.from_numpy_array(np.transpose(ONE_WAY), create_using=nx.DiGraph), dict(enumerate(ABCD)))


def edge_frame():
    return nx.to_pandas_edgelist(one_way_graph())


FORMATS = {
    "graphml": (lambda file: nx.write_graphml(one_way_graph(), file), ABCD),
    "gml": (lambda file: nx.write_gml(one_way_graph(), file), ABCD),
    "market": (lambda file: scipy.io.mmwrite(file, scipy.sparse.coo_array(ONE_WAY)), [1, 2, 3, 4]),
    "dense market": (lambda file: scipy.io.mmwrite(file, np.array(ONE_WAY)), [1, 2, 3, 4]),
    "sparse npz": (lambda file: scipy.sparse.save_npz(file, scipy.sparse.csc_array(ONE_WAY)), [0, 1, 2, 3]),
    "npy": (lambda file: np.save(file, ONE_WAY), [0, 1, 2, 3]),
    "npz": (lambda file: np.savez(file, omega=np.arange(4.0), A=ONE_WAY), [0, 1, 2, 3]),
    "mat": (lambda file: scipy.io.savemat(file, {"K": 2, "A": np.array(ONE_WAY)}), [0, 1, 2, 3]),
    "sparse mat": (lambda file: scipy.io.savemat(file, {"s": {"A": scipy.sparse.csc_array(ONE_WAY)}}), [0, 1, 2, 3]),
    "xlsx matrix": (lambda file: pd.DataFrame(ONE_WAY, ABCD, ABCD).to_excel(file, startrow=2, startcol=1), ABCD),
    "xlsx edges": (lambda file: edge_frame().to_excel(file), ABCD),
    "json records": (lambda file: edge_frame().to_json(file, orient="records"), ABCD),
    "json columns": (lambda file: edge_frame().to_json(file), ABCD),
    "json matrix": (lambda file: file.write(json.dumps(ONE_WAY).encode()), [0, 1, 2, 3]),
    "npy of names": (lambda file: np.save(file, edge_frame().to_numpy(str)), ABCD),
    "utf-16": (lambda file: edge_frame().to_csv(file, sep="\t", encoding="utf-16"), ABCD),
}


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_keeps_the_direction_and_may_be_gzipped(read, name):
    write, labels = FORMATS[name]
    assert contents(read(gzip.compress(saved(write)), directed=True)) == (ONE_WAY, labels)


def test_truth_values_and_a_symmetric_market_file(read):
    assert contents(read(saved(lambda file: np.save(file, np.array(PATH, bool)))))[0] == PATH
    assert contents(read("%%MatrixMarket matrix coordinate pattern symmetric\n4 4 3\n2 1\n3 2\n4 3"))[0] == PATH


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gml])
def test_a_graph_file_keeps_its_order_and_lone_nodes_and_doubles_no_edge(read, write):
    graph = nx.MultiGraph()
    graph.add_nodes_from(["007", "NA", "lone"])
    graph.add_edges_from([("NA", "007"), ("007", "NA")], value=2.5)
    with pytest.warns(UserWarning, match="1 repeated edge|2 components") as caught:
        network = read(saved(lambda file: write(graph, file)))
    assert (len(caught), *contents(network)) == (2, [[0, 2.5, 0], [2.5, 0, 0], [0, 0, 0]], ["007", "NA", "lone"])


def test_a_sheet_is_found_among_notes_and_chosen_among_equals(read):
    book = openpyxl.Workbook()
    book.active.append(["Notes on this file"])
    for title, matrix in ("before", PATH), ("after", WEIGHTED):
        sheet = book.create_sheet(title)
        for row in matrix:
            sheet.append(row)
        if title == "before":
            assert contents(read(saved(book.save)))[0] == PATH
    with pytest.raises(ks.InputError, match="'before', 'after'"):
        read(saved(book.save))
    assert contents(read(saved(book.save), sheet="after"))[0] == WEIGHTED


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "iso-8859-1", "utf-7", "cp037"]
)
def test_no_entity_is_expanded_in_any_encoding(read, tmp_path, encoding):
    (tmp_path / "private.txt").write_text("private")
    entities = f'<!ENTITY inner "expanded"><!ENTITY outer SYSTEM "{(tmp_path / "private.txt").as_uri()}">'
    body = '<graphml><graph><node id="é"/><node id="{}"/><edge source="é" target="{}"/></graph></graphml>'
    head = f'<?xml version="1.0" encoding="{encoding}"?>'
    content = f"{head}<!DOCTYPE graphml [{entities}]>{body.format('&inner;', '&inner;')}".encode(encoding)
    with pytest.raises(ks.InputError, match="has a DOCTYPE"):
        read(content)
    if encoding not in ("utf-7", "cp037"):
        assert list(read((head + body.format("b", "b")).encode(encoding)).labels) == ["é", "b"]


def test_a_doctype_that_only_the_declared_encoding_would_reveal_is_not_parsed(read):
    hidden = '+ADw-!DOCTYPE g [+ADw-!ENTITY e "x">]><graphml><graph><edge source="&e;" target="b"/></graph></graphml>'
    with pytest.raises(ks.InputError, match="not valid GraphML"):
        read(f'<?xml version="1.0" encoding="utf-7"?>{hidden}')


def test_small_binary_files_that_declare_too_much_are_refused(read):
    header = {"descr": "<f8", "fortran_order": False, "shape": (10**7, 10**7)}
    with pytest.raises(ks.InputError, match="not a readable array"):
        read(saved(lambda file: np.lib.format.write_array_header_1_0(file, header)))
    with pytest.raises(ks.InputError, match="10,000,000,000 nodes, past the limit"):
        read(saved(lambda file: scipy.sparse.save_npz(file, scipy.sparse.coo_array(([1], ([0], [1])), (10**10,) * 2))))
    stray = {"format": "csr", "shape": [2, 2], "data": [1.0], "indices": [10**6], "indptr": [0, 1, 1]}
    with pytest.raises(ks.InputError, match="not a valid sparse matrix"):
        read(saved(lambda file: np.savez(file, **stray)))


@pytest.mark.parametrize("write", [nx.write_edgelist, nx.write_gml, nx.write_graphml])
def test_lower_limits_hold_exactly(write):
    def read_with(nodes, edges):
        content = saved(lambda file: write(nx.complete_graph(5), file))
        return parse_network(content, network_limits(nodes, edges))

    assert read_with(5, 10).report.endswith("5 nodes, 10 edges, undirected, unweighted, 1 component.")
    for limits, cause in ((4, 10), "limit of 4"), ((5, 9), "10 edges, past the limit of 9"):
        with pytest.raises(ks.InputError, match=cause):
            read_with(*limits)


def test_the_end_of_a_long_list_is_read_like_its_beginning(read):
    text = "".join(f"{i} {i + 1}\n" for i in range(12_000))
    assert read(text + "12000 7").adjacency[[7]].indices.tolist() == [6, 8, 12_000]
    with pytest.warns(UserWarning, match="except for '007'"):
        assert read(text + "12000 007").labels[-1] == "007"
    with pytest.raises(ks.InputError, match="Line 12001 has 3 cells"):
        read(text + "12000 7 2")
    with pytest.raises(ks.InputError, match="Line 10001 has 3 cells"):
        read("".join(f"{i} {i + 1}{' 2' * (i >= 10_000)}\n" for i in range(12_000)))


@pytest.mark.slow
def test_a_million_edges_in_text(read):
    N = 100_000
    sources = np.repeat(np.arange(N), 10)
    targets = (sources + np.tile(np.arange(1, 11), N)) % N
    adjacency = read("\n".join(map("{},{}".format, sources.tolist(), targets.tolist()))).adjacency
    assert (adjacency.shape, adjacency.nnz, adjacency[0, N - 10], adjacency[0, 11]) == ((N, N), 2_000_000, 1, 0)
