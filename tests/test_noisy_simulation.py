"""The kicks, and measurements with them."""

import io
from pathlib import Path

import numpy as np
import pytest
from scipy.special import i0

import kscore as ks
from kscore.simulation.kicks import kick_pair, step_key
from tests.cases import LAG
from tests.reference import LAGS, rows

MODEL = ks.Model(3, LAG, noise=0.2)
PRECISIONS = pytest.mark.parametrize("precision", ["single", "double"])


def kicks(seed, steps, N):
    """Of shape (step, oscillator, before or after)."""
    keys = [np.uint64(step_key(seed, step)) for step in range(steps)]
    return np.array([[kick_pair(key, i) for i in range(N)] for key in keys])


def test_the_kicks_are_white_and_have_a_gaussians_first_five_moments():
    x = 3**0.5 * kicks(0, 400, 500)
    error = x.size**-0.5
    assert [(x**n).mean() for n in range(1, 6)] == pytest.approx([0, 1, 0, 3, 0], abs=30 * error)  # the fifth has σ = 5
    others = [np.roll(x, shift, axis) for axis in (0, 1) for shift in (1, 2, 64)]
    others += [x[..., ::-1], 3**0.5 * kicks(1, 400, 500)]
    assert max(abs((x * other).mean()) for other in others) < 4.5 * error
    assert x.sum(axis=1).var() / 500 == pytest.approx(1, abs=0.2)  # what Z feels


@pytest.mark.parametrize(("precision", "tolerance"), [("double", 1e-11), ("single", 1e-4)])
def test_the_kernel_is_half_a_kick_a_pairwise_step_and_half_a_kick(precision, tolerance):
    sim, dt = ks.Simulation(MODEL, 37, seed=5, dt=0.05, precision=precision), 0.05
    psi, x = sim.phases, np.sqrt(3 * MODEL.noise * dt) * kicks(5, 21, 37)

    def slope(psi):
        return sim.frequencies + MODEL.K * np.sin(psi - psi[:, None] - LAG).mean(axis=1)

    for step in range(20):
        psi = psi + x[step, :, 1]
        a = slope(psi)
        b = slope(psi + dt / 2 * a)
        c = slope(psi + dt / 2 * b)
        psi = psi + dt / 6 * (a + 2 * b + 2 * c + slope(psi + dt * c)) + x[step + 1, :, 0]
    assert pytest.approx([np.exp(1j * psi).mean()], abs=tolerance) == sim.record(1, every=1).Z
    assert np.exp(1j * sim.phases) == pytest.approx(np.exp(1j * psi), abs=tolerance)


@PRECISIONS
def test_free_phases_diffuse_and_no_kick_comes_twice(precision):
    free = ks.Model(0, distribution=ks.Gaussian(width=1e-6), noise=0.5)
    sim = ks.Simulation(free, 100_000, start="aligned", dt="fast", precision=precision)
    for t in np.arange(1, 5):
        assert sim.record(1, every=1).r == pytest.approx([np.exp(-0.5 * t)], abs=0.008)  # 3.5 of chance's σ
        sim.retune(lam=0.1 * t)


@PRECISIONS
@pytest.mark.parametrize("saved_at", [0.03, 80.04, 171.11])
def test_split_sampled_reopened_and_unbroken_runs_agree_bit_for_bit(precision, saved_at):
    sims = [ks.Simulation(ks.Model(1, noise=0.1), 100, seed=3, precision=precision) for _ in range(3)]
    for sim in sims:
        sim.advance(2)
        sim.retune(K=3, noise=0.2)
    unbroken, first, file = ks.Run(sims[0], 100), ks.Run(sims[1], 100), io.BytesIO()
    unbroken.advance(400)
    first.advance(saved_at)
    first.save(file)
    reopened = ks.Run.load(io.BytesIO(file.getvalue()))
    reopened.advance(400 - saved_at)
    sims[2].record(400, every=0.26)
    assert np.array_equal(reopened.simulation.phases, sims[0].phases)
    assert np.array_equal(sims[2].phases, sims[0].phases)
    assert (reopened.estimate().V, reopened.estimate().model) == (unbroken.estimate().V, ks.Model(3, noise=0.2))


