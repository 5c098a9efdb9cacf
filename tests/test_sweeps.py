import csv
import shutil
import signal
import sys
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest
from typer.testing import CliRunner

import kscore as ks
from kscore.cli import app
from kscore.studies.jobs import Job
from kscore.studies.sweep import Sweep
from tests.cases import LAG
from tests.server import free_port, running, wait_for

FIXTURE = Path(__file__).parent / "fixtures/sweep-format-1.csv"
STORED = ["--K", "1,3", "--N", "50", "--duration", "200"]
LONG = ["--K", "1:6:9", "--N", "300", "--duration", "8000"]
SWEEP = [sys.executable, "-m", "kscore", "sweep"]


def sweep(path, *options):
    CliRunner().invoke(app, ["sweep", "--out", str(path), *options], catch_exceptions=False)
    return table(path)


def table(path):
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    return sweep(tmp_path_factory.mktemp("sweep") / "local.csv", *LONG)


def test_a_row_is_what_measure_gives_whatever_else_is_swept(tmp_path, local):
    (alone,) = sweep(tmp_path / "one.csv", "--K", "6", *LONG[2:], "--workers", "1")
    assert alone["V"] == local[-1]["V"]
    e = ks.measure(ks.Model(6, 0.7853981633974483), 300, duration=8000, seed=int(alone["seed"]))
    assert (float(alone["V"]), float(alone["V_bare"])) == (pytest.approx(e.V, rel=1e-11), pytest.approx(0.00852026443))


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_sweep_goes_on(tmp_path, local, stop):
    path = tmp_path / "stopped.csv"
    with running(
        [*SWEEP, *LONG, "--out", path], preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        wait_for(lambda: len(table(path)) >= 2)
        process.send_signal(stop)
        process.wait(30)
        assert "Traceback" not in process.log()
    assert 2 <= len(table(path)) < 9
    assert sweep(path, *LONG) == local


class Cluster(ExitStack):
    """A Dask scheduler on loopback, to which workers are added."""

    DASK = (sys.executable, "-m", "dask")
    QUIET = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")

    def __init__(self, folder):
        super().__init__()
        self.folder, port = folder, free_port()
        self.address = f"tcp://127.0.0.1:{port}"
        scheduler = self.start(*self.DASK, "scheduler", "--port", port, *self.QUIET)
        wait_for(lambda: "Scheduler at" in scheduler.log())

    def start(self, *command):
        interruptible = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
        return self.enter_context(running(command, cwd=self.folder, **interruptible))

    def worker(self):
        worker = self.start(*self.DASK, "worker", self.address, "--nthreads", "1", "--no-nanny", *self.QUIET)
        wait_for(lambda: "Registered to" in worker.log())
        return worker

    def sweep(self, path, *options):
        return self.start(*SWEEP, *options, "--out", path, "--scheduler", self.address)


def test_a_cluster_that_loses_a_worker_gives_the_same_table(tmp_path, local):
    path = tmp_path / "cluster.csv"
    with Cluster(tmp_path) as cluster:
        doomed, _ = cluster.worker(), cluster.worker()
        process = cluster.sweep(path, *LONG)
        wait_for(lambda: len(table(path)) >= 2)
        doomed.kill()
        assert len(table(path)) < 9
        assert process.wait(120) == 0, process.log()
    assert table(path) == local


def test_a_sweep_says_that_it_has_no_worker_and_frees_one_when_stopped(tmp_path):
    with Cluster(tmp_path) as cluster:
        endless = cluster.sweep(tmp_path / "endless.csv", "--duration", "1e9")
        wait_for(lambda: "No worker is connected" in endless.log())
        worker = psutil.Process(cluster.worker().pid)
        busy_from = worker.cpu_times().user + 4  # past its imports
        wait_for(lambda: worker.cpu_times().user > busy_from)
        endless.send_signal(signal.SIGINT)
        assert cluster.sweep(tmp_path / "next.csv", *STORED).wait(60) == 0


def test_a_point_is_appended_without_rewriting_the_table(tmp_path):
    path = tmp_path / "growing.csv"
    plan = Sweep(Job(ks.Model(1), duration=20), [1, 2, 3], [0.5], [10])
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
    assert resumed[0] == table(FIXTURE)[0] | {"V": "0.125", "format": "2", "noise": "0"} | new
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
        (lambda text: text[:-40], [], "line 3"),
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


def test_a_format_2_table_along_the_noise_is_resumed(tmp_path):
    stored = FIXTURE.with_name("sweep-format-2.csv")
    (path := tmp_path / "half.csv").write_text("".join(stored.read_text().splitlines(keepends=True)[:4]))
    *kept, last = sweep(path, *STORED, "--noise", "0,0.2")
    assert (kept, last["seed"], last["noise"], last["V_settled"]) == (
        table(stored)[:3],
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
