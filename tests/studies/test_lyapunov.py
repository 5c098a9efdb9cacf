"""Lyapunov exponents, against closed forms, the sum rule and two runs that separate."""

import json
from dataclasses import replace

import numpy as np
import pytest

import kscore as ks
from kscore.measurement.job import Job
from kscore.studies.twins import HAIR, Twins
from tests.cli.test_commands import kscore

PAIR = ks.Model(2, distribution=ks.Measured([-0.5, 0.5]))
PULL = np.sqrt(3)  # √(K² − Δ²)


@pytest.mark.parametrize("more", [{}, {"network": [[0, 0.5], [0.5, 0]], "K": 1}], ids=["all-to-all", "network"])
def test_two_locked_oscillators_give_zero_and_the_closed_form(more):
    assert ks.lyapunov(replace(PAIR, **more), count=2, duration=300).exponents == pytest.approx([0, -PULL], abs=2e-3)


def test_with_inertia_they_are_the_roots_of_two_quadratics():
    roots = np.concatenate([np.roots([0.1, 1, stiffness]).real for stiffness in (0, PULL)])
    found = ks.lyapunov(replace(PAIR, inertia=0.1), count=4, duration=300, dt=0.01)
    assert found.exponents == pytest.approx(np.sort(roots)[::-1], abs=5e-3)


def test_a_drive_leaves_no_zero_exponent():
    model = ks.Model(1, distribution=ks.Identical(), forcing=ks.Forcing(0.5, 0.3))
    assert ks.lyapunov(model, 3, 3, duration=300).exponents == pytest.approx([-0.4, -1.4, -1.4], abs=5e-3)


def test_separate_populations_each_keep_a_zero():
    model = ks.Model(1, distribution=ks.Identical(), populations=[[1, 0], [0, 2]])
    assert ks.lyapunov(model, 4, 4, duration=300).exponents == pytest.approx([0, 0, -1, -2], abs=5e-3)


@pytest.mark.parametrize("model", [ks.Model(3, np.pi / 4), ks.Model(2, 0.3, noise=0.3), ks.Model(-1)], ids=repr)
def test_all_of_them_add_up_as_the_sum_rule_says(model):
    found = ks.lyapunov(model, 20, 20, transient=200, duration=4000, dt=0.05)
    e = ks.measure(model, 20, 200, 4000, dt=0.05)
    expected = -model.K * np.cos(model.lam) * (20 * e.mean_r**2 + e.V - 1)
    assert found.total == pytest.approx(expected, abs=4.5 * found.total_error), "three errors of the two runs"


def test_the_theory_predicts_the_sum():
    found = ks.lyapunov(ks.Model(3, 0.5, noise=0.2), 100, 100, transient=50, duration=200)
    assert found.total == pytest.approx(found.predicted_total, rel=0.05)  # so few quantiles lack the far tails


def test_the_reference_values():
    found = ks.lyapunov(ks.Model(3, np.pi / 4), 20, 20, duration=3000, dt=None)
    assert (found.total, found.exponents[-1]) == pytest.approx((-26.068, -2.42), rel=0.01)
    largest = ks.lyapunov(ks.Model(1), 50, duration=20_000)
    assert largest.exponents[0] == pytest.approx(0.0229, abs=3 * np.hypot(largest.errors[0], 0.0009))


def test_two_runs_separate_at_about_that_rate():
    twins = Twins(Job(ks.Model(1), 50))
    list(twins.work(1e8, 10**7))
    t, _, _, distance = np.transpose(twins.rows)
    assert (distance[0], distance[-1]) == (pytest.approx(HAIR), pytest.approx(1.5, abs=0.5))
    assert np.log(1e4) / t[np.argmax(distance > 1e4 * HAIR)] == pytest.approx(twins.exponent[0], rel=0.5)


@pytest.mark.parametrize(
    ("model", "N", "count", "cause"),
    [
        (ks.Model(1, delay=1), 10, 1, "not covered for a delay"),
        (ks.Model(1, oscillator="theta"), 10, 1, "not covered for θ-neurons"),
        (ks.Model(1), 10, 11, "count"),
        (ks.Model(1), 10, 0, "count"),
        (ks.Model(1), 5000, 5000, "past the limit"),
    ],
)
def test_bad_input_names_its_cause(model, N, count, cause):
    with pytest.raises(ks.InputError, match=cause):
        ks.lyapunov(model, N, count)


def test_the_command_gives_the_same():
    words = "lyapunov", "--K=1", "--lam=0", "--N=10", "--count=10", "--duration=200"
    found = ks.lyapunov(ks.Model(1), 10, 10, duration=200)
    assert json.loads(kscore(*words, "--json"))["exponents"] == pytest.approx(found.exponents)
    assert f"{found.total:.5g}" in kscore(*words)
