"""The header, the rows and the columns as the user states them, in all three readers and their commands."""

import json

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import kscore as ks
from kscore.cli import app
from tests.files.signal_files import HOURS, frame, waves
from tests.files.test_frequencies import workbook
from tests.files.test_odd_files import EDGES, ODD, both_ways, edges_of, warned

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture
def file(tmp_path):
    def write(content):
        (tmp_path / "file").write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / "file"

    return write


@pytest.mark.parametrize(
    ("text", "said", "options", "values"),
    [
        ("cell,w\na,1.5\nb,2.5\nc,3.75\nMean,9.5\n", "rows=", {"rows": "2:4"}, [1.5, 2.5, 3.75]),
        ("cell,w\na,1.5\nb,2.5\nc,3.75\nMean,9.5\n", "rows=", {"rows": "2:"}, [1.5, 2.5, 3.75, 9.5]),
        ("cell,w\na,1.5\nb,2.5\nc,3.75\nMax,3.75\n", "left out", {"rows": "2:5"}, [1.5, 2.5, 3.75, 3.75]),
        ("Temperature,37\n\nA,23.5\nB,24.1\nC,24.8\n", "stands apart", {"rows": "3:"}, [23.5, 24.1, 24.8]),
        ("w\n1.5\n2.5\nsecond plate\n3.75\n4.25\n", "not a number", {"rows": ":3,5:", "header": 1}, None),
        ("w\n1.5\n2.5\nsecond plate\n3.75\n4.25\n", "not a number", {"rows": "2:3,5:"}, [1.5, 2.5, 3.75, 4.25]),
        ("2024\n24.5\n23.5\n24.1\n22.9\n", "lies far", {"header": 1}, [24.5, 23.5, 24.1, 22.9]),
        ("0\n0.5\n-1.5\n2.25\n", "lone 0", {"header": 0}, [0, 0.5, -1.5, 2.25]),
    ],
)
def test_what_is_said_of_frequencies_can_be_answered(file, text, said, options, values):
    try:
        words = warned(ks.read_frequencies, file(text))[1]
    except ks.InputError as error:
        words = str(error)
    assert said in words
    if values is None:
        with pytest.raises(ks.InputError, match="below the header"):
            ks.read_frequencies(file(text), **options)
    else:
        assert ks.read_frequencies(file(text), **options).tolist() == values


def test_the_titles_of_several_lines_are_joined_and_a_comment_can_be_the_header(file):
    body = frame().to_csv(header=False)
    signals = ks.read_signals(file(f"Rig 2\nTime,WT,WT,KO\nh,1,2,1\n{body}"), header="2:3")
    assert (signals.index.name, list(signals)) == ("time (h)", ["WT 1", "WT 2", "KO 1"])
    assert list(ks.read_signals(file(f"#t,x,y,z\n# by Rig 2\n{body}"), header=1)) == ["x", "y", "z"]


def test_a_recording_takes_its_rows_and_spans_of_columns(file):
    text = frame(6).to_csv().replace("\n10.0,", "\nmedium changed\n10.0,")
    signals = ks.read_signals(file(text), rows="2:21,23:80", columns=["2:3", 7])
    pd.testing.assert_frame_equal(signals, frame(6).iloc[:78, [0, 1, 5]])


def test_a_channel_in_rows_is_left_out_by_its_line(file):
    signals = ks.read_signals(file(frame(4).T.to_csv(index_label="time (h)")), rows="1:2,4:")
    pd.testing.assert_frame_equal(signals, frame(4).drop(columns="cell 2"))


@pytest.mark.parametrize("count", [96, 5000])
@pytest.mark.parametrize("save", ["text", "workbook", "array"])
def test_rows_count_alike_in_text_sheets_and_arrays_of_any_length(file, tmp_path, save, count):
    table = np.c_[np.arange(count) / 2, waves(np.arange(count) / 2)]
    np.save(tmp_path / "table.npy", table)
    content = {
        "text": lambda: pd.DataFrame(table).to_csv(header=False, index=False),
        "workbook": lambda: workbook(table.tolist()),
        "array": (tmp_path / "table.npy").read_bytes,
    }[save]()
    signals = ks.read_signals(file(content), rows=f"11:{count - 6}")
    np.testing.assert_array_equal(signals.reset_index(), table[10:-6])


def test_a_summary_below_a_long_regular_table_is_found(file):
    values = np.random.default_rng(0).normal(24, 1, 6000).round(3)
    text = "".join(f"c{i},{x}\n" for i, x in enumerate(values))
    found, said = warned(ks.read_frequencies, file(f"cell,w\n{text}Mittel,{values.mean():.4f}\n"))
    assert (found.tolist(), "Line 6002" in said) == (values.tolist(), True)