def test_a_format_2_file_opens():
    run = ks.Run.load(Path(__file__).parent / "fixtures/run-format-2.npz")
    assert (run.estimate().model, run.estimate().duration) == (MODEL, pytest.approx(30))
    run.advance(20_000)
    assert pytest.approx(ks.measure(MODEL, 50).V, rel=0.08) == run.estimate().V  # each is good to 2%


@pytest.mark.parametrize("row", [row for row in rows("noise") if row["source"] == "simulated"], ids=str)
def test_a_measurement_matches_the_reference_and_the_prediction(row):
    e, p = ks.measure(row.model, duration=30_000, dt=0.05, precision="single"), ks.predict(row.model, "response")
    assert pytest.approx(row["V"], rel=0.04) == e.V
    assert e.covariance(LAGS) == pytest.approx(row.covariance, abs=0.04 * row["R0"])
    assert e.pseudo_covariance(LAGS) == pytest.approx(p.pseudo_covariance(LAGS), abs=0.03 * row["R0"])
    if row["N_diffusion"]:
        expected = p.phase_diffusion(1000)
        assert e.phase_diffusion == pytest.approx(expected, abs=3 * e.phase_diffusion_error + 0.05 * expected)


def test_identical_oscillators_diffuse_as_the_closed_form_says():
    e = ks.measure(ks.Model(3, 0, ks.Gaussian(width=1e-3), 1), 500, dt="fast", precision="single")
    assert e.mean_r == pytest.approx(0.72416, abs=0.003)
    expected = 1 / (1 - i0(3 * 0.72416) ** -2) / 500
    assert e.phase_diffusion == pytest.approx(expected, abs=3 * e.phase_diffusion_error)


def test_a_cluster_that_holds_nobody_is_still_measured():
    model = ks.Model(2.666, 1.3, ks.Triangular(), 0.3)
    e = ks.measure(model, 10_000, duration=4000, dt="fast", precision="single")
    p = ks.predict(model, "response")
    assert (e.rogues, e.transient) == (10_000, pytest.approx(500, abs=1))
    assert (e.mean_r, e.Omega) == pytest.approx((p.state.r, p.state.Omega), abs=0.02)
    assert e.phase_diffusion == pytest.approx(p.phase_diffusion(10_000), rel=0.5)  # seeds scatter by 28%


def test_the_slips_of_a_few_locked_oscillators_are_not_the_clusters():
    model = ks.Model(2.79, 1.3, ks.Triangular(), 0.3)
    e = ks.measure(model, 2000, dt="fast", transient=500, duration=4000)
    sim = ks.Simulation(model, 2000, dt="fast")
    sim.advance(500)
    trace = sim.record(4000, every=0.1)
    speed = np.mean(np.diff(np.unwrap(np.angle(trace.Z))) / np.diff(trace.t))
    assert (0 < e.N - e.rogues < 15, e.Omega) == (True, pytest.approx(speed, abs=1e-3))
    expected = ks.predict(model, "response").phase_diffusion(2000)
    assert 1 / 3 < e.phase_diffusion / expected < 3  # seeds scatter by 35%, and the slips would give 60


@pytest.mark.parametrize("noise", [-0.1, np.nan, np.inf, "1"])
def test_bad_noise_is_refused_by_name(noise):
    for call in ks.Model, lambda K, noise: ks.critical_couplings(ks.Gaussian(), 0, noise):
        with pytest.raises(ks.InputError, match=r"^noise = "):
            call(1, noise=noise)


def test_the_step_follows_the_noise():
    loud = ks.Model(1, noise=10)
    assert [10 * ks.Simulation(loud, dt=dt).dt for dt in (None, "fast")] == pytest.approx([0.02, 0.05])
    with pytest.raises(ks.InputError, match="too coarse for noise"):
        ks.Simulation(loud, dt=0.1)
