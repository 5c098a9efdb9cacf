"""What the theory of a network predicts, where it refuses, and that no all-to-all number stands in for it."""

import gc
import math
import weakref
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import scipy.sparse

import kscore as ks
from kscore.charts.results import branches_chart
from kscore.charts.sweeps import TheoryCurves
from kscore.model import node_frequencies
from kscore.networks import graph_of, network_without_warning
from kscore.networks.families import named_network
from kscore.studies.comparison import compare
from kscore.theory import Circumstances, bistable_range, expected_rogues, has_zeta, theory_of
from kscore.theory.network import linear_systems, pairs, pattern, solving
from kscore.theory.network.wiring import Wiring
from tests.cases import LAG, TWO_PEAK

N = 200
RANDOM, RING = named_network("random", N, 40, 1), named_network("ring", N, 10, 1)
HUBS = named_network("scale-free", N, 40, 1)
BELOW, ABOVE = ks.Model(1, 0.5, noise=0.3, network=RANDOM), ks.Model(4, 0.5, noise=0.3, network=RANDOM)
R_ALONE = replace(ABOVE, noise=0)
QUICKLY = {"seed": 1, "dt": "fast", "precision": "single", "transient": 200}


def on(graph, model=ABOVE):
    return replace(model, network=network_without_warning(graph, RANDOM.seed))


def numbers(model):
    prediction = ks.assess(model).prediction
    return [prediction.V, prediction.mean_r(model.network.N), *prediction.nodes["coherence"]]


def test_a_matrix_of_ones_goes_over_into_the_all_to_all_theory():
    for K in 1, 4:
        plain = ks.Model(K, 0.5, ks.Triangular(), 0.5)
        ours, theirs = ks.predict(on(np.ones((400, 400)), plain), "response"), ks.predict(plain, "response")
        assert pytest.approx(theirs.V, rel=0.025) == ours.V  # corrections of a few times 1/N
        assert ours.mean_r(400) == pytest.approx(theirs.mean_r(400), rel=0.01)


def test_the_pair_equations_to_first_order_in_the_coupling():
    """Then C_ij = (k W_ij + conj k W_ji) / (2D − i(ω_i − ω_j)), which pins the edges' direction and λ's sign."""
    A = np.random.default_rng(2).random((60, 60)) ** 4 * (1 - np.eye(60))
    model = on(A, ks.Model(0.004, 1.0, noise=0.3))
    pull, omega = np.exp(-1j) / 2 * model.K * A * 60 / A.sum(), node_frequencies(model)
    sums = ((pull + pull.conj().T) / (0.6 - 1j * np.subtract.outer(omega, omega))).sum(axis=1).real
    prediction = ks.predict(model, "response")
    assert prediction.V / (1 - math.pi / 4) - 1 == pytest.approx(sums.mean(), rel=0.01)
    found = prediction.nodes["coherence"] * 4 * prediction.mean_r(60) * 60 / math.pi - 1
    assert np.abs(found - sums).max() < 0.02 * np.abs(sums).max()


@pytest.mark.parametrize(("K", "spread"), [pytest.param(0.9, 0.01, marks=pytest.mark.slow), (4.5, 0.005)])
def test_each_nodes_coherence_is_what_a_run_measures(K, spread):
    """Below the onset, `spread` is mostly the run's own noise."""
    e = ks.measure(replace(ABOVE, K=K, network=HUBS), duration=12_000 if K < 1 else 3000, **QUICKLY)
    predicted, measured = ks.assess(e).prediction.nodes["coherence"], e.nodes["coherence"]
    assert np.sqrt(np.mean((predicted - measured) ** 2)) < spread < measured.std() / 2.5


@pytest.mark.parametrize("model", [BELOW, ABOVE])
def test_units_centre_weights_and_labels_change_nothing(model):
    named = nx.relabel_nodes(nx.from_scipy_sparse_array(7 * RANDOM.adjacency), lambda node: f"cell {node}")
    scaled = on(named, ks.Model(1e-3 * model.K, model.lam, ks.Gaussian(314, 1e-3), 1e-3 * model.noise))
    assert numbers(scaled) == pytest.approx(numbers(model), rel=1e-5)
    assert list(ks.predict(scaled).nodes.index[:2]) == ["cell 0", "cell 1"]
    Omega = ks.mean_field(model).Omega
    assert ks.mean_field(scaled).Omega == (Omega and pytest.approx(314 + 1e-3 * Omega, abs=1e-8))


