"""The theory with noise, against reference values and closed forms."""

import numpy as np
import pytest
import scipy.stats
from scipy.optimize import brentq
from scipy.special import i0, i1

import kscore as ks
from kscore.distributions.families import named_distribution
from tests.cases import LAG, MEASURED, SKEWED
from tests.reference import LAGS, rows


@pytest.mark.parametrize("row", [row for row in rows("noise") if row["source"] != "simulated"], ids=str)
def test_the_reference(row):
    model = row.model
    p = ks.predict(model, row["source"])
    assert ks.critical_couplings(model.distribution, model.lam, model.noise) == pytest.approx([row["K_crit"]], abs=1e-6)
    assert (p.state.r, p.state.Omega) == pytest.approx((row["r"], row["Omega"]), abs=1e-6)
    assert [p.V, *p.covariance(LAGS)] == pytest.approx([row["V"], *row.covariance], abs=1e-3 * row["R0"])
    if row["N_diffusion"]:
        assert 10 * p.phase_diffusion(10) == pytest.approx(row["N_diffusion"], rel=2e-3)


@pytest.mark.parametrize(("width", "noise", "lam"), [(1, 0.005, 0), (0.01, 0.003, -1.2), (2, 500, 1.5)])
def test_a_lorentzian_below_onset(width, noise, lam):
    g, onset = ks.Lorentzian(7, width), 2 * (width + noise) / np.cos(lam)
    assert ks.critical_couplings(g, lam, noise) == pytest.approx([onset], rel=1e-5)
    model, tau = ks.Model(0.6 * onset, lam, g, noise), LAGS / (width + noise)
    assert ks.predict(model, "response").covariance(0) == pytest.approx(1 / (1 - 0.6), rel=1e-3)
    assert ks.predict(model).covariance(tau) == pytest.approx(np.exp(-LAGS), abs=1e-3)


@pytest.mark.parametrize("K", [2.1, 3, 40])
def test_identical_oscillators(K):
    r = brentq(lambda r: i1(K * r) / i0(K * r) - r, 0.01, 1)
    p = ks.predict(ks.Model(K, 0, ks.Gaussian(width=1e-3), 1), "response")
    assert (p.state.r, p.phase_diffusion(1)) == pytest.approx((r, 1 / (1 - i0(K * r) ** -2)), rel=1e-4)


def test_it_goes_over_into_the_noiseless_response_in_proportion_to_D():
    def numbers(noise):
        p = ks.predict(ks.Model(3, LAG, noise=noise), "response")
        return np.array([p.V, *p.covariance(LAGS), *p.pseudo_covariance(LAGS)])

    without, weak, twice = map(numbers, (0, 0.005, 0.01))
    assert np.abs(twice - without).max() / np.abs(weak - without).max() == pytest.approx(2, abs=0.1)
    assert 2 * weak - twice == pytest.approx(without, abs=0.005 * abs(without[1]))


@pytest.mark.slow
@pytest.mark.parametrize("g", [ks.Uniform(), SKEWED, MEASURED, scipy.stats.gamma(3), named_distribution("two-peak")])
def test_any_distribution_against_a_run(g):
    width = ks.Model(0, 0, g).distribution.width
    model = ks.Model(1.6 * ks.critical_couplings(g, 0.5, 0.4 * width)[-1], 0.5, g, 0.4 * width)
    e = ks.measure(model, dt="fast", precision="single", duration=10_000 / width)
    verdict = ks.assess(model, e.N, mean_r=e.mean_r)
    assert verdict.theory == verdict.prediction.theory == ("draw" if g is MEASURED else "response")
    assert verdict.prediction.state.r == pytest.approx(e.mean_r, abs=0.02)
    assert pytest.approx(e.V, rel=0.06) == verdict.prediction.V


def test_stability_with_noise():
    peaks = named_distribution("two-peak", width=0.5)
    with pytest.raises(ks.TheoryError, match="keeps swinging"):
        ks.mean_field(ks.Model(2.4, 0, peaks, 0.1))
    states = ks.stationary_states(ks.Model(1.8, 0.8, named_distribution("narrow-wide"), 0.01))
    assert [state.stable for state in states] == [True, False, True]


def test_what_does_not_exist_says_why():
    noisy, loose = ks.Model(3, LAG, noise=0.2), ks.predict(ks.Model(2.666, 1.3, ks.Triangular(), 0.3), "response")
    assert min(loose.V, loose.phase_diffusion(1)) > 0
    for call, cause in [
        (lambda: ks.predict(noisy, "settled"), "erases the echoes"),
        (lambda: ks.predict(ks.Model(1, noise=0.2), "daido"), "without noise"),
        (lambda: ks.predict(noisy).phase_diffusion(10), "constant field"),
        (lambda: ks.predict(ks.Model(3), "response").phase_diffusion(10), "only with noise"),
        (lambda: ks.predict(ks.Model(1, noise=0.2), "response").phase_diffusion(10), "Without a cluster"),
        (lambda: ks.finite_covariance(noisy, [1, 2], 0), "without noise"),
        *(
            (lambda f=f: f(1), "Z_c = 0")
            for f in (loose.covariance, loose.pseudo_covariance, loose.spectrum, loose.sample)
        ),
    ]:
        with pytest.raises(ks.TheoryError, match=cause):
            call()


def test_weak_and_faint_noise_get_their_cautions():
    strong, weak, faint = (ks.assess(ks.Model(1, LAG, noise=noise), 1000) for noise in (0.2, 0.01, 0.004))
    assert [verdict.limits for verdict in (strong, weak, faint)] == [(), ("weak noise",), ("faint noise",)]
    assert faint.prediction.V == ks.assess(ks.Model(1, LAG), 1000).prediction.V
