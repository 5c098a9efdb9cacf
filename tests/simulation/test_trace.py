import numpy as np
import pytest

import kscore as ks
from tests.cases import LAG


@pytest.mark.parametrize("K", [1, 3])
def test_a_trace_gives_what_measure_does(K):
    model, lags = ks.Model(K, LAG, ks.Gaussian(7)), np.array([0, 5, 20])
    sim, e = ks.Simulation(model, 200, dt=0.1), ks.measure(model, 200, 1000, 3000, dt=0.1)
    sim.advance(1000)
    trace = sim.record(3000, every=0.1)
    assert (trace.rogues, 200 * trace.r.var(), sim.time) == (e.rogues, pytest.approx(e.V), pytest.approx(4000))
    R = [np.mean(trace.zeta[: trace.t.size - lag] * trace.zeta[lag:].conj()) for lag in lags]
    assert pytest.approx(e.covariance(lags / 10), abs=0.005 * R[0].real) == R


def test_traces_join_up_and_hold_the_phases():
    sim, twin = (ks.Simulation(ks.Model(3, LAG, ks.Gaussian(7)), 30, sampling="random") for _ in range(2))
    first, second = sim.record(1.03, every=0.21), sim.record(2, every=0.5, phases=True)
    twin.advance(3.03)
    assert np.concatenate([first.t, second.t]) == pytest.approx([0.2, 0.4, 0.6, 0.8, 1, 1.54, 2.04, 2.54, 3.04])
    assert (first.phases, second.phases[-1].tolist()) == (None, twin.phases.tolist())
    assert pytest.approx(np.exp(1j * second.phases).mean(axis=1)) == second.Z
    with pytest.raises(ks.InputError, match="past the limit"):
        sim.record(1e9)


def test_retuning_keeps_phases_and_clock_and_picks_the_step_again(tmp_path):
    sim = ks.Simulation(ks.Model(1, LAG, ks.Gaussian(7)), 30, dt="fast")
    stale = ks.Run(sim)
    sim.advance(5)
    fresh = ks.Simulation(ks.Model(5, 0, ks.Gaussian(7)), phases=sim.phases, dt="fast")
    sim.retune(K=5, lam=0)
    ks.Run(sim).save(tmp_path / "run.npz")
    for one in sim, fresh, (reopened := ks.Run.load(tmp_path / "run.npz").simulation):
        one.advance(2)
    assert (sim.dt, sim.time, reopened.time) == pytest.approx((0.05, 7, 7))
    assert np.exp(1j * sim.phases) == pytest.approx(np.exp(1j * fresh.phases))
    with pytest.raises(ks.InputError, match="retuned"):
        stale.advance(1)
    with pytest.warns(UserWarning, match=r"retune\(K=0\)"):
        sim.K = 0
