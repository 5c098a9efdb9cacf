import numpy as np
import pytest

import kscore as ks
from tests.cases import LAG


@pytest.mark.parametrize(
    ("model", "every"), [(ks.Model(3, LAG), 0.1), (ks.Model(4, 0.3, ks.Lorentzian(3, 0.5)), 2), (ks.Model(2.2), 0.5)]
)
def test_a_sample_has_the_predicted_covariances(model, every):
    p, lags = ks.predict(model, "settled"), np.array([0, 1, 2, 10])
    zeta = p.sample(400_000 * every, every, seed=1)
    pairs = [(zeta[: zeta.size - lag], zeta[lag:]) for lag in lags]
    margin = 0.015 * p.covariance(0).real  # three standard errors, for 40,000 independent stretches
    assert [np.mean(a * b.conj()) for a, b in pairs] == pytest.approx(p.covariance(every * lags), abs=margin)
    assert [np.mean(a * b) for a, b in pairs] == pytest.approx(p.pseudo_covariance(every * lags), abs=margin)
    assert (zeta.size, p.sample(9).tolist()) == (400_000, p.sample(9).tolist())


@pytest.mark.parametrize(
    ("model", "theory"),
    [
        (ks.Model(2.2, LAG), "settled"),
        (ks.Model(2.5), "settled"),
        (ks.Model(1, LAG), "response"),
        (ks.Model(4, -0.9, ks.Gaussian(3), 0.2), "response"),
    ],
)
def test_a_trace_of_the_stand_in_has_the_predicted_r(model, theory):
    p = ks.predict(model, theory)
    trace = p.sample_trace(200_000, N=5000, every=0.5, seed=2)
    assert 5000 * trace.r.var() == pytest.approx(p.V, rel=0.03)  # about four standard errors
    assert trace.r.mean() == pytest.approx(p.mean_r(5000), rel=0.01)
    assert (type(trace), trace.t[[0, -1]].tolist(), trace.phases) == (ks.Trace, [0.5, 200_000], None)
    assert np.array_equal(trace.zeta, p.sample(200_000, 0.5, 2))
    assert np.allclose(np.abs(trace.Z), trace.r)


def test_the_stand_in_turns_and_diffuses():
    p = ks.predict(ks.Model(4, LAG, noise=0.2), "response")
    steps = np.diff(np.unwrap(np.angle(p.sample_trace(100_000, N=100, every=0.5).Z))[::200])
    assert steps.mean() / 100 == pytest.approx(p.state.Omega, abs=1e-3)
    assert steps.var() / 200 == pytest.approx(p.phase_diffusion(100), rel=0.15)  # three standard errors


def test_a_stand_in_that_would_carry_r_past_one_is_refused():
    with pytest.raises(ks.TheoryError, match="larger N"):
        ks.predict(ks.Model(1.9, LAG), "response").sample_trace(10, N=20)


def test_a_real_zeta_stays_real_in_its_stand_in():
    zeta = ks.predict(ks.Model(2.2), "settled").sample(2000)
    assert zeta.imag.var() < 1e-4 * zeta.real.var()
