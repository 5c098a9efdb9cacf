"""Whether a recording shows any motion to learn from, and any coupling at all."""

import numpy as np
import scipy  # loads each part on first use

from kscore.inference.batches import Batched, for_each
from kscore.inference.imitation import Imitation, seeds_of
from kscore.inference.increments import Increments
from kscore.inference.moment_matching import Match, Matcher
from kscore.inference.phase_source import persistence, undetermined
from kscore.support import Floats

RIGID_RUNS = 10
RIGID_VARIANCE = 0.01
LEAST_PERSISTENCE = 0.12


def check_for_motion(recorded: Increments, seed: int) -> Batched[None]:
    """The coupling terms must vary more slowly than measurement errors alone would make them."""
    source = recorded.source
    rigid = recorded.phases[0] + recorded.rates.mean() * np.arange(len(source.phases) + 2 * source.edge)[:, None]

    def persistence_if_rigid(run: int) -> float:
        observed = source.observe(rigid, RIGID_VARIANCE, seeds_of(seed, run)[1])
        return persistence(Increments(observed, source).instruments[0], source.lags[0])

    by_chance = yield for_each(persistence_if_rigid, range(RIGID_RUNS))
    needed = np.mean(by_chance) + 3 * np.std(by_chance) + LEAST_PERSISTENCE
    term = recorded.instruments[0]
    if term.std() < 1e-6 or persistence(term, source.lags[0]) < needed:
        raise undetermined(
            "the phase differences are constant, change less than their measurement errors, or forget their past "
            f"within {source.resolution}. A fully locked state shows its coupling only while it forms, or while it "
            "recovers from a disturbance.",
            *source.doubts,
        )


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
