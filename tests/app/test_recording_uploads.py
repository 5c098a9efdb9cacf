"""What the dialog is told about a recording, and which files count as one."""

import base64
import dataclasses

import numpy as np
import pytest

from app.state.session import Session
from app.state.uploads import receive_upload, receiving
from app.state.uploads import recording as recording_uploads
from kscore.files.tables import formats
from kscore.live.capacity import capacity
from tests.app.sample_recording import PATH, as_csv, sample_case
from tests.inference.recordings import case
from tests.server import ROOT

TIMES, TABLE, _, TRUTH = sample_case()
TABLE = TABLE[:, :12]
NAMES = [f"c{number}" for number in range(12)]
WIDE = as_csv(TIMES, TABLE, NAMES)
BARE = "\n".join(line.partition(",")[2] for line in WIDE.splitlines())
IN_ROWS = "\n".join(map(",".join, zip(*(line.split(",") for line in WIDE.splitlines()), strict=True)))
LONG = "time (h),cell,value\n" + "".join(
    f"{t:g},c{j},{TABLE[i, j]:.3g}\n" for i, t in enumerate(TIMES) for j in range(3)
)


def preview(text, **choices):
    file = {"name": "cells.csv", "content": base64.b64encode(text.encode()), "recording": True}
    return receive_upload(Session({"N": "10"}), file | choices)


def chosen(report, key):
    return [choice["value"] for choice in report[key] if choice["chosen"]]


def cells_with(report, mark):
    rows = report["table"]["rows"]
    return [[x for x, flag in zip(row["cells"], row.get(mark, []), strict=False) if flag] for row in rows]


def test_the_corners_are_shown_with_the_times_and_the_channels_marked():
    report = preview(WIDE)
    rows = report["table"]["rows"]
    assert [row["line"] for row in rows] == ["1", "2", "3", "4", "5", "6", "⋮", "239", "240", "241", "242"]
    assert (rows[0]["role"], rows[0]["cells"]) == ("header", ["time (h)", *NAMES])
    assert cells_with(report, "timing") == [
        [],
        ["0"],
        ["1"],
        ["2"],
        ["3"],
        ["4"],
        [],
        ["237"],
        ["238"],
        ["239"],
        ["240"],
    ]
    assert cells_with(report, "marked")[-1] == [f"{x:.3g}" for x in TABLE[-1]]
    assert [chosen(report, key) for key in ("layouts", "times", "holdings")] == [["columns"], ["time (h)"], ["signals"]]
    assert (report["span"], list(report["offers"])) == (("0", "240", "h"), ["start-fit"])


def test_rows_and_long_tables_are_marked_in_their_own_way():
    rows, long = preview(IN_ROWS), preview(LONG)
    assert (chosen(rows, "layouts"), cells_with(rows, "timing")[0]) == (["rows"], [*map(str, range(59)), "240"])
    assert cells_with(rows, "marked")[:2] == [[], [f"{x:.3g}" for x in TABLE[[*range(59), 240], 0]]]
    assert chosen(long, "layouts") == ["long"]
    assert (cells_with(long, "timing")[2], cells_with(long, "marked")[2]) == (["0"], [f"{TABLE[0, 1]:.3g}"])


def test_a_file_without_times_asks_for_the_interval():
    asked = preview(BARE)
    assert ("Enter the interval" in asked["question"], "offers" in asked, "table" in asked) == (True, False, True)
    assert preview(BARE, interval="0,5 min")["span"] == ("0", "120", "min")
    assert "interval" in preview(BARE, interval="soon")["doubts"][0]


def test_repairs_are_listed_and_a_window_leaves_out_what_lies_beyond_it():
    table = TABLE.copy()
    table[200, 3], table[:, 7] = np.nan, 1
    text = as_csv(TIMES, table, NAMES)
    whole, early = preview(text), preview(text, start="10", end="150")
    assert ["'c7'" in whole["doubts"][0], "Bridged 1 missing value in 'c3'" in whole["doubts"][1]] == [True, True]
    assert (early["span"], len(early["doubts"])) == (("10", "150", "h"), 1)


def test_phases_are_told_from_signals_unless_the_visitor_says_otherwise():
    times, phases, _, _ = case("coarse", N=6)
    assert chosen(preview(as_csv(times, phases)), "holdings") == ["phases"]
    assert chosen(preview(as_csv(times, np.degrees(phases))), "holdings") == ["degrees"]
    assert chosen(preview(as_csv(times, phases), holds="signals"), "holdings") == ["signals"]


