"""The step made of Adler's solution, beside plain twins, closed forms and RK4."""

import io
import math

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.linalg import expm

import kscore as ks
from kscore.support import core_of
from tests.cases import LAG
from tests.reference import LAGS, rows
from tests.server import FIXTURES

MODEL = ks.Model(3, LAG, ks.Gaussian(center=0.7))
NOISY = ks.Model(3, LAG, noise=0.2)
STORED_V = 0.0262006776002949


def apart(phases, others):
    return np.abs(np.angle(np.exp(1j * (phases - others)))).max()


def speeds(model, omega, theta):
    Z = np.exp(1j * theta).mean()
    return omega + model.K * (Z * np.exp(-1j * (theta + model.lam))).imag


def twin(model, omega, theta, dt, steps):
    """The scheme of docs/adler-step.md, with a matrix exponential in place of the Padé form."""
    omega, points = omega - model.distribution.center, np.exp(1j * theta)
    Z, slope = points.mean(), (1j * speeds(model, omega, theta) * points).mean()
    Omega = (slope * Z.conjugate()).imag / max(abs(Z) ** 2, min(4 / theta.size, 0.25))
    fields, power, angle = Z - (slope - 1j * Omega * Z) * dt * np.arange(3), 2 * abs(Z) ** 2, 0
    for _ in range(steps):
        h = model.K * np.exp(-1j * model.lam) * dt / 2 * (fields @ [23, -16, 5]) / 12
        maps = expm(np.array([[[h.real, h.imag - a], [h.imag + a, -h.real]] for a in (omega - Omega) * dt / 2]))
        x, y = np.einsum("nij,jn->in", maps, [np.cos(theta / 2), np.sin(theta / 2)])
        theta, angle = 2 * np.arctan2(y, x), angle + Omega * dt
        fields = np.array([np.exp(1j * theta).mean(), *fields[:2]])
        power += 0.02 * (np.sum(np.abs(fields[:2]) ** 2) - power)
        Omega += 0.04 / dt * (fields[0] * fields[1].conjugate()).imag / power
    return theta + angle + model.distribution.center * dt * steps


# The Padé form is good to about 1e-9 a step here, and single precision to 1e-7.
@pytest.mark.parametrize(("precision", "tolerance"), [("double", 1e-6), ("single", 1e-4)])
@pytest.mark.parametrize("N", [7, 64, 4200])
def test_the_kernel_agrees_with_a_plain_twin(N, precision, tolerance):
    simulation = ks.Simulation(MODEL, N, dt=0.1, sampling="random", precision=precision, method="adler")
    steps = 30 if N < 100 else 3
    expected = twin(MODEL, simulation.frequencies, simulation.phases, 0.1, steps)
    trace = simulation.record(steps * 0.1, every=0.1)
    assert apart(simulation.phases, expected) < tolerance
    assert trace.Z[-1] == pytest.approx(np.exp(1j * expected).mean(), abs=tolerance)


@pytest.mark.parametrize("omega", [0.6, 2.5])
def test_one_oscillator_follows_adlers_solution_in_the_constant_field_of_many(omega):
    N, time = 200_000, 4.0
    frequencies, phases = np.r_[omega, np.zeros(N - 1)], np.r_[2.0, np.zeros(N - 1)]
    simulation = ks.Simulation(ks.Model(1, 0), frequencies=frequencies, phases=phases, method="adler")
    simulation.advance(time)
    # dθ/dt = ω − sin θ, whose solution is a tangent for a rogue and, with an imaginary root, a tanh for a locked one.
    root = np.sqrt(omega**2 - 1 + 0j)
    tangent = (1 + root * np.tan(root * time / 2 + np.arctan((omega * math.tan(1) - 1) / root))) / omega
    assert simulation.dt == 0.2
    assert apart(simulation.phases[:1], 2 * np.arctan(tangent.real)) < 1e-4  # the one moves the field by 1/N


