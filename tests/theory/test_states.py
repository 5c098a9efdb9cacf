import numpy as np
import pytest
from scipy.optimize import minimize_scalar

import kscore as ks
from kscore.theory.all_to_all.plane import separating_points
from tests.cases import NARROW_WIDE, TWO_PEAK
from tests.reference import rows


def summary(model):
    return [(round(state.r, 3), state.stable) for state in ks.stationary_states(model)]


@pytest.mark.parametrize("row", rows("mean_field"), ids=str)
def test_reference_values(row):
    state = ks.mean_field(row.model)
    assert ks.critical_couplings(row.model.distribution, row["lam"]) == pytest.approx([row["K_crit"]], abs=1e-6)
    assert (state.r, state.Omega) == pytest.approx((row["r"], row["Omega"]), abs=1e-6)


@pytest.mark.parametrize("lam", [-1.5, -0.4, 0, 1.1])
@pytest.mark.parametrize("excess", [1.0001, 1.3, 40])
def test_lorentzian_closed_forms(lam, excess):
    g = ks.Lorentzian(7, 0.3)
    onset = 2 * 0.3 / np.cos(lam)
    assert ks.critical_couplings(g, lam) == pytest.approx([onset], rel=1e-6)
    K, r = excess * onset, np.sqrt(1 - 1 / excess)
    state = ks.mean_field(ks.Model(K, lam, g))
    assert (state.r, state.Omega) == pytest.approx((r, 7 - K * np.sin(lam) * (1 + r * r) / 2), rel=1e-6, abs=1e-6)


def test_thresholds_and_hysteresis_of_a_narrow_peak_on_a_wide_one():
    assert ks.critical_couplings(NARROW_WIDE, 0.8) == pytest.approx([0.9370, 1.4161, 1.8595], abs=1e-4)
    assert summary(ks.Model(1.75, 0.8, NARROW_WIDE)) == [(0, True), (0.277, False), (0.545, True)]
    assert [len(summary(ks.Model(K, 0.8, NARROW_WIDE))) for K in (1.647, 1.649, 1.859, 1.86)] == [1, 3, 3, 2]


def test_the_uniform_distribution_jumps():
    onset = 4 / np.pi
    assert ks.critical_couplings(ks.Uniform(), 0) == pytest.approx([onset])
    r = [ks.mean_field(ks.Model(K, 0, ks.Uniform())).r for K in (0.999 * onset, onset, 1.000001 * onset)]
    assert r == pytest.approx([0, 0, np.pi / 4], abs=1e-3)


def test_two_peaks():
    assert summary(ks.Model(1, 0, TWO_PEAK)) == [(0, True)]
    with pytest.raises(ks.TheoryError, match="No stationary state is stable"):
        ks.mean_field(ks.Model(2.2, 0, TWO_PEAK))
    assert ks.mean_field(ks.Model(4, 0, TWO_PEAK)).r == pytest.approx(0.8944, abs=5e-4)


def test_branches_that_nearly_touch_are_told_apart():
    model = ks.Model(9.4323, 1.2, TWO_PEAK)
    e = ks.measure(model, 4000, 100, 200, start="aligned", precision="single")
    assert ks.mean_field(model).r == pytest.approx(e.mean_r, abs=0.003)


@pytest.mark.parametrize("lam", [np.pi / 2, -np.pi / 2])
def test_nothing_synchronizes_at_a_quarter_turn(lam):
    assert ks.critical_couplings(ks.Gaussian(), lam) == []
    assert ks.mean_field(ks.Model(30, lam)).r == 0


@pytest.mark.parametrize(
    ("model", "cause"), [(ks.Model(-1), "K ≥ 0"), (ks.Model(1, 2), "π/2"), (ks.Model(1e9), "million")]
)
def test_outside_the_domain(model, cause):
    with pytest.raises(ks.TheoryError, match=cause):
        ks.mean_field(model)


def two_lorentzians(offset):
    return ks.Mixture([(0.5, ks.Lorentzian(-offset)), (0.5, ks.Lorentzian(offset))])


def check_two_lorentzians(offsets):
    """Peaks within a width of the centre synchronize at 2(1 + ω₀²), and wider ones start to lap at 4."""
    found = [ks.critical_couplings(two_lorentzians(offset), 0) for offset in offsets]
    assert np.array(found) == pytest.approx(np.minimum(2 * (1 + np.square(offsets)), 4)[:, None], rel=1e-6)


def test_thresholds_that_lie_close_together_are_all_found():
    check_two_lorentzians([0.999, 1.00001, 1.05])
    assert [state.stable for state in ks.stationary_states(ks.Model(4.18, 0, two_lorentzians(1.05)))] == [0, 0, 1]


@pytest.mark.slow
def test_two_hundred_separations_around_the_meeting_of_two_onsets():
    check_two_lorentzians(1 + np.outer([-1, 1], np.geomspace(1e-9, 0.5, 100)).ravel())


@pytest.mark.parametrize("excess", [1e-2, 1e-6, -1e-6])
def test_two_states_close_to_their_fold_are_both_found(excess):
    def coupling(p):
        return p * p / (np.sqrt((1 - 1.05j) ** 2 + p * p).real - 1)

    K = minimize_scalar(coupling, bounds=(0.1, 3), options={"xatol": 1e-9}).fun * (1 + excess)
    states = [state for state in ks.stationary_states(ks.Model(K, 0, two_lorentzians(1.05))) if state.r]
    assert [coupling(K * state.r) for state in states if abs(state.Omega) < 1e-6] == pytest.approx(
        [K, K][: 2 * (excess > 0)]
    )


@pytest.mark.parametrize(("roots", "gap"), [(2, 1e-1), (2, 1e-4), (3, 1e-1), (3, 1e-3)])
def test_roots_within_one_cell_are_separated(roots, gap):
    def function(x):
        return np.prod([np.tanh(x - 4.3 - gap * k) for k in range(roots)], axis=0)

    grid = np.arange(10.0)
    finer = np.union1d(grid, separating_points(function, function(grid)))
    assert np.count_nonzero(np.diff(function(finer) > 0)) == roots


def test_a_mixture_of_many_uniforms():
    centers = (np.arange(170) + 0.5) / 85 - 1
    flat = ks.Mixture([(1, ks.Uniform(center, 1 / 170)) for center in centers])
    assert ks.critical_couplings(flat, 0) == pytest.approx([4 / np.pi], rel=1e-6)
    steps = ks.Mixture([(2 + center, ks.Uniform(center, 1 / 170)) for center in centers])
    with pytest.raises(ks.TheoryError, match="jumps or corners"):
        ks.critical_couplings(steps, 0)


def test_a_lag_in_degrees_gets_a_hint():
    with pytest.warns(UserWarning, match="radians: 45° is 0.7854"):
        model = ks.Model(4, 45)
    with pytest.raises(ks.TheoryError, match="radians"):
        ks.predict(model)