@pytest.mark.parametrize(
    ("text", "choices", "words"),
    [
        ("time,a\n0,1\n1,2\n2,1\n3,0\n", {}, "only one column"),
        (WIDE.replace("\n7,", "\n5,"), {}, "Line 9"),
        (WIDE.replace(f"\n100,{TABLE[100, 0]:.3g}", "\n100,oops"), {}, "Line 102"),
        ("", {}, "no table"),
        (WIDE, {"start": "300"}, "runs from 0 h to 240 h"),
        (WIDE, {"start": "dawn"}, "window's start"),
        (WIDE, {"layout": "sideways"}, "layout"),
        (WIDE, {"holds": "volts"}, "holds"),
    ],
    ids=["one column", "repeated time", "text", "empty", "late window", "bad window", "bad layout", "bad kind"],
)
def test_bad_input_is_refused_with_its_place_and_starts_nothing(text, choices, words):
    session = Session({"N": "10"})
    file = {"name": "x.csv", "content": base64.b64encode(text.encode()), "recording": True, "confirmed": True}
    report = receive_upload(session, file | choices)
    assert words in report["doubts"][0]
    assert ("offers" in report, session.fit) == (False, None)


@pytest.mark.parametrize(("limit", "words"), [({"recording": 2000}, "2,000 values"), ({"N": 11}, "12 channels")])
def test_the_servers_limits_hold(monkeypatch, limit, words):
    for module in receiving, recording_uploads:
        monkeypatch.setattr(module, "capacity", lambda: dataclasses.replace(capacity(), **limit))
    assert words in preview(WIDE)["doubts"][0]


def test_the_sample_is_labelled_and_its_truth_is_the_one_it_was_made_with():
    report = receive_upload(Session({"N": "10"}), {"sample": True, "recording": True})
    assert report["text"].startswith("This recording is synthetic")
    assert {name: TRUTH[name] for name in ("K", "lam", "noise")} == recording_uploads.SAMPLE_TRUTH


@pytest.mark.parametrize("text", [WIDE, BARE, IN_ROWS, LONG], ids=["columns", "no times", "rows", "long"])
def test_a_recording_that_comes_as_frequencies_is_recognised(text):
    report = preview(text, recording=False, guess=True)
    assert (report["recognised"], "layouts" in report, "units" in report) == (True, True, False)
    assert "recognised" not in preview(text, recording=False)


def test_a_faulty_recording_and_frequencies_over_time_are_only_offered_as_recordings():
    faulty = preview(WIDE.replace("\n7,", "\n7,oops"), recording=False, guess=True)
    assert ("recognised" in faulty, "as-recording" in faulty["offers"]) == (False, True)
    periods = preview(as_csv(TIMES, 20 + TABLE[:, :2], ["period (h)", "amplitude"]), recording=False, guess=True)
    assert "as-recording" in periods["offers"]
    assert (periods["column"], "use-values" in periods["offers"]) == ("period (h)", True)


@pytest.mark.slow
def test_no_file_of_frequencies_or_edges_is_taken_for_a_recording():
    files = [path for path in (*(ROOT / "tests/inputs").iterdir(), *PATH.parent.glob("*.csv")) if path.is_file()]
    reports = {
        x.name: preview("", content=base64.b64encode(x.read_bytes()), recording=False, guess=True) for x in files
    }
    taken = [name for name, report in reports.items() if "recognised" in report]
    assert len(files) > 20
    assert sorted(taken) == ["cells-coupled-6days.csv", "dishes-uncoupled-7days.csv", PATH.name]


def test_a_click_leaves_a_channel_out_and_another_brings_it_back():
    picks = preview(WIDE)["table"]["picks"]
    assert picks[:4] == ["", "3:13", "2,4:13", "2:3,5:13"]
    fewer = preview(WIDE, columns=picks[2])
    assert (fewer["text"].startswith("Read 11 channels"), fewer["table"]["picks"][2]) == (True, "2:13")
    assert preview(IN_ROWS, rows=preview(IN_ROWS)["table"]["rows"][2]["pick"])["text"].startswith("Read 11 channels")


@pytest.mark.parametrize(
    "text", [WIDE, BARE, "cell,period\na,24.1\nb,23.5\nc,25.2\n"], ids=["times", "none", "periods"]
)
def test_a_file_is_parsed_once_even_if_it_has_to_be_recognised(monkeypatch, text):
    calls = []
    for name in "decode_lines", "without_comments", "delimited_table":
        step = getattr(formats, name)
        monkeypatch.setattr(formats, name, lambda *given, name=name, step=step: calls.append(name) or step(*given))
    assert "table" in preview(text, recording=False, guess=True)
    assert calls == ["decode_lines", "without_comments", "delimited_table"]
