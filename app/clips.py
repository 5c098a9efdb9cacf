"""The next stretch of the picture, packed for the browser."""

import math
from typing import Any

from kscore.errors import finite
from kscore.simulation.timestep import SAMPLE_INTERVAL

from .workbench import Workbench

SAMPLES_PER_SECOND = 20  # at speed 1: two time units a second for the paper's cases
MOST_FRAMES_PER_SECOND = 40
AHEAD_SECONDS = 0.9
# Oscillator-steps for each second of play. Past this the picture slows down, rather than the server.
MOST_WORK = 1e8


def next_clip(bench: Workbench, message: dict[str, Any]) -> tuple[dict[str, Any], bytes] | None:
    """Top the browser's buffer up. It says how many seconds it holds, and of which take."""
    experiment = bench.experiment
    simulation, fresh = experiment.picture.simulation, message.get("take") != bench.take
    wanted = AHEAD_SECONDS - (0 if fresh else max(finite("held", message.get("held", 0)), 0))
    if not fresh and (bench.paused or wanted < 0.1):
        return None
    pace = SAMPLES_PER_SECOND * SAMPLE_INTERVAL * bench.settings.speed * simulation.model._time_scale
    pace = min(pace, MOST_WORK / max(simulation.N, 1000) * simulation.dt)
    samples_per_second = pace / simulation._sample_interval
    per_frame = math.ceil(samples_per_second / MOST_FRAMES_PER_SECOND)
    frames = max(math.ceil(wanted * samples_per_second / per_frame), 2)
    clip = experiment.picture.clip(frames, per_frame, experiment.locked, experiment.estimate)
    header = {
        "end": clip.end,
        "interval": clip.interval,
        "pace": pace,
        "frames": frames,
        "perFrame": per_frame,
        "dots": clip.phases.shape[1],
        "mean": [clip.mean.real, clip.mean.imag],
        "locked": clip.locked_dots,
    }
    return header, clip.samples.tobytes() + clip.frames.tobytes() + clip.phases.tobytes()
