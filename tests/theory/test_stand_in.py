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
