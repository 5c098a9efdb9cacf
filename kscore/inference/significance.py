"""Whether a recording shows any motion to learn from, and any coupling at all."""

import math

import numpy as np
import scipy  # loads each part on first use

from kscore.inference.batches import Batched, for_each
from kscore.inference.imitation import Imitation, seeds_of
from kscore.inference.increments import Increments
from kscore.inference.moment_matching import Match, Matcher
from kscore.inference.phase_source import Undetermined, persistence
from kscore.support import Floats

RIGID_RUNS = 10
RIGID_VARIANCE = 0.01
LEAST_PERSISTENCE = 0.12
LEAST_GROWTH = 0.15  # of the logarithm of the phase differences' change, from a short lag to long ones
LONG_LAGS = 4
FEW_STRIDES = 20
LEAST_EXCESS = 4.0
EXCESS_OF_ONE = 30.0
SCRAMBLED = 0.1  # a change this large within the shortest lag is motion, and no error of measurement


def check_for_motion(recorded: Increments, seed: int) -> Batched[None]:
    """The phase differences must change more slowly than measurement errors alone would make them.

    That shows in the memory of the coupling term. Without a cluster the term follows a Z that has no memory, so it is
    enough if the changes go on growing with the lag. A record of a few cycles is too short for either, and there the
    changes only have to be larger than the errors.
    """
    source = recorded.source
    rigid = recorded.phases[0] + recorded.rates.mean() * np.arange(len(source.phases) + 2 * source.edge)[:, None]

    def signs_if_rigid(run: int) -> Floats:
        return _signs_of_motion(Increments(source.observe(rigid, RIGID_VARIANCE, seeds_of(seed, run)[1]), source))

    by_chance = yield for_each(signs_if_rigid, range(RIGID_RUNS))
    needed = np.mean(by_chance, axis=0) + 3 * np.std(by_chance, axis=0) + [LEAST_PERSISTENCE, LEAST_GROWTH]
    if recorded.instruments[0].std() >= 1e-6 and (_signs_of_motion(recorded) >= needed).any():
        return
    if len(recorded.rates) < FEW_STRIDES and _exceeds_the_errors(recorded):
        return
    if _change(recorded.phases, source.lags[0]) > SCRAMBLED:
        cause = f"the phase differences forget their past within {source.resolution}, which is too fast to follow."
    else:
        cause = (
            "it is fully locked, since no change of its phase differences outlasts their errors of measurement. Such a "
            "state shows its coupling only while it forms, or while it recovers from a disturbance."
        )
    raise Undetermined(cause, *source.doubts)


def _exceeds_the_errors(recorded: Increments) -> bool:
    """Errors of measurement move a signal's amplitude as much as its phase. Few signals show their size less well."""
    phases = recorded.phases
    needed = (LEAST_EXCESS + EXCESS_OF_ONE / phases.shape[1]) * 2 * recorded.source.error_variance
    return _change(phases, 2 * len(phases) // 3) > max(needed, recorded.source.least_shift**2)


def _signs_of_motion(increments: Increments) -> Floats:
    phases = increments.phases
    short = increments.source.lags[0]
    longer = np.unique(np.geomspace(2 * short, max(len(phases) - 1, 2 * short), LONG_LAGS).astype(int))
    growth = np.mean([_change(phases, lag) for lag in longer if lag < len(phases)] or [1e-300]) / _change(phases, short)
    return np.array([persistence(increments.instruments[0], short), math.log(growth)])


def _change(phases: Floats, lag: int) -> float:
    """The variance between oscillators of how far they advance within the lag."""
    return float((phases[lag:] - phases[:-lag]).var(axis=1, ddof=1).mean()) + 1e-12


def chance_without_coupling(matcher: Matcher, uncoupled: Match, runs: range) -> Batched[float]:
    """A test that holds even where K is poorly determined. Two moments are left over when only D and s are fitted."""
    p = uncoupled.p
    recorded = matcher.recorded
    model = Imitation(recorded, p, matcher.seed)
    spreads = _spreads(recorded)

    def moments_like_the_recordings(number: int) -> Floats:
        """A few free oscillators stray far apart, and the scatter of their large terms would hide a locked pair."""
        run = model.run(number)
        moments = run.moments(p).mean(axis=1)
        moments[:2] *= spreads / _spreads(run)
        return moments

    simulated = yield for_each(moments_like_the_recordings, runs)
    gaps = (recorded.moments(p).mean(axis=1) - simulated)[:, : matcher.count]
    distance = matcher.step(p, uncoupled.slopes, gaps.mean(axis=0), gaps).distance
    # The F distribution, since the scatter is itself estimated from the runs.
    return float(scipy.special.fdtrc(2, len(runs) - 4, distance**2 / 2 / (1 + 5 / len(runs))))


def _spreads(increments: Increments) -> Floats:
    return np.array([term.std() for term in increments.instruments]) + 1e-300
