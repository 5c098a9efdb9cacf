"""With noise, at a given N: the tails that N frequencies do not reach, and the law across the onset."""

import numpy as np
import pytest
from scipy.integrate import quad

import kscore as ks
from kscore.theory.onset import OnsetLaw
from tests.cases import LAG, TWO_PEAK
from tests.reference import rows


@pytest.mark.parametrize(
    ("K", "N", "noise", "simulated"), [(8, 100, 0.02, 0.00078), (8, 50, 0.1, 0.00267), (7, 80, 0.05, 0.00431)]
)
def test_only_the_frequencies_that_N_reaches_count(K, N, noise, simulated):
    model = ks.Model(K, LAG, noise=noise)
    assert pytest.approx(simulated, rel=0.1) == ks.assess(model, N).prediction.V
    assert pytest.approx(ks.predict(model, "response").V, rel=0.005) == ks.predict(model, "response", N=10**8).V


def test_with_everybody_locked_zeta_is_real_and_the_phase_diffuses_as_the_mean_of_the_kicks():
    p = ks.predict(ks.Model(9.7, 0, noise=0.05), "response", N=70)
    assert (p.covariance(0), 70 * p.phase_diffusion(70)) == pytest.approx((p.V, 0.05), rel=0.03)


@pytest.mark.parametrize("N", [20, 70])
def test_weak_coupling_is_not_saturated(N):
    model = ks.Model(0.2, LAG, noise=0.5)
    assert pytest.approx(ks.predict(model, "response").V, rel=0.01) == ks.assess(model, N).prediction.V


def test_measured_frequencies_count_as_they_are():
    given = ks.Measured(ks.Gaussian().quantile(np.arange(1, 101) / 101))
    assert pytest.approx(0.00078, rel=0.15) == ks.assess(ks.Model(8, LAG, given, 0.02), 100).prediction.V


def test_noise_of_half_a_width_is_not_weak():
    assert "weak noise" not in ks.assess(ks.Model(3.2, LAG, noise=0.5), 50).limits


def test_the_reference_across_the_onset():
    errors = []
    for row in rows("onset"):
        best = ks.assess(row.model, int(row["N"])).prediction
        # The reference integrates over g, where we sum over the actual frequencies.
        assert pytest.approx(min(row["V_law"], row["V_response"]), rel=0.02) == best.V, row
        assert best.mean_r(row["N"]) == pytest.approx(row["r_law"], rel=0.005), row
        errors.append(abs(best.V / row["V"] - 1))
    assert np.median(errors) < 0.06
    assert max(errors) < 0.2


@pytest.mark.parametrize(("peak", "s", "N"), [(-2, 0.7, 100), (0, 1, 500), (0.1, 0.5, 200), (0.9, 1, 20)])
def test_the_laws_moments_equal_plain_integrals(peak, s, N):
    def integral(power):
        return quad(lambda x: x**power * np.exp(-N * x * (x - 2 * peak) / (2 * s)), 0, 1, epsabs=0, limit=200)[0]

    mean = integral(0.5) / integral(0)
    assert OnsetLaw(peak, s).moments(N) == pytest.approx((mean, N * (integral(1) / integral(0) - mean**2)), rel=1e-5)


def test_V_and_r_go_smoothly_through_the_onset_with_a_caution():
    (onset,) = ks.critical_couplings(ks.Gaussian(), LAG, 0.2)
    verdicts = [ks.assess(ks.Model(onset * (1 + step), LAG, noise=0.2), 500) for step in (-3e-3, -1e-8, 0, 1e-8, 3e-3)]
    found = np.array([(one.prediction.V, one.prediction.mean_r(500)) for one in verdicts])
    assert found / found[2] == pytest.approx(1, abs=0.06)
    assert all("It does not cover R(τ)" in one.cautions[0] and not one.applies for one in verdicts)
    with pytest.raises(ks.TheoryError, match="only V and mean r"):
        verdicts[2].prediction.covariance(0)


def test_a_tenth_below_the_onset():
    verdict = ks.assess(ks.Model(2.04, LAG, noise=0.2), 500)
    assert (verdict.prediction.V, verdict.limits) == (pytest.approx(1.62, rel=0.1), ("across onset",))


@pytest.mark.parametrize(("g", "noise"), [(TWO_PEAK, 0.2), (ks.Gaussian(), 0)])
def test_where_no_law_holds_a_V_past_its_bound_is_withheld(g, noise):
    verdict = ks.assess(ks.Model(0.9995 * ks.critical_couplings(g, 0, noise)[0], 0, g, noise), 100, "random")
    assert (verdict.prediction, verdict.limits) == (None, ("near onset",))
