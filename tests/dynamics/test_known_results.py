"""Closed forms and reduced equations, for the simulation and for the theory."""

import math

import networkx as nx
import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

import kscore as ks

CHIMERA = ks.Model(1, math.pi / 2 - 0.1, ks.Identical(), populations=[[0.6, 0.4], [0.4, 0.6]])


def test_a_delayed_lorentzian_follows_the_ott_antonsen_equation():
    """Its steady states have Ω = ω₀ − (K/2)(1 + r²) sin Ωτ, with r² = 1 − 2γ / (K cos Ωτ)."""
    model = ks.Model(4, 0, ks.Lorentzian(3, 0.5), delay=0.4)

    def r_squared(Omega):
        return 1 - 1 / (4 * math.cos(0.4 * Omega))

    Omega = brentq(lambda x: 3 - 2 * (1 + r_squared(x)) * math.sin(0.4 * x) - x, 0, 3)
    expected = math.sqrt(r_squared(Omega)), Omega
    state, e = ks.mean_field(model), ks.measure(model, 2000, 100, 100)
    assert (state.r, state.Omega) == pytest.approx(expected, abs=1e-6)
    assert (e.mean_r, e.Omega) == pytest.approx(expected, abs=3e-3)


def test_a_delayed_lorentzian_leaves_incoherence_where_that_equation_does():
    """There K cos Ωτ = 2γ, and Ω = ω₀ − γ tan Ωτ."""
    Omega = brentq(lambda x: 3 - 0.5 * math.tan(0.4 * x) - x, 0, 3)
    assert ks.critical_couplings(ks.Lorentzian(3, 0.5), 0, delay=0.4)[0] == pytest.approx(
        1 / math.cos(0.4 * Omega), 1e-5
    )


def test_identical_delayed_oscillators_lock_as_yeung_and_strogatz_found():
    model = ks.Model(2, 0.3, ks.Identical(4), delay=2.2)
    locked = [state for state in ks.stationary_states(model) if state.r > 1 - 1e-9 and state.stable]
    grid = np.linspace(2, 6, 4001)
    roots = grid[1:][np.diff(np.sign(4 - 2 * np.sin(2.2 * grid + 0.3) - grid)) != 0]
    stable = roots[np.cos(2.2 * roots + 0.3) > 0]
    assert (roots.size, stable.size) == (3, 2)
    assert sorted(state.Omega for state in locked) == pytest.approx(stable, abs=1e-3)
    e = ks.measure(model, 10, 300, 50, start="aligned")
    assert (e.mean_r, e.V) == (pytest.approx(1), 0)
    assert ks.assess(e).state.Omega == pytest.approx(e.Omega, abs=1e-5)


@pytest.mark.parametrize(("sigma", "is_entrained"), [(0.3, True), (2.5, False)])
def test_a_driven_lorentzian_follows_the_equation_of_childs_and_strogatz(sigma, is_entrained):
    def slope(t, Z):
        H = 4 * np.exp(-0.2j) * Z + 1.5
        return (1j * (0.5 - sigma) - 0.5) * Z + (H - Z**2 * H.conj()) / 2

    model = ks.Model(4, 0.2, ks.Lorentzian(0.5, 0.5), forcing=ks.Forcing(1.5, sigma, phase=2))
    Z = solve_ivp(slope, (0, 200), [0.1 + 0j], t_eval=np.arange(100, 200, 0.05), rtol=1e-9, atol=1e-9).y[0]
    e = ks.measure(model, 2000, 100, 100)
    verdict = ks.assess(e)
    assert (e.entrained, e.mean_r) == (is_entrained, pytest.approx(abs(Z).mean(), abs=3e-3))
    if is_entrained:
        assert e.entrained_phase == pytest.approx(np.angle(Z[-1]), abs=5e-3)
        assert (verdict.state.r, verdict.state.phase) == pytest.approx((abs(Z[-1]), np.angle(Z[-1])), abs=1e-6)
    else:
        assert (e.entrained_phase, verdict.prediction) == (None, None)
        assert "keeps pace with the drive" in verdict.reason


