"""The scripts in examples/, run as they stand. Tolerances allow for another processor, where trajectories part."""

import ast
import re

import matplotlib.pyplot as plt
import numpy as np
import param
import pytest

import kscore as ks
from tests.server import ROOT

SCRIPTS = sorted((ROOT / "examples").glob("*.py"))


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda script: script.stem)
def test_an_example_is_short_public_listed_and_tested(script):
    source = script.read_text(encoding="utf-8")
    tree = ast.parse(source)
    nodes = list(ast.walk(tree))
    assert len(source.splitlines()) <= 40

    modules = {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    modules |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert modules <= {"kscore", "matplotlib.pyplot", "networkx", "numpy", "panel", "pathlib"}
    assert "import kscore as ks\n" in source
    assert set(re.findall(r"\bks\.(\w+)", source)) <= {*ks.__all__, "plot", "Explorer"}
    assert [node.attr for node in nodes if isinstance(node, ast.Attribute) and node.attr.startswith("_")] == []

    question, underline = ast.get_docstring(tree).splitlines()[:2]
    assert (question[-1], underline) == ("?", "=" * len(question))
    assert f"(../examples/{script.name})" in (ROOT / "docs/examples.md").read_text(encoding="utf-8")
    assert f"test_{script.stem}" in globals()


@pytest.fixture
def run(monkeypatch, capsys):
    """Gives the script's names and the decimal numbers that it printed. As in the gallery, there is no __file__."""

    def run(name, folder="examples"):
        names = {"__name__": "__main__"}
        script = ROOT / "examples" / f"{name}.py"
        monkeypatch.chdir(ROOT / folder)
        exec(compile(script.read_text(encoding="utf-8"), script, "exec"), names)
        assert len(plt.get_fignums()) == 1
        figure = plt.gcf()
        figure.canvas.draw()
        panels = [axes for axes in figure.axes if axes.get_label() != "<colorbar>"]
        assert all(axes.has_data() and axes.get_ylabel() for axes in panels)
        assert panels[-1].get_xlabel()
        return names, [float(number) for number in re.findall(r"-?\d+\.\d+|\d+(?=%)", capsys.readouterr().out)]

    plt.switch_backend("agg")
    plt.close("all")
    monkeypatch.setattr(plt, "show", lambda: None)
    yield run
    plt.close("all")


@pytest.mark.slow
def test_variance_against_coupling(run):
    names, (onset, largest, *_) = run("variance_against_coupling")
    V = names["table"].set_index("K").V
    assert onset == 1.93
    assert V.idxmax() in (1.8, 2)  # the two couplings beside the onset
    # The long runs of docs/theory.md. These short ones have standard errors of up to 4%.
    assert [largest, V[0.5], V[3]] == pytest.approx([0.345, 0.214, 0.0689], rel=0.15)


@pytest.mark.slow
def test_covariance(run):
    _, misses = run("covariance")
    assert misses == pytest.approx([31, 1], abs=4)  # in percent of R(0), whose standard error is about 1%


@pytest.mark.slow
def test_finite_size_scaling(run):
    _, (at_onset, _, _, below, _, _) = run("finite_size_scaling")
    assert at_onset == pytest.approx(-0.39, abs=0.07)  # Hong et al. (2015), whose N are larger
    assert below == pytest.approx(-0.5, abs=0.01)


@pytest.mark.slow
def test_hysteresis(run):
    names, loop = run("hysteresis")
    bistable = [K for K, state in names["states"] if state.r and not state.stable]
    assert loop == pytest.approx([min(bistable), max(bistable)], abs=0.06)  # two steps of K


@pytest.mark.slow
def test_coupling_ramp(run):
    _, (_, stationary, *lines) = run("coupling_ramp")
    _, _, passed, margin = np.reshape(lines, (3, 4)).T
    assert ks.mean_field(ks.Model(stationary, np.pi / 4)).r == pytest.approx(0.5, abs=0.01)
    assert passed[0] == pytest.approx(stationary, abs=0.08)  # the slowest ramp keeps up, to three steps of K
    assert all(np.diff(passed) > margin[1:] + margin[:-1])


@pytest.mark.slow
@pytest.mark.parametrize("folder", [".", "examples"])
def test_own_periods(run, folder):
    names, (onset, K, r) = run("own_periods", folder)
    width = 2 * np.pi * 0.9 / 24.2**2  # of the normal law behind the file
    assert onset == pytest.approx(np.sqrt(8 / np.pi) * width, rel=0.12)  # 400 draws, smoothed
    assert r == pytest.approx(ks.mean_field(ks.Model(K, 0, names["cells"])).r, abs=0.02)


@pytest.mark.slow
def test_drug_and_washout(run):
    names, _ = run("drug_and_washout")
    assert [f.verdict for f in names["fits"].values()] == ["fits", "uncoupled", "fits"]
    assert all(abs(f.K - names["true_K"][part]) < 3 * f.K_error for part, f in names["fits"].items())


@pytest.mark.slow
def test_phase_diffusion(run):
    names, (exponent, _) = run("phase_diffusion")
    assert exponent == pytest.approx(-1, abs=0.25)  # four standard errors
    assert np.abs((names["measured"] - names["predicted"]) / names["error"]).max() < 4


@pytest.mark.slow
def test_few_neighbours(run):
    names, _ = run("few_neighbours")
    measured, predicted = names["measured"], names["predicted"]
    assert measured[0] < 0.8 * names["everyone"]
    assert (np.isnan(predicted[0]), measured[-1]) == (True, pytest.approx(predicted[-1], rel=0.01))
    assert 4 < names["enough"] < 26


@pytest.mark.slow
def test_own_dashboard(run):
    names, (measured, stationary) = run("own_dashboard")
    assert measured == pytest.approx(stationary, abs=0.03)  # r itself scatters by 0.02
    picture = names["picture"].get_root()
    before = picture.text
    with param.parameterized.edit_constant(names["K"]):  # as the browser does when the slider is let go
        names["K"].value_throttled = 1
    assert picture.text != before
    assert np.mean(names["axes"].lines[0].get_ydata()) == pytest.approx(0.08, abs=0.05)  # of the order of 1/√N
    assert len(plt.get_fignums()) == 1


@pytest.mark.slow
def test_arnold_tongue(run):
    names, (_, agreeing) = run("arnold_tongue")
    table = names["table"]
    assert agreeing >= 95
    assert table.entrained[table.forcing_frequency.abs() < 0.8 * table.forcing_strength].eq("yes").all()
    assert table.entrained[table.forcing_frequency.abs() > 1.3 * table.forcing_strength].eq("no").all()


@pytest.mark.slow
def test_connectome_delays(run):
    names, (metastability, _, delay, synchrony) = run("connectome_delays")
    assert names["table"].query("delay == 0 and K == 120").mean_r.item() > 0.95
    assert (metastability > 0.1, delay > 0, 0.15 < synchrony < 0.8) == (True, True, True)


@pytest.mark.slow
def test_grid_loses_a_line(run):
    """Node 0 gives 2, which one line of capacity 1.6 cannot carry. Without the cross link, the ring still can."""
    critical = run("grid_loses_a_line")[0]["critical"]
    assert {(0, 1), (0, 5)} <= set(critical)
    assert (1, 4) not in critical


@pytest.mark.slow
def test_data_collapse(run):
    names, printed = run("data_collapse")
    assert printed == [pytest.approx(-0.2, abs=0.05)]
    at_ends = np.array(names["curves"])[:, [0, -1]]
    assert at_ends / at_ends.mean(axis=0) == pytest.approx(np.ones((3, 2)), abs=0.2)


@pytest.mark.slow
def test_chaos_against_size(run):
    _, printed = run("chaos_against_size")
    assert printed == [pytest.approx(-0.9, abs=0.15)]
