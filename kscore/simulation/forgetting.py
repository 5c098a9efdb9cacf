"""Ridding phases that were carried over from other settings of their past.

Oscillators set free from a cluster have phases that are a smooth function of frequency. They then cancel far
better than chance, until about the echo time or, under weak coupling, for good. So once r has come to rest, each
rogue is moved to a random moment of its own cycle. The locked ones stay, and with them any hysteresis.
"""

import math
from typing import NamedTuple

import numpy as np

from kscore.dynamics import groups_of, has_groups
from kscore.model import Model
from kscore.support import Floats

# r is at rest when it has stayed within 2/√N for this many looks. They start five samples apart, and thin out.
CALM_LOOKS = 8
SAMPLES_BETWEEN = 5
THINNING = 40
# A slow drift can pass for rest, so there is a second shuffle from this sample on, within the shortest transient.
SECOND_SHUFFLE = 600
MOST_SHUFFLES = 4
SELF_ERASING = 0.05  # noise from this many widths up needs no help


class Forgetting(NamedTuple):
    """When to shuffle, judged by the run's own r at fixed times, so that every copy of a run does the same."""

    seed: int
    next_look: int = SAMPLES_BETWEEN  # in samples since the change
    calm_looks: int = 0
    shuffles: int = 0
    calm_r: float = -1.0
    shuffled_r: float = -1.0

    def after_look(self, r: float, N: int, coarseness: int = 1) -> "Forgetting":
        """`coarseness` is the Integrator's, so that the waits are equally long with a longer step."""
        calm = abs(r - self.calm_r) < 2 / math.sqrt(N)
        now = self._replace(
            next_look=self.next_look + max(-(-SAMPLES_BETWEEN // coarseness), self.next_look // THINNING),
            calm_looks=self.calm_looks + 1 if calm else 0,
            calm_r=self.calm_r if calm else r,
        )
        moved_on = abs(r - self.shuffled_r) > max(0.1, 6 / math.sqrt(N))
        second_is_due = self.shuffles == 1 and self.next_look * coarseness >= SECOND_SHUFFLE
        wanted = not self.shuffles or moved_on or second_is_due
        if wanted and now.calm_looks >= CALM_LOOKS and self.shuffles < MOST_SHUFFLES:
            return now._replace(shuffles=self.shuffles + 1, shuffled_r=r)
        return now


def forgetting_for(model: Model, seed: int) -> Forgetting | None:
    """None where the fields are uneven, since that does the shuffling."""
    narrowest = min(g.width for g in groups_of(model).distributions)
    return Forgetting(seed) if has_groups(model) and model.noise < SELF_ERASING * narrowest else None


def shuffled_rogues(turns: Floats, detunings: Floats, H: complex, random: np.random.Generator) -> Floats:
    """Under dθ/dt = Δ + Im(H e^{−iθ}), a rogue's phase is a Möbius image of a uniform one."""
    turns = turns.astype(float)
    rogues = np.abs(detunings) > abs(H)
    Delta = detunings[rogues]
    mean = 1j * H / (Delta + np.sign(Delta) * np.sqrt(Delta**2 - abs(H) ** 2))
    uniform = np.exp(1j * random.uniform(0, math.tau, Delta.size))
    turns[rogues] = np.angle((uniform + mean) / (1 + mean.conj() * uniform)) / math.tau
    return turns