@pytest.mark.parametrize("method", ["rk4", "adler"])
def test_a_split_start_reaches_the_chimera_of_abrams_and_others(method):
    e = ks.measure(CHIMERA, 256, 2000, 500, start="split", method=method)
    assert e.populations.mean_r.tolist() == pytest.approx([1, 0.72915], abs=1e-3)
    assert e.populations.rogues.tolist() == [0, 128]


def test_the_theory_finds_that_chimera_and_predicts_no_V_for_it():
    stable = {tuple(np.round(state.populations, 5)) for state in ks.stationary_states(CHIMERA) if state.stable}
    assert stable == {(1, 1), (1, 0.72915), (0.72915, 1)}
    verdict = ks.assess(CHIMERA, 256, mean_r=0.85, start="split")
    assert (verdict.prediction, "how they started" in verdict.reason) == (None, True)


@pytest.mark.parametrize("m", [1e-6, 0.5, 3])
def test_with_inertia_a_lorentzian_leaves_incoherence_at_the_known_coupling(m):
    assert ks.critical_couplings(ks.Lorentzian(2, 0.5), 0, inertia=m) == pytest.approx([1 + 0.5 * m], rel=2e-4)


@pytest.mark.slow
def test_a_simulation_leaves_it_there_too():
    below, above = (ks.measure(ks.Model(K, 0, ks.Lorentzian(), inertia=1), 3000, 150, 50) for K in (3, 4.4))
    assert below.mean_r < 0.1 < 0.4 < above.mean_r


@pytest.mark.slow
@pytest.mark.parametrize("m", [0.001, 0.05, 2])
def test_noisy_identical_oscillators_have_the_same_r_and_V_at_any_inertia(m):
    """Their speeds have the variance D/m."""
    plain, heavy = (ks.Model(2, 0, ks.Identical(), 0.5, inertia=inertia) for inertia in (0, m))
    known, e = (ks.measure(model, 40, 200, 15_000, dt="fast") for model in (plain, heavy))
    assert abs(e.mean_r - known.mean_r) < 3 * math.hypot(e.mean_r_error, known.mean_r_error) + 1e-3
    assert abs(e.V - known.V) < 3 * math.hypot(e.V_error, known.V_error) < 0.2 * known.V
    speeds = ks.Simulation(heavy, 40, dt="fast").record(500, phases=True).speeds[500:]
    assert speeds.var() == pytest.approx(0.5 / m, rel=0.05)


@pytest.mark.slow
def test_with_inertia_only_the_mean_frequency_tells_who_is_locked():
    e = ks.measure(ks.Model(5, inertia=2), 200, 300, 500)
    nodes = e.nodes
    assert nodes.locked.tolist() == (abs(nodes.mean_frequency - e.Omega) < 0.005).tolist()
    assert ((abs(nodes.natural_frequency - e.Omega) < 5 * e.mean_r) & ~nodes.locked).sum() > 5


def test_pairs_lock_as_adler_s_equation_says():
    """Two that drift have the locking s − √(s² − 1), where s is their detuning over K."""
    e = ks.measure(ks.Model(1), frequencies=[0, 1.25], transient=10, duration=2000, pairs=True)
    assert e.phase_locking.to_numpy() == pytest.approx(np.array([[1, 0.5], [0.5, 1]]), abs=0.005)
    alone = ks.measure(ks.Model(1), frequencies=[0, 1.25], transient=10, duration=2000)
    assert (alone.V, alone.phase_locking, alone.populations, alone.entrained) == (e.V, None, None, None)


@pytest.mark.slow
def test_heavy_oscillators_on_a_hub_take_long_steps_and_reach_the_same_state():
    """A tree's flows are fixed: each leaf's line carries its own power."""
    omega = np.linspace(-1, 1, 20)
    simulation = ks.Simulation(
        ks.Model(2000, network=nx.star_graph(20), inertia=1), frequencies=[0, *omega], start="aligned", dt="fast"
    )
    assert simulation.dt > 50 * ks.Simulation(ks.Model(2000, network=nx.star_graph(20)), dt="fast").dt
    simulation.advance(60)
    flows = 2000 * 21 / 40 * np.sin(simulation.phases[1:] - simulation.phases[0])
    assert flows == pytest.approx(omega, abs=1e-5)
