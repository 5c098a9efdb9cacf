import numpy as np
import pytest

import kscore as ks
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