def test_the_error_falls_with_the_square_of_the_step():
    start = ks.Simulation(MODEL, 30)
    omega, steps = start.frequencies, 0.0025 / 2 ** np.arange(4)  # longer ones show the third order too
    exact = solve_ivp(lambda t, x: speeds(MODEL, omega, x), (0, 4), start.phases, "DOP853", rtol=1e-12, atol=1e-12)
    errors = []
    for dt in steps:
        simulation = ks.Simulation(MODEL, 30, dt=dt, method="adler")
        simulation.advance(4)
        errors.append(apart(simulation.phases, exact.y[:, -1]))
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(2, abs=0.2)


def test_the_kicks_make_a_free_phase_diffuse():
    model = ks.Model(0, 0, ks.Identical(), noise=0.3)
    trace = ks.Simulation(model, 100_000, start="aligned", method="adler").record(5)
    assert trace.r == pytest.approx(np.exp(-0.3 * trace.t), abs=0.008)  # 3.5 times the sampling error


def test_the_locked_part_of_the_field_is_that_of_any_mask():
    integrator = core_of(ks.Simulation(MODEL, 70, method="adler"))
    for seed in range(2):
        mask = np.random.default_rng(seed).random(70) < 0.5
        Z, Z_c = integrator.next_samples(5, mask)[-1]
        points = np.exp(1j * math.tau * integrator.stepper.turns())
        assert (Z, Z_c) == pytest.approx((points.mean(), (mask * points).mean()), abs=1e-12)


@pytest.mark.parametrize("precision", ["double", "single"])
@pytest.mark.parametrize("model", [MODEL, NOISY])
def test_split_saved_and_unbroken_runs_agree_bit_for_bit(model, precision):
    def simulation():
        return ks.Simulation(model, 100, seed=3, precision=precision, method="auto")

    unbroken, split, unsampled = ks.Run(simulation(), 100), ks.Run(simulation(), 100), simulation()
    unbroken.advance(400)
    unsampled.advance(400)
    for piece in 0.4, 70, 130, 199.6:
        split.advance(piece)
        split.save(file := io.BytesIO())
        split = ks.Run.load(io.BytesIO(file.getvalue()))
    assert core_of(split.simulation).stepper.name == "adler"
    assert split.simulation.phases.tolist() == unbroken.simulation.phases.tolist() == unsampled.phases.tolist()
    assert split.estimate().covariance(LAGS).tolist() == unbroken.estimate().covariance(LAGS).tolist()


def test_a_format_3_file_opens():
    stored = ks.Run.load(FIXTURES / "run-format-3.npz")
    assert (stored.simulation.model, stored.simulation.dt, stored.simulation.time) == (MODEL, 0.2, 206)
    assert pytest.approx(STORED_V, rel=1e-9) == stored.estimate().V
    stored.advance(4000)
    assert pytest.approx(1, abs=0.1) == stored.estimate().V / ks.measure(MODEL, 50, 200, 4000).V  # as RK4 has it


@pytest.mark.parametrize("damage", [np.zeros((2, 50)), np.ones((2, 49)), np.full((2, 50), np.nan)])
def test_damaged_phases_are_refused(damage):
    with np.load(FIXTURES / "run-format-3.npz") as stored:
        np.savez(file := io.BytesIO(), **dict(stored) | {"half_angles": damage})
    with pytest.raises(ks.InputError, match=r"damaged.*half_angles"):
        ks.Run.load(io.BytesIO(file.getvalue()))


def test_a_ramp_of_one_retune_a_step_stays_with_rk4():
    ours, theirs = (ks.Simulation(MODEL, 500, start="aligned", method=method) for method in ("adler", "rk4"))
    for K in np.linspace(3, 3.5, 50):
        for simulation in ours, theirs:
            simulation.retune(K=K)
            simulation.advance(0.2)
    Z, expected = (np.exp(1j * simulation.phases).mean() for simulation in (ours, theirs))
    assert ours.time == pytest.approx(10)
    # A start from a constant field would lag by half a step, and so be off by 0.1.
    assert abs(Z) == pytest.approx(abs(expected), abs=0.005)


def test_samples_are_as_far_apart_as_asked():
    ours, theirs = (ks.Simulation(MODEL, 200, method=method).record(3, every=0.03) for method in ("adler", "rk4"))
    assert ours.t == pytest.approx(0.03 * np.arange(1, 101))
    assert pytest.approx(theirs.Z, abs=2e-3) == ours.Z


