"""One verdict on a run, wherever it is asked for."""

import io
import json

import numpy as np
import pytest
from typer.testing import CliRunner

import kscore as ks
from kscore.cli import app
from tests.cases import LAG

WEAK = ks.Model(0.5, LAG)


def test_an_estimate_is_judged_by_its_own_circumstances():
    e = ks.measure(ks.Model(3, LAG), 300, 100, 300, dt="fast")
    verdict, by_hand = ks.assess(e), ks.assess(e.model, 300, ages=(e.transient, e.transient + e.duration))
    assert (verdict, verdict.prediction.V, verdict.applies) == (by_hand, by_hand.prediction.V, True)


def test_an_aligned_start_is_seen_by_the_library_a_run_file_and_the_command():
    run = ks.Run(ks.Simulation(WEAK, 50, start="aligned"), 10)
    run.advance(50)
    run.save(file := io.BytesIO())
    estimates = run.estimate(), ks.Run.load(file).estimate(), ks.measure(WEAK, None, 10, 40, phases=np.ones(50))
    verdicts = [*map(ks.assess, estimates), ks.assess(WEAK, 50, start="aligned")]
    assert {(one.limits, one.prediction, one.applies) for one in verdicts} == {(("memory",), None, False)}
    assert ks.assess(estimates[0], start="random").prediction
    printed = CliRunner().invoke(app, ["measure", "--K=0.5", "--N=50", "--duration=40", "--start=aligned", "--json"])
    assert json.loads(printed.stdout)["reason"] == verdicts[0].reason


def test_given_frequencies_are_judged_and_not_the_models_distribution():
    given = 0.1 * ks.Gaussian().quantile(np.arange(1, 101) / 101)
    verdict = ks.assess(ks.measure(ks.Model(0.4, LAG), frequencies=given, duration=100))
    assert verdict.state.r == pytest.approx(0.878, abs=0.03)  # K is four of their widths


@pytest.mark.parametrize(
    ("arguments", "options", "cause"),
    [([WEAK], {}, "N is missing"), ([WEAK, 50], {"start": "level"}, "aligned"), ([None, 50], {}, "model = None")],
)
def test_bad_arguments(arguments, options, cause):
    with pytest.raises(ks.InputError, match=cause):
        ks.assess(*arguments, **options)


def test_an_estimate_takes_no_second_N_and_names_its_errors():
    e = ks.measure(WEAK, 20, 10, 40)
    assert "standard error" in repr(e)
    assert "standard error" in e._repr_html_()
    with pytest.raises(ks.InputError, match="its own N"):
        ks.assess(e, 20)
