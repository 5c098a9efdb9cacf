import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad

import kscore as ks
from tests.cases import EVERY_KIND, LAG, NARROW_WIDE, SYMMETRIC, TWO_PEAK
from tests.reference import LAGS, rows

THEORIES = ("bare", "response", "settled")
lags = st.floats(-1.1, 1.1)
# In units of the first threshold, and clear of it.
multiples = st.floats(0.05, 0.97) | st.floats(1.1, 4)


def at_multiple(g, lam, multiple):
    return ks.Model(multiple * ks.critical_couplings(g, lam)[0], lam, g)


@pytest.mark.parametrize("row", rows("theory"), ids=str)
def test_reference_values(row):
    p = ks.predict(row.model, row["theory"])
    tolerance = {"bare": 1e-6, "response": 2e-4, "settled": 6e-4}[row["theory"]]  # the reference's own: 1e-7 to 4e-4
    assert pytest.approx(row["V"], rel=tolerance) == p.V
    assert p.covariance(LAGS) == pytest.approx(row.covariance, abs=tolerance * row["R0"])
    assert p.pseudo_covariance(0) == pytest.approx(
        row["pseudo0_re"] + 1j * row["pseudo0_im"], abs=tolerance * row["R0"]
    )


def test_lorentzian_closed_forms_below_onset():
    K, lam, gamma, tau = 0.5, -0.6, 0.3, np.array([0, 0.01, 1, 7, 300])
    model = ks.Model(K, lam, ks.Lorentzian(5, gamma))
    assert ks.predict(model).covariance(tau) == pytest.approx(np.exp(-gamma * tau), abs=1e-6)
    assert ks.predict(model).mean_r(400) == pytest.approx(np.sqrt(np.pi) / 40)
    # The response is a narrower, shifted Lorentzian.
    decay, shift = gamma - K * np.cos(lam) / 2, -K * np.sin(lam) / 2
    exact = gamma / decay * np.exp(-(decay + 1j * shift) * tau)
    for theory, V in ("response", (1 - np.pi / 4) * gamma / decay), ("daido", gamma / decay - np.pi / 4):
        assert ks.predict(model, theory).covariance(tau) == pytest.approx(exact, abs=1e-5)
        assert pytest.approx(V, rel=1e-6) == ks.predict(model, theory).V


@pytest.mark.parametrize("tau", [0, 0.7, 3])
def test_the_papers_integral_taken_directly(tau):
    model = ks.Model(2.7, -0.5, ks.Gaussian(1, 0.8))
    state = ks.mean_field(model)
    p = model.K * state.r

    def integrand(s):
        root = np.sqrt(1 - s**-2)
        h2 = ((1 - root) * s) ** 2
        return (
            p
            * (h2 - 1)
            * (1 - h2)
            * model.distribution.pdf(state.Omega + p * s)
            / (h2 - np.exp(1j * p * s * root * tau))
        )

    direct = sum(quad(integrand, *ends, complex_func=True, limit=300)[0] for ends in ((-8, -1), (1, 8)))
    assert ks.predict(model).covariance(tau) == pytest.approx(direct, abs=1e-7)
    assert ks.finite_covariance(model, ks.Simulation(model, 200_000).frequencies, tau) == pytest.approx(
        direct, abs=2e-5
    )


@given(st.sampled_from(EVERY_KIND), lags, st.floats(0, 0.999))
def test_the_settled_spectrum_integrates_to_one_below_onset_until_neighbours_mix(g, lam, multiple):
    power = ks.predict(at_multiple(g, lam, multiple), "settled").covariance(0).real
    assert power > 1 - 1e-4
    assert power < 1 + 1e-4 or multiple > 0.25


@pytest.mark.parametrize("row", rows("ageing"), ids=lambda row: f"{row} from {row['from']:g}")
def test_reference_values_at_an_age(row):
    p = ks.predict(row.model, "settled", N=row["N"], ages=(row["from"], row["to"]))
    assert pytest.approx(row["V_settled"], rel=0.002) == p.V


def test_settled_beside_the_reference_runs():
    errors = [abs(ks.predict(row.model, "settled", N=1000).V / row["V"] - 1) for row in rows("simulated")]
    assert np.median(errors) < 0.015
    assert max(errors) < 0.06


@pytest.mark.parametrize("K", [1.7, 2.5])
def test_a_run_begins_as_the_response_and_ends_settled(K):
    model, N = ks.Model(3 * K, LAG, ks.Gaussian(5, 3)), 10**9
    young, old = (ks.predict(model, "settled", N=N, ages=ages).V for ages in [(0, 0), (1e11, 1e12)])
    assert (young, old) == pytest.approx([ks.predict(model, name).V for name in ("response", "settled")], rel=1e-3)


