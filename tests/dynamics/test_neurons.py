"""θ-neurons, against a plain integrator, closed forms and the reference values."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy

import kscore as ks
from tests.cli.test_commands import kscore

ROWS = list(pd.read_csv(Path(__file__).parents[1] / "reference/neurons.csv").itertuples())


def neurons(K, g):
    return ks.Model(K, distribution=g, oscillator="theta")


def test_the_step_converges_to_a_plain_integrator_with_order_four():
    model = neurons(2, ks.Measured([-3, -0.5, 0, 0.4, 2, 9]))
    start = ks.Simulation(model)

    def slope(_, theta):
        return 1 - np.cos(theta) + (1 + np.cos(theta)) * (start.frequencies + 2 * (1 - np.cos(theta).mean()))

    exact = scipy.integrate.solve_ivp(slope, (0, 4), start.phases, "DOP853", rtol=1e-12, atol=1e-12).y[:, -1]
    errors = []
    for dt in 0.08, 0.04, 0.02, 0.01:
        simulation = ks.Simulation(model, dt=dt)
        simulation.advance(4)
        errors.append(abs(np.exp(1j * simulation.phases) - np.exp(1j * exact)).max())
    assert -np.polyfit(range(4), np.log2(errors), 1)[0] == pytest.approx(4, abs=0.4)
    assert errors[-1] < 1e-7


@pytest.mark.parametrize("precision", ["single", "double"])
@pytest.mark.parametrize("current", [-0.5, 0.04, 1, 30, 1e4])
def test_a_lone_neuron_fires_at_the_root_of_its_input_over_pi(current, precision):
    duration = 1000 / np.sqrt(abs(current))
    e = ks.measure(neurons(0, ks.Measured([-1, current])), transient=20, duration=duration, precision=precision)
    assert 2 * e.firing_rate == pytest.approx(np.sqrt(max(current, 0)) / np.pi, rel=0.005, abs=1e-6)


@pytest.mark.parametrize("row", ROWS, ids=lambda row: f"K={row.K}")
def test_predictions_match_the_reference(row):
    model = neurons(row.K, ks.Gaussian(row.center, row.width))
    best = ks.assess(model, row.N).prediction
    found = [*(ks.predict(model, name, N=row.N).V for name in ("bare", "response")), best.V, best.covariance(0).real]
    assert found == pytest.approx([row.bare_V, row.response_V, row.predicted_V, row.predicted_R0], rel=0.01)


@pytest.mark.parametrize(("K", "center"), [(2, -0.5), (-2, 1)])
def test_a_lorentzian_state_solves_the_equation_of_ott_and_antonsen(K, center):
    state = ks.mean_field(neurons(K, ks.Lorentzian(center, 0.5)))
    Z = state.r * np.exp(1j * state.phase)
    assert -1j * (Z - 1) ** 2 + (Z + 1) ** 2 * (-0.5 + 1j * (center + K * (1 - Z.real))) == pytest.approx(0, abs=1e-4)
    assert state.firing_rate == pytest.approx(((1 - Z) / (1 + Z)).real / np.pi, rel=2e-3)


def test_rest_and_firing_can_both_be_stable():
    states = ks.stationary_states(neurons(6, ks.Lorentzian(-5, 0.2)))
    assert [state.stable for state in sorted(states, key=lambda state: state.firing_rate)] == [True, False, True]


def test_a_measurement_meets_the_theory():
    e = ks.measure(neurons(-1.57, ks.Gaussian(0.62, 1.12)), 303, dt="fast", precision="single")
    verdict = ks.assess(e)
    assert verdict.applies
    assert pytest.approx(verdict.prediction.V, abs=3 * e.V_error + 0.002) == e.V
    assert e.covariance([0, 1, 2]) == pytest.approx(verdict.prediction.covariance([0, 1, 2]), abs=0.02)
    assert e.firing_rate == pytest.approx(verdict.state.firing_rate, rel=0.01)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ({"lam": 0.1}, "a phase lag"),
        ({"noise": 0.1}, "noise"),
        ({"delay": 1}, "a delay"),
        ({"inertia": 1}, "inertia"),
        ({"forcing": ks.Forcing(1, 1)}, "a drive"),
        ({"populations": [[1, 0], [0, 1]]}, "populations"),
        ({"network": np.ones((3, 3)) - np.eye(3)}, "a network"),
    ],
)
def test_what_does_not_apply_is_refused(more, cause):
    with pytest.raises(ks.InputError, match=f"cannot have {cause}"):
        ks.Model(1, oscillator="theta", **more)


def test_the_commands_default_to_no_lag():
    words = "--oscillator=theta", "--K=1", "--N=200", "--json"
    measured = json.loads(kscore("measure", *words, "--duration=300"))
    (state,) = json.loads(kscore("theory", *words))["states"]
    assert measured["firing_rate"] == pytest.approx(state["firing_rate"], rel=0.02)
