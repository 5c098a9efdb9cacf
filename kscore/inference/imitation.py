"""Simulated recordings that start as the real one does, and go through the same processing."""

import math

import numpy as np

from kscore.inference.increments import Increments
from kscore.inference.kernels import integrate
from kscore.support import Floats

LONGEST_STEP = 0.2  # in radians of relative motion
MOST_STEPS = 20  # from one row to the next
REWINDING = 0.7  # the usual share
REWINDINGS = (0.0, 0.5, 1.0, 1.5)  # the shares that are tried
INDIFFERENT_R = 0.01  # where rewinding changes r by less than this, the usual share stays
FIRST_PHASES = 2000  # to average the first r over
MOST_FIRST_RUNS = 30
LEAST_SPREAD = 0.05  # of the estimated frequencies' own, so that a model always has a width


def shrunk(frequencies: Floats, error_variance: float) -> Floats:
    """Estimates spread more widely than the true values do, by their errors. This takes that back."""
    mean = frequencies.mean()
    variance = frequencies.var() + 1e-300
    return mean + (frequencies - mean) * math.sqrt(max(1 - error_variance / variance, LEAST_SPREAD**2))


class Imitation:
    """The model with the parameters p. Runs with equal numbers and `steps` feel the same noise, whatever p is.

    A run starts before the recording's first phases, by the rows that the processing loses. It gets there by running
    each oscillator backwards at its own frequency, and with the share `rewinding` of the pull that it then feels.
    """

    def __init__(
        self, recorded: Increments, p: Floats, seed: int, steps: int | None = None, rewinding: float = REWINDING
    ) -> None:
        self.p = p
        self._source = recorded.source
        self._seed = seed
        a, b, D, s = p
        span = recorded.duration
        self.frequencies = shrunk(recorded.frequencies(p), 2 * (D + s / span) / span)
        pulls = a * recorded.first_terms[0, 0] + b * recorded.first_terms[1, 0]
        self._start = recorded.phases[0] - recorded.source.edge * (self.frequencies + rewinding * pulls)
        fastest = math.hypot(a, b) + 2 * self.frequencies.std() + D
        self.steps = steps or min(max(math.ceil(fastest / LONGEST_STEP), 1), MOST_STEPS)

    def run(self, number: int) -> Increments:
        return Increments(self._phases(number, len(self._source.phases)), self._source)

    def moments(self, number: int) -> Floats:
        return self.run(number).moments(self.p).mean(axis=1)

    def first_r(self, number: int) -> float:
        return float(abs(np.exp(1j * self._phases(number, 1)).mean()))

    def _phases(self, number: int, rows: int) -> Floats:
        a, b, D, s = self.p
        noise_seed, error_seed = seeds_of(self._seed, number)
        rows += 2 * self._source.edge
        path = integrate(
            self._start, self.frequencies, complex(a, -b), D, rows, self.steps, noise_seed, self._source.ranks
        )
        return self._source.observe(path, s, error_seed)


def with_the_recorded_start(recorded: Increments, p: Floats, seed: int) -> Imitation:
    """Rewound so that its runs reach the recording's first time with the recording's r, as far as that can be done."""
    if not recorded.source.edge:
        return Imitation(recorded, p, seed)
    runs = range(min(math.ceil(FIRST_PHASES / recorded.rates.shape[1]), MOST_FIRST_RUNS))
    models = [Imitation(recorded, p, seed, rewinding=share) for share in REWINDINGS]
    misses = np.array([np.mean([model.first_r(run) for run in runs]) for model in models]) - abs(recorded.Z[0])
    shares = np.linspace(REWINDINGS[0], REWINDINGS[-1], 151)
    costs = np.hypot(np.interp(shares, REWINDINGS, misses), INDIFFERENT_R * (shares - REWINDING))
    return Imitation(recorded, p, seed, rewinding=shares[costs.argmin()])


def seeds_of(seed: int, number: int) -> list[int]:
    return np.random.SeedSequence([seed, number]).generate_state(2).tolist()
