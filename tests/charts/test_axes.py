import holoviews as hv
import numpy as np
import pytest

import kscore as ks
from kscore.charts.ageing import ageing_chart
from kscore.charts.chart import Series, from_zero
from kscore.charts.fluctuations import covariance_charts
from kscore.charts.phases import diffusion_charts
from kscore.charts.results import trace_chart
from kscore.charts.sweeps import TheoryCurves, sweep_charts
from kscore.studies.ageing import Ageing
from tests.cases import LAG


def test_what_is_zero_by_symmetry_is_drawn_on_its_siblings_scale():
    e = ks.measure(ks.Model(2.2), 300, duration=2000)
    real, imaginary = covariance_charts(np.linspace(0, 8, 9), e, [ks.predict(e.model)])
    assert np.ptp(imaginary.y_range) == pytest.approx(real.series[0].y[0])


@pytest.mark.slow
def test_no_slope_is_drawn_for_a_diffusion_that_cannot_be_told_from_zero():
    for K, drawn in (2, True), (5, False):
        e = ks.measure(ks.Model(K, LAG), precision="single")
        assert (len(diffusion_charts(e)[1].series) == 3) == drawn, e.phase_diffusion


@pytest.mark.slow
def test_a_growing_cluster_does_not_set_the_age_axis():
    ageing = Ageing(ks.Model(2.3, LAG), 1000)
    for seed in range(8):
        list(ageing.add_seed(seed, 10**6))
    chart = ageing_chart(ageing)
    assert 0.3 < chart.series[0].y.min() / chart.y_range[1] < chart.series[0].y.max() / chart.y_range[1] < 1


@pytest.mark.parametrize(("error", "top"), [(0.01, 1.1), (0.3, 1.3), (40, 1.5), (np.inf, 1.1)])
def test_an_axis_holds_an_error_bar_unless_that_would_flatten_the_points(error, top):
    points = Series("", "measured", np.arange(4), np.array([1, 0.5, np.nan, 90]), np.array([error, 0.1, 1, 9]))
    assert from_zero([points], ceiling=5) == pytest.approx((0, top))


def test_a_divergent_prediction_does_not_set_a_tables_axis():
    table = ks.sweep(ks.Model(1, LAG), K=[1, 1.92], N=400, duration=200, sampling="random", dt="fast")
    table["V_predicted"] = table.V_response  # as in a table of release 0.3
    assert table.V_predicted.max() > 10 * table.V.max()
    assert table.V.max() < hv.render(ks.plot.sweep(table)).y_range.end < 2 * table.V.max()


def test_a_noisy_sweep_shows_its_peak_and_a_finite_curve(monkeypatch):
    monkeypatch.setattr("kscore.charts.sweeps.POINTS", 3)
    model = ks.Model(2.27, LAG, noise=0.2)
    rows = ks.sweep(model, K=[1.5, 2.27, 3], N=500, duration=2000, dt="fast", precision="single").to_dict("records")
    r, V = sweep_charts(TheoryCurves(model, 500, "K", (1.5, 3)).filled(), {"measured": rows})
    (response,) = (one for one in V.series if one.role == "response")
    assert np.interp(2.27, response.x, response.y) == pytest.approx(rows[1]["V"], rel=0.3)
    assert np.interp(2.27, r.series[1].x, r.series[1].y, period=99) == pytest.approx(rows[1]["mean_r"], rel=0.2)
    assert rows[1]["V"] < V.y_range[1] < 2 * rows[1]["V"]


def test_the_bands_of_zeta_follow_the_pseudo_covariance():
    p = ks.predict(ks.Model(3, LAG), "settled")
    trace = p.sample_trace(20_000, N=1000, every=0.5)
    bands = [one.error[0] for one in trace_chart([trace, p], "zeta").series if one.error is not None]
    assert bands == pytest.approx([2 * trace.zeta.real.std(), 2 * trace.zeta.imag.std()], rel=0.02)
