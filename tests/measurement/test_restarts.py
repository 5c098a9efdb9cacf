"""A cluster that comes or goes late must not spoil the statistics."""

import io

import pytest

import kscore as ks
from kscore.measurement.measurement import MOST_RESTARTS
from kscore.support.facade import core_of
from tests.cases import LAG, NARROW_WIDE

LATE = ks.Model(1.15, 0.8, NARROW_WIDE)


def test_a_cluster_that_forms_after_the_survey_starts_the_statistics_again():
    e = ks.measure(LATE, 3000, transient=100, duration=3000, precision="single")
    assert (e.N - e.rogues, e.duration) == (pytest.approx(289, abs=25), pytest.approx(3000, abs=0.12))
    assert e.covariance(0).real == pytest.approx(0.9, abs=0.2)
    assert e.transient > 200


def test_a_cluster_that_dissolves_after_the_survey_does_too():
    e = ks.measure(ks.Model(1.64, 0.8, NARROW_WIDE), 3000, 0, 2000, start="aligned", precision="single")
    assert (e.Omega, e.duration) == (None, pytest.approx(2000, abs=0.12))
    assert e.mean_r < 0.05


@pytest.mark.slow
def test_split_and_reopened_runs_restart_alike_and_always_have_an_estimate():
    unbroken, split = (ks.Run(ks.Simulation(LATE, 3000, precision="single"), 100) for _ in range(2))
    unbroken.advance(1300)
    split.advance(101)
    for piece in range(1199 * 5):
        split.advance(0.2)
        if core_of(split).has_estimate and piece % 997 == 0:
            split.save(file := io.BytesIO())
            split = ks.Run.load(file)
        elif not core_of(split).has_estimate:
            assert split.estimate().V > 0
    assert 1 <= core_of(split).restarts == core_of(unbroken).restarts <= MOST_RESTARTS
    assert (split.transient, split.estimate().V) == (unbroken.transient, unbroken.estimate().V)


@pytest.mark.parametrize("K", [0.5, 1.8, 2.2, 6])
def test_a_stationary_run_keeps_its_transient(K):
    assert ks.measure(ks.Model(K, LAG), 500, 1000, 5000, dt="fast", precision="single").transient == pytest.approx(1000)
