"""What the steppers' rules for a step's length share."""

import math
from functools import lru_cache

from kscore.distributions import has_heavy_tail
from kscore.dynamics import groups_of, rate_of
from kscore.model import SAMPLE_INTERVAL, Model, time_scale

NOISE_DT = 0.05  # a kick is only nearly Gaussian
NOISY_K_DT = 0.15  # the kicks do not commute with a stiff pull
NEUTRAL = 0.002  # a softness below which numerical errors add up for good


def attraction(model: Model) -> float:
    """The share of the coupling that draws phases together, from −1 to 1."""
    return math.copysign(1, model.K) * math.cos(model.lam)


def softness(model: Model) -> float:
    """How quickly the motion forgets a disturbance, relative to |K|. At λ = ±π/2 only the noise makes it forget."""
    return abs(attraction(model)) + model.noise / abs(model.K) if model.K else math.inf


def noise_rate(model: Model) -> float:
    """The steps in a unit of time that a long step needs for the sake of the noise."""
    return max(model.noise / NOISE_DT, rate_of(model) / NOISY_K_DT) if model.noise else 0.0


@lru_cache(maxsize=256)
def fitted_to_samples(model: Model, step: float) -> float:
    """A heavy tail turns faster than the samples resolve, so R(τ) agrees only if they fall at the usual times."""
    interval = SAMPLE_INTERVAL * time_scale(model)
    if not any(map(has_heavy_tail, groups_of(model).distributions)):
        return step
    return interval / math.ceil(interval / step - 1e-9)
