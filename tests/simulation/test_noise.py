"""The kicks."""

import numpy as np
import pytest

import kscore as ks
from kscore.dynamics.kicks import kick_pair, step_key
from tests.cases import LAG

MODEL = ks.Model(3, LAG, noise=0.2)
PRECISIONS = pytest.mark.parametrize("precision", ["single", "double"])


def kicks(seed, steps, N):
    """Of shape (step, oscillator, before or after)."""
    keys = [np.uint64(step_key(seed, step)) for step in range(steps)]
    return np.array([[kick_pair(key, i) for i in range(N)] for key in keys])


def test_the_keys_are_splitmix64s_so_that_a_saved_run_goes_on_with_the_same_kicks():
    def mixed(x):
        for shift, factor in (30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1):
            x = (x ^ x >> shift) * factor % 2**64
        return x

    golden = 0x9E3779B97F4A7C15
    assert mixed(golden) == 0xE220A8397B1DCDAF  # the generator's published first output
    assert step_key(5, 3) == mixed((mixed(5 + golden) + 3 * golden) % 2**64)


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


@pytest.mark.parametrize("noise", [-0.1, np.nan, np.inf, "1"])
def test_bad_noise_is_refused_by_name(noise):
    for call in ks.Model, lambda K, noise: ks.critical_couplings(ks.Gaussian(), 0, noise):
        with pytest.raises(ks.InputError, match=r"^noise = "):
            call(1, noise=noise)


def test_the_step_follows_the_noise():
    loud = ks.Model(1, noise=10)
    assert [10 * ks.Simulation(loud, dt=dt).dt for dt in (None, "fast")] == pytest.approx([0.02, 0.05])
    assert [4 * ks.Simulation(ks.Model(4, noise=D), dt="fast").dt for D in (0, 0.1)] == pytest.approx([0.25, 0.15])
    with pytest.raises(ks.InputError, match="too coarse for noise"):
        ks.Simulation(loud, dt=0.1)
