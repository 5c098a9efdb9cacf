"""The data of the pictures that only lessons and pins use."""

import base64
import math
from weakref import WeakKeyDictionary

import numpy as np

from kscore.dynamics import has_nodes
from kscore.live.live_run import LiveRun
from kscore.model import frequency_scale
from kscore.simulation.integrator import Integrator
from kscore.simulation.recorder import record
from kscore.support import Complexes, Floats
from kscore.theory import has_zeta

from ..messages import PageState, Stretch
from .markup import to_width
from .network import node_name
from .scene import Scene
from .snapshot import Snapshot

MOST_SAMPLES = 4000
FEWEST_SAMPLES = 150
TWIN_SAMPLES = 400
MOST_WORK = 1e7  # oscillator-steps for a stretch, so that a reply stays prompt

# By the state that they start from. A class that shares a run shares these too.
_stretches: WeakKeyDictionary[Integrator, Stretch] = WeakKeyDictionary()
_twins: WeakKeyDictionary[Integrator, Stretch] = WeakKeyDictionary()


def teaching_state(snapshot: Snapshot) -> PageState:
    scene = snapshot.scene
    settings = scene.settings
    step = scene.step
    pin = scene.pin
    show = step.show if step else ()
    curves = scene.curves
    state: PageState = {
        "focus": None,
        "pinned": pin is not None,
        "ghost": _stretch(pin.run) if pin else None,
        "stretch": _stretch(scene.live) if "slide" in show or "twins" in show else None,
        "twin": _twin(snapshot) if "twins" in show else None,
        "curve": [],
        "followed": _followed(scene) if settings.follow or settings.tab == "oscillator" else "",
    }
    if step:
        place = f"{settings.lesson} {settings.step}"
        state["focus"] = {"step": place, "show": show, "held": scene.held, "answered": bool(settings.answer)}
    if "curve" in show and curves and curves.curves and curves.curves.axis == "K":
        lines = [series for series in curves.curves.r_series() if series.role == "stable"]
        points = (point for line in lines for point in np.c_[line.x, line.y].tolist())
        state["curve"] = [(K, None if math.isnan(r) else r) for K, r in points]
    return state


def _followed(scene: Scene) -> str:
    live = scene.live
    rank = round(scene.settings.oscillator / 100 * (live.N - 1))
    index = live.oscillators.by_frequency[rank]
    frequency = f"ω = {to_width(live.oscillators.frequencies[index], frequency_scale(live.model))}"
    return f"{node_name(live.model, index)}, {frequency}" if has_nodes(live.model) else frequency


def _stretch(live: LiveRun) -> Stretch | None:
    start = live.first_measured
    if start is None:
        return None
    if start not in _stretches:
        fine = start.finely_sampled()
        count = np.clip(MOST_WORK // (fine.step_work * fine.stride), FEWEST_SAMPLES, MOST_SAMPLES)
        trace = record(fine, count * fine.sample_interval, None, False)
        _stretches[start] = _packed(fine.sample_interval, trace.r, trace.zeta)
    return _stretches[start]


def _twin(snapshot: Snapshot) -> Stretch | None:
    """Made once. If it changed as the prediction follows the run's age, that would give it away."""
    start = snapshot.scene.live.first_measured
    best = snapshot.comparison.assessment.prediction
    if start is None or best is None or not has_zeta(best):
        return None
    if start not in _twins:
        interval = start.sample_interval / start.coarseness
        zeta = best.sample(TWIN_SAMPLES * interval, interval, start.options.seed)
        _twins[start] = _packed(interval, np.zeros(0), zeta)
    return _twins[start]


def _packed(interval: float, r: Floats, zeta: Complexes) -> Stretch:
    r_text, re, im = (base64.b64encode(x.astype("<f4").tobytes()).decode() for x in (r, zeta.real, zeta.imag))
    return {"interval": interval, "r": r_text, "re": re, "im": im}
