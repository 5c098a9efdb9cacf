"""A run's past must not spoil its statistics: carried phases, and a cluster that comes or goes late."""

import io

import numpy as np
import pytest

import kscore as ks
from kscore.facade import core_of
from kscore.live.picture import Picture
from kscore.live.stages import Destination, Stage
from kscore.measurement.measurement import MOST_RESTARTS
from kscore.plots.ageing import ageing_chart
from kscore.plots.chart import Series, from_zero
from kscore.plots.fluctuations import covariance_charts
from kscore.plots.phases import diffusion_charts
from kscore.simulation.forgetting import Forgetting
from kscore.studies.ageing import Ageing
from tests.cases import LAG, NARROW_WIDE, TWO_PEAK

LATE = ks.Model(1.15, 0.8, NARROW_WIDE)


def carried(before, after, N=1000, forget=True):
    old = ks.Simulation(before, N, precision="single")
    old.advance(60)
    new = ks.Simulation(after, N, precision="single")
    core_of(new).set_turns(core_of(old).turns)
    core_of(new).forgetting = Forgetting(0) if forget else None
    return new


@pytest.mark.parametrize(("forget", "V"), [(True, 1 - np.pi / 4), (False, 0.31)])
def test_a_dissolved_cluster_is_forgotten(forget, V):
    run = ks.Run(carried(ks.Model(4, LAG), ks.Model(0), forget=forget))
    run.advance(20_000)
    assert pytest.approx(V, rel=0.05) == run.estimate().V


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


def test_a_cluster_that_forms_after_the_survey_starts_the_statistics_again():
    e = ks.measure(LATE, 3000, transient=100, duration=3000, precision="single")
    assert (e.N - e.rogues, e.duration) == (pytest.approx(289, abs=25), pytest.approx(3000, abs=0.12))
    assert e.covariance(0).real == pytest.approx(0.9, abs=0.2)
    assert e.transient > 200


def test_a_cluster_that_dissolves_after_the_survey_does_too():
    e = ks.measure(ks.Model(1.64, 0.8, NARROW_WIDE), 3000, 0, 2000, start="aligned", precision="single")
    assert (e.Omega, e.duration) == (None, pytest.approx(2000, abs=0.12))
    assert e.mean_r < 0.05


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
    assert ks.measure(ks.Model(K, LAG), 500, 1000, 5000, precision="single").transient == pytest.approx(1000)


def test_colours_follow_the_cluster_from_the_first_frame():
    destination = Destination(0.768, 0.008, (0, 725))
    moved = Picture(core_of(carried(ks.Model(6, LAG), ks.Model(3, LAG)))).clip(300, 1, destination).frames
    assert np.diff(moved[:, 4:]).min() > 300  # of 500 dots
    assert (moved[0, 3], moved[-1, 3]) == (Stage.ADJUSTING, Stage.STEADY)
    fresh = Picture(core_of(ks.Simulation(ks.Model(3, LAG)))).clip(400, 1, destination).frames
    assert list(dict.fromkeys(fresh[:, 3])) == [Stage.NOT_YET, Stage.FORMING, Stage.STEADY]
    assert not np.diff(fresh[np.hypot(fresh[:, 0], fresh[:, 1]) < 0.04, 4:]).any()


def test_what_is_zero_by_symmetry_is_drawn_on_its_siblings_scale():
    e = ks.measure(ks.Model(2.2), 300, duration=2000)
    real, imaginary = covariance_charts(np.linspace(0, 8, 9), e, [ks.predict(e.model)])
    assert np.ptp(imaginary.y_range) == pytest.approx(real.series[0].y[0])


def test_no_slope_is_drawn_for_a_diffusion_that_cannot_be_told_from_zero():
    for K, drawn in (2, True), (5, False):
        e = ks.measure(ks.Model(K, LAG), precision="single")
        assert (len(diffusion_charts(e)[1].series) == 3) == drawn, e.phase_diffusion


def test_a_growing_cluster_does_not_set_the_age_axis():
    ageing = Ageing(ks.Model(2.3, LAG), 1000)
    for seed in range(8):
        list(ageing.add_seed(seed, 10**6))
    chart = ageing_chart(ageing)
    assert 0.3 < chart.series[0].y.min() / chart.y_range[1] < chart.series[0].y.max() / chart.y_range[1] < 1


@pytest.mark.parametrize(("error", "top"), [(0.01, 1.1), (0.3, 1.3), (40, 1.5), (np.inf, 1.1)])
def test_an_axis_holds_an_error_bar_unless_that_would_flatten_the_points(error, top):
    points = Series("", "measured", np.arange(4), np.array([1, 0.5, np.nan, 90]), np.array([error, 0.1, 1, 9]))
    assert from_zero([points], ceiling=5) == pytest.approx((0, top))
