"""Ordinary files that invite a misreading. Those in `odd/` are synthetic, and hold the same network or recording."""

import struct
import warnings
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io

import kscore as ks

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

ODD = Path(__file__).with_name("odd")
EDGES = {"AB": 2, "BC": 0.5, "CD": 1.5, "DE": 1, "EF": 3, "AF": 0.25, "BE": 1.25, "AC": 0.75}
SIGNALS = pd.read_csv(ODD / "signals-with-sensors.csv", index_col=0)[["c1", "c2", "c3", "c4"]]


def warned(read, *arguments, **options):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return read(*arguments, **options), " ".join(str(warning.message) for warning in caught)


def edges_of(network):
    matrix = network.adjacency.tocoo()
    ends = zip(matrix.col, matrix.row, matrix.data, strict=True)
    return {(network.labels[source], network.labels[target]): weight for source, target, weight in ends}


def both_ways(edges):
    return edges | {(target, source): weight for (source, target), weight in edges.items()}


@pytest.fixture
def file(tmp_path):
    def write(text):
        (tmp_path / "file").write_text(text, encoding="utf-8")
        return tmp_path / "file"

    return write


@pytest.mark.parametrize(
    ("name", "options", "labels", "warning"),
    [
        ("matrix-with-totals.csv", {}, "ABCDEF", "last row and column"),
        ("matrix-numbered.csv", {}, range(101, 107), "read as labels"),
        ("edges-labelled.csv", {}, "ABCDEF", ""),
        ("edges-stacked.csv", {}, "ABCDEF", ""),
        ("edges-hash-header.tsv", {"weight": "combined_score"}, "ABCDEF", ""),
        ("lower-triangle.txt", {}, range(6), ""),
    ],
)
def test_each_shape_of_table_gives_the_network(name, options, labels, warning):
    network, said = warned(ks.read_network, ODD / name, **options)
    node = dict(zip("ABCDEF", labels, strict=True))
    assert edges_of(network) == both_ways({(node[u], node[v]): weight for (u, v), weight in EDGES.items()})
    assert len(network.labels) == 6
    assert warning in said if warning else not said


@pytest.mark.parametrize(
    ("name", "options", "channels", "warning"),
    [
        ("signals-with-means.csv", {}, "WT1,WT2,KO1,KO2", "'WT mean', 'WT SEM', 'KO mean', 'KO SEM'"),
        ("signals-with-sensors.csv", {"columns": "c*"}, "c1,c2,c3,c4", ""),
        ("rows-of-settings.csv", {}, "c1,c2,c3,c4", "'x', 'y'"),
        ("clock-change.csv", {}, "c1,c2,c3,c4", "daylight saving time"),
        ("long-two-keys.csv", {}, "WT 1,WT 2,KO 1,KO 2", ""),
    ],
)
def test_each_shape_of_table_gives_the_recording(name, options, channels, warning):
    frame, said = warned(ks.read_signals, ODD / name, **options)
    assert (",".join(frame.columns), frame.index.tolist()) == (channels, SIGNALS.index.tolist())
    assert frame.to_numpy().tolist() == SIGNALS.to_numpy().tolist()
    assert warning in said if warning else not said


def test_channels_with_units_of_their_own_are_named():
    with pytest.warns(UserWarning, match=r"'RH \(%\)', 'Battery \(V\)'"):
        ks.read_signals(ODD / "signals-with-sensors.csv")


def test_a_first_sample_without_a_time_is_no_header():
    with pytest.raises(ks.InputError, match=r"Line 2, .* the time is missing"):
        ks.read_signals(ODD / "first-time-missing.csv")


@pytest.mark.parametrize(("name", "first", "step"), [("filled-down-clock", 0, 1), ("negative-durations", -0.5, 0.5)])
def test_the_times_of_a_spreadsheet(name, first, step):
    assert ks.read_signals(ODD / f"{name}.xlsx").index.tolist() == (first + step * np.arange(240)).tolist()


def test_durations_as_pandas_writes_them(file):
    frame = SIGNALS.set_axis(pd.to_timedelta(SIGNALS.index - 26, "h"))
    assert ks.read_signals(file(frame.to_csv())).index.tolist() == (SIGNALS.index - 26).tolist()


def test_a_missing_hour_by_day_or_in_summer_is_a_gap(file):
    for start, lost in ("2024-03-30 12:00", 24), ("2024-07-06 12:00", 14):
        frame = SIGNALS.set_axis(pd.date_range(start, periods=97, freq="h"))
        found, said = warned(ks.read_signals, file(frame.drop(frame.index[lost]).to_csv()))
        assert (len(found), "daylight" in said) == (97, False)


