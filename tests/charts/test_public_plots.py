import subprocess
import sys

import holoviews as hv
import numpy as np
import param
import pytest
from bokeh.models import HoverTool, Legend
from matplotlib.colors import to_hex
from matplotlib.image import imread

import kscore as ks
from kscore.charts.palette import PALETTE
from tests.cases import LAG

MODEL = ks.Model(3, LAG)


@pytest.fixture(scope="module")
def results():
    e = ks.measure(MODEL, 100, duration=500)
    return e, ks.predict(MODEL, "settled"), ks.Simulation(MODEL, 100).record(20), ks.assess(MODEL, 100)


def test_plots_hold_the_numbers_compose_and_save(tmp_path, results):
    e, p, trace, _ = results
    curves = {curve.label: curve for curve in ks.plot.covariance(e, p, tau=[0, 1]).traverse(specs=[hv.Curve])}
    assert curves["measured, Re"]["y"] == pytest.approx(e.covariance([0, 1]).real)
    assert curves["settled, Im"]["y"] == pytest.approx(p.covariance([0, 1]).imag)
    table = ks.sweep(MODEL, K=[1, 3], N=[20, 40], duration=100)
    plots = [function(e) * function(p, None) for function in (ks.plot.covariance, ks.plot.spectrum, ks.plot.histograms)]
    plots += [ks.plot.trace(trace, p), ks.plot.trace(trace, e, quantity="zeta"), ks.plot.sweep(table)]
    plots += [ks.plot.branches(MODEL, e, p) * ks.plot.sweep(table, "mean_r")]
    assert all(hv.render(plot).select(HoverTool) for plot in plots)
    hv.save(sum(plots[1:], plots[0]), tmp_path / "plots.html")
    assert "measured, N = 40" in (tmp_path / "plots.html").read_text()
    with pytest.raises(ks.InputError, match="got Model"):
        ks.plot.spectrum(MODEL)


@pytest.fixture(scope="module")
def plots(results):
    e, p, trace, _ = results
    table = ks.sweep(MODEL, N=[20, 40, 80], duration=100)
    return {
        "covariance": ks.plot.covariance(e, p),
        "spectrum": ks.plot.spectrum(e, p),
        "histograms": ks.plot.histograms(e, p),
        "trace": ks.plot.trace(trace, p),
        "sweep": ks.plot.sweep(table),
        "branches": ks.plot.branches(MODEL, e, K=(0, 4)),
    }


def drawn(plot):
    return hv.render(plot, backend="matplotlib").axes


@pytest.mark.parametrize(
    "name", sorted({*ks.plot.__all__} - {"network", "observation", "fit"})
)  # which have their own tests
def test_matplotlib_shows_what_bokeh_shows(plots, name):
    (axes,), bokeh = drawn(plots[name]), hv.render(plots[name])
    assert [axes.get_xlabel(), axes.get_ylabel()] == [axis.axis_label for axis in bokeh.axis]
    assert axes.get_xscale() == ("log" if name == "sweep" else "linear")
    for limits, span in (axes.get_xlim(), bokeh.x_range), (axes.get_ylim(), bokeh.y_range):
        assert limits == pytest.approx((span.start, span.end), abs=0.08 * (span.end - span.start))  # the padding

    items, legend = bokeh.select_one(Legend).items, axes.get_legend()
    assert [text.get_text() for text in legend.texts] == [item.label.value for item in items]
    for key, item in zip(legend.legend_handles, items, strict=True):
        glyph = item.renderers[0].glyph
        if hasattr(glyph, "marker"):
            assert to_hex(key.get_facecolor()[0]) == glyph.fill_color
        else:
            assert (to_hex(key.get_color()), key.get_alpha()) == (glyph.line_color, glyph.line_alpha)
            assert key.is_dashed() == bool(glyph.line_dash)


def test_bands_bars_and_marks_keep_their_look(plots):
    (band,) = drawn(plots["spectrum"])[0].collections
    assert (to_hex(band.get_facecolor()[0]), band.get_alpha()) == (PALETTE["measured"].light, 0.18)
    (axes,) = drawn(plots["branches"])
    assert to_hex(axes.collections[0].get_edgecolor()[0]) == PALETTE["measured"].light
    assert axes.lines[-1].is_dashed()
    assert axes.lines[-1].get_xdata()[0] == pytest.approx(ks.critical_couplings(MODEL.distribution, LAG)[0])


@pytest.mark.filterwarnings("error::UserWarning")
def test_plots_and_layouts_save_without_a_warning(plots, tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(param.parameterized, "warnings_as_exceptions", True)
    hv.save(plots["spectrum"], tmp_path / "one.png", backend="matplotlib")
    assert imread(tmp_path / "one.png").shape[:2] == pytest.approx((480, 690), rel=0.15)
    hv.save(hv.Layout(list(plots.values())).cols(2), tmp_path / "all.pdf", backend="matplotlib")
    assert (tmp_path / "all.pdf").read_bytes().startswith(b"%PDF")
    assert (hv.Store.current_backend, caplog.records) == ("bokeh", [])


def test_the_panels_of_a_layout_keep_their_labels_and_do_not_overlap(plots):
    panels = drawn((plots["covariance"] + plots["histograms"] + plots["branches"]).cols(2))
    assert [axes.get_xlabel() for axes in panels] == ["lag τ", "ζ", "coupling K"]
    panels[0].figure.draw_without_rendering()  # as saving does
    boxes = [axes.get_tightbbox() for axes in panels]
    assert [box.count_overlaps(boxes) for box in boxes] == [1, 1, 1]
    assert all(3 < axes.bbox.width / axes.figure.dpi < 5 for axes in panels)


def test_options_reach_matplotlib_and_its_own_come_first(results):
    e, p, _, _ = results
    plot = (ks.plot.spectrum(e) * ks.plot.spectrum(p)).opts(logy=True, ylim=(1e-4, 1), title="Mine", xlabel="ν")
    (axes,) = drawn(plot)
    assert (axes.get_yscale(), axes.get_ylim(), axes.get_title(), axes.get_xlabel()) == ("log", (1e-4, 1), "Mine", "ν")
    assert [to_hex(line.get_color()) for line in axes.lines] == [PALETTE["measured"].light, PALETTE["settled"].light]

    plot.opts(title="Print", fig_inches=3, show_legend=False, backend="matplotlib")
    (axes,) = drawn(plot.opts(hv.opts.Curve(color="red", backend="matplotlib")))
    assert (axes.get_title(), axes.figure.get_figwidth(), axes.get_legend()) == ("Print", 3, None)
    assert {to_hex(line.get_color()) for line in axes.lines} == {"#ff0000"}


def test_other_curves_are_left_alone(plots):
    other = hv.Curve(np.eye(2)).opts(color="red", backend="bokeh")
    (axes,) = drawn(other * other)
    assert (axes.figure.get_figwidth(), axes.get_box_aspect()) == (4, None)
    assert to_hex(drawn(plots["spectrum"] * other)[0].lines[-1].get_color()) != "#ff0000"


@pytest.mark.parametrize("first", ["", "hv.extension('matplotlib')"])
def test_the_matplotlib_back_end_is_loaded_only_on_demand(first):
    script = f"""
import sys, holoviews as hv, kscore as ks
{first}
plot = ks.plot.spectrum(ks.predict(ks.Model(1), "bare"))
print("matplotlib.figure" in sys.modules)
print(hv.render(plot, backend="matplotlib").axes[0].lines[0].get_color(), hv.Store.current_backend)
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert printed == [str(bool(first)), PALETTE["bare"].light, "matplotlib" if first else "bokeh"]
