"""The theory with a delay, a drive, populations or inertia."""

import math
from dataclasses import replace

import numpy as np
import pytest

import kscore as ks
from tests.reference.dynamics_rows import ROWS, model_of

TAU = np.array([0, 0.5, 1, 3])
EACH_ROW = pytest.mark.parametrize("row", ROWS, ids=lambda row: f"{row['kind']}-{row['N']}")


@EACH_ROW
def test_predictions_match_the_reference(row):
    model, N = model_of(row)
    best = ks.assess(model, N, mean_r=row["r"]).prediction
    bare, response = (ks.predict(model, name, best.state, N=N).V for name in ("bare", "response"))
    assert best.state.r == pytest.approx(row["predicted_r"], abs=1e-4)
    # With noise, we count the share of a finite N for r and for ζ apart, where the reference has one share for both.
    assert (bare, response, best.V) == pytest.approx([row[f"{x}_V"] for x in ("bare", "response", "predicted")], 0.02)
    if row["predicted_R0"]:
        assert best.covariance(0) == pytest.approx(row["predicted_R0"], rel=0.01)
    if row["predicted_V_each"]:
        V = best.populations.V.to_numpy()
        assert V[~np.isnan(V)] == pytest.approx(np.array(row["predicted_V_each"])[~np.isnan(V)], rel=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("row", ROWS[:8], ids=lambda row: f"{row['kind']}-{row['N']}")
def test_measurements_match_the_reference(row):
    model, N = model_of(row)
    e = ks.measure(model, N, 5000, 20_000, method="auto", dt="fast", precision="single")
    assert abs(e.V - row["V"]) < 0.03 * row["V"] + 3 * math.hypot(e.V_error, row["V_error"])


@pytest.mark.parametrize(("K", "lam", "noise"), [(3, 0.7, 0), (1, 0.7, 0), (3, 0, 0), (3, 0.5, 0.3), (1, 0.5, 0.3)])
def test_a_vanishing_delay_gives_the_plain_theory(K, lam, noise):
    plain = ks.Model(K, lam, ks.Gaussian(0, 0.8), noise)
    for name in ["bare", "response"] + ["settled"] * (not noise):
        ours, theirs = (ks.predict(model, name) for model in (replace(plain, delay=1e-12), plain))
        size = abs(theirs.covariance(0))
        assert pytest.approx(theirs.V, rel=2e-3) == ours.V
        assert ours.covariance(TAU) == pytest.approx(theirs.covariance(TAU), abs=2e-3 * size)
        assert ours.pseudo_covariance(TAU) == pytest.approx(theirs.pseudo_covariance(TAU), abs=2e-3 * size)


@pytest.mark.parametrize("noise", [0, 0.3])
def test_populations_that_all_feel_one_field_are_one(noise):
    plain = ks.Model(3.2, 0.6, ks.Gaussian(2), noise)
    split = replace(plain, populations=ks.Populations([[0.3, 0.7]] * 2, [0.3, 0.7]))
    ours, theirs = (ks.predict(model, "response") for model in (split, plain))
    assert ours.covariance(TAU) == pytest.approx(theirs.covariance(TAU), abs=1e-3 * abs(theirs.covariance(0)))
    thresholds = ks.critical_couplings(plain.distribution, 0.6, noise, populations=split.populations)
    assert thresholds == pytest.approx(ks.critical_couplings(plain.distribution, 0.6, noise), rel=1e-5)


@pytest.mark.parametrize("noise", [0, 0.3])
def test_a_vanishing_inertia_gives_the_plain_theory_below_the_onset(noise):
    plain = ks.Model(1, 0.5, ks.Triangular(1, 2), noise)
    ours, theirs = (ks.predict(model, "response") for model in (replace(plain, inertia=1e-7), plain))
    assert ours.covariance(TAU) == pytest.approx(theirs.covariance(TAU), abs=2e-3)


def test_uncoupled_heavy_oscillators_have_the_covariance_of_integrated_friction():
    p = ks.predict(ks.Model(0, 0, ks.Identical(), 0.5, inertia=2))
    assert p.covariance(TAU) == pytest.approx(np.exp(-0.5 * (TAU - 2 * (1 - np.exp(-TAU / 2)))), abs=1e-4)


def test_a_long_delay_has_several_stable_states_and_a_run_is_compared_with_its_own():
    model = ks.Model(4, 0.3, ks.Gaussian(3, 1.2), delay=2.5)
    assert "two states" in ks.assess(model, 300).limits
    e = ks.measure(model, 300, 300, 300, method="auto")
    verdict = ks.assess(e)
    assert (verdict.state.Omega, "two states" in verdict.limits) == (pytest.approx(e.Omega, abs=0.02), False)


def test_a_prediction_does_not_depend_on_the_unit_of_time():
    def model(unit):
        drive = ks.Forcing(0.7 * unit, 2.5 * unit)
        return ks.Model(1.5 * unit, 0.3, ks.Gaussian(2 * unit, unit), 0.2 * unit, delay=0.4 / unit, forcing=drive)

    slow, fast = (ks.predict(model(unit), "response", N=500) for unit in (0.01, 300))
    assert fast.covariance(TAU / 300) == pytest.approx(slow.covariance(TAU / 0.01), abs=1e-4)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"delay": 1, "network": np.ones((5, 5))}, "no theory for a delay on a network"),
        ({"inertia": 1, "forcing": ks.Forcing(1, 0)}, "no theory for inertia and a drive together"),
        ({"forcing": ks.Forcing(1, 0, nodes=[0])}, "no theory for a drive of single oscillators"),
        ({"inertia": 0.1}, "covers only incoherence"),
        ({"delay": 100}, "covers a delay of up to 30"),
        ({"populations": np.eye(7)}, "up to 6 populations"),
    ],
)
def test_where_there_is_no_theory_there_is_a_reason_and_no_number(changes, reason):
    model = ks.Model(4, 0.3, **changes)
    verdict = ks.assess(model, 5 if model.network else 100)
    assert (verdict.prediction, reason in verdict.reason) == (None, True)
    with pytest.raises(ks.TheoryError, match=reason):
        ks.predict(model)
