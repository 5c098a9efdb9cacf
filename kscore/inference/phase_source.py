"""Where a fit's phases come from. Within the fit, the unit of time is the interval between these phases."""

import math
from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from kscore.errors import InputError
from kscore.inference.kernels import Ranks, centre
from kscore.recording import Recording
from kscore.support import Floats

MANY = 20  # from this many oscillators on, what they all do together is kept out of the fit


class Undetermined(InputError):
    """`finding` lacks the pointer to `observe`, for the page, where the description is in view."""

    def __init__(self, *sentences: str) -> None:
        self.cause = " ".join(sentences)
        self.finding = f"This recording cannot determine K: {self.cause}"
        super().__init__(f"{self.finding} For its phases, periods and r(t) alone, use ks.observe or kscore observe.")

    def __reduce__(self) -> tuple[type, tuple[str]]:
        return Undetermined, (self.cause,)


class PhaseSource(ABC):
    """Turns a recording into phases, and puts a simulation through the same processing."""

    stride: int  # rows over which a rate is taken
    lags: tuple[int, ...]  # strides at which the rates' covariance tells a measurement error from the noise
    edge: int  # rows that the processing loses at each end
    least_shift: float  # in radians over the whole recording. The processing itself may shift a phase by less
    resolution: str  # the shortest time in which a phase can be seen to change

    recording: Recording  # of the channels that have a phase, with a sentence in `repairs` for any others
    phases: Floats  # unwrapped
    times: Floats
    weights: Floats  # from 0 to 1, for each oscillator
    doubts: list[str]  # sentences for the cautions, or for a refusal
    error_variance: float = math.inf  # of a phase, at most
    shown: Floats | None = None  # signals to draw behind the phases, with an amplitude of about 1

    @property
    def interval(self) -> float:
        return float((self.times[-1] - self.times[0]) / (self.times.size - 1))

    @property
    def are_many(self) -> bool:
        return self.weights.size >= MANY

    @cached_property
    def ranks(self) -> Ranks:
        """By mean rate. The simulated noise goes by these, so that the order of the columns does not matter."""
        return (self.phases[-1] - self.phases[0]).argsort().argsort().astype(np.uint32)

    @abstractmethod
    def observe(self, true_phases: Floats, variance: float, seed: int) -> Floats:
        """The phases that would be found for these, if each had a measurement error of this variance."""

    @abstractmethod
    def carry_over(self, D: float, variance: float) -> float:
        """The covariance that noise and measurement errors leave between a phase and its rate over the next stride."""

    def all_phases(self) -> tuple[Floats, Floats]:
        """The times and phases to hand to the user."""
        return self.times, self.phases

    def centred(self, values: Floats) -> Floats:
        return centre(values, self.weights, self.are_many)


def persistence(values: Floats, lag: int) -> float:
    """The correlation of centred values with themselves `lag` rows later."""
    return float(np.mean(values[lag:] * values[:-lag]) / (np.mean(values**2) + 1e-300))
