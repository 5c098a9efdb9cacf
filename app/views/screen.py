"""The whole screen from one snapshot."""

import math
from dataclasses import dataclass

import numpy as np

from kscore.charts.chart import Chart, Series
from kscore.live.stages import Destination, Stage
from kscore.theory import has_zeta

from ..messages import Guide, PageState
from ..state.networks.choices import degree_note
from ..state.presets import is_circadian
from ..state.settings import OWN
from .arrival import arrival_of
from .density import density_chart, density_sketch
from .formulas import equation_of
from .ghosts import pin_label
from .headlines import headlines
from .markup import digits, fragment
from .network import network_state
from .scene import Scene
from .snapshot import Snapshot, take_snapshot
from .tabs import TAB_VIEWS
from .teaching import teaching_state
from .verdict import verdict_card
from .wording import words_for


@dataclass(frozen=True)
class Screen:
    """`regions` is markup by the name of its place in the page. `page` is what the scripts draw from."""

    regions: dict[str, str]
    charts: list[Chart]
    density: Chart
    page: PageState
    destination: Destination
    headlines: dict[Stage, str]
    start: str  # for a link or a script that is to reach this state

    def charts_named(self, plot: str) -> list[Chart]:
        """The chart in the place of that name, or without a name those of the tab."""
        places = {f"plot{i}": [chart] for i, chart in enumerate(self.charts, 1)}
        return (places | {"density": [self.density], "": self.charts}).get(plot, [])


def render_screen(scene: Scene) -> Screen:
    snapshot = take_snapshot(scene)
    settings = scene.settings
    tab = TAB_VIEWS[settings.tab]
    charts, footnote = tab.shown(snapshot)
    density = density_chart(snapshot)
    arrival = arrival_of(snapshot)
    regions = {
        "density": density_sketch(snapshot, density),
        "verdict": verdict_card(snapshot),
        "explanation": fragment("text", tab.explanation),
        "legend": fragment("legend", _legend(charts)),
        "footnote": footnote,
        "guide-name": snapshot.comparison.theory.offers["bare"].label,
        "equation": equation_of(snapshot.model),
        "held": words_for(snapshot.model)["held"],
        "free": words_for(snapshot.model)["free"],
        "story": circadian_story(snapshot) if is_circadian(settings) else "",
        "pin-name": fragment("text", pin_label(scene)),
        "link-note": fragment("link_note", settings.distribution == OWN, settings.has_own_nodes, arrival.note),
        "degree-note": degree_note(settings.network, settings.degree, snapshot.model),
    }
    regions |= {f"plot{i}": fragment("text", described(chart)) for i, chart in enumerate(charts, 1)}
    destination = snapshot.destination
    page = teaching_state(snapshot) | network_state(scene) | {"guide": _guide(snapshot), "plots": len(charts)}
    return Screen(regions, charts, density, page, destination, headlines(snapshot, destination), arrival.start)


def _legend(charts: list[Chart]) -> dict[str, tuple[Series, list[str]]]:
    """Each label with the plots that have it, so that a step which shows one plot lists only that one's."""
    entries: dict[str, tuple[Series, list[str]]] = {}
    for number, chart in enumerate(charts, 1):
        for series in (series for series in chart.series if series.label):
            entries.setdefault(series.label, (series, []))[1].append(f"plot{number}")
    return entries


def _guide(snapshot: Snapshot) -> Guide | None:
    paper = snapshot.comparison.predictions.get("bare")
    N = snapshot.scene.live.N
    if paper is None:
        return None
    zeta = math.sqrt(abs(paper.covariance(0))) if has_zeta(paper) else 0.0
    return {"r": paper.mean_r(N), "band": 2 * math.sqrt(paper.V / N), "zeta": zeta}


def described(chart: Chart) -> str:
    """A text alternative, for a screen reader."""
    spans = [_course(series) for series in chart.series if series.label and np.isfinite(series.y).any()]
    return f"{chart.title}: {chart.y_label} against {chart.x_label}. {'; '.join(spans)}."


def _course(series: Series) -> str:
    known = np.isfinite(series.y)
    x, y = np.asarray(series.x)[known], np.asarray(series.y)[known]
    turns = {"is highest": int(y.argmax()), "is lowest": int(y.argmin())}
    between = [
        f"{words} at {digits(x[i], 2)} with {digits(y[i])}, " for words, i in turns.items() if 0 < i < y.size - 1
    ]
    return f"{series.label} starts with {digits(y[0])}, {''.join(between)}and ends with {digits(y[-1])}"


def circadian_story(snapshot: Snapshot) -> str:
    g = snapshot.model.distribution
    e = snapshot.estimate
    day = math.tau / e.Omega if e and e.Omega else None
    alone = _hours_astray(snapshot.model.noise)
    resolved = alone and e and e.phase_diffusion and e.phase_diffusion > 2 * (e.phase_diffusion_error or 0)
    together = 60 * _hours_astray(e.phase_diffusion or 0) if e and resolved else None
    return fragment("story", math.tau / g.center, math.tau * g.width / g.center**2, alone, day, together)


def _hours_astray(diffusion: float) -> float:
    """The standard deviation that a diffusing phase gains in a day."""
    return math.sqrt(2 * diffusion * 24) * 24 / math.tau
