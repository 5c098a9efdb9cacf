import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import kscore as ks
from kscore.charts.histograms import shape_numbers
from tests.cases import LAG, NARROW_WIDE, TWO_PEAK
from tests.reference import LAGS, rows

SIMULATED = {str(row): row for row in rows("simulated")}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("case", "precision"),
    [
        ("gaussian K=1 lam=0.785", "double"),
        ("gaussian K=3 lam=0.785", "double"),
        ("gaussian K=2.5 lam=0", "single"),
        ("triangular K=1.5 lam=0.785", "single"),
        ("lorentzian K=6 lam=0.785", "single"),
    ],
)
def test_the_reference_runs_are_matched(case, precision):
    row = SIMULATED[case]
    e = ks.measure(row.model, precision=precision)
    assert e.settled
    assert e.rogues == row["rogues"]
    assert e.Omega == pytest.approx(row["Omega"], abs=2e-3)
    assert e.mean_r == pytest.approx(row["r"], rel=0.01)
    assert pytest.approx(row["V"], rel=0.04) == e.V
    assert e.covariance(LAGS) == pytest.approx(row.covariance, abs=0.04 * row["R0"])
    assert e.pseudo_covariance(0) == pytest.approx(row["pseudo0_re"] + 1j * row["pseudo0_im"], abs=0.04 * row["R0"])
    nu = np.linspace(-32, 32, 6401)
    assert np.trapezoid(e.spectrum(nu) * np.exp(-1j * nu), nu) == pytest.approx(e.covariance(1), abs=0.01 * row["R0"])
    if row["lam"] and row["K"] in (1, 3):
        assert pytest.approx(e.V, rel=0.08) == ks.predict(row.model, "settled").V


@pytest.mark.slow
@pytest.mark.parametrize("K", [1, 3])
def test_linear_response_is_the_mean_over_random_draws(K):
    model = ks.Model(K, LAG)
    options = {"N": 4000, "transient": 100, "duration": 1000, "sampling": "random", "precision": "single", "dt": "fast"}
    mean = np.mean([ks.measure(model, seed=seed, **options).V for seed in range(20)])
    print("response", K, mean)
    assert pytest.approx(mean, rel=0.08) == ks.predict(model, "response").V


@settings(max_examples=8)
@given(st.floats(-400, 400), st.floats(-3, 2), st.sampled_from([ks.Gaussian, ks.Lorentzian, ks.Uniform]))
def test_shifting_and_scaling_leave_V_alone(center, decades, shape):
    width = 10**decades
    unit, moved = ks.Model(5, 0.9, shape()), ks.Model(5 * width, 0.9, shape(center, width))
    # Short, so that chaos has not yet blown up the rounding.
    one, other = (ks.measure(m, 200, 20 / m.distribution.width, 40 / m.distribution.width) for m in (unit, moved))
    assert (other.V, other.mean_r) == pytest.approx((one.V, one.mean_r), rel=1e-4)
    assert (other.Omega - center) / width == pytest.approx(one.Omega, rel=1e-4)
    for theory in "bare", "response", "settled":
        assert pytest.approx(ks.predict(unit, theory).V, rel=1e-9) == ks.predict(moved, theory).V


@pytest.mark.slow
@pytest.mark.parametrize(
    ("model", "start", "r", "margin"),
    [
        (ks.Model(0.7, 0.8, NARROW_WIDE), "random", 0.015, 0.01),
        (ks.Model(1.15, 0.8, NARROW_WIDE), "random", 0.106, 0.01),
        (ks.Model(1.65, 0.8, NARROW_WIDE), "random", 0.02, 0.015),
        (ks.Model(2.2, 0.8, NARROW_WIDE), "random", 0.712, 0.005),
        (ks.Model(1.75, 0.8, NARROW_WIDE), "random", 0.03, 0.025),
        (ks.Model(1.75, 0.8, NARROW_WIDE), "aligned", 0.546, 0.005),
        (ks.Model(1.2, 0, ks.Uniform()), "random", 0.03, 0.03),
        (ks.Model(1.3, 0, ks.Uniform()), "random", 0.8244, 0.005),
        (ks.Model(1, 0, TWO_PEAK), "random", 0.015, 0.01),
        (ks.Model(4, 0, TWO_PEAK), "random", 0.8944, 0.0005),
    ],
)
def test_synchrony_comes_goes_jumps_and_remembers(model, start, r, margin):
    e = ks.measure(model, 4000, 1000, 1000, start=start, precision="single")
    assert e.mean_r == pytest.approx(r, abs=margin)
    assert ks.assess(model, 4000, mean_r=e.mean_r).state.r == pytest.approx(r if r > 0.1 else 0, abs=0.005)


