"""The whole screen from one scene."""

import math
from dataclasses import dataclass

import numpy as np

from kscore.charts.chart import Chart
from kscore.experiments.comparison import deviation
from kscore.experiments.estimate import ERRORS_IN_95

from ..settings import OWN
from ..workbench import Workbench
from .density import density_chart, density_sketch
from .markup import digits, fragment
from .scene import Scene, take_scene
from .status import offers, state_sentence
from .tabs import TAB_VIEWS


@dataclass(frozen=True)
class Screen:
    """`regions` is markup by the name of its place in the page. `guide` is the theory for the moving plots."""

    regions: dict[str, str]
    charts: list[Chart]
    density: Chart
    guide: dict[str, float] | None


def render_screen(bench: Workbench) -> Screen:
    scene, settings = take_scene(bench), bench.settings
    tab = TAB_VIEWS[settings.tab]
    charts, footnote = tab.content(scene)
    density = density_chart(scene)
    regions = {
        "state": state_sentence(scene),
        "density": density_sketch(scene, density),
        "verdict": _verdict(scene),
        "explanation": fragment("text", tab.explanation),
        "legend": fragment("legend", {s.label: s for chart in charts for s in chart.series if s.label}),
        "footnote": footnote,
        "lesson": fragment("lesson", bench.lesson, settings.step),
        "link-note": fragment("link_note", settings.distribution == OWN),
    }
    regions |= {f"plot{i}": fragment("text", _described(chart)) for i, chart in enumerate(charts, 1)}
    return Screen(regions, charts, density, _guide(scene))


def _verdict(scene: Scene) -> str:
    estimate, comparison = scene.estimate, scene.comparison
    deviations = {name: estimate and deviation(comparison.V(name), estimate.V) for name in comparison.predictions}
    margin = ERRORS_IN_95 * estimate.V_error if estimate else math.inf
    known = margin if math.isfinite(margin) else None
    return fragment("verdict", estimate, known, comparison, deviations, **offers(scene))


def _guide(scene: Scene) -> dict[str, float] | None:
    """The paper's mean r, its band of two standard deviations, and the root mean square of ζ."""
    paper, N = scene.comparison.predictions.get("bare"), scene.bench.experiment.N
    if paper is None:
        return None
    return {
        "r": paper.mean_r(N),
        "band": 2 * math.sqrt(paper.V / N),
        "zeta": math.sqrt(abs(paper.covariance(0))),
    }


def _described(chart: Chart) -> str:
    """A text alternative, for a screen reader."""
    spans = [
        f"{series.label} runs from {digits(float(np.nanmin(series.y)))} to {digits(float(np.nanmax(series.y)))}"
        for series in chart.series
        if series.label and np.isfinite(series.y).any()
    ]
    return f"{chart.title}: {chart.y_label} against {chart.x_label}. {'; '.join(spans)}."
