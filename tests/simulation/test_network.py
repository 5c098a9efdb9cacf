"""The network's stepper, against a plain twin, closed forms and the all-to-all stepper."""

import io

import networkx as nx
import numpy as np
import pytest

import kscore as ks
from kscore.support import core_of
from tests.cases import LAG
from tests.server import FIXTURES
from tests.simulation.twin import distance, plain_rk4

PRECISIONS = pytest.mark.parametrize(("precision", "tolerance"), [("double", 1e-10), ("single", 2e-4)])


def random_weights(N, share):
    """Directed, with some negative weights and self-loops, one hub, and one node that nobody pulls."""
    random = np.random.default_rng(N)
    A = random.uniform(-0.5, 2, (N, N)) * (random.random((N, N)) < share)
    A[0], A[1], A[0, 1] = 0.3, 0, 1
    return A


def pairwise_rk4(A, K, lam, omega, psi, dt, steps):
    """Without taking whole turns off."""
    W = K * A * len(A) / A.sum()

    def slope(psi):
        return omega + (W * np.sin(psi[None, :] - psi[:, None] - lam)).sum(axis=1)

    return plain_rk4(slope, psi, dt, steps)


@PRECISIONS
@pytest.mark.parametrize("share", [0.1, 0.8], ids=["sparse", "dense"])
def test_the_stepper_matches_a_plain_twin(share, precision, tolerance):
    A = random_weights(67, share)
    sim = ks.Simulation(ks.Model(2, 0.6, ks.Gaussian(5), network=A), dt=0.02, precision=precision)
    start, run = sim.phases, ks.Run(sim, 0)
    expected = pairwise_rk4(A, 2, 0.6, sim.frequencies, start, 0.02, 150)
    run.advance(3)
    assert distance(sim.phases, expected) < tolerance
    assert run.estimate().nodes["mean_frequency"].to_numpy() == pytest.approx((expected - start) / 3, abs=tolerance)


@PRECISIONS
@pytest.mark.parametrize("noise", [0, 0.3])
def test_a_matrix_of_ones_is_the_all_to_all_model(noise, precision, tolerance):
    plain = ks.Simulation(ks.Model(3, LAG, noise=noise), 50, precision=precision)
    model = ks.Model(3, LAG, noise=noise, network=np.ones((50, 50)))
    ones = ks.Simulation(model, frequencies=plain.frequencies, phases=plain.phases, precision=precision)
    traces = [sim.record(4) for sim in (plain, ones)]
    assert distance(plain.phases, ones.phases) < tolerance
    assert pytest.approx(traces[0].Z, abs=tolerance) == traces[1].Z


@pytest.mark.parametrize("noise", [0, 0.2])
def test_a_matrix_of_ones_has_the_all_to_all_statistics(noise):
    options = {"dt": "fast", "precision": "single", "duration": 10_000}
    plain = ks.measure(ks.Model(3.5, LAG, noise=noise), 100, **options)
    ones = ks.measure(ks.Model(3.5, LAG, noise=noise, network=np.ones((100, 100))), **options)
    assert pytest.approx(plain.V, abs=3 * np.hypot(plain.V_error, ones.V_error)) == ones.V
    assert (ones.rogues, ones.Omega) == (pytest.approx(plain.rogues, abs=1), pytest.approx(plain.Omega, abs=0.02))
    assert ones.covariance(0) == pytest.approx(plain.covariance(0), rel=0.08)
    assert plain.nodes is None


def test_a_directed_edge_acts_from_its_tail_on_its_head():
    g = ks.Measured([1, 1.5])
    for network in nx.DiGraph([("leader", "follower")]), [[0, 0], [1, 0]]:
        nodes = ks.measure(ks.Model(1, distribution=g, network=network), duration=100).nodes
        assert list(nodes["mean_frequency"]) == pytest.approx([1, 1])


@pytest.mark.parametrize("lam", [0, 0.7])
@pytest.mark.parametrize("share", [0.5, 0.98, 1.02])
def test_two_nodes_lock_where_the_closed_form_says(lam, share):
    """Their difference obeys dφ/dt = Δ − 2K cos λ sin φ, so they beat at √(Δ² − 4K² cos² λ)."""
    model = ks.Model(share / (2 * np.cos(lam)), lam, ks.Measured([0, 1]), network=nx.path_graph(2))
    slow, fast = ks.measure(model, duration=5000).nodes["mean_frequency"]
    assert fast - slow == pytest.approx(np.sqrt(max(1 - share**2, 0)), abs=2 * np.pi / 5000)


