import json

import numpy as np
import pytest
import scipy
from scipy import stats
from scipy.integrate import quad
from scipy.optimize import brentq

import kscore as ks
from kscore.distributions import from_record, to_record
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

        def _ppf(self, q):
            return np.sqrt(q)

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


def reopened(g):
    """As a run file holds it."""
    return from_record(json.loads(json.dumps(to_record(ks.Model(1, 0, g).distribution))))


def test_a_periodic_density_counts_for_one_turn():
    g, given = reopened(stats.vonmises(2, loc=5)), stats.vonmises(2)
    assert [*g.pdf([5, 5 + 2 * np.pi]), *g.cdf([-9, 5, 19])] == pytest.approx([given.pdf(0), 0, 0, 0.5, 1])


@pytest.mark.slow
def test_the_state_of_a_von_mises_distribution():
    g = stats.vonmises(2)

    def excess(r):
        return quad(lambda omega: np.sqrt(1 - (omega / (3 * r)) ** 2) * g.pdf(omega), -3 * r, 3 * r)[0] - r

    assert ks.mean_field(ks.Model(3, 0, g)).r == pytest.approx(brentq(excess, 0.5, 1), abs=1e-6)


@pytest.mark.parametrize("parameterization", ["S0", "S1"])
def test_a_stable_law_keeps_its_parameterization(parameterization):
    given = stats.levy_stable(1.5, 0.8)
    given.parameterization = parameterization
    assert reopened(given).cdf(0.3) == pytest.approx(given.cdf(0.3))


def test_a_shape_may_be_infinite():
    g = reopened(stats.truncnorm(-2, np.inf))
    assert g.quantile(0.1) == pytest.approx(stats.truncnorm(-2, np.inf).ppf(0.1))
    assert ks.Model(0, 0, eval(repr(g), {"scipy": scipy})).distribution == g
    assert ks.critical_couplings(g, 0) == pytest.approx([1.5957 * stats.norm.cdf(2)], rel=0.01)


def test_the_newer_classes():
    assert ks.critical_couplings(reopened(stats.Normal(mu=3, sigma=2)), LAG) == pytest.approx([2 * 1.92738], rel=1e-5)
    assert ks.critical_couplings(reopened(stats.Uniform(a=0, b=2)), 0) == pytest.approx([4 / np.pi], rel=1e-6)
    assert ks.critical_couplings(2 * stats.Normal() + 1, LAG) == pytest.approx([2 * 1.92738], rel=1e-5)
