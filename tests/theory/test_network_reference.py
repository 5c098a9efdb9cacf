"""The network theory and the network stepper, beside an independent implementation of both."""

from functools import cache
from pathlib import Path

import numpy as np
import pytest

import kscore as ks
from kscore.networks import graph_of, network_without_warning
from kscore.studies.comparison import compare
from kscore.theory import Circumstances
from kscore.theory.network.pattern import find_pattern
from kscore.theory.network.response import Response
from kscore.theory.network.system import system_of
from kscore.theory.network.wiring import Wiring
from tests import reference

ROWS = reference.rows("networks")
QUICK = (2, 4)


def cases(quick, wanted=lambda row: True):
    marks = {index: [] if index in quick else [pytest.mark.slow] for index, row in enumerate(ROWS) if wanted(row)}
    return [pytest.param(ROWS[index], id=f"row {index}", marks=slow) for index, slow in marks.items()]


@cache
def network_of(call, weights, seed):
    with np.load(Path(reference.__file__).with_name("networks.npz")) as stored:
        bits = stored[call]
    matrix = np.unpackbits(bits, axis=1, count=len(bits)).astype(float)
    if weights == "uniform":
        matrix *= np.random.default_rng(seed + 1000).uniform(0.2, 1.8, matrix.shape)
    return network_without_warning(matrix, seed)


def model_of(row):
    network = network_of(row["graph"], row["weights"], int(row["seed"]))
    return ks.Model(row["K"], row["lam"], noise=row["noise"], network=network)


@pytest.mark.parametrize("row", cases((*QUICK, 0, 3, 5, 15, 17)))
def test_predictions_and_verdicts_match_the_table(row):
    model = model_of(row)
    N, comparison = model.network.N, compare(model, Circumstances(model.network.N))
    onsets = ks.critical_couplings(model.distribution, model.lam, model.noise, network=model.network)
    assert onsets == pytest.approx([row["K_crit"]], rel=2e-4)
    assert Wiring(graph_of(model.network)).gap == pytest.approx(row["gap"], rel=0.01)
    assert comparison.assessment.applies == bool(row["applies"])
    if row["r_applies"]:
        assert comparison.mean_r(N) == pytest.approx(row["r_response"], rel=0.01)
    elif comparison.mean_r(N):  # the table has no rough tier, so its run is the judge
        is_weak = "weak cluster" in comparison.assessment.limits
        assert comparison.mean_r(N) == pytest.approx(row["r"], rel=0.15 if is_weak else 0.04)
    if comparison.predictions and not row["applies"]:
        assert "rough network" in comparison.assessment.limits
    if row["applies"]:
        assert [comparison.V("bare"), comparison.V("response")] == pytest.approx(
            [row["V_bare"], row["V_response"]], rel=0.01
        )
        assert comparison.predictions["bare"].mean_r(N) == pytest.approx(row["r_bare"], rel=0.01)
    if row["r_applies"]:
        assert comparison.assessment.state.Omega == (row["Omega"] and pytest.approx(row["Omega"], abs=1e-3))


@pytest.mark.parametrize("row", cases((4,), lambda row: row["echo"] and row["noise"] and row["r_bare"] > 0.1))
def test_the_echo_and_the_variance_match_outside_the_rule_too(row):
    model = model_of(row)
    system = system_of(model, Wiring(graph_of(model.network)))
    response = Response(system, find_pattern(system))
    assert response.echo() == pytest.approx(row["echo"], rel=0.02)  # a maximum over another grid
    assert response.V() == pytest.approx(row["V_response"], rel=0.01)


@pytest.mark.parametrize("row", cases(QUICK))
def test_measurements_agree_with_the_tables_runs(row):
    e = ks.measure(model_of(row), transient=1000, duration=10_000, seed=1, dt="fast", precision="single")
    assert abs(e.V - row["V"]) < 0.03 * row["V"] + 3 * np.hypot(e.V_error, row["V_error"])
    assert abs(e.mean_r - row["r"]) < 0.03 * row["r"] + 3 * e.mean_r_error