def test_a_mark_that_may_group_thousands_is_asked_about_by_every_reader(file):
    periods = [980, 1040, 1120, 995, 1010, 960, 1075, 1002]
    with pytest.raises(ks.InputError, match=r"1\.040 may be 1040"):
        ks.read_frequencies(ODD / "periods-thousands.csv", "period")
    assert 2 * np.pi / ks.read_frequencies(ODD / "periods-thousands.csv", "period", decimal=",") == pytest.approx(
        periods
    )
    with pytest.raises(ks.InputError, match="may be 1040"):
        ks.read_network(file("source;target;weight\na;b;980\nb;c;1.040\n"))
    with pytest.raises(ks.InputError, match="may be 1040"):
        ks.read_signals(file("t;a;b\n" + "".join(f"{t};{980 + t % 3};1.04{t % 2}\n" for t in range(12))))


def test_a_mark_that_probably_is_decimal_is_kept_with_a_warning(file):
    with pytest.warns(UserWarning, match="If it is 1250"):
        assert ks.read_frequencies(file("4\n1.250\n3\n")).tolist() == [4, 1.25, 3]
    assert ks.read_frequencies(file("4\n1.250\n3\n"), decimal=".").tolist() == [4, 1.25, 3]


@pytest.mark.parametrize(
    ("read", "text"),
    [
        (ks.read_frequencies, "omega\n1.25\n0.93\n1.07\n0.88\n1.13"),
        (ks.read_network, "source,target,weight\na,b,1.25\nb,c,0.93\nc,d,1.07\nd,e,0.88\ne,a,1.13"),
        (ks.read_signals, SIGNALS.to_csv(float_format="%.2f", lineterminator="\n").strip()),
    ],
    ids=["frequencies", "network", "recording"],
)
def test_a_last_number_that_seems_cut_off(file, read, text):
    read(file(text))
    read(file(f"{text[:-1]}\n"))
    with pytest.warns(UserWarning, match="may be cut off"):
        read(file(text[:-1]))


def test_identical_and_evenly_spaced_channels_are_no_margins(file):
    times = np.arange(60) / 2
    for offsets in np.zeros(6), np.arange(6) / 50:
        frame = pd.DataFrame(np.sin(times[:, None] + offsets), pd.Index(times, name="t"), list("abcdef"))
        assert ks.read_signals(file(frame.round(2).to_csv())).shape == (60, 6)


@pytest.mark.parametrize("graph", [nx.complete_graph(40), nx.wheel_graph(7), nx.windmill_graph(4, 3)], ids=str)
def test_a_hub_in_the_last_place_is_no_margin(file, graph):
    matrix = nx.to_numpy_array(graph, dtype=int)[::-1, ::-1]
    assert ks.read_network(file(pd.DataFrame(matrix).to_csv())).adjacency.toarray().tolist() == matrix.tolist()


def test_an_exponent_without_a_point_in_gml():
    assert sorted(set(ks.read_network(ODD / "small-weight.gml").adjacency.data)) == [0.00005, 0.0013, 0.002]


def test_the_direction_of_node_link_data():
    network, _ = warned(ks.read_network, ODD / "node-link.json")
    assert edges_of(network) == {tuple(ends): weight for ends, weight in EDGES.items()}


@pytest.mark.parametrize("scope", ['for="all"', "", "for='edge'"])
def test_a_default_weight_in_graphml(file, scope):
    key = f'<key id="w" {scope} attr.name="weight" attr.type="double"><default>2.5</default></key>'
    edges = '<edge source="a" target="b"/><edge source="b" target="c"><data key="w">4</data></edge>'
    graph = f'<graph edgedefault="undirected"><node id="a"/><node id="b"/><node id="c"/>{edges}</graph>'
    network = ks.read_network(file(f'<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{key}{graph}</graphml>'))
    assert edges_of(network) == both_ways({("a", "b"): 2.5, ("b", "c"): 4})


def matlab_object(name):
    """As MATLAB saves a table: its class, and a few numbers that refer to its content."""

    def element(kind, content):
        return struct.pack("<II", kind, len(content)) + content + bytes(-len(content) % 8)

    numbers = element(6, struct.pack("<6I", 0xDD000000, 2, 1, 1, 1, 1))
    reference = element(6, struct.pack("<II", 13, 0)) + element(5, struct.pack("<ii", 6, 1)) + element(1, b"") + numbers
    words = b"".join(element(1, word) for word in (name, b"MCOS", b"table"))
    return element(14, element(6, struct.pack("<II", 17, 0)) + words + element(14, reference))


