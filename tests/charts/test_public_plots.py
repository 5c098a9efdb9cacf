import holoviews as hv
import pytest
from bokeh.models import HoverTool

import kscore as ks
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
