import csv
import shutil
import warnings
from pathlib import Path
from unittest.mock import ANY

import numpy as np
import pytest
from typer.testing import CliRunner

import kscore as ks
from kscore.cli import app
from kscore.measurement.job import Job
from kscore.studies.sweep import Sweep
from tests.cases import LAG
from tests.studies.tables import FIXTURE, STORED, sweep, table

POINTS = ["--K", "1:6:3", "--N", "60", "--duration", "300"]


def from_format(version):
    """The predictions are filled in, but the Binder cumulant was never measured."""
    predicted = {"mean_r_predicted": ANY, "applies": ANY}
    return {"format": "4", "first_format": str(version), "binder": "", "binder_error": ""} | predicted


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    return sweep(tmp_path_factory.mktemp("sweep") / "local.csv", *POINTS)


def test_the_function_and_the_command_share_one_table(tmp_path, capsys):
    whole, path = sweep(tmp_path / "whole.csv", *STORED), tmp_path / "half.csv"
    path.write_text("".join((tmp_path / "whole.csv").read_text().splitlines(keepends=True)[:2]))
    frame = ks.sweep(ks.Model(0, LAG), K=np.array([1, 3]), N=50, duration=200, out=path, progress=True)
    assert "100%" in capsys.readouterr().err
    assert path.read_text() == (tmp_path / "whole.csv").read_text()
    assert (list(frame.columns), frame.V.tolist()) == (list(whole[0]), [float(row["V"]) for row in whole])
    assert frame.equals(ks.sweep(ks.Model(0, LAG), K=[1, 3], N=50, duration=200))


def test_a_row_is_what_measure_gives_whatever_else_is_swept(tmp_path, local):
    (alone,) = sweep(tmp_path / "one.csv", "--K", "6", *POINTS[2:], "--workers", "1")
    assert alone["V"] == local[-1]["V"]
    e = ks.measure(ks.Model(6, 0.7853981633974483), 60, duration=300, seed=int(alone["seed"]))
    assert (float(alone["V"]), float(alone["V_bare"])) == (pytest.approx(e.V, rel=1e-11), pytest.approx(0.00852026443))


def test_a_point_is_appended_without_rewriting_the_table(tmp_path):
    path = tmp_path / "growing.csv"
    plan = Sweep(Job(ks.Model(1), duration=20), {"K": [1, 2, 3], "lam": [0.5]}, [10])
    seen = [(path.stat().st_ino, len(table(path))) for _ in plan.run(plan.table(path))]
    assert seen == [(seen[0][0], count) for count in (1, 2, 3)]


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode(),
        lambda text: text.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace(",", "\t").encode("utf-16"),
    ],
)
def test_a_format_1_table_is_resumed_however_it_was_saved(tmp_path, resave):
    path, (header, first, _) = tmp_path / "old.csv", FIXTURE.read_text().splitlines()
    kept = first.replace(table(FIXTURE)[0]["V"], "0.125")  # shows that it is not measured again
    path.write_bytes(resave(f"{header}\n{kept}\n"))
    resumed = sweep(path, *STORED)
    new = {name: resumed[0][name] for name in ("V_settled", "V_predicted")}
    assert resumed[0] == table(FIXTURE)[0] | {"V": "0.125", "noise": "0", "method": "rk4"} | from_format(1) | new
    assert float(new["V_settled"]) == pytest.approx(ks.predict(ks.Model(1, LAG), "settled").V)
    assert float(new["V_predicted"]) == pytest.approx(float(resumed[0]["V_settled"]), rel=0.1)
    assert resumed[1]["K"] == "3"


@pytest.mark.parametrize(
    ("edit", "options", "cause"),
    [
        (str, ["--seed", "1"], "different sweep"),
        (str, ["--distribution", "uniform"], "different sweep"),
        (str, ["--K", "1,3,4"], "different sweep"),
        (lambda text: "my notes\n", [], "columns"),
        (lambda text: text[:-40] + "\n", [], "line 3"),
        (lambda text: text.replace(",1\n", ",99\n"), [], "newer kscore"),
    ],
)
def test_another_file_is_refused_and_left_alone(tmp_path, edit, options, cause):
    path = Path(shutil.copy(FIXTURE, tmp_path))
    path.write_text(before := edit(path.read_text()))
    with pytest.raises(ks.InputError, match=cause):
        sweep(path, *STORED, *options)
    assert path.read_text() == before


@pytest.mark.parametrize(("separator", "encoding"), [(",", "utf-8"), (";", "utf-8-sig"), ("\t", "utf-16")])
def test_the_users_title_columns_and_notes_are_kept_to_the_letter(tmp_path, separator, encoding):
    title, remark = "Run at 25\xa0℃, “second” try\n", ' ½\xa0℃; (3), "a"\r\n=b\u200b '
    path, (header, first, _) = tmp_path / "mine.csv", csv.reader(FIXTURE.read_text().splitlines())
    with path.open("w", encoding=encoding, newline="") as file:
        file.write(title)
        csv.writer(file, delimiter=separator).writerows([["n", *header, "notes"], ["007", *first, remark], ["ﬁnal"]])
    CliRunner().invoke(app, ["sweep", "--out", str(path), *STORED], catch_exceptions=False)
    with path.open(encoding="utf-8-sig", newline="") as file:
        assert file.readline() == title
        kept, new, note = csv.DictReader(file)
    assert (kept["n"], kept["notes"], kept["V"]) == ("007", remark, table(FIXTURE)[0]["V"])
    assert (new["K"], new["notes"], note["n"]) == ("3", "", "ﬁnal")


