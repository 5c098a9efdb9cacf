import numpy as np
import pytest

import kscore as ks
from kscore.charts.ageing import ageing_chart
from kscore.studies.ageing import Ageing
from tests.cases import LAG


@pytest.mark.slow
def test_a_run_ages_from_the_response_to_the_settled_value():
    ageing = Ageing(ks.Model(1, LAG), 500)
    for seed in range(24):
        list(ageing.add_seed(seed, 10**6))
    _, V, _ = ageing.result()
    assert V[:3].mean() == pytest.approx(0.42, abs=0.1)  # already on the way down from 0.48
    assert V[-2:].mean() == pytest.approx(0.2146, rel=0.04)


def test_without_coupling_every_age_has_the_rayleigh_variance():
    ageing = Ageing(ks.Model(0), 100)
    list(ageing.predict())
    for seed in range(12):
        list(ageing.add_seed(seed, 10**6))
    ages, V, error = ageing.result()
    assert (np.abs(V - (1 - np.pi / 4)) < 4 * error).all()
    assert 0.003 < error[-1] < error[0] < 0.06
    measured, *predicted = ageing_chart(ageing).series
    assert measured.x == pytest.approx(ages / 100)
    assert np.concatenate([one.y for one in predicted]) == pytest.approx(1 - np.pi / 4, rel=1e-3)
