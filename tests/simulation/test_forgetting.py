"""Phases that were carried over must not spoil the statistics."""

import io

import numpy as np
import pytest

import kscore as ks
from kscore.support.facade import core_of
from tests.cases import LAG, NARROW_WIDE, TWO_PEAK
from tests.simulation.carried import carried


@pytest.mark.parametrize("method", ["rk4", "adler"])
@pytest.mark.parametrize(("forget", "V"), [(True, 1 - np.pi / 4), (False, 0.31)])
def test_a_dissolved_cluster_is_forgotten(forget, V, method):
    run = ks.Run(carried(ks.Model(4, LAG), ks.Model(0), forget=forget, dt="fast", method=method))
    run.advance(20_000)
    assert pytest.approx(V, rel=0.05) == run.estimate().V


@pytest.mark.slow
@pytest.mark.parametrize(
    ("before", "after", "N", "transient"),
    [
        (ks.Model(8, LAG), ks.Model(2.5, LAG), 4000, 100),
        (ks.Model(3, 0, NARROW_WIDE), ks.Model(0.8, 0, NARROW_WIDE), 1000, None),
    ],
)
def test_rogues_set_free_by_a_shrinking_cluster_forget_it(before, after, N, transient):
    fresh, found = ks.measure(after, N, transient, 4000, precision="single").V, []
    for forget in True, False:
        run = ks.Run(carried(before, after, N, forget), transient)
        run.advance(run.transient + 4000)
        found.append(abs(run.estimate().V / fresh - 1))
    assert found[0] < 0.08 < 0.2 < found[1]


@pytest.mark.parametrize("method", ["rk4", "adler"])
def test_the_second_shuffle_comes_within_the_shortest_transient(method):
    simulation = carried(ks.Model(4, LAG), ks.Model(3, LAG), dt="fast", method=method)
    simulation.advance(100)
    assert core_of(simulation).forgetting.shuffles >= 2


def test_hysteresis_survives():
    run = ks.Run(carried(ks.Model(3, 0.8, NARROW_WIDE), ks.Model(1.7, 0.8, NARROW_WIDE)), 200)
    run.advance(1000)
    assert run.estimate().mean_r == pytest.approx(0.5, abs=0.02)


def test_a_swinging_r_is_left_alone():
    watched, untouched = (
        carried(ks.Model(4, 0, TWO_PEAK), ks.Model(2.2, 0, TWO_PEAK), forget=x) for x in (True, False)
    )
    watched.advance(500)
    untouched.advance(500)
    assert np.array_equal(watched.phases, untouched.phases)


@pytest.mark.parametrize("saved_at", [0.3, 3.01, 20])
def test_forgetting_survives_a_run_file(saved_at):
    unbroken, first = (ks.Run(carried(ks.Model(4, LAG), ks.Model(0.3), 200), 100) for _ in range(2))
    unbroken.advance(30)
    first.advance(saved_at)
    first.save(file := io.BytesIO())
    reopened = ks.Run.load(file)
    reopened.advance(30 - saved_at)
    assert core_of(unbroken.simulation).shuffled_at < 10
    assert np.array_equal(reopened.simulation.phases, unbroken.simulation.phases)
