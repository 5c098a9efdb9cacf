import numpy as np
import pytest
from scipy.integrate import solve_ivp

import kscore as ks

H, START = 1.3 * np.exp(0.7j), 2.1
EDGE, SIGMA = abs(H), np.exp(1j * START)


def integrated(Delta, times):
    """In short legs, so that the phase stays small and the tolerance keeps its meaning."""
    theta, found = START, {}
    stops = np.union1d(times, np.arange(0, max(times), 5.0))
    for leg, stop in zip(np.diff(stops), stops[1:], strict=True):
        slope = lambda _, y: Delta + (H * np.exp(-1j * y)).imag  # noqa: E731
        theta = solve_ivp(slope, (0, leg), [theta], "DOP853", rtol=2.3e-14, atol=1e-15).y[0, -1]
        theta = np.angle(np.exp(1j * theta))
        found[stop] = np.exp(1j * theta)
    return [found[time] for time in times]


@pytest.mark.parametrize("Delta", [0.4, -1.0, 1.5, -2.0, EDGE, -EDGE, EDGE + 1e-14, EDGE - 1e-14])
@pytest.mark.parametrize("last", [40.0, pytest.param(3000.0, marks=pytest.mark.slow)])
def test_against_direct_integration(Delta, last):
    times = [0.5, 12.0, last]
    error = np.abs(ks.adler(times, H, Delta, SIGMA) - integrated(Delta, times)).max()
    assert error < 1e-9


def test_arguments_broadcast_and_a_free_oscillator_rotates():
    t, Delta = np.arange(3.0)[:, None], np.array([0, -2.0])
    assert ks.adler(t, 0, Delta, SIGMA) == pytest.approx(SIGMA * np.exp(1j * Delta * t))


def test_the_repelling_point_stays_put():
    assert ks.adler(1e4, 1, 0, -1) == -1


@pytest.mark.parametrize("Delta", [1.6, -2.5])
def test_the_harmonics_add_up_to_the_solution(Delta):
    xi, coefficients = ks.adler_harmonics(H, Delta, SIGMA, 80)
    t = np.linspace(0, 9, 20)
    assert np.polyval(coefficients[::-1], np.exp(1j * xi * t)) == pytest.approx(ks.adler(t, H, Delta, SIGMA), abs=1e-12)


@pytest.mark.parametrize("pseudo", [False, True])
@pytest.mark.parametrize("beats", [(1, 1), (2, 3), (-1, 2), (-2, -1)])
def test_pair_covariances_equal_time_averages(beats, pseudo):
    one, other = ((np.sign(xi) * np.hypot(xi, EDGE), sigma) for xi, sigma in zip(beats, (SIGMA, 1j), strict=True))
    t = np.linspace(0, 2 * np.pi, 2000, endpoint=False)  # a common period
    early, late = ks.adler(t, H, *one), ks.adler(t + 0.8, H, *other)
    late = late if pseudo else late.conj()
    average = (early * late).mean() - early.mean() * late.mean()
    assert ks.adler_covariance(0.8, H, one, other, pseudo) == pytest.approx(average, abs=1e-12)


def test_incommensurable_rogues_are_independent_and_locked_ones_are_refused():
    assert ks.adler_covariance(1, H, (2, SIGMA), (3, SIGMA)) == 0
    with pytest.raises(ks.TheoryError, match="locked"):
        ks.adler_harmonics(H, 1, SIGMA)


def test_a_locked_oscillator_ends_at_its_fixed_point_without_overflow():
    assert ks.adler(1e6, H, 0.4, SIGMA) == pytest.approx(np.exp(1j * (0.7 + np.arcsin(0.4 / EDGE))))
