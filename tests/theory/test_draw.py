"""The theory of one set of frequencies, beside a closed form, an independent implementation and runs."""

import math

import numpy as np
import pytest
import scipy.stats

import kscore as ks
from kscore.theory.draw import solving
from tests import reference
from tests.cases import LAG

QUICKLY = {"dt": "fast", "precision": "single", "method": "auto"}
LAGS = np.linspace(0, 10, 41)
LAWS = {
    "gaussian": scipy.stats.norm(),
    "skewed": scipy.stats.gamma(4, -2, 0.5),
    "heavy": scipy.stats.t(4, 0, 0.85),
    "triangular": scipy.stats.triang(0.5, -2.4, 4.8),
}
ROWS = [
    pytest.param(row, id=f"row {index}", marks=[pytest.mark.slow] if index % 12 else [])
    for index, row in enumerate(reference.rows("draws"))
]


def frequencies_of(row):
    N, law = int(row["N"]), row["law"]
    drawn = np.sort(np.random.default_rng(int(row["seed"])).random(N))
    return LAWS[law.removesuffix(" grid")].ppf((np.arange(N) + 0.5) / N if law.endswith(" grid") else drawn)


def normal_draw(N, seed=0):
    return np.random.default_rng(seed).normal(size=N)


@pytest.mark.parametrize("row", ROWS)
def test_V_matches_the_table_or_is_nearer_to_its_run(row):
    prediction = ks.predict(ks.Model(row["K"], row["lam"], ks.Measured(frequencies_of(row))), "draw")
    allowed = 1e-9 + 0.03 * row["predicted_V"]
    is_nearer = abs(prediction.V - row["V"]) < abs(row["predicted_V"] - row["V"])
    assert abs(prediction.V - row["predicted_V"]) < allowed or is_nearer
    assert prediction.mean_r(int(row["N"])) == pytest.approx(row["r"], rel=0.12 if row["r"] < 0.3 else 0.02)


def test_weak_coupling_matches_first_order_perturbation():
    """Then C_ij = K cos λ / (N (2D − i(ω_i − ω_j))) for i ≠ j."""
    omega, K, noise = normal_draw(40), 0.002, 0.1
    pairs = K * math.cos(LAG) / (40 * (2 * noise - 1j * np.subtract.outer(omega, omega)))
    expected = (pairs.sum() - pairs.trace()).real / 40
    power = ks.predict(ks.Model(K, LAG, ks.Measured(omega), noise), "draw").covariance(0).real
    assert power - 1 == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("noise", [0, 0.3])
def test_uncoupled_oscillators_turn_and_diffuse(noise):
    g = ks.Measured(normal_draw(30))
    expected = np.exp(-1j * np.outer(LAGS, g.frequencies - g.center)).mean(axis=1) * np.exp(-noise * LAGS)
    found = ks.predict(ks.Model(0, 0, g, noise), "draw").covariance(LAGS)
    assert np.abs(found - expected).max() < 0.005


def test_a_table_of_periods():
    cells = ks.Measured(math.tau / np.random.default_rng(5).normal(24.2, 0.9, 400))
    estimate = ks.measure(ks.Model(0.01849, 0, cells), **QUICKLY)
    verdict = ks.assess(estimate)
    assert (verdict.theory, verdict.applies) == ("draw", True)
    assert pytest.approx(estimate.V, rel=0.04) == verdict.prediction.V
    assert ks.predict(estimate.model, "response").V > 1.5 * estimate.V


def test_quantiles_that_are_given_as_frequencies():
    quantiles = scipy.stats.norm.ppf((np.arange(400) + 0.5) / 400)
    estimate = ks.measure(ks.Model(1), frequencies=quantiles, **QUICKLY)
    verdict = ks.assess(estimate)
    assert (verdict.theory, verdict.applies) == ("draw", True)
    assert pytest.approx(estimate.V, rel=0.04) == verdict.prediction.V


def test_a_random_draw_near_the_onset_is_close_but_does_not_apply():
    estimate = ks.measure(ks.Model(1.4), 200, sampling="random", seed=1, **QUICKLY)
    verdict = ks.assess(estimate)
    assert (verdict.theory, verdict.applies) == ("draw", False)
    assert pytest.approx(estimate.V, rel=0.2) == verdict.prediction.V


@pytest.mark.parametrize(("K", "noise"), [(0.8, 0), (3.2, 0), (1.2, 0.2), (3.5, 0.2)])
def test_the_curves_lie_on_those_of_a_run(K, noise):
    estimate = ks.measure(ks.Model(K, 0.5, ks.Measured(normal_draw(500)), noise), **QUICKLY)
    verdict = ks.assess(estimate)
    prediction, power = verdict.prediction, estimate.covariance(0).real
    assert verdict.limits == ()
    assert np.abs(prediction.covariance(LAGS) - estimate.covariance(LAGS)).max() < 0.08 * power
    assert np.abs(prediction.pseudo_covariance(LAGS) - estimate.pseudo_covariance(LAGS)).max() < 0.08 * power
    assert (prediction.V, prediction.mean_r(500)) == pytest.approx((estimate.V, estimate.mean_r), rel=0.06)
    nu = np.linspace(-30, 30, 6001)
    measured, predicted = estimate.spectrum(nu), prediction.spectrum(nu)
    assert np.abs(predicted - measured).sum() < 0.2 * measured.sum()
    assert np.trapezoid(predicted, nu) == pytest.approx(prediction.covariance(0).real, rel=0.03)


