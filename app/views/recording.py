"""A recording's description and its fit, for the dialog. They are no part of the Screen, which visitors share."""

import base64
import math
from dataclasses import dataclass
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from kscore.charts.interactive import Look
from kscore.charts.raster import Raster
from kscore.live.description import Description
from kscore.live.fit_queue import HIDDEN_SECONDS, Status, fit_queue
from kscore.live.fit_summary import FitSummary
from kscore.model import Model
from kscore.support.wording import counted

from ..messages import FitProgress, RasterData, ResultState
from ..state.fits import VisitorFit
from .markup import digits, fragment, greek
from .plot_frames import exact_frame, plot_data, rendered
from .screen import described

WORDS = {
    Status.WAITING: "Waiting to start…",
    Status.RUNNING: "Fitting. You can close this dialog meanwhile.",
    Status.FAILED: "The fit stopped on a fault of this program. The server's log has the details.",
    Status.CANCELLED: "The fit was cancelled.",
    Status.ABANDONED: (
        f"The fit was stopped, because this page lost its connection or was hidden for {HIDDEN_SECONDS / 60:g} "
        "minutes. Start it again."
    ),
}
TONES = {"fits": "", "misfit": "misfit"}
TRUE_ROWS = {"K": "K", "λ": "lam", "noise D": "noise"}


@dataclass(frozen=True)
class ResultScreen:
    regions: dict[str, str]
    frames: dict[str, str]
    state: ResultState


_markup = partial(fragment, template="result-fragments.html")
_screens: WeakKeyDictionary[VisitorFit | Description, dict[Look, ResultScreen]] = WeakKeyDictionary()


def fit_progress(fit: VisitorFit, previewed: str | None) -> FitProgress:
    """If the dialog shows another input than the fit's, a fit that came to nothing is no longer spoken of."""
    task = fit.task
    status = task.status
    words = WORDS.get(status, greek(task.reason))
    if status == Status.WAITING and (ahead := fit_queue().ahead_of(task)):
        words = f"The server is busy, with {counted(ahead, 'fit')} ahead of yours. Yours will start by itself."
    is_busy = status in (Status.WAITING, Status.RUNNING)
    is_earlier = fit.digest != previewed
    if is_earlier:
        words = f"An earlier fit is still under way: {fit.source}." if is_busy else ""
    return {"busy": is_busy, "share": round(task.share, 2), "words": words, "earlier": is_earlier}


def description_screen(description: Description | None, look: Look) -> ResultScreen:
    if description is None:
        return _empty("observed")
    known = _screens.setdefault(description, {})
    if look not in known:
        known[look] = _render("observed", _markup("description", description), description, look)
    return known[look]


def fit_screen(fit: VisitorFit, look: Look) -> ResultScreen:
    if (summary := fit.task.result) is None:
        return _empty("fit")
    known = _screens.setdefault(fit, {})
    if look not in known:
        truth = {label: f"{fit.truth[name]:g}" for label, name in TRUE_ROWS.items() if name in fit.truth}
        tone = TONES.get(summary.verdict, "doubtful")
        words = _markup("result", fit.source, summary, tone, truth, _offer(summary.model))
        known[look] = _render("fit", words, summary, look)
    return known[look]


def _empty(name: str) -> ResultScreen:
    return ResultScreen({name: ""}, {}, {"plots": None, "raster": None})


def _render(name: str, words: str, result: Description | FitSummary, look: Look) -> ResultScreen:
    regions = {
        name: words,
        f"{name}-raster-title": _markup("caption", result.raster.title, []),
        f"{name}-raster": fragment("text", _raster_in_words(result.raster)),
    }
    for number, chart in enumerate(result.charts, 1):
        keys = {series.label: series for series in chart.series if series.label}
        regions[f"{name}-plot{number}-title"] = _markup("caption", chart.title, keys.values() if len(keys) > 1 else [])
        regions[f"{name}-plot{number}"] = fragment("text", described(chart))
    frames = [exact_frame(chart, look) for chart in result.charts]
    state: ResultState = {"plots": list(map(plot_data, result.charts, frames)), "raster": _packed(result.raster)}
    return ResultScreen(regions, {frame.key: rendered(frame) for frame in frames}, state)


def _offer(model: Model | None) -> str:
    if model is None:
        return ""
    return "Simulate the fitted model" if model.K else "Simulate these oscillators without coupling"


def _packed(raster: Raster) -> RasterData:
    turns = np.rint(raster.values / math.tau * 256).astype(int).astype(np.uint8)
    return {
        "turns": base64.b64encode(turns.tobytes()).decode(),
        "rows": len(turns),
        "channels": raster.count,
        "times": (float(raster.x[0]), float(raster.x[-1])),
        "axes": (raster.x_label, raster.y_label),
    }


def _raster_in_words(raster: Raster) -> str:
    first, last = ((np.abs(raster.values[:, end]) < math.pi / 4).mean() for end in (0, -1))
    return (
        f"{raster.title}: a row for each channel, from t = {digits(raster.x[0])} to {digits(raster.x[-1])}. "
        f"At the start {first:.0%} are within 45° of the mean phase, and at the end {last:.0%}."
    )
