import threading
import time
import weakref

import numpy as np
import pytest

import kscore as ks
from kscore.facade import core_of
from kscore.live import pool, shared_runs, visitor
from kscore.live.live_run import LiveRun, begin_measurement
from kscore.live.picture import Picture
from kscore.live.stages import Destination
from kscore.live.tasks import SweepTask
from kscore.studies.comparison import assess_estimate
from kscore.studies.cores import available_cores
from kscore.studies.jobs import Job
from kscore.studies.oscillator import follow
from tests.cases import LAG, NARROW_WIDE
from tests.server import wait_for


def finished(work):
    while work.work():
        pass
    return work


def test_the_pool_takes_turns_and_its_threads_end(monkeypatch):
    monkeypatch.setattr(pool, "IDLE_SECONDS", 0.05)
    turns, shared, gate = [], pool.Pool("fair", 1), threading.Event()
    shared.wake(lambda: not gate.wait())
    for name in "abc":
        shared.wake(lambda name=name: turns.append(name) or turns.count(name) < (9 if name == "a" else 2))
    gate.set()
    wait_for(lambda: "fair" not in [thread.name for thread in threading.enumerate()])
    assert "".join(turns) == "abcabc" + "a" * 7


def test_work_stops_when_the_page_stops_asking(monkeypatch):
    monkeypatch.setattr(visitor, "LEASE_SECONDS", 0.2)
    turns = []
    guest = visitor.Visitor(lambda: [lambda: turns.append(time.sleep(0.001)) or True])
    guest.keep_working()
    wait_for(lambda: turns)

    def still():
        before = len(turns)
        time.sleep(0.3)
        return len(turns) == before

    wait_for(still, 10, "the work to stop")
    stopped = len(turns)
    guest.keep_working()
    assert wait_for(lambda: len(turns) > stopped)


def test_the_page_measures_what_the_library_measures_and_refines_it():
    model = ks.Model(3, LAG)
    live = finished(LiveRun(begin_measurement(Job(model, 200).integrator())))
    first = live.estimate
    assert first.V == ks.measure(model, 200, duration=first.duration).V
    live.refine()
    assert finished(live).estimate.V_error < 0.0075 / 2.06 * live.estimate.V


def test_the_picture_plays_the_measurements_trajectory():
    model = ks.Model(3, LAG)
    live, twin = finished(LiveRun(begin_measurement(Job(model, 200).integrator()))), ks.Simulation(model, 200)
    averages = core_of(live.estimate)
    destination = Destination(live.estimate.mean_r, 0.019, averages.locked, complex(*averages.means[0][1:3]))
    clip = Picture(Job(model, 200).integrator()).clip(10, 30, destination)
    twin.advance(30)
    assert clip.end == pytest.approx(30)
    assert np.exp(2j * np.pi * clip.phases[-1] / 2**16) == pytest.approx(np.exp(1j * twin.phases), abs=2e-4)
    assert clip.samples[-1, 0] == pytest.approx(abs(np.exp(1j * twin.phases).mean()), abs=1e-6)
    assert np.nanmean(clip.samples[150:, 1:] ** 2) * 2 == pytest.approx(0.145, rel=0.6)  # R(0), from a short clip


@pytest.mark.parametrize("rank", [6000, 19_000])
def test_one_oscillator_follows_the_adler_solution(rank):
    run = ks.Run(ks.Simulation(ks.Model(4, LAG, ks.Gaussian(10)), 20_000), 100)
    run.advance(300)
    track = follow(core_of(run.simulation), run.estimate(), rank)
    assert np.abs(np.exp(1j * track.simulated) - np.exp(1j * track.solved))[:100].max() < 0.15


def test_sweeping_up_and_down_shows_hysteresis():
    base = Job(ks.Model(0, 0.8, NARROW_WIDE), 1000, precision="single")
    up, down = finished(SweepTask(base, "K", [1.7, 2.2], there_and_back=True)).rows.values()
    assert [row["r_infinity"] for row in (*up, *down)] == pytest.approx([0, 0.712, 0.712, 0.5], abs=0.02)


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
def test_no_failure_costs_a_thread():
    class Panic(BaseException):
        pass

    def panic():
        raise Panic

    shared, done = pool.Pool("sturdy", 1), threading.Event()
    shared.wake(panic)
    shared.wake(done.set)
    assert done.wait(20)


def test_measuring_begins_early_and_moves_on_where_the_prediction_is_weak():
    usual, mirror = (
        finished(
            LiveRun(begin_measurement(Job(model, 1000, dt="fast", precision="single").integrator()), True)
        ).estimate
        for model in (ks.Model(3, LAG), ks.Model(2.2))
    )
    assert (usual.transient, usual.settled, mirror.settled) == (pytest.approx(200, abs=0.1), False, True)
    for estimate in usual, mirror:
        verdict = assess_estimate(estimate)
        assert (verdict.cautions, verdict.prediction.V) == ((), pytest.approx(estimate.V, rel=0.05))


def test_remembered_runs_are_bounded(monkeypatch):
    monkeypatch.setattr(shared_runs, "MOST_BYTES", 3.5 * shared_runs.BYTES_PER_RUN)
    jobs = [Job(ks.Model(K), 20) for K in range(10)]
    runs = [weakref.ref(shared_runs.shared_run(job, "auto", job.integrator())) for job in jobs]
    assert [run() is not None for run in runs] == [False] * 7 + [True] * 3


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "150000 100000"}, 1),
        ({"cpu.max": "max 100000"}, 8),
        ({"cpu/cpu.cfs_quota_us": "300000", "cpu/cpu.cfs_period_us": "100000"}, 3),
    ],
)
def test_a_containers_quota_limits_the_threads(tmp_path, monkeypatch, files, cores):
    (tmp_path / "cpu").mkdir()
    for name, text in files.items():
        (tmp_path / name).write_text(text + "\n")
    monkeypatch.setattr("kscore.studies.cores.CONTROL_GROUPS", tmp_path)
    monkeypatch.setattr("os.sched_getaffinity", lambda process: range(8), raising=False)
    assert available_cores() == cores


def test_in_a_crowd_those_nearest_to_an_answer_go_first():
    crowd = 2 * visitor.limits().threads + 4
    turns = [0] * crowd

    def work(index):
        turns[index] += 1
        time.sleep(0.001)
        return sum(turns) < 100 * crowd

    guests = [visitor.Visitor(lambda i=i: [lambda: work(i)], lambda i=i: 1.0 + i) for i in range(crowd)]

    def done():
        for guest in guests:
            guest.keep_working()
        return sum(turns) >= 100 * crowd

    wait_for(done)
    for guest in guests:
        guest.leave()
    assert turns[0] > 4 * turns[-1] > 0
