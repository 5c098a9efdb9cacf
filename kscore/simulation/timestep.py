"""The step and the sampling interval, both set by the model's own time scale."""

import math
from functools import lru_cache

import numpy as np

from kscore.errors import InputError, positive
from kscore.model import Model, time_scale

STEP = 0.02
FAST = "fast"
# The fast step, in units of 1/width and of 1/|K|. docs/performance.md shows that V and R(τ) do not notice it.
FAST_STEP, FAST_K_DT = 0.1, 0.25
# D·dt of the fast step, and of any: a kick is only nearly Gaussian, and is split from the drift.
FAST_NOISE_DT, LARGEST_NOISE_DT = 0.05, 0.5
HEAVY_TAIL = 10  # widths, beyond which a hundredth of the frequencies lie
SAMPLE_INTERVAL = 0.1
# RK4 is unstable for locked oscillators from about here. A fast tail only aliases, and does no harm.
LARGEST_K_DT = 2.5


def choose_step(model: Model, dt: float | str | None) -> float:
    default = STEP * time_scale(model)
    if dt is None:
        return default
    if isinstance(dt, str):
        if dt != FAST:
            raise InputError(f'dt = {dt[:40]!r} is not allowed: give a number, "fast", or leave it out.')
        return _fast_step(model)
    dt = positive("dt", dt)
    if abs(model.K) * dt >= LARGEST_K_DT:
        raise InputError(
            f"dt = {dt:g} is unstable at K = {model.K:g}: RK4 needs |K|·dt below {LARGEST_K_DT}. "
            f"Use a smaller dt, or leave it out to get {default:.3g}."
        )
    if model.noise * dt > LARGEST_NOISE_DT:
        raise InputError(
            f"dt = {dt:g} is too coarse for noise = {model.noise:g}: their product may be {LARGEST_NOISE_DT} at most. "
            f"Use a smaller dt, or leave it out to get {default:.3g}."
        )
    return dt


@lru_cache(maxsize=256)
def _fast_step(model: Model) -> float:
    g, interval = model.distribution, SAMPLE_INTERVAL * time_scale(model)
    step = 1 / max(g.width / FAST_STEP, abs(model.K) / FAST_K_DT, model.noise / FAST_NOISE_DT)
    if np.abs(g.quantile([0.01, 0.99]) - g.center).max() < HEAVY_TAIL * g.width:
        return step
    # A heavy tail turns faster than the samples resolve, so R(τ) agrees only if they fall at the usual times.
    return interval / math.ceil(interval / step - 1e-9)


def steps_per_sample(model: Model, dt: float) -> int:
    return max(1, round(SAMPLE_INTERVAL * time_scale(model) / dt))
