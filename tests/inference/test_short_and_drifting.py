"""Recordings of a few days, and cells that are less alike or less steady than the model's."""

import numpy as np
import pytest

import kscore as ks
from tests.inference.recordings import case, few_cycles
from tests.server import ROOT


def fit_of(name):
    return ks.fit(ks.read_signals(ROOT / f"tests/inputs/{name}.csv"))


def test_cells_that_fall_into_step_within_six_days_are_fitted():
    f = fit_of("cells-coupled-6days")
    assert f.verdict == "fits"
    assert abs(f.K - 0.05) < 2 * f.K_error < 0.02


def test_dishes_that_drift_apart_within_a_week_are_uncoupled():
    assert fit_of("dishes-uncoupled-7days").verdict == "uncoupled"


@pytest.mark.slow
@pytest.mark.parametrize("cycles", [5.3, 8])
def test_few_cycles_are_not_refused(cycles):
    dishes = [ks.fit(table, t) for t, table, *_ in (few_cycles(cycles, False, seed) for seed in range(6))]
    cells = [ks.fit(table, t) for t, table, *_ in (few_cycles(cycles, True, seed) for seed in range(6))]
    assert sum(f.verdict == "uncoupled" for f in dishes) >= 5
    assert sum(abs(f.K - 0.05) < 2 * f.K_error < np.inf for f in cells) >= 5


def test_a_refusal_points_to_a_description_that_works():
    t, table, *_ = case("locked", kind="signals")
    with pytest.raises(ks.InputError, match=r"fully locked.*ks\.observe"):
        ks.fit(table, t)
    assert ks.observe(table, t).phase_locking.min(axis=None) > 0.99


@pytest.mark.slow
def test_a_drifting_period_is_named_as_the_cause_of_the_misfit():
    t, table, _, truth = case("cells", N=300, slowing=0.1)
    f = ks.fit(table, t)
    assert f.verdict == "misfit"
    assert any("The common period drifts from 2" in caution for caution in f.cautions)
    assert pytest.approx(truth["K"], rel=0.15) == f.K


@pytest.mark.slow
def test_a_natural_period_far_from_the_seen_one_gets_a_caution():
    t, table, *_ = case("steady", N=30, K=0.09, lam=1.0, noise=0.001, width=0.008)
    assert any("do not trust the natural frequencies" in caution for caution in ks.fit(table, t).cautions)
