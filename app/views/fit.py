"""A visitor's fit, for the dialog. It is no part of the Screen, which visitors share."""

import base64
import math
from dataclasses import dataclass
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from kscore.charts.interactive import Look
from kscore.charts.raster import Raster
from kscore.live.fit_queue import HIDDEN_SECONDS, Status, fit_queue
from kscore.model import Model
from kscore.support.wording import counted

from ..messages import FitProgress, FitState, RasterData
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
class FitScreen:
    regions: dict[str, str]
    frames: dict[str, str]
    state: FitState


NO_RESULT = FitScreen({"fit": ""}, {}, {"plots": None, "raster": None})
_screens: WeakKeyDictionary[VisitorFit, dict[Look, FitScreen]] = WeakKeyDictionary()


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


def fit_screen(fit: VisitorFit, look: Look) -> FitScreen:
    if fit.task.result is None:
        return NO_RESULT
    known = _screens.setdefault(fit, {})
    if look not in known:
        known[look] = _render(fit, look)
    return known[look]


def _render(fit: VisitorFit, look: Look) -> FitScreen:
    summary = fit.summary
    markup = partial(fragment, template="fit-fragments.html")
    truth = {label: f"{fit.truth[name]:g}" for label, name in TRUE_ROWS.items() if name in fit.truth}
    regions = {
        "fit": markup(
            "result", fit.source, summary, TONES.get(summary.verdict, "doubtful"), truth, _offer(summary.model)
        ),
        "fit-raster-title": markup("caption", summary.raster.title, []),
        "fit-raster": fragment("text", _raster_in_words(summary.raster)),
    }
    for number, chart in enumerate(summary.charts, 1):
        keys = {series.label: series for series in chart.series if series.label}
        regions[f"fit-plot{number}-title"] = markup("caption", chart.title, keys.values())
        regions[f"fit-plot{number}"] = fragment("text", described(chart))
    frames = [exact_frame(chart, look) for chart in summary.charts]
    state: FitState = {
        "plots": list(map(plot_data, summary.charts, frames)),
        "raster": _packed(summary.raster),
    }
    return FitScreen(regions, {frame.key: rendered(frame) for frame in frames}, state)


def _offer(model: Model | None) -> str:
    if model is None:
        return ""
    return "Simulate the fitted model" if model.K else "Simulate these oscillators without coupling"


def _packed(raster: Raster) -> RasterData:
    turns = np.rint(raster.angles / math.tau * 256).astype(int).astype(np.uint8)
    return {
        "turns": base64.b64encode(turns.tobytes()).decode(),
        "rows": len(turns),
        "channels": raster.count,
        "times": (float(raster.times[0]), float(raster.times[-1])),
        "axes": (raster.x_label, raster.y_label),
    }


def _raster_in_words(raster: Raster) -> str:
    first, last = ((np.abs(raster.angles[:, end]) < math.pi / 4).mean() for end in (0, -1))
    return (
        f"{raster.title}: a row for each channel, from t = {digits(raster.times[0])} to {digits(raster.times[-1])}. "
        f"At the start {first:.0%} are within 45° of the mean phase, and at the end {last:.0%}."
    )
