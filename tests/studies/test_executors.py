import _thread
import signal
import sys
import threading
import traceback

import pytest

from kscore.studies.executors import run_jobs
from tests.server import PATIENCE_SECONDS, running, wait_for
from tests.studies.cluster import Cluster
from tests.studies.tables import STORED, sweep, table

POINTS = ["--K", "1:6:5", "--N", "50", "--duration", "200"]
# Every point after the second waits until it is no longer wanted, so a sweep cannot end before it is stopped.
# Dask runs a preloaded file twice, hence the care for the unpatched function.
STALL = """
import itertools, time
from kscore.studies import executors

finish = vars(executors).setdefault("_real_finish", executors._finish)  # an older Dask runs a preload twice
begun = itertools.count()

def stalling(job, unwanted):
    if next(begun) >= 2:
        while not unwanted():
            time.sleep(0.05)
    return finish(job, unwanted)

executors._finish = stalling
"""
ANNOUNCE = """
import pathlib
from kscore.studies import executors

finish = vars(executors).setdefault("unpatched", executors._finish)
executors._finish = lambda *arguments: pathlib.Path("begun").touch() or finish(*arguments)
"""


@pytest.fixture(scope="module")
def local(tmp_path_factory):
    return sweep(tmp_path_factory.mktemp("sweep") / "local.csv", *POINTS)


@pytest.mark.parametrize("stop", [signal.SIGINT, pytest.param(signal.SIGKILL, marks=pytest.mark.slow)])
def test_a_stopped_sweep_goes_on(tmp_path, local, stop):
    path = tmp_path / "stopped.csv"
    with running(
        [sys.executable, "-c", f"{STALL}from kscore.cli import main; main()", "sweep", *POINTS, "--out", path],
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        wait_for(lambda: len(table(path)) >= 2)
        process.send_signal(stop)
        process.wait(PATIENCE_SECONDS)
        assert "Traceback" not in process.log()
    assert len(table(path)) == 2
    assert sweep(path, *POINTS) == local


def test_an_interrupt_that_wakes_no_wait_stops_the_point_under_way(monkeypatch):
    """`interrupt_main` only sets Python's flag, as Ctrl-C does on Windows."""
    stopped, main = [], threading.main_thread()

    def is_waiting():
        names = [frame.name for frame in traceback.extract_stack(sys._current_frames()[main.ident])]  # noqa: SLF001
        return "_on_threads" in names and "submit" not in names

    def endless(job, unwanted):
        wait_for(is_waiting, "the sweep to wait")
        _thread.interrupt_main()
        stopped.append(wait_for(unwanted, "the interrupt"))

    monkeypatch.setattr("kscore.studies.executors._finish", endless)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job starts with it ignored
    try:
        with pytest.raises(KeyboardInterrupt):
            next(run_jobs([None]))
    finally:
        signal.signal(signal.SIGINT, before)
    assert stopped == [True]


@pytest.mark.slow
def test_a_cluster_that_loses_a_worker_gives_the_same_table(tmp_path, local):
    path = tmp_path / "cluster.csv"
    with Cluster(tmp_path) as cluster:
        (tmp_path / "stall.py").write_text(STALL)
        doomed = cluster.worker("--preload", tmp_path / "stall.py")
        process = cluster.sweep(path, *POINTS)
        wait_for(lambda: len(table(path)) >= 2)
        doomed.kill()
        assert len(table(path)) == 2
        cluster.worker()
        assert process.wait(PATIENCE_SECONDS) == 0, process.log()
    assert table(path) == local


@pytest.mark.slow
def test_a_sweep_says_that_it_has_no_worker_and_frees_one_when_stopped(tmp_path):
    with Cluster(tmp_path) as cluster:
        endless = cluster.sweep(tmp_path / "endless.csv", "--duration", "1e9")
        wait_for(lambda: "No worker is connected" in endless.log())
        (tmp_path / "announce.py").write_text(ANNOUNCE)
        cluster.worker("--preload", tmp_path / "announce.py")
        wait_for((tmp_path / "begun").exists)
        endless.send_signal(signal.SIGINT)
        assert cluster.sweep(tmp_path / "next.csv", *STORED).wait(PATIENCE_SECONDS) == 0
