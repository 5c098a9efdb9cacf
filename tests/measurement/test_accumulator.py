"""An Estimate of made-up samples, whose statistics are known. No simulation takes part."""

import numpy as np
import pytest
from scipy import signal

import kscore as ks
from kscore.estimators.accumulator import Accumulator
from kscore.estimators.averages import Source
from kscore.support import core_of

N, INTERVAL, FRAME, OMEGA, DIFFUSION = 400, 0.25, 7.0, -1.2, 1e-3
POLE, TAU = 0.7 * np.exp(0.5j), np.array([0, 0.25, 1, -0.25, -1])
LOCKED = np.arange(N) % 4 > 0  # no range of indices


def samples(seed, size=3000):
    """ζ is an autoregression about r = 0.8, squeezed along one axis, in the frame of a Z_c that turns and diffuses."""
    x, y, kicks = np.random.default_rng(seed).normal(size=(3, size + 50))
    zeta = signal.lfilter([0.3], [1, -POLE], x + 0.4j * y)[50:]
    wander = np.cumsum(np.sqrt(2 * DIFFUSION * INTERVAL) * kicks[50:])
    turn = np.exp(1j * (OMEGA * INTERVAL * np.arange(1, size + 1) + wander))
    return np.stack([(0.8 + zeta / np.sqrt(N)) * turn, 0.7 * turn], axis=1), zeta - zeta.mean()


def estimate(fields, noise=0):
    accumulator = Accumulator(Source(ks.Model(2, noise=noise), np.zeros(N), "random"), INTERVAL, FRAME)
    accumulator.begin(LOCKED, 1, 1)
    accumulator.add(fields)
    return accumulator.estimate(transient=5)


@pytest.fixture(scope="module")
def estimates():
    return [estimate(samples(seed)[0]) for seed in range(150)]


def test_it_holds_the_plain_averages():
    fields, zeta = samples(0)
    e, r = estimate(fields), np.abs(fields[:, 0])
    assert (e.N, e.rogues, e.transient, e.duration, e.settled, e.longest_lag) == (N, 100, 5, 750, True, 127.75)
    assert (e.mean_r, e.V) == pytest.approx((r.mean(), N * r.var()), rel=1e-9)
    assert e.Omega == pytest.approx(FRAME + np.unwrap(np.angle(fields[:, 1]))[-1] / 750, rel=1e-12)
    shifted = [np.roll(zeta, -round(tau / INTERVAL)) for tau in TAU]
    margin = 0.004 * zeta.var()  # the ends, which np.roll joins
    assert e.covariance(TAU) == pytest.approx([np.mean(zeta * later.conj()) for later in shifted], abs=margin)
    assert e.pseudo_covariance(TAU) == pytest.approx([np.mean(zeta * later) for later in shifted], abs=margin)


def test_the_spectrum_is_the_autoregressions(estimates):
    nu = np.array([-4, -2, 0, 2, 4, 8])
    exact = 0.09 * 1.16 * INTERVAL / (2 * np.pi) / np.abs(1 - POLE * np.exp(-1j * nu * INTERVAL)) ** 2
    assert np.mean([e.spectrum(nu) for e in estimates], axis=0)[nu != 0] == pytest.approx(exact[nu != 0], rel=0.1)


@pytest.mark.parametrize(
    ("name", "at"),
    [
        ("mean_r", None),
        ("V", None),
        ("phase_diffusion", None),
        ("covariance", 0.5),
        ("covariance", -0.5),
        ("pseudo_covariance", 0.5),
        ("spectrum", 2),
    ],
)
def test_each_stated_error_is_the_scatter_between_seeds(estimates, name, at):
    def read(attribute):
        return np.array([getattr(e, attribute) if at is None else getattr(e, attribute)(at) for e in estimates])

    values, errors = read(name), read(f"{name}_error")
    for part in [np.real, np.imag] if np.iscomplexobj(values) else [np.real]:
        # 150 seeds give the scatter to 6%, and the widening for correlation errs on the safe side.
        assert 0.8 < part(errors).mean() / part(values).std() < 1.3


def test_the_phase_diffuses_at_the_rate_put_in(estimates):
    assert np.mean([e.phase_diffusion for e in estimates]) == pytest.approx(DIFFUSION, rel=0.1)  # three errors


def test_the_path_of_the_phase_is_arg_Z_less_its_mean_turning():
    fields, _ = samples(3, 2000)
    e = estimate(fields)
    times, path, _ = core_of(e).phase_paths
    guide = np.unwrap(np.angle(fields[:, 1]))
    assert path == pytest.approx(np.unwrap(np.angle(fields[:, 0])) - guide[0] - (e.Omega - FRAME) * times, abs=1e-9)


def test_under_noise_the_turns_are_those_of_Z_even_if_Z_c_slips():
    fields, _ = samples(1)
    fields[:, 1] *= np.exp(0.01j * np.arange(len(fields)))
    assert (estimate(fields).Omega, estimate(fields, noise=0.1).Omega) == pytest.approx((5.84, 5.8), abs=0.005)


def test_the_survey_finds_who_is_locked():
    frequencies = 5.8 + np.array([1.55, -1.65, 0, 1.65, -1.55])  # K·r is 1.6
    accumulator = Accumulator(Source(ks.Model(2), frequencies, "random"), INTERVAL, FRAME)
    accumulator.add_to_survey(samples(2)[0])
    assert accumulator.surveyed_locked().tolist() == [True, False, True, False, True]
