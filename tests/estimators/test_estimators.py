import numpy as np
import pytest
from scipy import signal, stats

import kscore as ks
from kscore.estimators.cluster import overturns
from kscore.estimators.estimate import ERRORS_IN_95
from kscore.estimators.histograms import Histograms
from kscore.estimators.lags import LagProducts, smoothed_spectrum
from kscore.estimators.locking import Survey, find_locked
from kscore.estimators.moments import Moments
from kscore.estimators.statistics import Statistics
from kscore.estimators.thinned import ThinnedSeries, diffusion_coefficient

POLE = 0.93 * np.exp(0.2j)


def autoregression(seed, size):
    """Complex, with ⟨|z|²⟩ = 1 and ⟨z(t) conj z(t + lag)⟩ = conj(POLE)^lag. Columns: Re, Im."""
    noise = np.random.default_rng(seed).normal(size=(size + 300, 2)) @ [1, 1j]
    z = signal.lfilter([np.sqrt((1 - abs(POLE) ** 2) / 2)], [1, -POLE], noise)[300:]
    return np.stack([z.real, z.imag], axis=1)


def test_moments_equal_the_batch_formulas_on_a_large_offset():
    x = np.random.default_rng(0).gamma(3, size=(5000, 2))
    moments = Moments(2)
    moments.add(x + 1e6)
    found = [moments.blocks.value(s) for s in (moments.mean, moments.variance, moments.skewness, moments.kurtosis)]
    expected = [x.mean(0) + 1e6, x.var(0), stats.skew(x), stats.kurtosis(x, fisher=False)]
    assert np.array(found) == pytest.approx(np.array(expected), rel=1e-8)


def test_lag_products_equal_the_plain_sums():
    samples = autoregression(1, 20_000) * [1, 0.5] + [3, -2]
    lags = LagProducts()
    lags.add(samples)
    z = (samples - samples.mean(0)) @ [1, 1j]
    for lag in 0, 1, 7, 100:
        early, late = z[: z.size - lag], z[lag:]
        # The ends of the record enter the mean differently, by about lag/size.
        assert lags.blocks.value(lags.covariance)[lag] == pytest.approx((early * late.conj()).mean(), abs=3e-3)
        assert lags.blocks.value(lags.pseudo_covariance)[lag] == pytest.approx((early * late).mean(), abs=3e-3)


def test_the_spectrum_of_a_known_covariance():
    spectrum = smoothed_spectrum(POLE.conj() ** np.arange(512))
    nu = np.linspace(-np.pi, np.pi, spectrum.size, endpoint=False)
    exact = (1 - abs(POLE) ** 2) / np.abs(1 - POLE * np.exp(-1j * nu)) ** 2 / (2 * np.pi)
    assert spectrum == pytest.approx(exact, rel=0.01)  # the window's smoothing


@pytest.mark.parametrize("size", [4000, pytest.param(30_000, marks=pytest.mark.slow)])
def test_95_percent_intervals_cover_the_truth(size):
    hits = []
    for seed in range(400):
        samples, moments, lags = autoregression(seed, size), Moments(2), LagProducts()
        moments.add(samples)
        lags.add(samples)
        trials = [
            (moments.blocks, moments.mean, 0, np.real, 0),
            (moments.blocks, moments.variance, 0, np.real, 0.5),
            (lags.blocks, lags.covariance, 5, np.real, POLE.conj() ** 5),
            (lags.blocks, lags.covariance, 5, np.imag, POLE.conj() ** 5),
            (lags.blocks, lags.pseudo_covariance, 5, np.real, 0),
        ]
        hits.append(
            [
                abs(part(blocks.value(statistic)[i] - truth)) < ERRORS_IN_95 * part(blocks.error(statistic)[i])
                for blocks, statistic, i, part, truth in trials
            ]
        )
    coverage = np.mean(hits, axis=0)
    print("coverage", coverage)
    assert coverage.min() >= 0.90
    assert coverage.max() <= 0.99


def test_too_little_data_has_no_error_bar():
    moments = Moments(2)
    moments.add(autoregression(0, 100))
    assert np.isinf(moments.blocks.error(moments.variance)).all()


def test_no_result_depends_on_how_samples_arrive_and_memory_stays_constant():
    random = np.random.default_rng(2)
    signals, whole, split = random.normal(size=(30_000, 5)), Statistics(), Statistics()
    empty = {key: array.shape for key, array in whole.arrays().items()}
    whole.add(signals)
    for piece in np.split(signals, np.unique([1, 2, *random.integers(1, 30_000, 60)])):
        split.add(piece)
    for key, array in whole.arrays().items():
        assert np.array_equal(array, split.arrays()[key]), key
        assert array.shape == empty[key]


def test_histograms_equal_numpy_on_their_own_edges():
    samples = np.random.default_rng(3).standard_t(3, size=(5000, 1))
    histograms = Histograms(1)
    histograms.add(samples)
    edges, density = histograms.density(0)
    assert density == pytest.approx(np.histogram(samples, edges - 1e-12, density=True)[0])