@pytest.mark.parametrize("N", [30, 1000, 50_000])
@pytest.mark.parametrize("g", [ks.Gaussian(), ks.Lorentzian(2, 0.7)])
def test_a_finite_N_scales_by_the_sum_over_its_frequencies(g, N):
    model = ks.Model(4, LAG, g)
    factor = ks.finite_covariance(model, ks.Simulation(model, N).frequencies, 0) / ks.predict(model).covariance(0)
    finite, infinite = ks.predict(model, "settled", N=N), ks.predict(model, "settled")
    assert (finite.V / infinite.V, finite.spectrum(2) / infinite.spectrum(2)) == pytest.approx(
        (factor.real,) * 2, rel=1e-5
    )
    assert ks.predict(model, "settled", sampling="random", N=N, ages=(0, 1)).V == infinite.V


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"ages": (1, 2)}, "needs N"),
        ({"N": 9, "ages": (2, 1)}, "earlier one first"),
        ({"N": 9, "ages": 5}, "first and a last"),
    ],
)
def test_bad_ages(options, cause):
    with pytest.raises(ks.InputError, match=cause):
        ks.predict(ks.Model(1), "settled", **options)


@given(st.sampled_from(EVERY_KIND), lags, multiples, st.sampled_from(THEORIES))
def test_spectra_are_not_negative_and_R_is_largest_at_zero(g, lam, multiple, theory):
    p = ks.predict(at_multiple(g, lam, multiple), theory)
    assert p.spectrum(np.linspace(-12, 12, 241)).min() >= 0
    R = p.covariance(np.linspace(-20, 20, 81))
    assert np.abs(R).max() <= R[40].real * (1 + 1e-6)
    assert R[::-1] == pytest.approx(R.conj())


@given(st.sampled_from(SYMMETRIC), lags, multiples, st.sampled_from(THEORIES))
def test_reversing_the_lag_conjugates_R(g, lam, multiple, theory):
    model = at_multiple(g, lam, multiple)
    one, other = (ks.predict(ks.Model(model.K, sign * lam, g), theory).covariance(LAGS) for sign in (1, -1))
    assert other == pytest.approx(one.conj(), abs=1e-4 * one[0].real + 1e-12)


@given(st.sampled_from(EVERY_KIND), lags, st.sampled_from(["response", "settled", "daido"]))
def test_all_theories_meet_without_coupling(g, lam, theory):
    model = ks.Model(1e-6, lam, g)
    assert ks.predict(model, theory).covariance(LAGS) == pytest.approx(ks.predict(model).covariance(LAGS), abs=1e-4)
    assert pytest.approx(1 - np.pi / 4, abs=1e-4) == ks.predict(model, theory).V


@pytest.mark.parametrize("theory", THEORIES)
def test_the_spectrum_transforms_into_R(theory):
    p, nu = ks.predict(ks.Model(6, LAG, ks.Gaussian(3, 2)), theory), np.linspace(-60, 60, 12_001)
    assert np.trapezoid(p.spectrum(nu) * np.exp(-0.4j * nu), nu) == pytest.approx(p.covariance(0.4), abs=1e-5)


def test_the_mirror_case_needs_equiprobable_frequencies():
    mirrored, drawn = (ks.predict(ks.Model(2.5), "settled", sampling=s) for s in ("equiprobable", "random"))
    assert pytest.approx(mirrored.covariance(0).real) == mirrored.V
    assert pytest.approx(ks.predict(ks.Model(2.5, 1e-6), "settled").V, rel=1e-4) == drawn.V
    assert drawn.V < 0.7 * mirrored.V


@pytest.mark.parametrize("theory", THEORIES)
def test_a_fully_locked_state_does_not_fluctuate(theory):
    p = ks.predict(ks.Model(5, 0.3, ks.Triangular()), theory)
    assert (p.V, p.covariance(1), p.spectrum(1)) == (0, 0, 0)


def test_a_coexisting_state_can_be_picked_unless_it_is_unstable():
    model = ks.Model(1.75, 0.8, NARROW_WIDE)
    incoherent, unstable, upper = ks.stationary_states(model)
    assert ks.predict(model).state == upper
    assert pytest.approx(1 - np.pi / 4) == ks.predict(model, state=incoherent).V
    with pytest.raises(ks.TheoryError, match="unstable"):
        ks.predict(model, state=unstable)


def test_exactly_at_onset_the_paper_answers_and_the_response_says_why_not():
    model = at_multiple(ks.Gaussian(), LAG, 1)
    assert pytest.approx(1 - np.pi / 4) == ks.predict(model).V
    with pytest.raises(ks.TheoryError, match="diverges"):
        ks.predict(model, "response")


@pytest.mark.parametrize(
    ("model", "theory", "cause"),
    [
        (ks.Model(4), "daido", "incoherence only"),
        (ks.Model(2.2, 0, TWO_PEAK), "bare", "No stationary state"),
        (ks.Model(40, np.pi / 2), "settled", "undamped"),
        (ks.Model(4), "exact", "choose one of"),
    ],
)
def test_outside_a_theorys_domain(model, theory, cause):
    with pytest.raises(ValueError, match=cause):
        ks.predict(model, theory)