def test_a_short_run_is_near_the_reference():
    row = SIMULATED["gaussian K=3 lam=0.785"]
    e = ks.measure(row.model, duration=4000, dt="fast", precision="single")
    assert (e.settled, e.rogues, e.Omega) == (True, row["rogues"], pytest.approx(row["Omega"], abs=2e-3))
    # Four standard errors of so short a run.
    assert (e.V, e.mean_r) == (pytest.approx(row["V"], rel=0.07), pytest.approx(row["r"], abs=5e-4))
    assert e.covariance(LAGS) == pytest.approx(row.covariance, abs=0.07 * row["R0"])


def test_two_peaks_swing():
    simulation, r = ks.Simulation(ks.Model(2.2, 0, TWO_PEAK), 2000), []
    simulation.advance(200)
    for _ in range(1000):
        simulation.advance(0.04)
        r.append(abs(np.exp(1j * simulation.phases).mean()))
    assert (min(r), max(r)) == pytest.approx((0, 0.76), abs=0.03)


def test_the_papers_small_system():
    e = ks.measure(ks.Model(4, LAG), 50)
    assert (e.rogues, round(e.Omega, 2)) == (6, -2.45)
    assert shape_numbers(e)["Re ζ"].skewness[0] < -0.3


@pytest.mark.parametrize("precision", ["double", "single"])
def test_a_locked_population_has_no_variance(precision):
    e = ks.measure(ks.Model(5, 0.3, ks.Triangular()), 100, duration=300, precision=precision)
    assert (e.V, e.V_error, e.rogues, e.covariance(1)) == (0, 0, 0, 0)


def test_two_free_oscillators_with_no_transient():
    e = ks.measure(ks.Model(0), 2, transient=0, dt="fast")
    assert (e.rogues, e.Omega, e.settled) == (2, None, False)
    assert (e.mean_r, e.V) == pytest.approx((2 / np.pi, 1 - 8 / np.pi**2), rel=1e-3)  # r = |cos|


def test_the_default_transient_is_twice_the_echo_time_where_that_is_within_reach():
    transients = [ks.Run(ks.Simulation(ks.Model(4), N)).transient for N in (1000, 100_000)]
    assert transients == pytest.approx([2 * np.sqrt(2 * np.pi) * 1000, 100], abs=0.1)


def test_asking_too_early_or_too_far_is_explained():
    run = ks.Run(ks.Simulation(ks.Model(4), 50), transient=10)
    with pytest.raises(ks.InputError, match="Nothing is measured yet"):
        run.estimate()
    run.advance(20)
    with pytest.raises(ks.InputError, match="longest lag"):
        run.estimate().covariance(30)


def test_the_fast_step():
    steps = [
        ks.Simulation(ks.Model(K, 0, ks.Gaussian(9, width)), dt="fast").dt for K, width in [(1, 1), (-5, 1), (1, 4)]
    ]
    assert steps == pytest.approx([0.1, 0.05, 0.025])
    assert (
        pytest.approx(0.1775, rel=0.025)
        == ks.measure(ks.Model(4, LAG, ks.Lorentzian()), dt="fast", precision="single").V
    )
    with pytest.raises(ks.InputError, match='"fast"'):
        ks.Simulation(ks.Model(1), dt="quick")


@pytest.mark.slow
@pytest.mark.parametrize("K", [1, 2.5])
def test_the_error_of_an_ageing_run_is_its_scatter_and_not_its_drift(K):
    runs = [ks.measure(ks.Model(K, LAG), 2000, 100, 1500, seed, dt="fast", precision="single") for seed in range(24)]
    ratio = np.mean([e.V_error for e in runs]) / np.std([e.V for e in runs], ddof=1)
    assert 0.7 < ratio < 1.8  # 24 seeds give the scatter to 15%


def test_the_error_of_a_forming_mirror_holds_the_scatter_between_seeds():
    runs = [ks.measure(ks.Model(2.3), 300, 100, 600, seed, dt="fast", precision="single") for seed in range(40)]
    ratio = np.median([e.V_error for e in runs]) / np.std([e.V for e in runs], ddof=1)
    assert 0.7 < ratio < 1.6  # 40 seeds give the scatter to 12%. The time average's own error gives 0.4
