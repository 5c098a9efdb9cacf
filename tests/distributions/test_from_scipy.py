import numpy as np
import pytest
from scipy import stats

import kscore as ks
from tests.cases import LAG
from tests.reference import LAGS


@pytest.mark.parametrize("multiple", [0.6, 1.6])
@pytest.mark.parametrize(
    ("theirs", "ours"),
    [
        (stats.norm(), ks.Gaussian()),
        (stats.cauchy(314, scale=2), ks.Lorentzian(314, 2)),
        (stats.triang(0.5, -1, 2), ks.Triangular()),
    ],
)
def test_they_match_our_shapes(theirs, ours, multiple):
    (onset,) = ks.critical_couplings(ours, LAG)
    assert ks.critical_couplings(theirs, LAG) == pytest.approx([onset], rel=1e-6)
    for theory in "bare", "response", "settled":
        one, other = (ks.predict(ks.Model(multiple * onset, LAG, g), theory) for g in (theirs, ours))
        assert (one.V, one.state.r) == pytest.approx((other.V, other.state.r), rel=1e-5)
        assert one.covariance(LAGS) == pytest.approx(other.covariance(LAGS), abs=1e-5)


def test_the_onset_of_a_cusp():
    assert ks.critical_couplings(stats.laplace(), 0) == pytest.approx([4 / np.pi], rel=1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("multiple", [0.6, 1.5])
def test_a_skewed_one_beside_a_long_run(multiple):
    model = ks.Model(multiple * ks.critical_couplings(stats.gamma(3), 0.5)[0], 0.5, stats.gamma(3))
    measured = ks.measure(model, dt="fast", precision="single").V
    assert pytest.approx(measured, rel=0.05) == ks.predict(model, "settled", N=1000).V


def test_a_run_file_holds_its_name_and_refuses_a_subclass(tmp_path):
    class Ramp(stats.rv_continuous):
        def _cdf(self, x):
            return x * x

    model, own = (ks.Model(2, 0, g) for g in (stats.gamma(a=3, scale=0.5), Ramp(a=0, b=1)()))
    ks.Run(ks.Simulation(model, 20)).save(tmp_path / "run.npz")
    assert ks.Run.load(tmp_path / "run.npz").simulation.model == model
    assert ks.sweep(own, K=[0.1, 2], N=10, duration=50).V.size == 2
    with pytest.raises(ks.InputError, match="your own subclass"):
        ks.Run(ks.Simulation(own, 20)).save(tmp_path / "own.npz")


@pytest.mark.parametrize(
    ("g", "cause"),
    [
        (stats.gamma(0.5), "infinite at a point"),
        (stats.t(0.2), "too heavy"),
        (stats.poisson(3), "frozen continuous"),
        (stats.gamma(-1), "check its parameters"),
    ],
)
def test_what_the_theory_cannot_take(g, cause):
    with pytest.raises(ks.InputError, match=cause):
        ks.predict(ks.Model(1, 0, g))
