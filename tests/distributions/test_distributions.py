import json

import numpy as np
import pytest
from scipy import stats

import kscore as ks
from kscore.distributions.interface import features, from_record, to_record
from tests.cases import EVERY_KIND, SKEWED, TWO_PEAK

LEVELS = np.linspace(0.001, 0.999, 41)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (ks.Gaussian(3, 2), stats.norm(3, 2)),
        (ks.Lorentzian(3, 2), stats.cauchy(3, 2)),
        (ks.Triangular(3, 2), stats.triang(0.5, 1, 4)),
        (ks.Uniform(3, 2), stats.uniform(1, 4)),
    ],
)
def test_shapes_agree_with_scipy(ours, theirs):
    x = np.linspace(-4.05, 9, 50)
    assert ours.pdf(x) == pytest.approx(theirs.pdf(x), abs=1e-14)
    assert ours.cdf(x) == pytest.approx(theirs.cdf(x), abs=1e-14)
    assert ours.quantile(LEVELS) == pytest.approx(theirs.ppf(LEVELS), rel=1e-11)


@pytest.mark.parametrize("g", EVERY_KIND)
def test_quantiles_invert_the_integral_and_records_round_trip(g):
    assert g.cdf(g.quantile(LEVELS)) == pytest.approx(LEVELS, abs=1e-4 if isinstance(g, ks.Measured) else 1e-12)
    assert from_record(json.loads(json.dumps(to_record(g)))) == g


def test_smoothing_is_a_plain_kernel_estimate_even_beside_an_outlier():
    values = np.append(np.random.default_rng(1).normal(size=300), 1e6)
    g, x = ks.Measured(values), np.append(np.linspace(-3, 3, 31), [5e5, 1e6])
    plain = stats.norm.pdf(x[:, None], values, g.bandwidth).mean(axis=1)
    assert g.pdf(x) == pytest.approx(plain, abs=1e-4)  # the values are binned first


def test_symmetry_is_recognised():
    assert (features(TWO_PEAK).symmetric, features(SKEWED).symmetric) == (True, False)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ks.Gaussian(width=0), "width = 0"),
        (lambda: ks.Lorentzian(center=np.nan), "center = nan"),
        (lambda: ks.Uniform(width=np.inf), "finite"),
        (lambda: ks.Mixture([]), "pairs"),
        (lambda: ks.Mixture([(-1, ks.Gaussian())]), "weight = -1"),
        (lambda: ks.Measured([1.0]), "2 or more"),
        (lambda: ks.Measured([2, 2, 2]), "width is 0"),
        (lambda: ks.Measured([1, np.nan]), r"frequencies\[1\]"),
        (lambda: ks.Model(K="4"), "K = '4'"),
        (lambda: ks.Model(4, 0, "gaussian"), "Gaussian"),
    ],
)
def test_bad_input_names_its_cause(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()