def test_diffusion_of_a_random_walk_under_jitter():
    found = []
    for seed in range(60):
        steps, jitter = np.random.default_rng(seed).normal(size=(2, 50_000))
        trace = ThinnedSeries(1)
        trace.add((np.cumsum(0.2 * (steps - steps.mean())) + 3 * jitter)[:, None])
        found.append(diffusion_coefficient(trace.points[:, 0], trace.stride))
    D, error = np.array(found).T
    assert D.mean() == pytest.approx(0.02, rel=0.12)  # three standard errors of the mean of 60
    assert error.mean() == pytest.approx(D.std(), rel=0.3)


def test_the_locking_rule_needs_a_cluster():
    frequencies = np.arange(-5.0, 6)
    steady, by_chance = (Survey(0.5, variance, 1, 0, None, None) for variance in (0.001, 0.27 * 0.25))
    for K in 4, -4:
        assert frequencies[find_locked(ks.Model(K), frequencies, steady)].tolist() == [-1, 0, 1, 2, 3]
    assert not find_locked(ks.Model(4), frequencies, by_chance).any()


@pytest.mark.slow
@pytest.mark.parametrize(("pole", "forgets"), [(0.8, True), (0.998, False)])
def test_a_drift_that_every_run_shares_is_no_error_and_a_slow_fluctuation_is(pole, forgets):
    size, found = 30_000, []
    drift = np.sqrt(1 + 0.15 * np.sin(np.linspace(0, 15, size)))[:, None]
    for seed in range(150):
        noise = np.random.default_rng(seed).normal(size=(size + 3000, 2))
        samples, moments, lags = (
            drift * signal.lfilter([1], [1, -pole], noise, axis=0)[3000:],
            Moments(2),
            LagProducts(),
        )
        moments.add(samples)
        lags.add(samples)
        assert np.isfinite(lags.memory) == forgets
        found.append(
            (moments.blocks.value(moments.variance), moments.blocks.error(moments.variance, True, lags.memory))
        )
    values, errors = np.moveaxis(found, 1, 0)
    assert np.median(errors) / np.std(values) == pytest.approx(1, abs=0.2)


def test_diffusion_has_no_bias_from_the_drift_that_was_taken_out():
    steps = np.random.default_rng(4).normal(size=(3000, 640))
    D = [diffusion_coefficient(path, 0.5)[0] for path in np.cumsum(steps - steps.mean(axis=1, keepdims=True), axis=1)]
    assert np.mean(D) == pytest.approx(1, abs=0.018)  # three standard errors. Uncorrected, it is 0.95


def test_the_error_of_a_mean_is_the_scatter_of_its_blocks_widened_by_their_correlation():
    x = autoregression(5, 30 * 64)
    moments = Moments(2)
    moments.add(x)
    means = x.reshape(30, 64, 2).mean(axis=1) - x.mean(axis=0)
    rho = np.clip((means[1:] * means[:-1]).sum(axis=0) / (means**2).sum(axis=0) + 1 / 30, 0, 0.9)
    plain = means.std(axis=0, ddof=1) / np.sqrt(30) * np.sqrt((1 + rho) / (1 - rho))
    assert rho.max() > 0
    assert moments.blocks.error(moments.mean) == pytest.approx(plain)


@pytest.mark.parametrize("memory", [np.inf, 1])
def test_a_smooth_drift_is_no_error(memory):
    x = np.random.default_rng(6).normal(size=(5000, 200))
    moments = Moments(200)
    moments.add(x + 3 * np.sqrt(np.linspace(0, 1, 5000))[:, None])
    errors = moments.blocks.error(moments.mean, True, memory) * np.sqrt(5000)
    assert errors.mean() == pytest.approx(1, abs=0.1)
    assert moments.blocks.error(moments.mean).mean() * np.sqrt(5000) > 5


def test_the_memory_is_where_the_covariance_has_fallen_to_15_percent():
    lags = LagProducts()
    lags.add(autoregression(7, 100_000))
    assert lags.memory == pytest.approx(np.log(0.15) / np.log(abs(POLE)), abs=3)
    brief = LagProducts()
    brief.add(autoregression(7, 100))
    assert brief.usable == 51  # half the record


@pytest.mark.parametrize(
    ("clustered", "mean_r", "spread", "N", "overturned"),
    [
        (False, 0.3, 0.07, 100, True),
        (False, 0.3, 0.09, 100, False),  # within the margin
        (False, 0.1, 0.01, 100, False),  # no larger than chance
        (True, 0.5, 0.12, 100, False),
        (True, 0.5, 0.13, 100, True),
        (True, 0.54, 0.001, 100, False),
        (True, 0.44, 0.001, 100, True),
        (True, 0.44, 0.02, 100, False),  # within its own scatter
    ],
)
def test_when_a_later_stretch_overturns_a_survey_with_r_one_half(clustered, mean_r, spread, N, overturned):
    assert overturns(clustered, 0.5, mean_r, spread * mean_r**2, N) == overturned


def test_the_error_of_a_random_walks_diffusion_is_not_understated():
    paths = np.cumsum(np.random.default_rng(8).normal(size=(1500, 640)), axis=1)
    D, error = np.array([diffusion_coefficient(path, 0.5) for path in paths]).T
    assert np.median(error) / D.std() == pytest.approx(1.03, abs=0.07)  # the batches alone give 0.87
