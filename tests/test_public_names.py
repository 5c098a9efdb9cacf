"""Names, progress bars and the display of results, as a researcher meets them."""

import html
import inspect
import re
import subprocess
import sys

import numpy as np
import pytest
from typer.testing import CliRunner

import kscore as ks
from app.state.script import _source
from kscore.cli import app
from tests.cases import LAG, NARROW_WIDE
from tests.server import ROOT


def kscore(*arguments):
    result = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return result.stdout


MODEL = ks.Model(3, LAG)


@pytest.fixture(scope="module")
def results():
    e = ks.measure(MODEL, 100, duration=500)
    return e, ks.predict(MODEL, "settled"), ks.Simulation(MODEL, 100).record(20), ks.assess(MODEL, 100)


def test_the_library_loads_no_dashboard():
    heavy = {"panel", "bokeh", "holoviews", "matplotlib", "pandas", "scipy.stats"}
    script = f"import sys, kscore; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "set()\n"


def test_a_progress_bar_changes_nothing(capsys, results):
    assert results[0].V == ks.measure(MODEL, 100, duration=500, progress=True).V
    assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize("function", [ks.measure, ks.sweep])
def test_an_unknown_option_is_named_with_its_function(function):
    with pytest.raises(TypeError, match=rf"^{function.__name__}\(\) has no option 'precison'"):
        function(MODEL, precison="single")


def test_results_are_of_the_exported_types(results):
    assert [type(result) for result in results] == [ks.Estimate, ks.Prediction, ks.Trace, ks.Assessment]
    assert (type(results[1].state), isinstance(MODEL.distribution, ks.Distribution)) == (ks.State, True)


@pytest.mark.parametrize("function", [ks.measure, ks.sweep])
def test_every_option_stands_in_the_signature_with_simulations_default(function):
    ours, theirs = (inspect.signature(one).parameters for one in (function, ks.Simulation))
    names = "seed", "dt", "sampling", "start", "precision"
    assert [ours[name].default for name in names] == [theirs[name].default for name in names]


def test_one_version():
    assert CliRunner().invoke(app, ["--version"]).stdout == f"kscore {ks.__version__}\n"
    assert f"version: {ks.__version__}\n" in (ROOT / "CITATION.cff").read_text()


def rows_of(shown):
    """A notebook's table as its reader sees it. A cell with unescaped markup is lost."""
    cells = re.findall(r"<tr><th>([^<>]*)</th><td[^>]*>([^<>]*)</td></tr>", shown._repr_html_())
    return {html.unescape(name): html.unescape(text) for name, text in cells}


def test_results_show_their_numbers_in_a_table_and_in_a_line(results):
    e, p, trace, verdict = results
    assert rows_of(e)["V"] == f"{e.V:.4g} ± {e.V_error:.2g}"
    assert (rows_of(e)["settled"], rows_of(verdict)["applies"]) == ("yes", "no")
    assert rows_of(p)["V"] == f"{p.V:.5g}"
    assert rows_of(p.state) == {"r": f"{p.state.r:.5g}", "Ω": f"{p.state.Omega:.5g}", "stable": "yes"}
    assert rows_of(trace)["samples"] == "200, from t = 0.1 to 20"
    assert verdict.cautions[0] in rows_of(verdict)["cautions"]
    assert repr(p).startswith(f"Prediction(theory='settled', V={p.V:.5g},")
    assert f"V={verdict.prediction.V:.5g}, applies=False, limits=('few rogues',)" in repr(verdict)


def test_an_assessment_without_a_prediction_shows_why():
    verdict = ks.assess(ks.Model(-1), 100)
    assert verdict.reason in repr(verdict)
    assert (rows_of(verdict)["V"], rows_of(verdict)["reason"]) == ("–", verdict.reason)


def test_thousands_of_frequencies_are_counted_and_never_listed():
    g = ks.Measured(ks.Gaussian().quantile(np.arange(1, 3001) / 3001))
    model = ks.Model(3, LAG, g)
    run = ks.Run(ks.Simulation(model, dt="fast"), transient=0)
    run.advance(5)
    p = ks.predict(model)
    with_model = [model, run, run.simulation, run.estimate(), run.simulation.record(1, phases=True), p]
    for shown in [*with_model, g, p.state, ks.assess(model, 3000)]:
        assert len(repr(shown)) <= 160, "two lines of a terminal"
        assert 3 <= len(rows_of(shown)) <= 10
        assert len(shown._repr_html_()) < 1500
    assert rows_of(g)["frequencies"] == "3,000"
    assert "<3000 frequencies>" in repr(g)
    assert {rows_of(shown).get("distribution") for shown in with_model} == {repr(g)}


def test_a_run_shows_itself_at_every_stage():
    run = ks.Run(ks.Simulation(MODEL, 50), transient=100)
    assert repr(run) == "Run(V=not measured yet, N=50, age=0, transient=100)"
    assert rows_of(run)["V"] == "not measured yet"
    run.advance(200)
    before = rows_of(run)
    assert before["V"].startswith(f"{run.estimate().V:.4g} ±")
    assert before["V"] in repr(run)
    run.simulation.retune(K=5)
    assert (rows_of(run), rows_of(run.simulation)["K"]) == (before, "5")


@pytest.mark.parametrize("g", [ks.Gaussian(0.1, 1 / 3), ks.Identical(2), NARROW_WIDE])
def test_a_model_prints_as_the_code_that_makes_it(g):
    model = ks.Model(1 / 3, LAG, g, 0.1)
    assert eval(repr(model), dict(vars(ks))) == model


def test_a_long_mixture_prints_briefly_and_is_still_exported_in_full():
    g = ks.Mixture([(1, ks.Uniform(center, 0.5)) for center in range(40)])
    assert repr(g) == "Mixture(<40 components>, center=19.5, width=11.55)"
    assert eval(_source(g), {"ks": ks}) == g


def test_a_message_names_a_misplaced_model():
    with pytest.raises(ks.InputError, match=re.escape("simulation = Model(K=3.0, lam=0.785")):
        ks.Run(MODEL)
