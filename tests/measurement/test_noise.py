"""Measurements with noise."""

import io

import numpy as np
import pytest
from scipy.special import i0

import kscore as ks
from tests.reference import LAGS, rows

PRECISIONS = pytest.mark.parametrize("precision", ["single", "double"])


@PRECISIONS
@pytest.mark.parametrize("saved_at", [0.03, 80.04, 171.11])
def test_split_sampled_reopened_and_unbroken_runs_agree_bit_for_bit(precision, saved_at):
    sims = [ks.Simulation(ks.Model(1, noise=0.1), 100, seed=3, precision=precision) for _ in range(3)]
    for sim in sims:
        sim.advance(2)
        sim.retune(K=3, noise=0.2)
    unbroken, first, file = ks.Run(sims[0], 100), ks.Run(sims[1], 100), io.BytesIO()
    unbroken.advance(400)
    first.advance(saved_at)
    first.save(file)
    reopened = ks.Run.load(io.BytesIO(file.getvalue()))
    reopened.advance(400 - saved_at)
    sims[2].record(400, every=0.26)
    assert np.array_equal(reopened.simulation.phases, sims[0].phases)
    assert np.array_equal(sims[2].phases, sims[0].phases)
    assert (reopened.estimate().V, reopened.estimate().model) == (unbroken.estimate().V, ks.Model(3, noise=0.2))


@pytest.mark.slow
@pytest.mark.parametrize("row", [row for row in rows("noise") if row["source"] == "simulated"], ids=str)
def test_a_measurement_matches_the_reference_and_the_prediction(row):
    e, p = ks.measure(row.model, duration=30_000, dt=0.05, precision="single"), ks.predict(row.model, "response")
    assert pytest.approx(row["V"], rel=0.04) == e.V
    assert e.covariance(LAGS) == pytest.approx(row.covariance, abs=0.04 * row["R0"])
    assert e.pseudo_covariance(LAGS) == pytest.approx(p.pseudo_covariance(LAGS), abs=0.03 * row["R0"])
    if row["N_diffusion"]:
        expected = p.phase_diffusion(1000)
        assert e.phase_diffusion == pytest.approx(expected, abs=3 * e.phase_diffusion_error + 0.05 * expected)


def test_identical_oscillators_diffuse_as_the_closed_form_says():
    e = ks.measure(ks.Model(3, 0, ks.Gaussian(width=1e-3), 1), 500, dt="fast", precision="single")
    assert e.mean_r == pytest.approx(0.72416, abs=0.003)
    expected = 1 / (1 - i0(3 * 0.72416) ** -2) / 500
    assert e.phase_diffusion == pytest.approx(expected, abs=3 * e.phase_diffusion_error)


@pytest.mark.slow
def test_a_cluster_that_holds_nobody_is_still_measured():
    model = ks.Model(2.666, 1.3, ks.Triangular(), 0.3)
    e = ks.measure(model, 10_000, duration=4000, dt="fast", precision="single")
    p = ks.predict(model, "response")
    assert (e.rogues, e.transient) == (10_000, pytest.approx(500, abs=1))
    assert (e.mean_r, e.Omega) == pytest.approx((p.state.r, p.state.Omega), abs=0.02)
    assert e.phase_diffusion == pytest.approx(p.phase_diffusion(10_000), rel=0.5)  # seeds scatter by 28%


@pytest.mark.slow
def test_the_slips_of_a_few_locked_oscillators_are_not_the_clusters():
    model = ks.Model(2.79, 1.3, ks.Triangular(), 0.3)
    e = ks.measure(model, 2000, dt="fast", transient=500, duration=4000)
    sim = ks.Simulation(model, 2000, dt="fast")
    sim.advance(500)
    trace = sim.record(4000, every=2 * sim.dt)  # on whole steps, or it would take shorter ones and feel other noise
    speed = np.mean(np.diff(np.unwrap(np.angle(trace.Z))) / np.diff(trace.t))
    assert (0 < e.N - e.rogues < 15, e.Omega) == (True, pytest.approx(speed, abs=1e-3))
    expected = ks.predict(model, "response").phase_diffusion(2000)
    assert 1 / 3 < e.phase_diffusion / expected < 3  # seeds scatter by 35%, and the slips would give 60
