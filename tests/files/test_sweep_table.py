"""Tables that were cut off, or saved by another program."""

import warnings

import pandas as pd
import pytest

from kscore import InputError
from kscore.files.sweep_table import SweepTable
from tests.server import FIXTURES
from tests.studies.tables import STORED, sweep, table

STORED_TABLE = FIXTURES / "sweep-format-2.csv"
TEXT = STORED_TABLE.read_text()
POINTS = [{"K": K, "N": 50, "noise": noise} for noise in (0.0, 0.2) for K in (1.0, 3.0)]


def opened(path, text, stored=STORED_TABLE):
    path.write_text(text)
    return SweepTable(path, table(stored)[0]["sweep"], POINTS)


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_wherever_a_row_is_cut_it_is_left_out_with_a_warning(tmp_path, version):
    path, stored = tmp_path / "cut.csv", FIXTURES / f"sweep-format-{version}.csv"
    text = stored.read_text().removesuffix("\n")
    start = text.rindex("\n") + 1
    *kept, _ = opened(path, text + "\n", stored).rows.values()
    for end in range(start + 1, len(text)):
        with pytest.warns(UserWarning, match=f"cut off in line {len(kept) + 2}"):
            assert list(opened(path, text[:end], stored).rows.values()) == kept
    with warnings.catch_warnings(action="error"):
        assert len(opened(path, text, stored).rows) == len(kept) + 1


def test_the_point_that_was_cut_off_is_measured_again(tmp_path):
    (path := tmp_path / "cut.csv").write_text(TEXT[:-3])
    with pytest.warns(UserWarning, match="measured again"):
        rows = sweep(path, *STORED, "--noise", "0,0.2")
    assert [row["noise"] for row in rows] == ["0", "0", "0.2", "0.2"]


def test_a_line_break_added_after_the_cut_does_not_hide_it(tmp_path):
    with pytest.warns(UserWarning, match="cut off"):
        assert len(opened(tmp_path / "cut.csv", TEXT[:-3] + "\n").rows) == 3


def test_a_measured_value_at_the_very_end_is_not_trusted(tmp_path):
    frame = pd.read_csv(STORED_TABLE)
    frame["V"] = frame.pop("V")
    with pytest.warns(UserWarning, match="cut off"):
        assert len(opened(tmp_path / "cut.csv", frame.to_csv().rstrip()[:-4]).rows) == 3


@pytest.mark.parametrize("ending", ["\nthe end", "\n,,,0.24", ",my remark"])
def test_a_note_needs_no_final_line_break(tmp_path, ending):
    stored = FIXTURES / "sweep-format-4.csv"
    text = stored.read_text().rstrip() + ending
    opened(path := tmp_path / "notes.csv", text, stored).save()
    assert path.read_text() == text + "\n"


def test_a_cut_row_of_another_sweep_is_refused(tmp_path):
    header, first, *_ = TEXT.splitlines()
    with pytest.raises(InputError, match="different sweep"):
        opened(tmp_path / "other.csv", f"{header}\n{first.replace(',s59', ',s00')[:-5]}")


@pytest.mark.parametrize("mark", ["NA", "NaN", "nan", "<NA>"])
def test_a_mark_for_a_missing_value_is_an_empty_cell(tmp_path, mark):
    path = tmp_path / "resaved.csv"
    frame = pd.read_csv(STORED_TABLE)
    frame.loc[4, "V"] = 0.24  # a row of means, which also makes floats of the whole numbers
    assert opened(path, frame.to_csv(na_rep=mark)).values() == opened(path, TEXT).values()


def test_infinity_as_r_writes_it(tmp_path):
    assert opened(tmp_path / "r.csv", TEXT.replace("0.0422957932466", "Inf")).rows[0]["V_error"] == float("inf")


def test_spaces_after_the_commas_are_no_part_of_a_word(tmp_path):
    assert opened(tmp_path / "spaced.csv", TEXT.replace(",", ", ")).rows[0]["start"] == "random"


@pytest.mark.parametrize("marks", [".,", ",."])
def test_grouped_digits_are_not_taken_for_decimals(tmp_path, marks):
    text = TEXT.replace(",", ";").replace("1516178291;500;200", "1,516,178,291;500.000;2,000")
    row = opened(tmp_path / "grouped.csv", text.translate(str.maketrans(".,", marks))).rows[0]
    assert (row["seed"], row["transient"], row["duration"]) == (1516178291, 500, 2000)


def test_a_binary_file_is_refused_as_not_csv(tmp_path):
    with pytest.raises(InputError, match="not CSV text"):
        opened(tmp_path / "book.xlsx", "PK\3\4")
