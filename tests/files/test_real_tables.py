"""Small made-up examples of the files that people have, in tests/inputs."""

import json
import math
import warnings

import numpy as np
import pytest
from typer.testing import CliRunner

import kscore as ks
from kscore.cli import app
from tests.server import ROOT

INPUTS = ROOT / "tests/inputs"
PERIODS, FOUR = [24.1, 23.6, 25.2, 22.9], [0.5, -1.2, 0.3, 1.7]


def read(name, unit="period", **options):
    """The values as written, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        values = ks.read_frequencies(INPUTS / name, unit, **options)
    return (math.tau / values if unit == "period" else values).tolist(), " ".join(str(w.message) for w in caught)


@pytest.mark.parametrize(
    ("name", "options", "values", "warning"),
    [
        ("units-in-cells.csv", {}, PERIODS, ""),
        ("photoperiod-and-tau.csv", {}, PERIODS, ""),
        ("row-named-max.tsv", {}, PERIODS, ""),
        ("trailing-count.csv", {}, PERIODS, "Line 7 ('n 4') was left out"),
        ("python-assignment.txt", {"unit": "angular"}, FOUR, ""),
        ("indented-list.json", {"unit": "angular"}, FOUR, ""),
        ("pandas-labelled-series.csv", {"unit": "angular"}, FOUR, ""),
        ("pandas-one-row.csv", {"unit": "angular"}, FOUR, ""),
        ("pandas-no-index.csv", {"unit": "angular"}, [0, *FOUR], "lone 0"),
        ("pandas-no-index.csv", {"unit": "angular", "column": "0"}, FOUR, ""),
        ("pandas-no-index.csv", {"unit": "angular", "column": 1}, [0, *FOUR], ""),
        ("two-variables.txt", {"unit": "angular", "column": "w"}, FOUR, ""),
        ("wrapped-vector.txt", {"unit": "angular"}, [*FOUR, 0.9, -0.4], ""),
    ],
)
def test_the_right_values(name, options, values, warning):
    found, said = read(name, **options)
    assert found == pytest.approx(values, rel=1e-14)
    assert warning in said if warning else not said


@pytest.mark.parametrize(
    ("name", "values", "gaps"),
    [
        ("mostly-missing.csv", [24.1, 23.6], 3),
        ("arrhythmic-cells.csv", [24.1, 25.2, 23.6], 2),
        ("quoted-empty.csv", [24.1, 25.2, 23.6], 1),
        ("error-cells.xlsx", [1.1, 3.3, 5.5, 6.6], 2),
        ("gaps.xls", [24.1, 23.5], 2),
        ("gaps.ods", [24.1, 23.5], 2),
    ],
)
def test_missing_values_are_counted_and_skipped_on_request(name, values, gaps):
    with pytest.raises(ks.InputError, match=f'{gaps} of {gaps + len(values)} values.*missing="skip"'):
        read(name)
    found, said = read(name, missing="skip")
    assert found == pytest.approx(values)
    assert f"{gaps} skipped" in said


@pytest.mark.parametrize(
    ("name", "unit", "cause"),
    [
        ("mixed-units.txt", "hz", "Line 3: '1.02 kHz'"),
        ("two-variables.txt", "angular", "several variables: 'K', 'w'"),
        ("photoperiod-and-tau.csv", "angular", "Choose the column"),
        ("impossible-date.xlsx", "angular", "damaged workbook in sheet"),
    ],
)
def test_what_cannot_be_read_says_why(name, unit, cause):
    with pytest.raises(ks.InputError, match=cause):
        read(name, unit)


@pytest.mark.parametrize("header", ["time (h),cell 1,cell 2,cell 3\n", ""])
def test_a_recording_is_no_table_of_periods(tmp_path, header):
    hours = np.arange(0, 96, 0.5)
    signals = 100 + 30 * np.cos(math.tau * hours[:, None] / [23.5, 24, 25])
    noisy = signals + np.random.default_rng(0).normal(0, 3, signals.shape)
    np.savetxt(tmp_path / "movie.csv", np.c_[hours, noisy], "%.2f", ",", header=header.strip(), comments="")
    with pytest.raises(ks.InputError, match="periods have to be estimated first"):
        ks.read_frequencies(tmp_path / "movie.csv", "period")


def test_ties_are_warned_of_and_spreading_them_mends_V():
    rounded, exact = (
        ks.read_frequencies(INPUTS / f"periods-{kind}.txt", "period") for kind in ("rounded", "unrounded")
    )
    with pytest.warns(UserWarning, match='of the 400 frequencies are distinct.*ties="spread"'):
        tied = ks.Measured(rounded)
    spread = ks.Measured(rounded, ties="spread")
    assert np.abs(math.tau / spread.frequencies - math.tau / rounded).max() == pytest.approx(0.05, abs=0.002)
    assert spread == ks.Measured(rounded, ties="spread", seed=0) != ks.Measured(rounded, ties="spread", seed=1)
    models = [ks.Model(0.033, math.pi / 4, g) for g in (tied, spread, ks.Measured(exact))]
    verdicts = [ks.assess(model, 400) for model in models]
    assert [("ties" in one.limits, one.applies) for one in verdicts] == [(True, False), (False, True), (False, True)]
    assert {ks.assess(model, 400).theory for model in models} == {"draw"}
    V = [ks.measure(model, dt="fast", precision="single").V for model in models]
    assert V[0] > 4 * V[2]
    assert V[1] == pytest.approx(V[2], rel=0.25)


def test_our_own_sample_has_no_ties():
    assert np.unique(ks.read_frequencies(ROOT / "assets/synthetic-circadian-periods.csv", "period")).size == 400


@pytest.mark.parametrize(
    ("name", "options", "N", "said", "unsaid"),
    [
        ("arrhythmic-cells.csv", ["--missing", "skip", "--K", "0.05"], 3, "2 skipped", "far outside"),
        ("periods-rounded.txt", ["--K", "0.033"], 400, "--ties spread", "far outside"),
        ("periods-rounded.txt", ["--K", "0.033", "--ties", "spread"], 400, "were spread", "--ties"),
        ("units-in-cells.csv", [], 4, "K = 4 is far outside", "ties"),
    ],
)
def test_the_command_line_reports_what_it_did(name, options, N, said, unsaid):
    result = CliRunner().invoke(
        app, ["theory", "--json", "--unit", "period", "--frequencies", str(INPUTS / name), *options]
    )
    assert json.loads(result.stdout)["N"] == N
    assert said in result.stderr
    assert unsaid not in result.stderr


SIX = [24.1, 23.6, 25.2, 22.9, 24.7, 23.3]


@pytest.mark.parametrize(
    ("name", "values", "warning"),
    [
        *((f"{name}.csv", SIX, "") for name in ("trailing-separator", "long-format", "plus-minus", "hours-minutes")),
        *((name, SIX, "") for name in ("nested.json", "pandas-split.json", "compressed.csv.gz", "arrays.npz")),
        *((name, SIX, "") for name in ("workspace.mat", "hidden-sheet.xlsx")),
        ("summary-other-language.csv", SIX, "Line 8 ('Mittelwert 23,97') and 1 below it were left out"),
        ("summary-unlabelled.csv", SIX, "Line 9 ('23.97') and 1 below it were left out"),
        ("placeholder.csv", [*SIX, 9999], "Line 8: 9999 lies far from the other values"),
        ("histogram.csv", [22.5, 23, 23.5, 24, 24.5, 25], "'period' and 'count' look like a histogram"),
    ],
)
def test_ordinary_shapes_and_formats(name, values, warning):
    found, said = read(name)
    assert found == pytest.approx(values, rel=1e-14)
    assert warning in said if warning else not said


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("two-word-titles.txt", "header has 4 titles, but line 2 has 3 cells.*two words"),
        ("unquoted-decimal-commas.csv", "header has 2 titles, but line 2 has 3 cells.*a comma in a number"),
        ("parameters.json", "no list"),
    ],
)
def test_ordinary_files_that_cannot_be_read_with_certainty(name, cause):
    with pytest.raises(ks.InputError, match=cause):
        read(name)


def test_the_log_of_one_signal_is_called_a_time_series():
    assert "looks like a time series" in read("frequency-log.csv", "hz")[1]


def test_a_hidden_sheet_is_read_only_when_asked_for():
    assert read("hidden-sheet.xlsx", column="old")[0][0] == pytest.approx(1.31)


def test_the_command_prints_the_column_the_count_and_the_first_values_as_read():
    command = ["theory", "--unit", "period", "--frequencies", str(INPUTS / "grouped-minutes.csv")]
    said = CliRunner().invoke(app, command).stderr
    assert "Read 6 periods from grouped-minutes.csv, taking 'period (min)'. They begin 1.446, 1.416," in said
    assert "They begin 1446, 1416," in CliRunner().invoke(app, [*command, "--decimal", ","]).stderr
