"""What a recording should share with simulations of the fitted model, besides the moments that were matched."""

import math
from typing import NamedTuple

import numpy as np

from kscore.inference.profile import Profile

MOST_DEVIATIONS = 3.5  # beyond the allowance
LEAST_SCATTER = 1e-3


class Outcome(NamedTuple):
    """`deviations` are those beyond the allowance."""

    recorded: float
    simulated: float
    scatter: float
    deviations: float


class Check(NamedTuple):
    """`allowance` is a difference too small to matter, which a long recording could still prove."""

    allowance: float
    if_higher: str
    if_lower: str
    is_logarithm: bool = False
    needs_noise: bool = False  # without any, the residuals hold only the error of integration

    def meaning(self, outcome: Outcome) -> str:
        return self.if_higher if outcome.recorded > outcome.simulated else self.if_lower

    def shown(self, outcome: Outcome) -> list[float]:
        """The recorded value, the simulated one, and the ends of the simulations' usual range."""
        recorded, simulated, scatter, _ = outcome
        values = [recorded, simulated, simulated - 2 * scatter, simulated + 2 * scatter]
        return list(map(math.exp, values)) if self.is_logarithm else values


SECOND_HARMONIC = "the coupling function is not a pure sine, but has a second harmonic"
CHECKS = {
    "mean r": Check(
        0.05,
        "the oscillators are more synchronised than the fitted model's",
        "the oscillators are less synchronised than the fitted model's",
    ),
    "V": Check(
        0.8, "r varies more than in the fitted model", "r varies less than in the fitted model", is_logarithm=True
    ),
    "memory": Check(
        0.03,
        "the oscillators stay fast or slow for longer than white noise allows",
        "the oscillators make up for being fast or slow sooner than the model's do",
        needs_noise=True,
    ),
    "drift": Check(
        0.4,
        "the natural frequencies differ between the first half of the recording and the second",
        "the oscillators keep their frequencies more exactly than the noise allows",
        is_logarithm=True,
        needs_noise=True,
    ),
    "common motion": Check(
        0.4,
        "the oscillators speed up and slow down together, as when they share their noise or follow unrecorded ones",
        "the oscillators' mean rate is steadier than their noise allows",
        is_logarithm=True,
        needs_noise=True,
    ),
    "outside rhythm": Check(
        0.0,
        "the oscillators follow a steady outside rhythm, or many others that were not recorded. An outside rhythm "
        "looks like coupling, so the true K may be 0",
        "the cluster keeps its pace less well than the fitted model's",
        needs_noise=True,
    ),
    "wiring": Check(
        0.3,
        "the oscillators follow some partners more than others, as on a network, so the true K is probably higher",
        "the oscillators follow single partners less than chance would make them",
        is_logarithm=True,
        needs_noise=True,
    ),
    "second harmonic": Check(0.1, SECOND_HARMONIC, SECOND_HARMONIC),  # as a share of K
}


def compare(name: str, recorded: Profile, simulated: list[Profile]) -> Outcome:
    """A check with two parts is measured from the simulations, in the direction in which the recording departs."""
    seen = recorded.checks[name]
    samples = np.array([one.checks[name] for one in simulated])
    departure = seen - samples.mean(axis=0)
    size = float(np.linalg.norm(departure))
    value = float(seen[0])
    mean = float(samples[:, 0].mean())
    if seen.size > 1:
        samples = samples @ departure / (size or 1)
        value = size
        mean = 0.0
    scatter = float(samples.std(ddof=1))
    return Outcome(value, mean, scatter, max(size - CHECKS[name].allowance, 0) / (scatter + LEAST_SCATTER))
