"""From a recording's phases to the parameters, their errors, and the simulations to check them against."""

import math
from dataclasses import dataclass

import numpy as np

from kscore.inference.batches import Batched, for_each
from kscore.inference.imitation import with_the_recorded_start
from kscore.inference.increments import Increments
from kscore.inference.moment_matching import (
    COUPLING,
    NEEDED_MOMENTS,
    NOISES,
    SCATTER_RUNS,
    Match,
    Matcher,
    runs_per_trial,
)
from kscore.inference.phase_source import MANY, PhaseSource, Undetermined
from kscore.inference.profile import Profile, profile
from kscore.inference.significance import RIGID_RUNS, chance_without_coupling, check_for_motion
from kscore.support import Floats

VALUES_IN_ENSEMBLE = 12_000_000
FEWEST_RUNS = 24
MOST_RUNS = 120
FIRST_RUN = 100  # the ensemble's runs are not those of the search
USUAL_TRIALS = 50  # sets of parameters that the searches try
SIGNIFICANCE = 0.01
# The errors rest on the slopes, so these are taken anew from every third of those runs, up to a limit.
SLOPE_THINNING = 3
MOST_SLOPE_RUNS = 20
LEAST_ERROR = 0.005  # relative, for what the simulations' own step gets wrong
WELL_KNOWN = 0.04  # a relative error of K cos λ below which no second solution is sought
AGREEMENT = 3.0  # moments are matched if they come within so many standard deviations
STRANDED = 1.0  # a search that ends further from them than this starts again from no coupling
LONGEST_LAST_STEP = 2.5  # in standard errors
LONGEST_STRIDE = 2.0  # in relaxation times 1/(Kr)


@dataclass(frozen=True, eq=False)
class Estimation:
    """In the source's unit of time."""

    recorded: Increments
    p: Floats
    covariance: Floats
    converged: bool
    distance: float  # of the needed moments from the recording's, in standard deviations
    chance: float  # that uncoupled oscillators would look as coupled as these
    seen: Profile
    simulated: list[Profile]
    frequency_misses: Floats  # in each simulation, the estimated frequencies less the true ones

    @property
    def is_uncoupled(self) -> bool:
        return self.chance > SIGNIFICANCE


def usual_runs(source: PhaseSource) -> int:
    """About how many simulations `estimate` asks for."""
    ensemble = _ensemble(source)
    searches = 2 * SCATTER_RUNS + USUAL_TRIALS * (1 + runs_per_trial(source))
    return RIGID_RUNS + searches + 2 * len(ensemble) + 7 * len(_for_slopes(ensemble))


