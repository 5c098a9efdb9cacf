"""The next stretch of the picture, packed for the browser."""

import math

from kscore.dynamics import has_spikes
from kscore.errors import finite
from kscore.model import SAMPLE_INTERVAL, time_scale

from ..messages import ClipHeader, Request
from ..state.session import Session
from ..views.screen import Screen
from .pace import Pace

SAMPLES_PER_SECOND = 20  # at speed 1: two time units a second for the paper's cases
MOST_FRAMES = 10  # for each request, or each second if they are rarer. The browser fills in between
SPARE_SECONDS = 0.55  # of play, besides the time until the next request
# Oscillator-steps for each second of play. Past this the picture slows down, rather than the server.
MOST_WORK = 1e8


def next_clip(session: Session, screen: Screen, request: Request, asking: Pace) -> tuple[ClipHeader, bytes] | None:
    """Top the browser's buffer up. It says how many seconds it holds, and of which sequence."""
    picture = session.work.picture
    integrator = picture.integrator
    fresh = request.get("sequence") != session.work.sequence
    wanted = asking.reach + SPARE_SECONDS - (0 if fresh else max(finite("buffered", request.get("buffered", 0)), 0))
    if not fresh and (session.stopped or wanted < 0.15):
        return None
    pace = SAMPLES_PER_SECOND * SAMPLE_INTERVAL * session.settings.speed * time_scale(integrator.model)
    pace = min(pace, MOST_WORK / max(integrator.step_work, 1000) * integrator.dt)
    samples_per_second = pace / integrator.sample_interval
    per_frame = max(round(samples_per_second * min(asking.usual, 1) / MOST_FRAMES), 1)
    frames = max(math.ceil(wanted * samples_per_second / per_frame), 2)
    clip = picture.clip(frames, per_frame, screen.destination)
    forcing = integrator.model.forcing
    header: ClipHeader = {
        "end": clip.end,
        "interval": clip.interval,
        "pace": pace,
        "frames": frames,
        "perFrame": per_frame,
        "dots": clip.phases.shape[1],
        "mean": (clip.mean.real, clip.mean.imag),
        "N": integrator.N,
        "headlines": {int(stage): screen.headlines[stage] for stage in clip.stages},
        "drive": forcing.phase / math.tau if forcing else None,
        "fires": has_spikes(integrator.model),
        "populations": "".join(map(str, picture.populations)) if picture.populations.any() else "",
        "shuffled": integrator.shuffled_at,
    }
    return header, b"".join(part.tobytes() for part in (clip.samples, clip.frames, clip.phases, clip.locked))
