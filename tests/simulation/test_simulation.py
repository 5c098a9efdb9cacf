import os
import platform
import subprocess
import sys

import numpy as np
import pytest

import kscore as ks
from kscore.simulation.integrator import Integrator
from kscore.support.facade import core_of
from tests.cases import LAG, MEASURED
from tests.simulation.twin import distance, plain_rk4


def pairwise_rk4(model, omega, psi, dt, steps):
    def slope(psi):
        return omega + model.K * np.sin(psi[None, :] - psi[:, None] - model.lam).mean(axis=1)

    return plain_rk4(slope, psi, dt, steps)


@pytest.mark.parametrize(("precision", "tolerance"), [("double", 1e-10), ("single", 5e-4)])
@pytest.mark.parametrize(
    ("model", "N"),
    [
        (ks.Model(4, LAG), 200),
        (ks.Model(3, -1.2, ks.Lorentzian(width=20)), 129),  # the fastest make several turns a step
        (ks.Model(0.4, 0.3, ks.Gaussian(314, 0.1)), 64),
        (ks.Model(-2, 2.5, ks.Triangular()), 2),
    ],
)
def test_the_kernel_follows_the_pairwise_equation(model, N, precision, tolerance):
    simulation = ks.Simulation(model, N, seed=3, dt=0.02, sampling="random", precision=precision)
    expected = pairwise_rk4(model, simulation.frequencies, simulation.phases, 0.02, 200)
    simulation.advance(4)
    assert simulation.time == pytest.approx(4)
    assert distance(simulation.phases, expected) < tolerance


def test_sums_over_several_tiles_are_whole():
    simulation = ks.Simulation(ks.Model(4, LAG), 10_001, start="aligned")
    simulation.advance(1)
    Z, Z_c = core_of(simulation).next_samples(1, np.isin(np.arange(10_001), range(100, 9000)))[0]
    terms = np.exp(1j * simulation.phases) / 10_001
    assert (Z, Z_c) == pytest.approx((terms.sum(), terms[100:9000].sum()), abs=1e-12)


def test_convergence_is_of_fourth_order():
    def phases(dt):
        simulation = ks.Simulation(ks.Model(3, LAG), 50, dt=dt)
        simulation.advance(4)
        return simulation.phases

    steps = np.array([0.08, 0.04, 0.02, 0.01])
    errors = [distance(phases(dt), phases(0.001)) for dt in steps]
    assert np.polyfit(np.log(steps), np.log(errors), 1)[0] == pytest.approx(4, abs=0.1)


@pytest.mark.parametrize("precision", ["double", "single"])
def test_a_split_run_equals_an_unbroken_one(precision):
    whole, split = (ks.Simulation(ks.Model(2, LAG), 5000, precision=precision) for _ in range(2))
    whole.advance(7)
    for _ in range(1000):
        split.advance(0.007)  # less than a step
    assert np.array_equal(whole.phases, split.phases)


def test_frequencies_are_quantiles_seeded_draws_or_as_given():
    model = ks.Model(1, 0, ks.Uniform())
    assert ks.Simulation(model, 3).frequencies == pytest.approx([-0.5, 0, 0.5])
    first, again, other = (ks.Simulation(model, seed=seed, sampling="random").frequencies for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)
    assert np.array_equal(ks.Simulation(ks.Model(1, 0, MEASURED)).frequencies, MEASURED.frequencies)
    given = ks.Simulation(ks.Model(0), frequencies=[2, -1], phases=[0.5, 1.5])
    given.advance(1)
    assert given.phases == pytest.approx([2.5, 0.5])


def test_the_default_step_follows_the_parameters():
    models = ks.Model(6, LAG), ks.Model(0.04, 0, ks.Gaussian(0.26, 0.01)), ks.Model(1000), ks.Model(-1000)
    assert [ks.Simulation(model).dt for model in models] == pytest.approx([0.02, 2, 0.00025, 0.00025])


@pytest.mark.parametrize("K", [5, -5])
def test_a_step_of_ones_own_may_go_up_to_the_edge_of_stability(K):
    assert ks.Simulation(ks.Model(K), dt=0.49).dt == 0.49
    with pytest.raises(ks.InputError, match="unstable"):
        ks.Simulation(ks.Model(K), dt=0.5)


