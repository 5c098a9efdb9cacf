import holoviews as hv
import numpy as np
import pytest

import kscore as ks
from kscore.charts.fit import fit_charts
from kscore.charts.recording import phase_raster
from tests.inference.recordings import case


@pytest.fixture(scope="module")
def f():
    t, table, *_ = case("cells", 1, N=60)
    return ks.fit(table, t)


def test_the_charts_hold_the_fit(f):
    signals, order, frequencies, function = fit_charts(f)
    for signal, wave in zip(signals.series[::2], signals.series[1::2], strict=True):
        assert np.corrcoef(signal.y, wave.y)[0, 1] > 0.9
    band, recorded = order.series
    assert recorded.y == pytest.approx(abs(np.exp(1j * f.phases).mean(axis=1)).to_numpy())
    assert np.mean(abs(recorded.y - band.y) < band.error) > 0.8
    assert abs(recorded.y[0] - band.y[0]) < band.error[0], "the simulations start where the recording does"
    assert frequencies.series[0].y == pytest.approx(np.sort(f.frequencies))
    curve, points = function.series
    assert curve.y == pytest.approx(f.K * np.sin(curve.x - f.lam))
    assert np.mean(abs(points.y - f.K * np.sin(points.x - f.lam)) < points.error) > 0.7


def test_the_raster_shows_fast_oscillators_ahead_at_the_top(f):
    raster = phase_raster(f.__core__.phases, f.frequencies)
    assert raster.values.shape == f.phases.T.shape
    assert raster.values[:10, -1].mean() < -0.2 < 0.2 < raster.values[-10:, -1].mean()
    (image,) = ks.plot.fit(f).traverse(specs=[hv.Image])
    assert image[raster.x[-1], 60] == pytest.approx(raster.values[-1, -1])


def test_the_function_is_drawn_only_where_it_was_seen():
    t, table, kind, _ = case("jitter", K=3, N=20, error=0, width=0.2)
    phases, *_, function = fit_charts(ks.fit(table, t, kind=kind))
    assert 0.3 < abs(function.series[1].x).max() < 1.5
    assert [series.label for series in phases.series] == ["slow", "middle", "fast"]


def test_both_back_ends_draw_five_panels_under_the_verdict(f, tmp_path):
    plot = ks.plot.fit(f)
    figure = hv.render(plot, backend="matplotlib")
    assert figure.get_suptitle() == f.headline
    assert len([axes for axes in figure.axes if axes.get_title()]) == 5
    hv.save(plot, tmp_path / "fit.html")
    assert f.headline in (tmp_path / "fit.html").read_text()
    with pytest.raises(ks.InputError, match="got Model"):
        ks.plot.fit(f.model)