def _ensemble(source: PhaseSource) -> range:
    return range(FIRST_RUN, FIRST_RUN + min(max(VALUES_IN_ENSEMBLE // source.phases.size, FEWEST_RUNS), MOST_RUNS))


def _for_slopes(ensemble: range) -> range:
    return ensemble[::SLOPE_THINNING][:MOST_SLOPE_RUNS]


def estimate(source: PhaseSource, seed: int) -> Batched[Estimation]:
    recorded = Increments(source.phases, source)
    yield from check_for_motion(recorded, seed)
    needed = Matcher(recorded, seed)
    runs = _ensemble(source)
    uncoupled = yield from needed.solve(needed.start(coupled=False), NOISES)
    chance = yield from chance_without_coupling(needed, uncoupled, runs)
    matcher, p = yield from _search(needed, uncoupled)
    _, slopes = yield from matcher.linearised(p, COUPLING + NOISES, _for_slopes(runs))
    model = with_the_recorded_start(recorded, p, seed)
    seen, *simulated = yield [lambda: profile(recorded, p), *for_each(lambda run: profile(model.run(run), p), runs)]

    # The ensemble is larger than the search's few runs, so it gives a last and better step.
    own = seen.moments[: matcher.count]
    others = np.array([one.moments[: matcher.count] for one in simulated])
    gaps = own.mean(axis=1) - others.mean(axis=2)
    step = matcher.step(p, slopes, gaps.mean(axis=0), gaps)
    gaps = gaps[:, :NEEDED_MOMENTS]
    distance = needed.step(p, slopes[:NEEDED_MOMENTS], gaps.mean(axis=0), gaps).distance
    covariance = _covariance(matcher.influence(slopes, step.whitening), own, others)
    if not _is_well_known(p, covariance):
        covariance += yield from _reach_to_a_rival(matcher, p)

    final = p + step.change
    K = math.hypot(final[0], final[1])
    if K * seen.r.mean() * source.stride > LONGEST_STRIDE:
        raise Undetermined("the coupling acts faster than the recording can follow.", *source.doubts)
    if K * recorded.duration < source.least_shift:
        chance = 1.0
    covariance += np.diag((LEAST_ERROR * np.array([K, K, final[2] + 0.01 * K, final[3]])) ** 2)
    is_short = abs(step.change) <= np.maximum(LONGEST_LAST_STEP * np.sqrt(np.diag(covariance)), matcher.units / 2)
    converged = bool(is_short[:3].all())  # s is of no interest in itself
    misses = np.array([one.frequencies for one in simulated]) - model.frequencies
    best = final if converged else p
    return Estimation(recorded, best, covariance, converged, distance, chance, seen, simulated, misses)


def _search(needed: Matcher, uncoupled: Match) -> Batched[tuple[Matcher, Floats]]:
    """A spare moment tells strong coupling with much noise from weak coupling with little.

    It is matched less well than the others, and makes D and its error too small. So it is used only where they leave K
    in doubt, and only if it does not contradict them.
    """
    solution = yield from needed.solve(needed.start(), COUPLING + NOISES)
    spare = len(needed.recorded.source.lags) - 1
    if spare and (solution.distance > STRANDED or not _is_well_known(solution.p, solution.covariance)):
        fuller = Matcher(needed.recorded, needed.seed, NEEDED_MOMENTS + spare)
        sharper = yield from fuller.solve(fuller.start(), COUPLING + NOISES)
        if sharper.distance < AGREEMENT:
            return fuller, sharper.p
    if solution.distance > STRANDED:  # large measurement errors put the regression's K far too high
        from_below = yield from needed.solve(uncoupled.p, COUPLING + NOISES)
        solution = min(solution, from_below, key=lambda one: one.distance)
    return needed, solution.p


def _is_well_known(p: Floats, covariance: Floats) -> bool:
    return bool(covariance[0, 0] <= (WELL_KNOWN * p[0]) ** 2)


def _covariance(influence: Floats, recorded: Floats, simulated: Floats) -> Floats:
    """From each oscillator's moments."""
    shifts = influence @ simulated  # by run, parameter and oscillator
    covariance = np.cov(shifts.mean(axis=2), rowvar=False) * (1 + 1 / len(simulated))
    if shifts.shape[2] < MANY:
        return covariance
    # The runs may scatter too little by chance. What each oscillator adds by itself is known far better.
    if_independent = shifts.var(axis=0, ddof=1).mean(axis=1) / shifts.shape[2] * (1 + 1 / len(simulated))
    shortfalls = if_independent / (np.diag(covariance) + 1e-300)
    # Oscillators that differ from each other more than the model's do widen the errors.
    ratios = (influence @ recorded).var(axis=1) / (shifts.var(axis=2).mean(axis=0) + 1e-300)
    widening = np.sqrt(np.maximum(shortfalls, 1) * np.maximum(ratios, 1))
    return covariance * np.outer(widening, widening)


def _reach_to_a_rival(matcher: Matcher, p: Floats) -> Batched[Floats]:
    """Stronger coupling with more noise may fit as well. It must then lie within two standard errors."""
    start = matcher.start() + np.array([1 / matcher.recorded.source.stride, 0, 4 * matcher.units[2], 0])
    rival = yield from matcher.solve(start, COUPLING + NOISES)
    return np.outer(rival.p - p, rival.p - p) / 4 * (rival.distance < AGREEMENT)
