"""The fit's compiled loops and its filter, against plain NumPy and closed forms."""

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from kscore.inference import kernels, passes
from kscore.inference.given_phases import GivenPhases
from kscore.inference.increments import Increments
from kscore.inference.signal_phases import SignalPhases
from kscore.observation.kernels import angles, slide, unwrap
from kscore.observation.rhythm import baseline_fit
from kscore.recording import as_recording
from tests.inference.recordings import case


def ranks(N):
    return np.arange(N, dtype=np.uint32)


def test_the_integrator_converges_to_the_equation_at_second_order():
    start, omega = np.random.default_rng(0).normal(size=(2, 7))
    K, lam = 1.3, 0.6

    def rates(_, theta):
        return omega + K * np.sin(theta - theta[:, None] - lam).mean(axis=1)

    exact = solve_ivp(rates, (0, 3), start, t_eval=range(4), rtol=1e-11, atol=1e-11).y.T
    paths = (kernels.integrate(start, omega, K * np.exp(-1j * lam), 0.0, 4, n, 0, ranks(7)) for n in (20, 40))
    coarse, fine = (abs(path - exact).max() for path in paths)
    assert fine < 1e-3
    assert coarse / fine == pytest.approx(4, rel=0.1)


def test_free_phases_diffuse_with_the_variance_2Dt():
    zeros = np.zeros(20_000)
    path = kernels.integrate(zeros, zeros, 0j, 0.3, 5, 3, 1, ranks(zeros.size))
    assert path.var(axis=1) == pytest.approx(2 * 0.3 * np.arange(5), rel=0.04)  # four standard errors


def test_the_measurement_noise_is_white_with_a_gaussians_moments():
    noise = kernels.white_noise(1000, 3, ranks(400))
    assert [np.mean(noise**order) for order in (1, 2, 4)] == pytest.approx([0, 1, 3], abs=0.05)
    assert [np.mean(noise[1:] * noise[:-1]), np.mean(noise[:, 1:] * noise[:, :-1])] == pytest.approx([0, 0], abs=0.006)


@pytest.mark.parametrize("harmonic", [1, 3])
def test_the_coupling_terms_are_the_sums_over_pairs(harmonic):
    phases = np.random.default_rng(0).uniform(-500, 500, (6, 11))
    differences = harmonic * (phases[:, None, :] - phases[:, :, None])
    terms, Z = kernels.coupling_terms(phases, harmonic)
    assert terms == pytest.approx(np.array([np.sin(differences), -np.cos(differences)]).mean(axis=3), abs=1e-10)
    assert pytest.approx(np.exp(1j * harmonic * phases).mean(axis=1), abs=1e-10) == Z


def test_the_small_kernels_match_numpy():
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=(2, 400, 9))
    x[0, :4], y[0, :4] = [0, 0, 1, -1], [1, -1, 0, 0]
    assert angles(x, y) == pytest.approx(np.arctan2(y, x), abs=1e-8)
    assert kernels.cosines(50 * x) == pytest.approx(np.cos(50 * x), abs=1e-10)
    window = rng.normal(size=7)
    assert slide(x, window) == pytest.approx(np.transpose([np.correlate(one, window) for one in x.T]))
    walk = (4 + 0.5 * x).cumsum(axis=0)
    assert np.diff(unwrap(walk % (2 * np.pi), 4.0), axis=0) == pytest.approx(np.diff(walk, axis=0))
    weights, centred = rng.uniform(size=9), x - x.mean(axis=0)
    assert kernels.centre(x, weights, False) == pytest.approx(centred * weights**0.5)
    common = np.average(centred, axis=1, weights=weights)[:, None]
    assert kernels.centre(x, weights, True) == pytest.approx((centred - common) * weights**0.5)


@pytest.mark.parametrize("N", [3, 5, 10, 14, 24])
def test_the_bits_do_not_depend_on_where_arrays_lie_in_memory(N):
    """Where a small loop's arrays are neighbours, compiled code takes its scalar version in place of the vector one."""
    rng, clutter, seen = np.random.default_rng(0), {}, set()
    x, weights = rng.normal(size=(20, N)), rng.uniform(size=N)
    processing = baseline_fit(20, 3.0), rng.normal(size=(2, 5))
    for _ in range(300):
        clutter[rng.integers(30)] = kernels.white_noise(1, 0, ranks(rng.integers(1, 40)))
        path = kernels.integrate(x[0], x[1], 1 + 1j, 0.1, 20, 2, 0, ranks(N))
        found = passes.through_window(path, x, 0.1, *processing, 0.5, 0, ranks(N))
        rates, firsts, means, Z = passes.over_strides(found, 2)
        residuals = passes.less_coupling(rates, means, 0.3, 0.7)
        moments = passes.residual_moments(residuals, firsts, weights, True, np.arange(2), 0.1)
        seen.add(path.tobytes() + Z.tobytes() + moments.tobytes())
    assert len(seen) == 1


