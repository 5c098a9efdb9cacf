"""A small part of `python -m benchmarks.recordings`, with other seeds."""

import numpy as np
import pytest

import kscore as ks
from tests.inference.limit_cycles import stuart_landau, van_der_pol
from tests.inference.recordings import by_heun, by_simulation, case

pytestmark = pytest.mark.slow
PARAMETERS = ("K", "lam", "noise")
# The median errors of an independent implementation of the method.
REFERENCE_ERRORS = {
    "clean": (0.0075, 0.005, 0.00008),
    "noisy": (0.038, 0.012, 0.0028),
    "coarse": (0.034, 0.018, 0.0026),
    "jitter": (0.048, 0.045, 0.0054),
    "short": (0.0029, 0.086, 0.00005),
    "spiky": (0.010, 0.075, 0.0004),
    "cells": (0.0017, 0.035, 0.00013),
    "steady": (0.0062, 0.094, 0.0003),
}


def fitted(t, table, kind, truth):
    return ks.fit(table, t, kind=kind, progress=False), truth


@pytest.mark.parametrize("integrate", [by_heun, by_simulation])
def test_the_error_bars_hold_the_truth_and_are_no_wider_than_they_need_be(integrate):
    misses, widths, verdicts = [], [], []
    for name, reference in REFERENCE_ERRORS.items():
        for seed in range(3):
            f, truth = fitted(*case(name, seed, integrate))
            errors = np.array([getattr(f, f"{parameter}_error") for parameter in PARAMETERS])
            misses.append([getattr(f, parameter) - truth[parameter] for parameter in PARAMETERS] / errors)
            widths.append(errors / reference)
            verdicts.append(f.verdict)
    assert (np.sum(np.abs(misses) <= 2, axis=0) >= 20).all()  # of 24. True error bars fail this one time in 200
    assert np.median(widths, axis=0) == pytest.approx(np.ones(3), abs=0.3)
    assert verdicts.count("misfit") <= 1


def test_clean_signals_do_not_give_too_little_coupling_and_noise():
    """Their amplitudes are roughened by the noise D alone, so weights that followed that would select on it."""
    results = [fitted(*case("cells", seed, flicker=0, fading=0, overtones=(), error=0.02)) for seed in range(12)]
    K, noise = np.mean([(f.K / truth["K"], f.noise / truth["noise"]) for f, truth in results], axis=0)
    assert (K, noise) == (pytest.approx(1, abs=0.025), pytest.approx(1, abs=0.05))


def test_measurement_errors_that_outweigh_the_noise_do_not_pass_for_strong_coupling():
    """The regression gives a K that is over ten times too high, and the search from there finds no solution."""
    model = {"N": 101, "K": 0.035, "lam": 0.06, "noise": 0.0008, "width": 0.012, "center": 0.77, "steps": 2}
    f, truth = fitted(*case("short", 2, **model, rows=600, error=0.2))
    assert f.verdict != "misfit"
    assert abs(f.K - truth["K"]) < 3 * f.K_error < 3 * truth["K"]


def test_uncoupled_cells_are_rarely_called_coupled():
    fits = [fitted(*case("uncoupled", seed))[0] for seed in range(6)]
    assert sum(f.verdict == "uncoupled" for f in fits) >= 5


@pytest.mark.parametrize(("name", "changes"), [("driven", {}), ("cells", {"second_harmonic": 0.025})])
def test_a_wrong_model_is_always_a_misfit(name, changes):
    assert {fitted(*case(name, seed, **changes))[0].verdict for seed in range(4)} == {"misfit"}


@pytest.mark.parametrize(
    ("oscillator", "options"), [(stuart_landau, {}), (van_der_pol, {}), (van_der_pol, {"mu": 1, "noise": 0})]
)
def test_limit_cycles_give_the_coupling_of_their_phase_reduction(oscillator, options):
    f, truth = fitted(*oscillator(**options))
    assert (f.verdict, f.K) == ("fits", pytest.approx(truth["K"], rel=0.15))


def test_cells_in_step_are_not_confused_with_stronger_coupling_and_more_noise():
    """With four moments alone, two solutions nearly meet for this recording, and K's error exceeds K."""
    f, truth = fitted(*case("steady", 1006))
    assert f.K_error < 0.25 * f.K
    assert pytest.approx(truth["K"], abs=3 * f.K_error) == f.K


def test_the_error_of_the_noise_does_not_hang_on_the_luck_of_a_seed():
    """From the runs alone, it would scatter by about a sixth."""
    t, table, *_ = case("cells", N=200)
    errors = np.array([ks.fit(table, t, seed=seed, progress=False).noise_error for seed in range(8)])
    assert errors.std() / errors.mean() < 0.12
