import weakref

import pytest

import kscore as ks
from kscore.live import shared_runs
from kscore.live.live_run import LiveRun, begin_measurement
from kscore.live.tasks import SweepTask
from kscore.measurement.job import Job
from kscore.simulation.options import Options
from kscore.studies.comparison import assess
from tests.cases import LAG, NARROW_WIDE


def finished(work):
    while work.work():
        pass
    return work


def test_the_page_measures_what_the_library_measures_and_refines_it():
    model = ks.Model(3, LAG)
    live = finished(LiveRun(begin_measurement(Job(model, 50, Options(dt="fast")).integrator())))
    first = live.estimate
    assert first.V == ks.measure(model, 50, first.transient, first.duration, dt="fast").V
    live.refine()
    assert finished(live).estimate.V_error < 0.0075 / 2.06 * live.estimate.V


def test_sweeping_up_and_down_shows_hysteresis():
    base = Job(ks.Model(0, 0.8, NARROW_WIDE), 1000, Options(precision="single"))
    up, down = finished(SweepTask(base, "K", [1.7, 2.2], there_and_back=True)).rows.values()
    assert [row["r_infinity"] for row in (*up, *down)] == pytest.approx([0, 0.712, 0.712, 0.5], abs=0.02)


@pytest.mark.slow
def test_measuring_begins_early_and_moves_on_where_the_prediction_is_weak():
    usual, mirror = (
        finished(
            LiveRun(begin_measurement(Job(model, 1000, Options(dt="fast", precision="single")).integrator()), True)
        ).estimate
        for model in (ks.Model(3, LAG), ks.Model(2.2))
    )
    assert (usual.transient, usual.settled, mirror.settled) == (pytest.approx(200, abs=0.1), False, True)
    for estimate in usual, mirror:
        verdict = assess(estimate)
        assert (verdict.cautions, verdict.prediction.V) == ((), pytest.approx(estimate.V, rel=0.05))


def test_remembered_runs_are_bounded(monkeypatch):
    monkeypatch.setattr(shared_runs, "MOST_BYTES", 3.5 * shared_runs.BYTES_PER_RUN)
    jobs = [Job(ks.Model(K), 20) for K in range(10)]
    runs = [weakref.ref(shared_runs.shared_run(job, "auto")) for job in jobs]
    assert [run() is not None for run in runs] == [False] * 7 + [True] * 3


def test_only_the_first_point_of_a_loop_has_the_aligned_start():
    base = Job(ks.Model(0, LAG), 20, Options(dt="fast", start="aligned"))
    up, down = finished(SweepTask(base, "K", [0.5], there_and_back=True)).rows.values()
    assert [(row["start"], row["limits"] == "memory") for row in (*up, *down)] == [("aligned", True), ("random", False)]
