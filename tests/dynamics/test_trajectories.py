"""Delays, drives, inertia and populations beside a plain twin and an independent solver."""

import io
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

import kscore as ks
from kscore.dynamics.fields.past import CLOCK, VALUES
from kscore.support import core_of
from tests.dynamics.twins import equation_of, exactly, step_by_step
from tests.simulation.twin import distance

N = 6
G = ks.Gaussian(3, 0.7)
PLAIN = ks.Model(2, 0.4, G)
DRIVE = ks.Forcing(0.8, 3.6, phase=1)
RANDOM = np.random.default_rng(0)
WEIGHTS = RANDOM.uniform(0.2, 1, (N, N)) * (nx.to_numpy_array(nx.cycle_graph(N)) + np.eye(N, k=3))
WIRED = ks.Network(WEIGHTS, lengths=RANDOM.choice([1, 4, 9, 14], (N, N)))
UNEVEN = ks.Populations([[1, 0.3], [-0.4, 0.8]], [1, 2], [G, ks.Uniform(3.5)], lags=[[0, 0.5], [-0.2, 0.1]])
# Each with the weights of its drive. No delay is a multiple of the step of 0.05.
CASES = {
    "delay": ({"delay": 0.37}, 1),
    "delay within a step": ({"delay": 0.031}, 1),
    "drive": ({"forcing": DRIVE}, 1),
    "populations": ({"populations": UNEVEN}, 1),
    "all three": ({"populations": UNEVEN, "delay": 0.23, "forcing": replace(DRIVE, nodes=["2"])}, [0, 0, 1, 1, 1, 1]),
    "inertia": ({"inertia": 0.6}, 1),
    "slight inertia, and all": ({"inertia": 0.02, "populations": UNEVEN, "delay": 0.23, "forcing": DRIVE}, 1),
    "driven ones": ({"forcing": replace(DRIVE, nodes=[1, 4])}, [0, 1, 0, 0, 1, 0]),
    "network, one delay": ({"network": ks.Network(WEIGHTS), "delay": 0.37}, 1),
    "network, lengths": ({"network": WIRED, "delay": 0.21}, 1),
    "network, and all": (
        {"network": WIRED, "delay": 0.21, "inertia": 0.6, "forcing": replace(DRIVE, nodes=[2.0, 0, 0, 1, 0, 0])},
        [2, 0, 0, 1, 0, 0],
    ),
}
CASES["network, driven"] = CASES["network, and all"][0] | {"inertia": 0}, CASES["network, and all"][1]
CASES["network"] = {"network": WIRED}, 1
GROUPED = list(CASES)[:5]
WITH_ADLER = [*GROUPED, "network", "network, one delay", "network, lengths", "network, driven"]
# Each other combination of pieces takes seconds to compile.
EACH = pytest.mark.parametrize("name", [x if x in GROUPED else pytest.param(x, marks=pytest.mark.slow) for x in CASES])


def begun(name, noise=0.0, **options):
    changes, drive = CASES[name]
    simulation = ks.Simulation(replace(PLAIN, noise=noise, **changes), N, 1, **options)
    return simulation, equation_of(simulation, np.array(drive))


def order_of(errors, steps):
    return np.polyfit(np.log(steps), np.log(errors), 1)[0]


@EACH
@pytest.mark.parametrize(("precision", "tolerance"), [("double", 1e-10), ("single", 2e-5)])
def test_rk4_matches_its_plain_twin(name, precision, tolerance):
    simulation, equation = begun(name, dt=0.05, precision=precision)
    simulation.advance(0.6)
    frame = core_of(simulation).oscillators.frame
    assert distance(simulation.phases, step_by_step(equation, frame, 0.05, 12)) < tolerance


@EACH
def test_rk4_converges_to_an_independent_solver(name):
    """The past of a fresh start has a corner at t = 0, and cubics across that are of second order only."""
    truth = exactly(begun(name)[1], 1.6)
    steps, errors = 0.1 / 2 ** np.arange(4), []
    for dt in steps:
        simulation, _ = begun(name, dt=dt)
        simulation.advance(1.6)
        errors.append(distance(simulation.phases, truth))
    assert errors[-1] < 3e-5
    assert order_of(errors, steps) > (1.7 if simulation.model.delay else 3.7)


