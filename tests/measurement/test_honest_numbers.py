"""Results that must not be artefacts of a rule, of the sampling or of rounding."""

import math
import warnings

import networkx as nx
import numpy as np
import pytest

import kscore as ks
from kscore.studies.comparison import compare_estimate

SPARSE = ks.Model(4, network=nx.watts_strogatz_graph(100, 4, 0.3, seed=1))


def test_without_noise_a_locked_node_keeps_the_clusters_frequency():
    estimate = ks.measure(SPARSE, duration=2000, dt="fast")
    turns_gained = np.abs(estimate.nodes["mean_frequency"] - estimate.Omega) * estimate.duration / math.tau
    assert list(estimate.nodes["locked"]) == list(turns_gained < 0.5)
    assert estimate.rogues == np.count_nonzero(turns_gained > 0.5) > 5


def test_a_trace_counts_the_nodes_that_slip():
    simulation = ks.Simulation(SPARSE, dt="fast")
    simulation.advance(300)
    trace = simulation.record(600, phases=True)
    later = np.unwrap(trace.phases[len(trace.t) // 2 :], axis=0)
    travelled = later[-1] - later[0]
    assert trace.rogues == np.count_nonzero(np.abs(travelled - np.median(travelled)) > math.pi) > 5


def test_phases_that_turn_too_fast_for_the_samples_get_a_warning_whose_advice_works():
    gamma = ks.Model(20, distribution=ks.Gaussian(math.tau * 40, math.tau))
    with pytest.warns(UserWarning, match="every=") as caught:
        ks.Simulation(gamma, 20).record(1, phases=True)
    every = float(str(caught[0].message).partition("every=")[2].split()[0])
    with warnings.catch_warnings(action="error"):
        ks.Simulation(gamma, 20).record(1)
        trace = ks.Simulation(gamma, 20).record(1, every=every, phases=True)
    speeds = np.diff(np.unwrap(trace.phases, axis=0), axis=0) / every
    assert speeds.mean() == pytest.approx(math.tau * 40, rel=0.01)


@pytest.mark.parametrize("method", ["rk4", "adler"])
@pytest.mark.parametrize("precision", ["single", "double"])
@pytest.mark.parametrize(("K", "N"), [(0, 1000), (0, 3), (-2, 100), (4, 100)])
def test_identical_oscillators_at_rest_have_no_variance(K, N, precision, method):
    estimate = ks.measure(ks.Model(K, 0.3, ks.Identical(5)), N, duration=200, precision=precision, method=method)
    assert (estimate.V, estimate.V_error, estimate.covariance(1), estimate.phase_diffusion or 0) == (0, 0, 0, 0)


def test_the_far_tails_of_a_density_are_not_shown_as_a_variance():
    estimate = ks.measure(ks.Model(9), 50, duration=50)
    assert 0 < ks.predict(estimate.model).V < 1e-15
    assert compare_estimate(estimate).V("bare") == 0