@pytest.mark.parametrize("period", [7.3, 24, 137])
def test_phases_are_found_through_harmonics_fading_and_a_trend(period):
    t = np.arange(int(12 * period))
    starts, speeds = np.array([0, 2, 4]), 2 * np.pi / period * np.array([0.98, 1, 1.02])
    true = starts + speeds * t[:, None]
    fading = np.exp(-t / t[-1])[:, None]
    source = SignalPhases(as_recording(fading * (5 + np.cos(true) + 0.5 * np.cos(2 * true + 1)), t))
    misses = np.angle(np.exp(1j * (source.phases - starts - speeds * source.times[:, None])))
    assert abs(misses).max() < 0.03


def test_a_baseline_goes_and_the_wave_stays():
    t = np.arange(200)[:, None]
    wave = np.cos(2 * np.pi * t / 20 + np.arange(3))
    signals = wave + [5, 0, -2] * np.exp(-t / 20) + (t / 100 - [0, 1, 2]) ** 2
    passes.remove_baseline(signals, baseline_fit(200, 20))
    assert signals == pytest.approx(wave, abs=1e-9)


def test_a_simulation_goes_through_the_same_processing_as_the_recording():
    _, phases, *_ = case("short", N=5, interval=2.0)
    source = SignalPhases(as_recording(np.cos(phases), 2.0))
    assert source.observe(phases, 0.0, 0) == pytest.approx(source.phases, abs=1e-7)


@pytest.mark.parametrize("source_type", [GivenPhases, SignalPhases])
@pytest.mark.parametrize(("D", "s"), [(0.004, 0.0), (0.0, 0.01)])
def test_the_carry_over_is_that_of_freely_diffusing_phases(source_type, D, s):
    rng, rows, N = np.random.default_rng(0), 120, 3000
    steady = rng.uniform(0, 2 * np.pi, N) + 0.5 * np.arange(rows)[:, None]
    source = source_type(as_recording(steady if source_type is GivenPhases else np.cos(steady), 1.0))
    if source_type is SignalPhases:
        source._noise_levels[:] = np.median(source._noise_levels)  # noqa: SLF001  (these signals have no roughness)
    wander = np.sqrt(2 * D) * rng.normal(size=(rows, N)).cumsum(axis=0)
    found = source.observe(steady + wander, s, 0)
    departures = np.angle(np.exp(1j * (found - (steady + wander)[source.edge : rows - source.edge])))
    rates = (found[source.stride :] - found[: -source.stride]) / source.stride - 0.5
    # The true phase has no correlation with its later steps, but the window also reaches back to earlier ones.
    since_the_window_began = wander[source.edge : rows - source.edge] - wander[: rows - 2 * source.edge]
    measured = np.mean((departures + since_the_window_began)[: len(rates)] * rates)
    assert measured == pytest.approx(source.carry_over(D, s), rel=0.1, abs=5e-5)


@pytest.mark.parametrize("N", [5, 25])
def test_the_moments_match_a_plain_twin(N):
    t, table, *_ = case("cells", N=N)
    source, p = SignalPhases(as_recording(table, t)), np.array([0.1, 0.03, 0.004, 0.01])
    theta, stride, weights = source.phases, source.stride, source.weights
    differences = theta[:, None, :] - theta[:, :, None]
    terms = np.array([np.sin(differences), -np.cos(differences)]).mean(axis=3)
    starts = np.arange(0, len(theta) - stride, stride)
    pulls = [np.tensordot(p[:2], np.trapezoid(terms[:, k : k + stride + 1], axis=1), 1) for k in starts]
    residuals = (theta[starts + stride] - theta[starts] - pulls) / stride

    def centred(x):
        x = x - x.mean(axis=0)
        return (x - (N >= 20) * np.average(x, axis=1, weights=weights)[:, None]) * weights**0.5

    e, (sine, minus_cosine) = centred(residuals), terms[:, starts]
    false_pull = source.carry_over(p[2], p[3]) * weights
    products = [centred(sine) * e - false_pull * minus_cosine, centred(minus_cosine) * e + false_pull * sine]
    products += [e * e, e[2:] * e[:-2], e[3:] * e[:-3]]
    increments = Increments(theta, source)
    assert increments.moments(p) == pytest.approx(np.array([one.mean(axis=0) for one in products]), abs=1e-11)
    assert increments.frequencies(p) == pytest.approx(residuals.mean(axis=0))
