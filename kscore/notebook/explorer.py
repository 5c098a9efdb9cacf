"""A live simulation beside its theory, for a notebook."""

import math
from dataclasses import replace
from typing import Any

import holoviews as hv
import numpy as np
import panel as pn
import param

from kscore.charts.chart import Chart, Series
from kscore.charts.interactive import Look, as_overlay, load_holoviews
from kscore.charts.palette import PALETTE
from kscore.charts.results import covariance_chart
from kscore.distributions import Measured
from kscore.dynamics import has_nodes, largest_coupling, largest_noise
from kscore.estimators.estimate import ERRORS_IN_95
from kscore.live.shared_runs import shared_run, start_of
from kscore.live.visitor import Visitor
from kscore.measurement.job import Job
from kscore.model import Model
from kscore.notebook.heartbeat import Heartbeat
from kscore.simulation.options import AUTO, FAST, Options
from kscore.studies.comparison import assess
from kscore.support import html_table
from kscore.theory import has_zeta

TICK_MS = 300
SAMPLES_PER_TICK = 6
SAMPLES_SHOWN = 300


class Explorer(pn.viewable.Viewer):
    """A live simulation for a notebook, with sliders, r(t), and the measured covariance and V beside the theory.

    Measuring begins in the background when the Explorer is shown. It stops at ``close``, or ten seconds after the
    last view has gone. Moving a slider, or setting ``K``, ``lam``, ``noise`` or ``N``, starts a fresh run. Runs use
    ``dt="fast"``, ``precision="single"`` and ``method="auto"``.

    Parameters
    ----------
    model
        The model to start from. The default is ``Model(K=4, lam=np.pi / 4)``.
    N
        The number of oscillators, from 2 to 100,000. The default is 1000, or the size of a Measured distribution.
    seed
        The seed of every run.

    Raises
    ------
    ValueError
        If an argument is not valid.

    Attributes
    ----------
    estimate
        The latest Estimate, or None before there is one.
    prediction
        The best Prediction for the current run, or None.

    Examples
    --------
    In a notebook, end a cell with ``explorer`` to show it.

    >>> explorer = ks.Explorer(ks.Model(K=3, lam=np.pi / 4), N=200, seed=0)
    >>> explorer.K = 4
    >>> explorer.prediction.model.K
    4.0
    >>> explorer.close()
    """

    K = param.Number(label="Coupling K", doc="The coupling, in the unit of the frequencies.")
    lam = param.Number(softbounds=(-1.57, 1.57), step=0.01, label="Phase lag λ", doc="The phase lag, in radians.")
    noise = param.Number(bounds=(0, None), label="Noise D", doc="The noise, in the unit of the frequencies.")
    N = param.Integer(1000, bounds=(2, 100_000), softbounds=(10, 5000), label="Oscillators N", doc="Their number.")

    def __init__(self, model: Model | None = None, N: int | None = None, seed: int = 0) -> None:
        load_holoviews()
        self._model = model = Model(4, math.pi / 4) if model is None else model
        self._job = Job(model, N, Options(seed, FAST, precision="single", method=AUTO))
        super().__init__(K=model.K, lam=model.lam, noise=model.noise, N=self._job.integrator().N)
        top = max(largest_coupling(model.distribution), model.K)
        self.param.K.softbounds = (0, top)
        self.param.K.step = top / 200
        top = max(largest_noise(model.distribution), model.noise)
        self.param.noise.softbounds = (0, top)
        self.param.noise.step = top / 100
        self._r = hv.streams.Pipe(data=([], []))
        self._results = hv.streams.Pipe(data=())
        self._readout = pn.pane.HTML(css_classes=["kscore-readout"], width=280)
        self._visitor = Visitor(lambda: [self._live.work])
        self._heartbeat = Heartbeat(self._tick, TICK_MS)
        self._restart()

    def __panel__(self) -> pn.viewable.Viewable:
        has_own_size = has_nodes(self._model) or isinstance(self._model.distribution, Measured)
        names = ["K", "lam", *([] if has_own_size else ["N"]), "noise"]
        on_release = {name: {"throttled": True} for name in names}
        sliders = pn.Param(self, parameters=names, widgets=on_release, show_name=False, width=300)
        r = hv.DynamicMap(lambda data: hv.Curve(data, "time t", "order parameter r"), streams=[self._r])
        r.opts(color=PALETTE["measured"].light, framewise=True, width=520, height=170, backend="bokeh")
        covariance = hv.DynamicMap(self._covariance, streams=[self._results])
        self._heartbeat.paused = False
        return pn.Row(pn.Column(sliders, self._readout, self._heartbeat), pn.Column(r, covariance))

    def close(self) -> None:
        """Stop simulating and redrawing."""
        self._heartbeat.paused = True
        self._visitor.leave()

    @param.depends("K", "lam", "N", "noise", watch=True)
    def _restart(self) -> None:
        job = replace(self._job, model=replace(self._model, K=self.K, lam=self.lam, noise=self.noise), N=self.N)
        self._live = shared_run(job, "auto")
        self._history = np.zeros(0)
        self._shown = start_of(self._live, 0).finely_sampled()
        self._heartbeat.paused = False
        self._compare()

    def _tick(self) -> None:
        self._visitor.keep_working()  # the background threads stop by themselves unless they hear this
        shown = self._shown
        r = np.abs(shown.next_samples(SAMPLES_PER_TICK)[:, 0])
        self._history = np.append(self._history, r)[-SAMPLES_SHOWN:]
        self._r.send((shown.time - shown.sample_interval * np.arange(self._history.size)[::-1], self._history))
        if self._live.estimate is not self.estimate or self._visitor.fault:
            self._compare()

    def _compare(self) -> None:
        live = self._live
        self.estimate = e = live.estimate
        verdict = assess(e) if e else assess(live.model, live.N, live.sampling, mean_r=0, seed=self._job.options.seed)
        self.prediction = best = verdict.prediction
        rows = {"measured": e and f"{e.V:.4g} ± {ERRORS_IN_95 * e.V_error:.2g}", "predicted": best and best.V}
        remark = self._visitor.fault or " ".join(verdict.cautions) or verdict.reason
        self._readout.object = html_table("V = N · var r, with its 95% interval", rows | {"": remark})
        self._results.send((e, best if best and has_zeta(best) else None))

    def _covariance(self, data: tuple[Any, ...]) -> hv.Overlay:
        """A DynamicMap needs the same layers in every frame, so what is missing is drawn empty."""
        none = np.zeros(0)
        series = [Series("measured", "measured", none, none, none), Series("predicted", "settled", none, none)]
        for place, (blank, result) in enumerate(zip(series, data, strict=False)):
            if result:
                (found,) = covariance_chart([result], None, False, "real").series
                series[place] = replace(found, label=blank.label, role=blank.role)
        overlay = as_overlay(Chart("", "lag τ", "Re R(τ)", series), Look())
        rescaling = hv.opts.Curve(framewise=True), hv.opts.Spread(framewise=True)
        return overlay.opts(*rescaling, hv.opts.Overlay(width=520, height=260))