def test_the_phase_of_a_noisy_cluster_diffuses_as_in_a_run():
    estimate = ks.measure(ks.Model(3.5, 0.5, ks.Measured(normal_draw(200)), 0.2), **QUICKLY)
    predicted = ks.assess(estimate).prediction.phase_diffusion(200)
    assert abs(predicted - estimate.phase_diffusion) < 3 * estimate.phase_diffusion_error < 0.5 * predicted


@pytest.mark.parametrize(("K", "noise"), [(1, 0), (3, 0), (3, 0.1)])
def test_units_centre_and_order_change_nothing(K, noise):
    omega = normal_draw(150)
    plain = ks.predict(ks.Model(K, LAG, ks.Measured(omega), noise), "draw")
    scaled = ks.predict(ks.Model(1e-3 * K, LAG, ks.Measured(314 + 1e-3 * omega[::-1]), 1e-3 * noise), "draw")
    assert pytest.approx(plain.V, rel=1e-3) == scaled.V
    assert scaled.covariance(1e3 * LAGS) == pytest.approx(plain.covariance(LAGS), abs=0.005 * plain.V)


def test_the_same_draw_is_found_from_a_seed_from_values_and_from_an_estimate():
    model = ks.Model(3, LAG)
    drawn = ks.Simulation(model, 200, sampling="random", seed=7).frequencies
    estimate = ks.measure(model, 200, sampling="random", seed=7, duration=100, **QUICKLY)
    found = [
        ks.assess(model, 200, "random", seed=7).prediction,
        ks.assess(ks.Model(3, LAG, ks.Measured(drawn)), 200).prediction,
        ks.assess(estimate).prediction,
    ]
    V = ks.predict(model, "draw", None, "random", N=200, seed=7).V
    assert [(one.theory, one.V) for one in found] == [("draw", pytest.approx(V, rel=1e-3))] * 3
    assert pytest.approx(V, rel=0.02) != ks.assess(model, 200, "random", seed=8).prediction.V


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (ks.Model(3), {}),
        (ks.Model(3), {"sampling": "random", "N": 100}),
        (ks.Model(3, 0, ks.Identical()), {"N": 100}),
        (ks.Model(3, 0, ks.Measured(normal_draw(50))), {"N": 100}),
    ],
)
def test_without_the_frequencies_there_is_a_reason(model, options):
    with pytest.raises(ks.TheoryError, match="The draw theory needs"):
        ks.predict(model, "draw", **options)


def test_a_draw_that_locks_wholly_has_no_variance():
    verdict = ks.assess(ks.Model(8, 0.3, ks.Measured(normal_draw(100))), 100)
    assert (verdict.prediction.V, verdict.applies) == (0, True)


def test_too_many_rogues_for_the_closure_get_the_cheaper_form(monkeypatch):
    monkeypatch.delattr(solving, "correlate")
    estimate = ks.measure(ks.Model(0.6, LAG), 4000, sampling="random", seed=2, duration=5000, **QUICKLY)
    verdict = ks.assess(estimate)
    assert verdict.applies
    assert pytest.approx(estimate.V, rel=0.06) == verdict.prediction.V


@pytest.mark.parametrize(("theory", "distance"), [("draw", 1e10), ("response", 1e6)])
@pytest.mark.parametrize(("K", "noise"), [(0.7, 0), (3, 0), (3, 0.2)])
def test_how_far_an_outlier_lies_does_not_matter(theory, distance, K, noise):
    near, far = (ks.Model(K, 0.3, ks.Measured([*normal_draw(50), outlier]), noise) for outlier in (300, distance))
    assert pytest.approx(ks.predict(near, theory).V, rel=0.03) == ks.predict(far, theory).V


@pytest.mark.parametrize(("K", "N", "applies"), [(3, 1000, False), (3, 30_000, True), (0.3, 1000, True)])
def test_an_average_over_draws_says_how_far_one_may_lie(K, N, applies):
    verdict = ks.assess(ks.Model(K, LAG), N, "random")
    stated = float(verdict.reason.partition("may lie ")[2].partition("%")[0]) / 100
    draws = [ks.predict(ks.Model(K, LAG), "draw", None, "random", N=N, seed=seed).V for seed in range(6)]
    assert verdict.applies == applies
    assert stated / 8 < np.abs(np.array(draws) / verdict.prediction.V - 1).max() < 1.2 * stated


@pytest.mark.parametrize("K", [1.55, 1.596])
def test_near_the_onset_mean_r_depends_on_N(K):
    prediction = ks.predict(ks.Model(K), "response")
    for N in 50, 400:
        runs = [ks.measure(ks.Model(K), N, sampling="random", seed=seed, duration=200, **QUICKLY) for seed in range(30)]
        assert prediction.mean_r(N) == pytest.approx(np.mean([run.mean_r for run in runs]), rel=0.25)
        assert prediction.mean_r(N) > math.sqrt(math.pi / (4 * N))