def test_a_self_loop_only_shifts_its_nodes_frequency():
    loops = np.random.default_rng(0).uniform(0, 4, N)
    looped = on(RANDOM.adjacency + scipy.sparse.diags_array(loops))
    edge = ABOVE.K / (40 + loops.mean())
    shifted = ks.Measured(node_frequencies(ABOVE) - edge * loops * math.sin(ABOVE.lam))
    assert numbers(looped) == pytest.approx(numbers(replace(ABOVE, K=40 * edge, distribution=shifted)), rel=1e-3)


@pytest.mark.parametrize("g", [ks.Lorentzian(5, 0.5), ks.Identical(2)], ids=lambda g: g.kind)
def test_heavy_tails_and_identical_oscillators(g):
    e = ks.measure(replace(ABOVE, distribution=g), duration=3000, **QUICKLY)
    verdict = ks.assess(e)
    assert verdict.applies
    assert abs(verdict.prediction.V - e.V) < 0.03 * e.V + 3 * e.V_error < 0.15 * e.V
    assert (verdict.state.r, verdict.state.Omega) == pytest.approx((e.mean_r, e.Omega), abs=0.01)


def test_an_estimate_is_assessed_with_the_frequencies_that_were_simulated():
    given = np.random.default_rng(5).normal(0, 0.7, N)
    e = ks.measure(ABOVE, duration=100, frequencies=given, **QUICKLY)
    assert ks.assess(e).state == ks.mean_field(replace(ABOVE, distribution=ks.Measured(given)))
    assert ks.assess(e).state.r == pytest.approx(e.mean_r, rel=0.01)
    assert ks.mean_field(ABOVE).r < e.mean_r - 0.03


def test_the_seed_of_the_network_places_the_frequencies():
    assert numbers(replace(ABOVE, network=ks.Network(RANDOM, seed=2)))[2:] != pytest.approx(numbers(ABOVE)[2:], abs=0.1)


@pytest.mark.parametrize(
    ("graph", "gain", "gap"),
    [
        (nx.complete_graph(2), 1, 1),
        (nx.star_graph(9), 3 / 1.8, 1),
        (nx.cycle_graph(40), 1, 1 - math.cos(math.tau / 40)),
        (nx.cycle_graph(12, nx.DiGraph), 1, 1 - math.cos(math.tau / 12)),
        (nx.hypercube_graph(8), 1, 2 / 8),
    ],
)
def test_eigenvalues_match_closed_forms(graph, gain, gap):
    wiring = Wiring(graph_of(ks.Network(graph)))
    assert (wiring.gain, wiring.gap) == pytest.approx((gain, gap))
    assert ks.critical_couplings(ks.Lorentzian(), 0.5, network=graph) == pytest.approx([2 / math.cos(0.5) / gain])


def test_the_onset_is_marked_only_where_it_is_about_right():
    by_degree = ks.Measured(HUBS.adjacency.sum(axis=1) + np.linspace(0, 1, N))
    misleading = [replace(ABOVE, network=RING), on(nx.random_regular_graph(3, N, seed=0)), on(-RANDOM.adjacency)]
    for model in *misleading, replace(ABOVE, network=HUBS, distribution=by_degree):
        assert theory_of(model).known_thresholds() == []
    assert theory_of(ABOVE).known_thresholds() == ks.critical_couplings(ks.Gaussian(), 0.5, 0.3, network=RANDOM) != []
    with pytest.raises(ks.TheoryError, match="no loops"):
        ks.critical_couplings(ks.Gaussian(), 0, network=nx.path_graph(5, nx.DiGraph))


def signed():
    matrix = RANDOM.adjacency
    matrix.data[0] = -1
    return matrix


def large_ring(size):
    return scipy.sparse.diags_array([1.0] * 4, offsets=[1, -1, size - 1, 1 - size], shape=(size, size))