def test_a_finished_format_1_table_gets_todays_predictions_and_keeps_the_rest(tmp_path):
    path = Path(shutil.copy(FIXTURE, tmp_path))
    path.write_text(path.read_text().replace(",settled,,", ",settled,my ℃\xa0note,", 1))
    before, after = table(path), sweep(path, *STORED)
    kept = set(before[0]) - {"V_bare", "V_response", "V_settled", "limits", "format"}
    assert [{name: row[name] for name in kept} for row in after] == [
        {name: row[name] for name in kept} for row in before
    ]
    assert after[0]["limits"] == "my ℃\xa0note"
    assert float(after[1]["V_settled"]) == pytest.approx(ks.predict(ks.Model(3, LAG), "settled").V)
    assert after[1]["V_settled"] != before[1]["V_settled"]


def test_a_table_records_the_method_used_and_belongs_to_the_one_asked_for(tmp_path):
    path = tmp_path / "auto.csv"
    options = {"N": [20, 3000], "transient": 1, "duration": 5, "out": path}
    model = ks.Model(3, LAG, ks.Lorentzian())
    frame = ks.sweep(model, method="auto", **options)
    assert list(frame["method"]) == [row["method"] for row in table(path)] == ["adler", "rk4"]
    again = ks.measure(model, 20, 1, 5, int(frame["seed"][0]), method="adler")
    assert frame["V"][0] == pytest.approx(again.V, rel=1e-11)
    with pytest.raises(ks.InputError, match="a different sweep"):
        ks.sweep(model, **options)


def test_a_format_3_table_is_resumed(tmp_path):
    stored = FIXTURE.with_name("sweep-format-3.csv")
    (path := tmp_path / "half.csv").write_text("\n".join(stored.read_text().splitlines()[:2]))
    kept, last = sweep(path, *STORED, "--method", "adler")
    assert (kept, last["seed"], last["method"]) == (
        table(stored)[0] | from_format(3),
        table(stored)[1]["seed"],
        "adler",
    )


def test_a_users_own_column_of_methods_survives_format_3(tmp_path):
    header, first, *_ = FIXTURE.with_name("sweep-format-2.csv").read_text().splitlines()
    (path := tmp_path / "own.csv").write_text(f"{header},method\n{first},by eye\n")
    row = sweep(path, *STORED, "--noise", "0,0.2")[0]
    assert (row["my method"], row["method"]) == ("by eye", "rk4")


def test_a_format_2_table_along_the_noise_is_resumed(tmp_path):
    stored = FIXTURE.with_name("sweep-format-2.csv")
    (path := tmp_path / "half.csv").write_text("".join(stored.read_text().splitlines(keepends=True)[:4]))
    *kept, last = sweep(path, *STORED, "--noise", "0,0.2")
    assert (kept, last["seed"], last["noise"], last["V_settled"]) == (
        [row | {"method": "rk4"} | from_format(2) for row in table(stored)[:3]],
        table(stored)[3]["seed"],
        "0.2",
        "",
    )
    assert [row["seed"] for row in kept[:2]] == [row["seed"] for row in table(FIXTURE)]
    e = ks.measure(ks.Model(3, LAG, noise=0.2), 50, duration=200, seed=int(last["seed"]))
    assert float(last["V"]) == pytest.approx(e.V, rel=1e-11)


def test_a_users_own_column_called_noise_survives_the_new_one(tmp_path):
    header, first, _ = FIXTURE.read_text().splitlines()
    (path := tmp_path / "mine.csv").write_text(f"{header},noise\n{first},loud\n")
    assert [(row["my noise"], row["noise"]) for row in sweep(path, *STORED)] == [("loud", "0"), ("", "0")]


def test_rows_that_would_come_out_differently_today_are_named_and_kept(tmp_path):
    stored = FIXTURE.with_name("sweep-format-3-superseded.csv")
    (path := tmp_path / "old.csv").write_text("".join(stored.read_text().splitlines(keepends=True)[:4]))
    lags = [0.5, 1.5, np.pi / 2, 2.5]
    options = {"N": 30, "duration": 50, "transient": 10, "method": "auto", "sampling": "random", "out": path}
    for _ in range(2):  # the table has today's format after the first time
        with pytest.warns(UserWarning, match="may be far off: point 1 to 2\\.") as caught:
            ks.sweep(ks.Model(8), lam=lags, **options)
        assert "these very frequencies: point 0 to 2." in str(caught[0].message)
    assert table(path)[:3] == [row | from_format(3) for row in table(stored)[:3]]
    assert table(path)[3]["V"] != table(stored)[3]["V"]


def test_an_older_table_that_still_holds_gets_no_warning(tmp_path):
    path = shutil.copy(FIXTURE.with_name("sweep-format-3.csv"), tmp_path)
    with warnings.catch_warnings(action="error"):
        assert len(ks.sweep(ks.Model(0, LAG), K=[1, 3], N=50, duration=200, method="adler", out=path)) == 2