@pytest.mark.parametrize("read", [ks.read_frequencies, ks.read_network, ks.read_signals])
def test_a_matlab_object_is_refused(tmp_path, read):
    scipy.io.savemat(path := tmp_path / "file.mat", {"rate": 25.0})
    path.write_bytes(path.read_bytes() + matlab_object(b"T"))
    with pytest.raises(ks.InputError, match="save plain arrays"):
        read(path)


def test_an_array_beside_a_matlab_object_is_read(tmp_path):
    scipy.io.savemat(path := tmp_path / "file.mat", {"W": 1 - np.eye(5)})
    path.write_bytes(path.read_bytes() + matlab_object(b"names"))
    assert ks.read_network(path).adjacency.toarray().tolist() == (1 - np.eye(5)).tolist()


def test_parallel_edges_are_added_up_on_request(file):
    path = ODD / "two-kinds-of-synapse.csv"
    with pytest.raises(ks.InputError, match='parallel="sum"'):
        ks.read_network(path, weight="count")
    network = ks.read_network(path, weight="count", directed=True, parallel="sum")
    assert edges_of(network) == {("N1", "N2"): 5, ("N2", "N3"): 2, ("N3", "N1"): 3}
    lines = ks.read_network(file("a b 1\nb a 1\na b 2\nb c 4\n"), directed=False, parallel="sum")
    assert edges_of(lines) == both_ways({("a", "b"): 4, ("b", "c"): 4})
    mirrored = ks.read_network(file("a b 1\nb a 1\nb c 4\nc b 4\n"), parallel="sum")
    assert edges_of(mirrored) == both_ways({("a", "b"): 1, ("b", "c"): 4})


def test_pajek(file):
    assert edges_of(ks.read_network(ODD / "three.net")) == both_ways({("a", "b"): 0.5, ("b", "c"): 2})
    assert edges_of(ks.read_network(file("*Vertices 3\n*Arcs\n*Edgeslist\n1 2 3\n"))) == both_ways(
        {(1, 2): 1, (1, 3): 1}
    )
    mixed = ks.read_network(file("*Vertices 3\n*Arcs\n1 2 5\n3 1 2 c Blue\n*Edges\n2 3 4\n"))
    assert edges_of(mixed) == {(1, 2): 5, (3, 1): 2, (2, 3): 4, (3, 2): 4}
    for rows, cause in ("1 4", "Line 3: '4' is not the number of a vertex"), ("1 2 1,5", "has the weight '1,5'"):
        with pytest.raises(ks.InputError, match=cause):
            ks.read_network(file(f"*Vertices 3\n*Edges\n{rows}\n"))


@pytest.mark.parametrize("write", [nx.write_gexf, nx.write_pajek])
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
def test_graph_files_as_networkx_writes_them(tmp_path, write, kind):
    edges = {(f"cell {u}", f"cell {v}"): float(weight) for (u, v), weight in EDGES.items()}
    write(kind([(*ends, {"weight": weight}) for ends, weight in edges.items()]), tmp_path / "file")
    assert edges_of(ks.read_network(tmp_path / "file")) == (edges if kind is nx.DiGraph else both_ways(edges))


def test_entities_in_gexf_are_never_expanded(file):
    with pytest.raises(ks.InputError, match="DOCTYPE"):
        ks.read_network(file('<!DOCTYPE gexf [<!ENTITY a "b">]><gexf version="1.2"><graph>&a;</graph></gexf>'))


def test_totals_before_a_column_of_remarks(file):
    text = (ODD / "matrix-with-totals.csv").read_text().replace("\n", ",checked\n")
    with pytest.warns(UserWarning, match="last row and column"):
        assert ks.read_network(file(text)).labels == tuple("ABCDEF")


def test_means_beside_an_empty_channel(file):
    frame = pd.read_csv(ODD / "signals-with-means.csv")
    frame.insert(3, "WT3", np.nan)
    found, _ = warned(ks.read_signals, file(frame.to_csv(index=False)))
    assert list(found.columns) == ["WT1", "WT2", "KO1", "KO2"]


def test_an_edge_list_under_two_rows_of_titles(file):
    network = ks.read_network(file("Details,,,Values\n" + (ODD / "edges-labelled.csv").read_text()))
    assert edges_of(network) == both_ways({tuple(ends): weight for ends, weight in EDGES.items()})


def test_the_advice_for_an_asymmetric_matrix_read_as_undirected_works(file):
    path = file(",a,b,c\na,0,1,0\nb,2,0,4\nc,0,0,0\n")
    with pytest.raises(ks.InputError, match='parallel="sum"'):
        ks.read_network(path, directed=False)
    assert edges_of(ks.read_network(path, directed=False, parallel="sum")) == both_ways({("a", "b"): 3, ("b", "c"): 4})