@pytest.mark.parametrize(("twists", "neighbours"), [(1, 26), (1, 28), (2, 12), (2, 14), (3, 8), (3, 10)])
def test_a_twisted_state_is_stable_as_wiley_strogatz_and_girvan_found(twists, neighbours):
    """With q twists and k neighbours on each side, it is stable if qk/N is below about 0.34."""
    N = 80
    twisted = 2 * np.pi * twists * np.arange(N) / N
    model = ks.Model(1, distribution=ks.Identical(), network=nx.circulant_graph(N, range(1, neighbours + 1)))
    sim = ks.Simulation(model, phases=twisted + np.random.default_rng(0).normal(0, 0.01, N), dt="fast")
    sim.advance(1500)
    assert (abs(np.exp(1j * (sim.phases - twisted)).mean()) > 0.999) == (twists * neighbours / N < 0.34)


def test_coherences_and_the_locked_set_agree_with_the_recorded_phases():
    model = ks.Model(4, 0.3, noise=0.05, network=nx.barabasi_albert_graph(60, 3, seed=1))
    twin, nodes = ks.Simulation(model), ks.measure(model, transient=100, duration=200).nodes
    twin.advance(100)
    trace = twin.record(200, phases=True)
    z = np.exp(1j * trace.phases)
    assert nodes["coherence"].to_numpy() == pytest.approx(np.abs((z * (trace.r / trace.Z)[:, None]).mean(axis=0)))
    A = model.network.adjacency
    fields = np.abs(4 * 60 / A.sum() * A @ z.T).mean(axis=1)
    margins = fields - np.abs(twin.frequencies - np.median(nodes["mean_frequency"]))
    clear = np.abs(margins) > 0.2  # the survey saw an earlier stretch
    assert list(nodes["locked"][clear]) == list(margins[clear] > 0)
    assert 0 < (margins[clear] < 0).sum() < 20


def test_a_hub_shortens_the_step_and_retune_chooses_it_again():
    sim = ks.Simulation(ks.Model(0.1, network=nx.star_graph(99)), dt="fast")
    assert sim.dt == pytest.approx(0.1)
    phases = sim.phases
    sim.retune(K=2)
    assert sim.dt == pytest.approx(1 / (2 * 99 / 1.98))
    assert distance(sim.phases, phases) < 1e-12


@pytest.mark.parametrize("precision", ["single", "double"])
@pytest.mark.parametrize(("noise", "graph"), [(0, nx.grid_2d_graph(6, 6)), (0.2, nx.les_miserables_graph())])
@pytest.mark.parametrize("saved_at", [10.03, 77.77, 130.01])
def test_split_saved_and_unbroken_runs_agree_bit_for_bit(saved_at, noise, graph, precision):
    model = ks.Model(5, 0.2, noise=noise, network=ks.Network(graph, seed=3))
    unbroken, first = (ks.Run(ks.Simulation(model, precision=precision, dt="fast"), 100) for _ in range(2))
    unbroken.advance(150)
    first.advance(1.01)
    first.advance(saved_at - 1.01)
    first.save(file := io.BytesIO())
    reopened = ks.Run.load(file)
    reopened.advance(150 - saved_at)
    assert reopened.simulation.model == model
    assert np.array_equal(reopened.simulation.phases, unbroken.simulation.phases)
    assert reopened.estimate().V == unbroken.estimate().V
    assert reopened.estimate().nodes.equals(unbroken.estimate().nodes)


def test_a_run_file_with_a_damaged_graph_is_refused():
    ks.Run(ks.Simulation(ks.Model(1, network=nx.path_graph(3)))).save(file := io.BytesIO())
    stored = dict(np.load(io.BytesIO(file.getvalue())))
    np.savez(file := io.BytesIO(), **stored | {"network.indices": stored["network.indices"] + 1000})
    with pytest.raises(ks.InputError, match="damaged"):
        ks.Run.load(file)


def test_a_stored_run_on_a_network_opens_whole():
    run = ks.Run.load(FIXTURES / "run-format-3-network.npz")
    assert run.simulation.model.network == ks.Network(nx.florentine_families_graph(), seed=2)
    run.advance(50)
    assert (run.estimate().duration, run.estimate().nodes.index[1]) == (pytest.approx(150), "Medici")
    assert core_of(run.simulation).options.precision == "single"