REFUSALS = {
    "K from 0 to 100": lambda: replace(ABOVE, K=-1),
    "covers |λ| up to": lambda: replace(ABOVE, lam=1.5),
    "covers noise up to": lambda: replace(ABOVE, noise=1e3),
    "weights are negative": lambda: on(signed()),
    "only 200 of its 400 nodes": lambda: on(scipy.sparse.block_diag([RANDOM.adjacency] * 2), BELOW),
    "only 1 of its 50 nodes": lambda: on(nx.path_graph(50, nx.DiGraph), BELOW),
    "frequencies follow the network": lambda: replace(
        BELOW, network=RING, distribution=ks.Measured(np.linspace(-1, 1, N))
    ),
    "unequal self-loops": lambda: on(RANDOM.adjacency + scipy.sparse.diags_array(np.arange(N) / 4)),
    "raise it to 0.1 or more": lambda: replace(BELOW, distribution=ks.Gaussian(width=2), noise=0.09),
    "too near the onset": lambda: replace(BELOW, K=2),
    "keep swinging": lambda: ks.Model(3.2, 0, TWO_PEAK, 0.3, RANDOM),
    "Lower K, or raise the degree": lambda: replace(BELOW, K=1.5, network=named_network("lattice", N, 4, 1)),
    "effective neighbours": lambda: replace(BELOW, K=0.85, network=named_network("scale-free", N, 6, 1)),
    "hardly larger than its fluctuations": lambda: on(np.ones((3, 3))),
    "only 2 nodes": lambda: on(np.ones((2, 2)), replace(BELOW, K=0.1)),
    "spectral gap": lambda: replace(ABOVE, network=RING),
    "no steady cluster": lambda: on(nx.random_regular_graph(6, N, seed=0), replace(ABOVE, K=2.4)),
    "up to 2,000 nodes": lambda: on(large_ring(2001), BELOW),
    "up to 20,000 nodes": lambda: on(large_ring(20_001)),
}


@pytest.mark.parametrize("words", REFUSALS)
def test_outside_the_rule_there_is_a_reason_and_no_number(words):
    model = REFUSALS[words]()
    comparison = compare(model, Circumstances(model.network.N))
    verdict = comparison.assessment
    assert words in verdict.reason
    assert (verdict.state, verdict.prediction, comparison.mean_r(model.network.N)) == (None, None, None)
    assert (comparison.predictions, set(comparison.refusals.values())) == ({}, {verdict.reason})
    for question in ks.predict, ks.mean_field, ks.stationary_states:
        with pytest.raises(ks.TheoryError) as refusal:
            question(model)
        assert str(refusal.value) == verdict.reason


def test_a_ring_is_refused_before_any_costly_work(monkeypatch):
    for name in "find_pattern", "correlated":
        monkeypatch.delattr(solving, name)
    assert "spectral gap" in ks.assess(on(large_ring(5000))).reason


@pytest.mark.parametrize(("solver", "model"), [(pairs, BELOW), (pattern, ABOVE), (linear_systems, ABOVE)])
def test_a_solver_that_fails_gives_a_reason(solver, model, monkeypatch):
    monkeypatch.setattr(solver, "MOST_STEPS", 1)
    verdict = ks.assess(on(RANDOM.adjacency, model))
    assert verdict.prediction is None
    assert "not converge" in verdict.reason or verdict.reason == pattern.NO_CLUSTER


def test_without_noise_only_mean_r_is_predicted():
    e, comparison = ks.measure(R_ALONE, duration=500, **QUICKLY), compare(R_ALONE, Circumstances(N))
    assert comparison.mean_r(N) == ks.mean_field(R_ALONE).r == pytest.approx(e.mean_r, rel=0.01)
    assert (comparison.best_V, comparison.predictions, comparison.assessment.applies) == (None, {}, False)
    with pytest.raises(ks.TheoryError, match="Only mean r is predicted"):
        ks.predict(R_ALONE)


@pytest.mark.parametrize(
    "model",
    [
        replace(ABOVE, K=6, network=named_network("random", N, 8, 1)),
        on(nx.karate_club_graph(), ks.Model(16, noise=0.2)),
        on(scipy.sparse.block_diag([RANDOM.adjacency, [[0]]])),
    ],
    ids=["sparse", "karate club", "with a lone node"],
)
def test_the_rough_tier_has_a_good_mean_r_and_a_cautioned_V(model):
    e = ks.measure(model, duration=3000, **QUICKLY)
    verdict = ks.assess(e)
    assert (verdict.limits, verdict.applies) == (("rough network",), False)
    assert verdict.state.r == pytest.approx(e.mean_r, rel=0.02)
    assert pytest.approx(e.V, rel=0.25) == verdict.prediction.V


