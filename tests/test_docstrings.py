"""The docstrings of the public names: they are complete, and their examples run."""

import ast
import dataclasses
import doctest
import inspect
import re
import textwrap

import numpy as np
import pytest

import kscore as ks

NAMED = {name: getattr(ks, name) for name in [*ks.__all__, "Explorer"]}
NAMED |= {f"plot.{name}": getattr(ks.plot, name) for name in ks.plot.__all__}
# Only the library makes these, so they describe their fields and not their constructors.
RESULTS = (ks.Assessment, ks.Estimate, ks.Fit, ks.LyapunovSpectrum, ks.Observation, ks.Prediction, ks.State, ks.Trace)


def members(kind):
    """Those that kscore defines. The three functions of a distribution are described once, on Distribution."""
    for name, member in inspect.getmembers(kind, lambda x: inspect.isfunction(x) or isinstance(x, property)):
        is_ours = getattr(member, "fget", member).__module__.startswith("kscore.")
        is_shared = kind is not ks.Distribution and name in ks.Distribution.__abstractmethods__
        if is_ours and not is_shared and not name.startswith("_"):
            yield name, member


PUBLIC = NAMED | {
    f"{owner}.{name}": member
    for owner, kind in NAMED.items()
    if inspect.isclass(kind)
    for name, member in members(kind)
}


def written_docstring(thing):
    """From the source, so that neither an inherited one nor a dataclass's generated one counts."""
    source = inspect.getsource(getattr(thing, "fget", thing))
    return ast.get_docstring(ast.parse(textwrap.dedent(source)).body[0]) or ""


DOCSTRINGS = {name: written_docstring(thing) for name, thing in PUBLIC.items()}


def entries(name, heading):
    """The names that one section of a NumPy-style docstring describes."""
    section = re.search(rf"^{heading}\n-+\n(.*?)(?=^\w+\n-+\n|\Z)", DOCSTRINGS[name], re.MULTILINE | re.DOTALL)
    lines = re.findall(r"^(\S.*)\n +\S", section[1], re.MULTILINE) if section else []
    return {entry.lstrip("*") for line in lines for entry in line.split(", ")}


def parameters(thing):
    if isinstance(thing, property) or thing in (*RESULTS, ks.InputError, ks.TheoryError):
        return set()
    function = thing.__init__ if thing is ks.Explorer else thing  # param gives the class a signature of its own
    return set(inspect.signature(function).parameters) - {"self"}


def test_every_public_name_has_a_docstring_of_its_own():
    assert {"Run.load", "Estimate.V", "Distribution.pdf", "Explorer.close"} <= DOCSTRINGS.keys()
    assert [name for name, text in DOCSTRINGS.items() if not text] == []


def test_every_function_and_class_has_an_example():
    assert [name for name in NAMED if "Examples\n--------\n" not in DOCSTRINGS[name]] == []


def test_the_parameters_described_are_those_of_the_signature():
    differences = {name: entries(name, "Parameters") ^ parameters(thing) for name, thing in PUBLIC.items()}
    assert {name: names for name, names in differences.items() if names} == {}


def test_whatever_returns_a_value_describes_it():
    functions = {name: thing for name, thing in PUBLIC.items() if inspect.isfunction(thing)}
    returning = [name for name, function in functions.items() if function.__annotations__["return"] is not None]
    assert [name for name in returning if not entries(name, "Returns")] == []


@pytest.mark.parametrize("kind", [*RESULTS, ks.Model])
def test_the_attributes_described_are_the_public_fields(kind):
    fields = {field.name for field in dataclasses.fields(kind) if not field.name.startswith("_")}
    assert entries(kind.__name__, "Attributes") == fields


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("name", [name for name, text in DOCSTRINGS.items() if "Examples\n" in text or ">>>" in text])
def test_an_example_prints_what_it_shows(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(DOCSTRINGS[name], {"ks": ks, "np": np}, name, None, 0)
    report = []
    outcome = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert outcome.attempted > 0
    assert outcome.failed == 0, "".join(report)
