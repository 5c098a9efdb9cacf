"""Newton's method for the parameters at which simulated recordings have the real one's moments."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy  # loads each part on first use

from kscore.inference.batches import Batched, for_each
from kscore.inference.imitation import Imitation
from kscore.inference.increments import Increments, mean_products
from kscore.inference.phase_source import PhaseSource
from kscore.support import Floats

COUPLING = (0, 1)  # places in p = (a, b, D, s)
NOISES = (2, 3)  # likewise
NEEDED_MOMENTS = 4  # one for each unknown. Signals have a fifth
MOST_ITERATIONS = 10
SCATTER_RUNS = 16  # enough to weigh the moments against each other during the search
VALUES_PER_TRIAL = 150_000
MOST_RUNS_PER_TRIAL = 6
CLOSE_ENOUGH = np.array([0.5, 0.5, 1, 1])  # a step this short, in the search's units, ends it
FIRST_REACH = 3.0  # the longest step of a or b, likewise. It doubles while whole steps succeed
SHORTENINGS = (1, 0.5, 0.25, 0.1)


class Match(NamedTuple):
    p: Floats
    slopes: Floats  # of the gap between the moments, by each parameter
    distance: float  # what was left of the gap, in standard deviations
    covariance: Floats  # rough, from the search's few runs


class NewtonStep(NamedTuple):
    change: Floats
    whitening: Floats  # turns a gap into standard deviations
    distance: float  # what the step would leave of the gap


def runs_per_trial(source: PhaseSource) -> int:
    return min(max(VALUES_PER_TRIAL // source.phases.size, 1), MOST_RUNS_PER_TRIAL)


class Matcher:
    """Matches the first `count` moments. A plain regression gives the start, and the units in which to step."""

    def __init__(self, recorded: Increments, seed: int, count: int = NEEDED_MOMENTS) -> None:
        self.recorded = recorded
        self.seed = seed
        self.count = count
        source = recorded.source
        instruments = recorded.instruments
        inverse = np.linalg.pinv(mean_products(instruments, [source.centred(term) for term in recorded.mean_terms]))
        coupling = inverse @ mean_products(instruments, [source.centred(recorded.rates)])[:, 0]
        self.regression = np.array([*coupling, 0, 0])
        variance = recorded.moments(self.regression)[2].mean() + 1e-12 * recorded.rates.var()
        squares = mean_products(instruments, instruments)
        errors = np.sqrt(variance / recorded.rates.size * np.diag(inverse @ squares @ inverse.T))
        noises = variance / 10 * np.array([source.stride, source.stride**2])
        self.units = np.concatenate([3 * errors + 0.05 * np.hypot(*coupling), noises])
        # No moment counts as known better than this, or a noiseless simulation would weigh without bound.
        self.floors = 1e-3 * np.array([*np.sqrt(variance * np.diag(squares)), *[variance] * (count - 2)]) + 1e-300
        self._runs = range(runs_per_trial(source))

    def start(self, coupled: bool = True) -> Floats:
        return self.regression * coupled + self.units * [0, 0, 4, 1]

    def solve(self, p: Floats, free: Sequence[int]) -> Batched[Match]:
        (samples,) = yield from self._gaps([p], range(SCATTER_RUNS))
        reach = FIRST_REACH
        for _ in range(MOST_ITERATIONS):
            steps = Imitation(self.recorded, p, self.seed).steps
            gap, slopes = yield from self.linearised(p, free, self._runs)
            step = self.step(p, slopes, gap, samples)
            if np.all(abs(step.change / self.units) < CLOSE_ENOUGH):
                p = p + step.change
                distance = step.distance
                break
            distance = float(np.linalg.norm(step.whitening @ gap))
            longest = step.change / max(1, abs(step.change / self.units)[:2].max() / reach)
            for share in SHORTENINGS:
                (trial,) = yield from self._gaps([p + share * longest], self._runs, steps)
                if np.linalg.norm(step.whitening @ trial.mean(axis=0)) < distance:
                    p = p + share * longest
                    reach = 2 * reach if share == 1 else FIRST_REACH
                    break
            else:
                break
        scatter = np.cov(self.influence(slopes, step.whitening) @ samples.T)
        return Match(p, slopes, distance, scatter)

    def step(self, p: Floats, slopes: Floats, gap: Floats, samples: Floats) -> NewtonStep:
        """The change that best closes the gap with D and s not below 0. `samples` show how the moments scatter."""
        sizes = np.hypot(samples.std(axis=0, ddof=1), self.floors)
        correlations = np.cov(samples / sizes, rowvar=False) + np.diag((self.floors / sizes) ** 2)
        whitening = np.linalg.inv(np.linalg.cholesky(correlations)) / sizes
        lowest = np.array([-np.inf, -np.inf, -p[2], -p[3]])
        system = whitening @ slopes * self.units, -whitening @ gap
        best = scipy.optimize.lsq_linear(*system, (lowest / self.units, np.inf), method="bvls").x
        change = np.maximum(best * self.units, lowest) * slopes.any(axis=0)
        return NewtonStep(change, whitening, float(np.linalg.norm(whitening @ (gap + slopes @ change))))

    def influence(self, slopes: Floats, whitening: Floats) -> Floats:
        """How the solution moves with the moments."""
        return self.units[:, None] * np.linalg.pinv(whitening @ slopes * self.units) @ whitening

    def linearised(self, p: Floats, free: Sequence[int], numbers: range) -> Batched[tuple[Floats, Floats]]:
        """The gap and its slopes. The differences for D and s are one-sided, since they may stand at 0."""
        shifts = np.diag(self.units)
        steps = Imitation(self.recorded, p, self.seed).steps
        two_sided = [j for j in free if j in COUPLING]
        points = [p, *(p + shifts[j] for j in free), *(p - shifts[j] for j in two_sided)]
        gap, *others = (yield from self._gaps(points, numbers, steps)).mean(axis=1)
        below = dict(zip(two_sided, others[len(free) :], strict=True))
        slopes = np.zeros((self.count, p.size))
        for j, above in zip(free, others, strict=False):
            slopes[:, j] = ((above - below[j]) / 2 if j in below else above - gap) / self.units[j]
        return gap, slopes

    def _gaps(self, points: list[Floats], numbers: range, steps: int | None = None) -> Batched[Floats]:
        """For each point, the recording's moments less those of each of these runs."""
        models = [Imitation(self.recorded, p, self.seed, steps) for p in points]
        own = [partial(self.recorded.moments, p) for p in points]
        results = yield own + [call for model in models for call in for_each(model.moments, numbers)]
        recorded = np.mean(results[: len(points)], axis=2)
        simulated = np.reshape(results[len(points) :], (len(points), len(numbers), -1))
        return (recorded[:, None] - simulated)[..., : self.count]
