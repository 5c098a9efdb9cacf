"""What the dialog is told about a file."""

import base64

from app.state.session import Session
from app.state.uploads import receive_upload
from tests.server import ROOT


def upload(name, session=None, **choices):
    content = base64.b64encode((ROOT / "tests/inputs" / name).read_bytes())
    return receive_upload(session or Session({"N": "10"}), {"name": name, "content": content, **choices})


def test_the_rows_are_shown_with_their_roles_and_the_unit_with_its_meaning():
    report = upload("summary-other-language.csv")
    rows = report["table"]["rows"]
    assert [row["role"] for row in rows] == ["header", *["values"] * 6, "skipped", "skipped"]
    assert (rows[1]["cells"], rows[1]["marked"], rows[-1]["marked"]) == (["c1", "24,1"], [False, True], [False, False])
    assert [unit["detail"] for unit in report["units"] if unit["chosen"]] == ["mean period 23.97"]
    assert (report["count"], sum(report["histogram"][0])) == ("6 values", 6)


def test_a_long_file_shows_its_first_and_last_rows():
    lines = [row["line"] for row in upload("periods-unrounded.txt")["table"]["rows"]]
    assert lines == ["1", "2", "3", "4", "5", "⋮", "397", "398", "399", "400"]


def test_nothing_can_be_used_until_a_doubtful_unit_is_chosen():
    session = Session({"N": "10"})
    report = upload("periods-unrounded.txt", session, confirmed=True)
    assert ("question" in report, "offers" in report, session.settings.own) == (True, False, None)
    upload("periods-unrounded.txt", session, confirmed=True, unit="period")
    assert 0.25 < session.work.live.model.distribution.center < 0.27


def test_sheets_and_arrays_can_be_chosen():
    sheets = upload("hidden-sheet.xlsx")["sheets"]
    assert [(x["label"], x["detail"], x["chosen"]) for x in sheets] == [("old", "hidden", False), ("now", "", True)]
    assert upload("hidden-sheet.xlsx", sheet=1)["histogram"][1:] == ("0.66", "1.75")
    assert upload("arrays.npz")["column"] == "period"
    assert "sheet = '3' names no sheet" in upload("arrays.npz", sheet=3)["question"]


def test_a_refused_table_is_still_shown():
    report = upload("two-word-titles.txt")
    assert "do not line up" in report["question"]
    assert report["table"]["picks"] == ["column 1", "column 2", "column 3", ""]
    assert upload("two-word-titles.txt", column="column 2", unit="period")["histogram"][1:] == ("22.9", "25.2")


def test_a_click_on_a_line_leaves_it_out_or_takes_it_in():
    rows = upload("summary-other-language.csv")["table"]["rows"]
    assert [row["pick"] for row in rows[1:4]] + [rows[7]["pick"]] == ["3:7", "2,4:7", "2:3,5:7", "2:8"]
    again = upload("summary-other-language.csv", rows="2,4:7")
    assert (again["count"], again["doubts"]) == ("5 values", [])
    assert [row["role"] for row in again["table"]["rows"][:4]] == ["header", "values", "skipped", "values"]
    assert again["table"]["rows"][2]["pick"] == "2:7"