def test_the_columns_of_an_edge_list_are_its_sources_targets_and_weights(file):
    rows = [f"{i},{v},x,{u},{weight}" for i, ((u, v), weight) in enumerate(EDGES.items())]
    text = "\n".join(["lfd,bis,art,von,stärke", *rows, "Summe,,,,10.25\n"])
    for columns in ["von", "bis", "stärke"], [4, 2, 5]:
        network, _ = warned(ks.read_network, file(text), header=1, rows="2:9", columns=columns, directed=True)
        assert edges_of(network) == {tuple(ends): weight for ends, weight in EDGES.items()}


def test_a_doubt_about_the_header_or_a_counter_of_edges_is_settled(file):
    assert "choose 0 as the header" in warned(ks.read_network, file("owner,pet\nAnn,Bo\nBo,Cy\n"))[1]
    assert len(warned(ks.read_network, file("owner,pet\nAnn,Bo\nBo,Cy\n"), header=0)[0].labels) == 5
    assert ks.read_network(file("owner,pet\nAnn,Bo\nBo,Cy\n"), header=1).labels == ("Ann", "Bo", "Cy")
    counted = "1,1,2\n2,2,3\n3,3,4\n4,1,3\n5,4,1\n6,2,4\n"
    assert edges_of(ks.read_network(file(counted), columns="2:3")).keys() == {
        (u, v) for u in range(1, 5) for v in range(1, 5) if u != v
    }
    assert ks.read_network(file("4 3\n1 2\n2 3\n2 4\n"), rows="2:").adjacency.sum() == 6


def test_the_margins_of_a_matrix_can_be_kept_or_cut_off():
    path = ODD / "matrix-with-totals.csv"
    assert ks.read_network(path, rows="2:").labels == (*"ABCDEF", "Total")
    assert edges_of(ks.read_network(path, rows="2:7", columns="1:7")) == both_ways(
        {tuple(ends): weight for ends, weight in EDGES.items()}
    )


def test_numbers_around_a_matrix_are_labels_or_weights_as_stated():
    path = ODD / "matrix-numbered.csv"
    assert list(ks.read_network(path, header=1).labels) == list(range(101, 107))
    assert len(ks.read_network(path, header=0).labels) == 7


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"rows": "many"}, "rows = 'many' is not allowed"),
        ({"rows": (2, 5)}, 'as in 3 or "2:10,12:"'),
        ({"rows": "900:"}, "leaves no row.*1 to"),
        ({"header": 900}, "header = 900 names no line"),
        ({"header": -1}, "header = '-1' is not allowed"),
    ],
)
@pytest.mark.parametrize("read", [ks.read_frequencies, ks.read_network, ks.read_signals])
def test_a_bad_statement_is_named(file, read, options, cause):
    with pytest.raises(ks.InputError, match=cause):
        read(file(frame(2).to_csv()), **options)


def test_a_graph_file_has_no_rows_to_choose():
    with pytest.raises(ks.InputError, match="is no table"):
        ks.read_network(ODD / "three.net", rows="2:")


def test_the_commands_take_the_same_statements(tmp_path):
    (tmp_path / "w.csv").write_text("2024\n0.5\n-1.5\n2.25\n0.1\n99\n")
    (tmp_path / "n.csv").write_text("7,8,9\nx,1,2\nx,2,3\nx,3,4\ny,4,9\n")
    given = ["--frequencies", str(tmp_path / "w.csv"), "--header", "1", "--rows", "2:5"]
    given += ["--network", str(tmp_path / "n.csv"), "--network-header", "1", "--network-rows", "2:4"]
    result = CliRunner().invoke(app, ["measure", "--json", "--duration", "50", *given, "--network-columns", "2,3"])
    assert (json.loads(result.stdout)["N"], "4 nodes, 3 edges" in result.stderr) == (4, True)
    assert "--network-columns" in str(CliRunner().invoke(app, ["theory", *given, "--network-columns", "2"]).exception)
    (tmp_path / "s.csv").write_text(frame().to_csv())
    said = CliRunner().invoke(app, ["fit", str(tmp_path / "s.csv"), "--rows", "2:7", "--columns", "3:4"]).stderr
    assert (
        f"Read 2 channels from s.csv, one to a column, with the times in 'time (h)'. There are {HOURS[:6].size}" in said
    )