@pytest.mark.parametrize("name", [*WITH_ADLER[:6], *(pytest.param(x, marks=pytest.mark.slow) for x in WITH_ADLER[6:])])
def test_the_adler_step_converges_to_it_at_second_order(name):
    truth = exactly(begun(name)[1], 1.6)
    steps, errors = 0.1 / 4 ** np.arange(5), []
    for dt in steps:
        simulation, _ = begun(name, dt=dt, method="adler")
        simulation.advance(1.6)
        errors.append(distance(simulation.phases, truth))
    assert errors[-1] < 4e-7
    assert order_of(errors, steps) == pytest.approx(2, abs=0.25)


@pytest.mark.parametrize(("delay", "order"), [(0.37, 3.7), (0.004, 2.5)], ids=["long", "within every step"])
def test_from_a_smooth_past_the_order_is_higher(delay, order):
    settled = ks.Simulation(replace(PLAIN, delay=delay), N, 1, dt=0.0005)
    settled.advance(2)
    fine = core_of(settled)
    Z = fine.take_steps(4000, None, stride=1)[:, 0]
    past = {VALUES: np.pad(Z, (0, 3), "wrap")[None], CLOCK: np.array([fine.dt, Z.size - 1])}

    def phases_with(dt):
        integrator = fine.retuned(fine.model, replace(fine.options, dt=dt), fine.stepper.state()._replace(past=past))
        integrator.skip(round(1.6 / dt))
        return integrator.phases()

    steps = 0.1 / 2 ** np.arange(4)
    assert order_of([distance(phases_with(dt), phases_with(0.0005)) for dt in steps], steps) > order


@EACH
@pytest.mark.parametrize("noise", [0, 0.2])
def test_split_copied_and_saved_runs_agree_bit_for_bit(name, noise):
    for method in ["rk4", "adler"] if name in WITH_ADLER else ["rk4"]:
        whole, split = (ks.Run(begun(name, noise, method=method, precision="single")[0], 50) for _ in range(2))
        whole.advance(80)
        for duration in 0, 0.3, 29.7, 30, 20:
            split.advance(duration)
            split.save(file := io.BytesIO())
            split = ks.Run.load(io.BytesIO(file.getvalue()))
        assert np.array_equal(whole.simulation.phases, split.simulation.phases)
        assert (whole.estimate().V, whole.simulation.model) == (split.estimate().V, split.simulation.model)
        assert np.load(io.BytesIO(file.getvalue()))["format"] == (3 if (name, method) == ("network", "rk4") else 4)


@pytest.mark.parametrize("method", ["rk4", "adler"])
def test_without_delay_drive_and_inertia_a_run_keeps_its_bits(method):
    idle = replace(PLAIN, delay=0, inertia=0, forcing=ks.Forcing(0, 7))
    first, second = (ks.measure(model, 40, 50, 50, method=method) for model in (PLAIN, idle))
    assert (first.V, first.mean_r) == (second.V, second.mean_r)


def test_two_equal_populations_behave_as_one():
    two = ks.Simulation(replace(PLAIN, populations=np.full((2, 2), 0.5)), 40)
    one = ks.Simulation(PLAIN, frequencies=two.frequencies, phases=two.phases)
    assert np.sort(two.frequencies) == pytest.approx(ks.Simulation(PLAIN, 40).frequencies)
    assert two.frequencies[:20] == pytest.approx(np.sort(two.frequencies)[::2])
    trace = two.record(10)
    assert pytest.approx(one.record(10).Z, abs=1e-10) == trace.Z
    assert trace.populations.mean(axis=1) == pytest.approx(trace.Z)