def test_a_twisted_run_is_in_another_state():
    model = ks.Model(16, network=named_network("ring", N, 20, 1))
    twisted, straight = (
        ks.measure(model, duration=100, phases=turns * math.tau * np.arange(N) / N, **QUICKLY) for turns in (1, 0)
    )
    assert [ks.assess(one, start="random").limits for one in (twisted, straight)] == [("another state",), ()]


def test_the_circumstances_of_a_run():
    assert ks.assess(BELOW, start="aligned", ages=(100, 200)).applies
    for verdict in ks.assess(BELOW, start="aligned", ages=(1, 200)), ks.assess(R_ALONE, start="aligned"):
        assert (verdict.limits, verdict.state, verdict.prediction) == (("memory",), None, None)
    for model, clustered in (BELOW, True), (ABOVE, False), (R_ALONE, False):
        assert theory_of(model).assess(Circumstances(N, clustered=clustered)).limits == ("another state",)
        assert theory_of(model).assess(Circumstances(N, clustered=not clustered)).limits == ()
    assert ks.assess(ABOVE, sampling="random").prediction is None


def test_the_size_is_the_networks():
    assert ks.assess(ABOVE, N) == ks.assess(ABOVE)
    for wrong in lambda: ks.assess(ABOVE, 1000), lambda: ks.predict(ABOVE, N=50), lambda: ks.predict(BELOW).mean_r(50):
        with pytest.raises(ks.InputError, match="not the network's size"):
            wrong()


@pytest.mark.parametrize("model", [BELOW, ABOVE])
def test_nothing_of_the_all_to_all_theory_stands_in(model):
    prediction = ks.predict(model, "response")
    assert (has_zeta(prediction), bistable_range(model), ks.predict(ks.Model(4, LAG)).nodes) == (False, None, None)
    for question in (
        lambda: prediction.covariance(0),
        lambda: prediction.spectrum(0),
        lambda: prediction.sample(10),
        lambda: prediction.sample_trace(10, N),
        lambda: prediction.phase_diffusion(N),
        lambda: ks.predict(model, "settled"),
        lambda: ks.predict(model, "daido"),
        lambda: ks.finite_covariance(replace(model, noise=0), [1, 2], 0),
        lambda: expected_rogues(ABOVE, ks.mean_field(ABOVE), N, "equiprobable"),
    ):
        with pytest.raises(ks.TheoryError, match="network"):
            question()


def test_curves_have_gaps_outside_the_rule(monkeypatch):
    monkeypatch.setattr("kscore.charts.sweeps.POINTS", 4)
    curves = TheoryCurves(ABOVE, N, "K", (1, 4)).filled()
    (r,), (_, V) = curves.r_series(), curves.V_series()
    for series, place in (V, 0), (r, 1):
        drawn = {x: y for x, y in zip(series.x, series.y, strict=True) if np.isfinite(y)}
        assert (drawn[1], drawn[4], 2 in drawn) == (numbers(BELOW)[place], numbers(ABOVE)[place], False)
        assert np.isnan(series.y[1])
    assert branches_chart(ABOVE, [], (1, 4)).series[0].y[0] == numbers(BELOW)[1]
    assert branches_chart(replace(R_ALONE, network=RING), [], None).series == []


def test_a_sweep_table_has_the_networks_own_predictions():
    table = ks.sweep(ABOVE, K=[2, 4], transient=50, duration=50, workers=1, dt="fast", precision="single")
    assert table.loc[0, ["V_bare", "V_response", "V_predicted", "r_infinity"]].isna().all()
    assert list(table.loc[1, ["V_predicted", "r_infinity"]]) == pytest.approx(numbers(ABOVE)[:2], rel=1e-5)


def test_results_are_remembered_without_keeping_the_network(monkeypatch):
    models = [on(RANDOM.adjacency, ABOVE)]
    models += [replace(models[0], K=K) for K in (1, 2)]
    verdicts = [ks.assess(model) for model in models]
    monkeypatch.delattr("kscore.theory.network.theory.solve")
    assert [ks.assess(model) for model in models] == verdicts
    graph = weakref.ref(graph_of(models[0].network))
    del models, verdicts
    gc.collect()
    assert graph() is None