def test_a_heavy_tail_shortens_the_fast_step_to_divide_the_sampling_interval():
    steps = [ks.Simulation(ks.Model(4, 0, g), dt="fast").dt for g in (ks.Gaussian(), ks.Lorentzian())]
    assert steps == pytest.approx([0.0625, 0.05])
    assert ks.Simulation(ks.Model(5, 0, ks.Lorentzian()), dt="fast").dt == pytest.approx(0.05)  # it divides already


@pytest.mark.parametrize("noise", [0, 0.1])
def test_the_locked_set_is_a_mask_in_the_users_order(noise):
    simulation = ks.Simulation(ks.Model(4, LAG, noise=noise), 100, sampling="random")
    locked, integrator = np.abs(simulation.frequencies - 0.3) < 1, core_of(simulation)
    fields = integrator.next_samples(3, locked)[-1]
    terms = np.exp(1j * simulation.phases) / 100
    assert (*fields, integrator.stepper.field(locked)) == pytest.approx((terms.sum(), *[terms[locked].sum()] * 2))
    assert np.array_equal(Integrator.from_saved_state(*integrator.saved_state(locked))[1], locked)


def test_a_million_oscillators_run():
    simulation = ks.Simulation(ks.Model(0), 1_000_000, start="aligned")
    simulation.advance(0.1)
    assert distance(simulation.phases, 0.1 * simulation.frequencies) < 1e-12


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"N": 1}, "N = 1 "),
        ({"N": 2.5}, "whole number"),
        ({"N": 1_000_001}, "1,000,000"),
        ({"dt": 0.7}, "unstable"),
        ({"dt": np.nan}, "dt = nan"),
        ({"seed": -1}, "seed"),
        ({"sampling": "sobol"}, "equiprobable"),
        ({"precision": "half"}, "single"),
        ({"frequencies": [1, 2], "phases": [0, 0, 0]}, "3 phases"),
        ({"frequencies": [0, 1, 1e300]}, "rounding"),
        ({"phases": [0, np.inf]}, r"phases\[1\]"),
    ],
)
def test_bad_input_names_its_cause(options, cause):
    with pytest.raises(ks.InputError, match=cause):
        ks.Simulation(ks.Model(4), **options)


@pytest.mark.slow
def test_the_loops_vectorise_without_avx512(tmp_path):
    """On x86 this compiles for a processor with AVX2 alone, and runs nothing; elsewhere for the host."""
    target = {"NUMBA_CPU_NAME": "haswell", "NUMBA_CPU_FEATURES": ""} if platform.machine() == "x86_64" else {}
    script = """
import re
from kscore.simulation.steppers.rk4_kernel import integrate
for real in "float32", "float64":
    integrate.compile(f"({real}[:, ::1], int64, complex128, int64, int64, int64, UniTuple(int64, 2), complex128[:, ::1])")
    code = integrate.inspect_llvm(integrate.signatures[-1])
    print(len(re.findall(r"call .*@llvm.rint.v\\d+f" + real[-2:], code)))
"""  # noqa: E501
    environment = os.environ | target | {"NUMBA_CACHE_DIR": str(tmp_path)}
    counts = subprocess.check_output([sys.executable, "-c", script], env=environment, text=True).split()
    assert [int(count) >= 4 for count in counts] == [True, True]  # one for each stage


def test_given_frequencies_set_the_step_and_the_sampling_if_they_are_far_wider():
    given = 50 * ks.Gaussian().quantile(np.arange(1, 101) / 101)
    e = ks.measure(ks.Model(0), frequencies=given, transient=0, duration=100)
    assert e.covariance(0.04) == pytest.approx(np.exp(-0.04j * given).mean(), abs=0.01)
    assert ks.Simulation(ks.Model(0), frequencies=given / 50).model == ks.Model(0)


def test_masked_values_are_left_out():
    values = np.ma.masked_equal([0.5, 9999, -1, 0.25], 9999)
    sim = ks.Simulation(ks.Model(1), frequencies=values, phases=values + 1)
    assert (sim.frequencies.tolist(), sim.phases) == ([0.5, -1, 0.25], pytest.approx([1.5, 0, 1.25]))
    assert ks.Measured(values) == ks.Measured([0.5, -1, 0.25])
    with pytest.raises(ks.InputError, match="different masks"):
        ks.Simulation(ks.Model(1), frequencies=values, phases=values[::-1])