def test_the_past_outlasts_a_retune_and_is_continued_for_a_longer_delay():
    """A locked cluster turns steadily, so its continued past is its true one."""
    model = ks.Model(2, 0.2, ks.Identical(1), delay=0.1)
    for before in 0, 0.1, 0.6:
        simulation = ks.Simulation(replace(model, delay=before), 3, dt=0.001, start="aligned")
        simulation.advance(30)
        Omega = np.angle(np.divide(*simulation.record(0.2, every=0.1).Z[::-1])) / 0.1
        simulation.retune(delay=0.5)
        phase = simulation.phases[0]
        simulation.advance(simulation.dt)
        rate = np.angle(np.exp(1j * (simulation.phases[0] - phase))) / simulation.dt
        assert rate == pytest.approx(1 - 2 * np.sin(0.5 * Omega + 0.2), abs=1e-3)


def test_a_retune_that_changes_nothing_keeps_the_run():
    simulation, _ = begun("all three")
    simulation.advance(1)
    twin = simulation.copy()
    twin.retune(K=2)
    assert pytest.approx(simulation.record(3).Z, abs=1e-12) == twin.record(3).Z


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: ks.Model(1, delay=-1), "delay = -1"),
        (lambda: ks.Model(1, inertia=-1), "inertia = -1"),
        (lambda: ks.Model(1, forcing=0.5), "Forcing"),
        (lambda: ks.Forcing(-1, 0), "strength = -1"),
        (lambda: ks.Forcing(1, 0, nodes="a"), "give a list"),
        (lambda: ks.Model(1, network=WIRED, forcing=ks.Forcing(1, 0, nodes=[2, 9])), "forced nodes 9 are unknown"),
        (lambda: ks.Model(1, populations=UNEVEN, forcing=ks.Forcing(1, 0, nodes=["3"])), "'3' are unknown"),
        (lambda: ks.Simulation(ks.Model(1, forcing=ks.Forcing(1, 0, nodes=[7])), 5), "7 are unknown"),
        (lambda: ks.Populations([[1, 2, 3], [4, 5, 6]]), "not square"),
        (lambda: ks.Populations(np.eye(2), shares=[1, 0]), "empty"),
        (lambda: ks.Populations(np.eye(2), distributions=[G]), "1 distributions for 2"),
        (lambda: ks.Populations(np.eye(2), names=["a", "a"]), "same name"),
        (lambda: ks.Simulation(ks.Model(1, populations=ks.Populations(np.eye(2), [1, 99])), 10), "'1' is empty"),
        (lambda: ks.Model(1, populations=UNEVEN, network=WIRED), "cannot be combined with a network"),
        (lambda: ks.Simulation(PLAIN, start="split"), "needs two or more populations"),
        (lambda: ks.Network(WEIGHTS, lengths=np.ones((5, 5))), "for 5 nodes"),
        (lambda: ks.Network(WEIGHTS, lengths=np.triu(np.ones((N, N)))), "6 have none above 0"),
        (lambda: ks.Network(nx.path_graph(3), lengths="km"), "no attribute 'km'"),
        (lambda: ks.Simulation(ks.Model(1, delay=1e6)), "limit of 10,000,000 values"),
        (lambda: ks.Simulation(ks.Model(1, inertia=1), method="adler"), "cannot simulate inertia"),
        (lambda: ks.measure(PLAIN, 6000, pairs=True), "limit of 5,000"),
    ],
)
def test_bad_input_is_refused_for_its_cause(make, cause):
    with pytest.raises(ks.InputError, match=cause):
        make()


@pytest.mark.slow
def test_a_retune_changes_the_edges_and_keeps_the_speeds():
    simulation, _ = begun("network, and all")
    simulation.advance(1)
    speeds = simulation.speeds
    simulation.retune(network=WEIGHTS.T)
    assert (simulation.model.network, list(simulation.speeds)) == (ks.Network(WEIGHTS.T), list(speeds))
    for other in simulation, ks.Simulation(PLAIN, 5):
        with pytest.raises(ks.InputError, match=r"same nodes|weight for each"):
            other.retune(network=np.ones((5, 5)))


@pytest.mark.slow
def test_a_locked_cluster_that_gains_inertia_goes_on_undisturbed():
    simulation = ks.Simulation(ks.Model(5, 0.3, G, delay=0.1, forcing=ks.Forcing(3, 2.5)), N)
    simulation.advance(30)
    simulation.retune(inertia=2)
    assert simulation.speeds == pytest.approx(2.5, abs=1e-5)
