"""What the dialog is told about a network, and what confirming it does."""

import base64
import gzip

import pytest

from app.state.session import Session
from app.state.uploads import receive_upload, spread_ties
from kscore.live.capacity import capacity
from tests.files.test_archives import zipped

EDGES = "A study\nsource,target,weight\nNA,007,1\n007,c,2\nc,d,3\n"
FREQUENCIES = "cell,omega\nd,4.0\n007,2.0\nNA,1.0\nc,3.5\n"


def upload(session, content, **choices):
    content = content.encode() if isinstance(content, str) else content
    return receive_upload(session, {"name": "file", "content": base64.b64encode(content), **choices})


def chosen(report, key):
    return [choice["value"] for choice in report[key] if choice["chosen"]]


@pytest.fixture
def session():
    return Session({"N": "10"})


def test_a_preview_shows_the_table_and_changes_nothing(session):
    before, report = session.settings.values(), upload(session, EDGES, network=True)
    rows = report["table"]["rows"]
    assert [row["role"] for row in rows] == ["skipped", "header", "values", "values", "values"]
    assert (rows[2]["cells"], rows[2]["marked"]) == (["NA", "007", "1"], [True] * 3)
    assert "4 nodes, 3 edges, undirected, weights from 1 to 3, 1 component" in report["text"]
    assert [chosen(report, key) for key in ("kinds", "directions", "weights")] == [
        ["edges"],
        ["undirected"],
        ["weight"],
    ]
    assert (session.settings.values(), session.settings.own_network) == (before, None)


def test_a_question_cannot_be_confirmed_away(session):
    report = upload(session, "0 1 2\n1 2 3\n2 0 4", network=True, confirmed=True)
    assert ("offers" in report, chosen(report, "kinds"), session.settings.own_network) == (False, [], None)
    assert "could be an edge list or a matrix" in report["question"]
    assert "kind=" not in report["question"]


def test_the_limits_are_the_pages_own(session):
    nodes, edges = capacity().nodes, capacity().edges
    for content, cause in [
        (f"0,1\n1,2\n2,{nodes}", f"limit of {nodes:,} nodes"),
        ("".join(f"{i % 1000},{1000 + i // 1000}\n" for i in range(edges + 1)), f"limit of {edges:,}"),
        ("0,1\n" * 100 * edges, f"limit of {2 * edges:,} rows"),
        (gzip.compress(b"0,1\n" * 3_000_000), "limit of 10 MB"),
    ]:
        report = upload(session, content, network=True, confirmed=True)
        assert (cause in report["doubts"][0], "offers" in report, session.settings.network) == (True, False, "all")


@pytest.mark.slow
@pytest.mark.parametrize("network_first", [True, False])
def test_frequencies_are_matched_by_name_whichever_comes_first(session, network_first):
    uploads = [(EDGES, {"network": True, "direction": "directed"}), (FREQUENCIES, {})]
    for text, more in uploads[:: 1 if network_first else -1]:
        preview = upload(session, text, **more)
        upload(session, text, confirmed=True, **more)
    assert "matched to the nodes by name" in preview["text"]
    model = session.work.live.model
    assert (model.distribution.frequencies.tolist(), model.network.adjacency[1, 0]) == ([1, 2, 3.5, 4], 1)
    assert (model.network.adjacency[0, 1], Session({"network": "own"}).settings.model().network) == (0, None)

    spread_ties(session)
    upload(session, "d,c\nc,NA\nNA,007", network=True, confirmed=True)
    assert session.work.live.model.distribution.frequencies.tolist() == pytest.approx([4, 3.5, 1, 2], abs=0.26)


@pytest.mark.slow
def test_a_mismatch_lists_the_names_and_gives_up_the_other_file_only_when_asked(session):
    upload(session, FREQUENCIES, confirmed=True)
    other = EDGES.replace("c,d", "c,e")
    report = upload(session, other, network=True, confirmed=True)
    assert "no frequency: 'e'. These names are not in the network: 'd'" in report["doubts"][0]
    assert (list(report["offers"]), session.settings.network) == (["use-alone"], "all")
    upload(session, other, network=True, confirmed=True, alone=True)
    assert (session.settings.network, session.settings.distribution, session.complaints) == ("own", "gaussian", [])

    assert list(upload(session, FREQUENCIES, confirmed=True)["offers"]) == ["use-alone"]
    assert session.settings.distribution == "gaussian"
    upload(session, FREQUENCIES, confirmed=True, alone=True)
    assert (session.settings.network, session.settings.distribution, session.complaints) == ("all", "measured", [])


def test_repeated_edges_are_added_up_by_a_click(session):
    text = "source,target,weight\na,b,1\na,b,2\nb,c,4\n"
    report = upload(session, text, network=True)
    assert ("Add them up" in report["question"], chosen(report, "parallels")) == (True, ["once"])
    upload(session, text, network=True, parallel="sum", confirmed=True)
    assert sorted(session.settings.own_network.adjacency.data) == [3, 3, 4, 4]


def test_one_file_of_an_archive_is_chosen_by_a_click(session):
    archive = zipped({"edges.csv": EDGES, "cells.csv": FREQUENCIES})
    report = upload(session, archive, network=True, confirmed=True)
    assert ([choice["value"] for choice in report["members"]], "offers" in report) == (
        ["edges.csv", "cells.csv"],
        False,
    )
    assert "4 nodes, 3 edges" in upload(session, archive, network=True, member="edges.csv")["text"]
    assert upload(session, archive, member="cells.csv")["count"] == "4 values"
