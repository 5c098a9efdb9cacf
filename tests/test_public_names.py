"""Names, tables, progress and docstrings, as a researcher meets them."""

import ast
import inspect
import subprocess
import sys
import textwrap

import pytest
from typer.testing import CliRunner

import kscore as ks
from kscore.cli import app
from tests.cases import LAG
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


def test_results_show_as_tables(results):
    e, p, _, verdict = results
    assert f"{e.V:.4g} ±" in e._repr_html_()
    assert f"{p.V:.5g}" in p._repr_html_()
    assert verdict.cautions[0] in verdict._repr_html_()


def written_docstring(thing):
    """From the source, so that neither an inherited one nor a dataclass's generated one counts."""
    thing = thing.fget if isinstance(thing, property) else thing
    return ast.get_docstring(ast.parse(textwrap.dedent(inspect.getsource(thing))).body[0])


def test_every_public_name_has_a_docstring_of_its_own():
    named = [getattr(ks, name) for name in ks.__all__] + [getattr(ks.plot, name) for name in ks.plot.__all__]
    members = [
        member
        for kind in filter(inspect.isclass, named)
        for name, member in inspect.getmembers(kind, lambda x: inspect.isfunction(x) or isinstance(x, property))
        # The three functions of a distribution are described once, on Distribution.
        if not name.startswith("_") and (kind is ks.Distribution or name not in ks.Distribution.__abstractmethods__)
    ]
    assert [one for one in [*named, ks.Explorer, ks.Explorer.close, *members] if not written_docstring(one)] == []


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
