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
    first = sim.record(1.03, every=0.2)
    with pytest.warns(UserWarning, match="cannot be unwrapped"):
        second = sim.record(2, every=0.5, phases=True)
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


CELLS = ks.Model(0.03, 0, ks.Gaussian(0.26, 0.011))  # its step is 1.82 hours


@pytest.mark.parametrize(("model", "stretch", "rounds"), [(ks.Model(4), 0.01, 600), (CELLS, 1, 240)])
def test_retuning_keeps_the_part_of_a_step_that_is_left(model, stretch, rounds):
    sim = ks.Simulation(model, 10)
    for turn in range(rounds):
        sim.advance(stretch)
        sim.retune(K=model.K * (1 + turn % 5))
    sim.advance(0)
    assert sim.time == pytest.approx(stretch * rounds, abs=sim.dt / 2)


@pytest.mark.parametrize("every", [1, 2.5])
def test_samples_are_exactly_as_far_apart_as_asked(every):
    sim, fine = (ks.Simulation(CELLS, 30, dt=dt) for dt in (None, 0.05))
    traces = [sim.record(25, every=every) for _ in range(2)]
    expected = fine.record(50, every=every)
    assert np.concatenate([trace.t for trace in traces]) == pytest.approx(expected.t)
    assert np.concatenate([trace.Z for trace in traces]) == pytest.approx(expected.Z, abs=1e-6)
    assert (sim.time, sim.dt) == pytest.approx((50, 0.02 / 0.011))
    assert sim.phases == pytest.approx(fine.phases, abs=1e-5)


def test_no_kick_comes_twice_after_a_trace_with_a_shorter_step():
    sim = ks.Simulation(ks.Model(0, 0, ks.Identical(), 0.5), 50_000, start="aligned")
    r = [sim.record(0.03, every=0.01).r[-1] for _ in range(30)]
    assert r[-1] == pytest.approx(np.exp(-0.5 * 0.9), abs=0.01)


def test_where_the_step_cannot_change_a_warning_says_why():
    with pytest.warns(UserWarning, match=r"0\.6 apart, and not 0\.5.*You have chosen"):
        assert ks.Simulation(CELLS, 10, dt=0.3).record(6, every=0.5).t[0] == pytest.approx(0.6)
    with pytest.warns(UserWarning, match="A Run measures"):
        ks.Run(ks.Simulation(CELLS, 10)).simulation.record(48, every=1)
