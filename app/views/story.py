"""The circadian preset's numbers, in hours."""

import math

from .markup import fragment
from .snapshot import Snapshot


def circadian_story(snapshot: Snapshot) -> str:
    g, e = snapshot.model.distribution, snapshot.estimate
    day = math.tau / e.Omega if e and e.Omega else None
    alone = _hours_astray(snapshot.model.noise)
    resolved = alone and e and e.phase_diffusion and e.phase_diffusion > 2 * (e.phase_diffusion_error or 0)
    together = 60 * _hours_astray(e.phase_diffusion or 0) if e and resolved else None
    return fragment("story", math.tau / g.center, math.tau * g.width / g.center**2, alone, day, together)


def _hours_astray(diffusion: float) -> float:
    """The standard deviation that a diffusing phase gains in a day."""
    return math.sqrt(2 * diffusion * 24) * 24 / math.tau
