"""Identical oscillators, beside the closed forms of the textbooks."""

import io

import numpy as np
import pytest

import kscore as ks


@pytest.mark.parametrize("scale", [1, 1e-4])
def test_with_noise(scale):
    p = ks.predict(ks.Model(2 * scale, 0, ks.Identical(7), 0.5 * scale), "response")
    assert (p.state.r, p.state.Omega, p.phase_diffusion(1) / scale) == pytest.approx((0.831462, 7, 0.512601), abs=1e-6)


def test_below_the_onset_the_field_relaxes_at_one_rate():
    K, lam, noise, tau = 0.6, 0.7, 0.5, np.array([0, 1, 3])
    assert ks.critical_couplings(ks.Identical(3), lam, noise) == pytest.approx([2 * noise / np.cos(lam)])
    rate = noise - K / 2 * np.exp(1j * lam)
    found = ks.predict(ks.Model(K, lam, ks.Identical(3), noise), "response").covariance(tau)
    assert found == pytest.approx(noise / rate.real * np.exp(-rate * tau), abs=1e-3)


def test_a_noisy_run_with_a_lag_follows_its_prediction_and_can_be_saved():
    run = ks.Run(ks.Simulation(ks.Model(3, 0.5, ks.Identical(2), 0.5), 200, dt="fast", precision="single"))
    run.advance(8000)
    run.save(file := io.BytesIO())
    e = ks.Run.load(file).estimate()
    verdict = ks.assess(e)
    assert (e.model.distribution, e.settled, verdict.applies) == (ks.Identical(2), True, True)
    assert (e.mean_r, e.Omega) == pytest.approx((verdict.state.r, verdict.state.Omega), abs=0.01)
    assert pytest.approx(verdict.prediction.V, rel=0.05) == e.V


def test_without_noise_they_lock():
    model = ks.Model(2, 0.5, ks.Identical(1))
    e, state = ks.measure(model, 20, duration=100), ks.mean_field(model)
    assert (e.mean_r, e.Omega) == pytest.approx((state.r, state.Omega)) == (1, 1 - 2 * np.sin(0.5))
    assert (e.V, ks.assess(e).prediction.V, ks.critical_couplings(model.distribution, 0.5)) == (0, 0, [0])


@pytest.mark.parametrize("model", [ks.Model(0, 0, ks.Identical()), ks.Model(1, np.pi / 2, ks.Identical())])
def test_without_attraction_or_noise_there_is_no_theory(model):
    assert "depends on how they started" in ks.assess(ks.measure(model, 20, duration=100)).reason


def test_a_mixture_of_them_simulates_and_has_no_theory():
    e = ks.measure(ks.Model(4, 0, ks.Mixture([(1, ks.Identical(-1)), (1, ks.Identical(1))])), 20, 100, 100)
    assert e.mean_r == pytest.approx(np.cos(np.pi / 12))  # sin 2θ = 2/K
    assert "finite density" in ks.assess(e).reason


@pytest.mark.parametrize("make", [lambda: ks.Gaussian(width=0), lambda: ks.Measured([2, 2, 2])])
def test_a_width_of_zero_points_to_them(make):
    with pytest.raises(ks.InputError, match="Identical"):
        make()