@pytest.mark.parametrize(
    ("model", "dt", "name", "step"),
    [
        (ks.Model(3), None, "adler", 0.2),
        (ks.Model(-8), "fast", "adler", 0.0375),
        (ks.Model(8, np.pi / 2), "fast", "adler", 0.00625),
        (NOISY, "fast", "adler", 0.05),
        (ks.Model(3, distribution=ks.Lorentzian()), "fast", "rk4", 0.05),
        (ks.Model(3), 0.5, "rk4", 0.5),
    ],
)
def test_auto_takes_the_quicker_method(model, dt, name, step):
    simulation = ks.Simulation(model, dt=dt, method="auto")
    assert (core_of(simulation).stepper.name, simulation.dt) == (name, pytest.approx(step))


@pytest.mark.parametrize(("options", "words"), [({"method": "euler"}, "euler"), ({"dt": 0.5}, "about 0.2 for")])
def test_bad_options_are_named(options, words):
    with pytest.raises(ks.InputError, match=words):
        ks.Simulation(MODEL, **{"method": "adler"} | options)


@pytest.mark.parametrize("precision", ["double", "single"])
def test_a_fully_locked_state_does_not_fluctuate(precision):
    model = ks.Model(4, LAG, ks.Triangular())
    assert ks.measure(model, 300, 200, 400, precision=precision, method="adler").V == 0


@pytest.mark.slow
@pytest.mark.parametrize("row", [row for row in rows("simulated") if row["distribution"] != "lorentzian"], ids=str)
def test_the_statistics_are_those_of_the_reference(row):
    estimate = ks.measure(row.model, 1000, 20_000, 100_000, precision="single", method="adler")
    margin = 3 * math.hypot(estimate.V_error, row["V_error"])
    assert pytest.approx(row["V"], abs=0.02 * row["V"] + margin) == estimate.V
    assert estimate.covariance(LAGS) == pytest.approx(row.covariance, abs=(0.02 + margin / row["V"]) * row["R0"])


def test_an_automatic_step_measures_to_the_same_lag_with_either_method():
    steps = [{"method": "adler"}, {"dt": "fast"}, {"dt": 0.2}]
    longest = [ks.measure(ks.Model(1), 20, 0, 300, **step).longest_lag for step in steps]
    assert longest == pytest.approx([51, 51.1, 102.2])


@pytest.mark.parametrize("method", ["auto", "adler"])
@pytest.mark.parametrize(("K", "lam", "N"), [(50, np.pi / 2, 64), (8, np.pi / 2, 200), (-4, 0, 2), (-8, 0, 4)])
def test_weak_and_negative_attraction_agree_with_a_short_step(K, lam, N, method):
    model, times = ks.Model(K, lam), {"transient": 100, "duration": 1000}
    ours = ks.measure(model, N, method=method, precision="single", **times)
    theirs = ks.measure(model, N, dt=0.1 / abs(K), precision="single", **times)
    assert ours.mean_r == pytest.approx(theirs.mean_r, rel=0.06)
    assert pytest.approx(theirs.V, rel=0.15, abs=1e-9) == ours.V  # at λ = π/2, runs differ by a tenth


def test_a_step_of_ones_own_is_refused_under_weak_attraction():
    with pytest.raises(ks.InputError, match="too long for the Adler method"):
        ks.Simulation(ks.Model(-8), dt=0.1, method="adler")
    assert core_of(ks.Simulation(ks.Model(-8), dt=0.1, method="auto")).stepper.name == "rk4"


def test_a_run_that_was_saved_with_too_long_a_step_opens_with_a_warning():
    with pytest.warns(UserWarning, match="step of 0.1 is too long"):
        run = ks.Run.load(FIXTURES / "run-format-3-long-step.npz")
    assert (run.estimate().V, run.simulation.dt) == (pytest.approx(0.0591914517650), pytest.approx(0.1))
    run.simulation.retune(K=-8)
    assert run.simulation.dt == pytest.approx(0.0375)
