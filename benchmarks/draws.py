"""The theory of a draw beside seeded runs, and the time that it takes. The argument is `accuracy` or `speed`.

`accuracy` also takes a seed and a number of cases. The bounds in kscore/theory/draw/limits.py were drawn from seeds
1, 2, 3 and 9, and from no other.
"""

import re
import sys
from typing import NamedTuple

import numpy as np

import kscore as ks
from benchmarks.draw_cases import random_job
from benchmarks.timing import report, seconds, spread, use_one_core
from kscore.model import time_scale
from kscore.studies.executors import run_jobs
from kscore.theory import has_zeta
from kscore.theory.prediction import ROUGH_CURVES

CASES = 300
LAGS = np.linspace(0, 10, 101)  # in time scales
STANDARD_ERRORS = 2
ROUNDING_V = 1e-8  # in single precision
REPEATS = 7


class Outcome(NamedTuple):
    """Errors are relative. `beyond` is what remains of V's after two standard errors."""

    verdict: ks.Assessment
    V: float
    beyond: float
    mean_r: float
    covariance: float
    smoothed_V: float


def is_rightly_still(estimate):
    verdict = ks.assess(estimate)
    return verdict.applies and verdict.prediction.V == 0 and estimate.V < ROUNDING_V


def outcome_of(estimate):
    verdict = ks.assess(estimate)
    best = verdict.prediction
    if best is None:
        return Outcome(verdict, *[np.nan] * 5)
    error = abs(best.V / estimate.V - 1)
    beyond = max(error - STANDARD_ERRORS * estimate.V_error / estimate.V, 0)
    mean_r = abs(best.mean_r(estimate.N) / estimate.mean_r - 1)
    return Outcome(verdict, error, beyond, mean_r, covariance_error(best, estimate), smoothed_error(best, estimate))


def covariance_error(prediction, estimate):
    """The largest one, as a share of R(0)."""
    if not has_zeta(prediction):
        return np.nan
    lags = LAGS * time_scale(estimate.model)
    measured = estimate.covariance(lags)
    return np.abs(prediction.covariance(lags) - measured).max() / measured[0].real


def smoothed_error(prediction, estimate):
    try:
        smoothed = ks.predict(estimate.model, "response", prediction.state, estimate.sampling, N=estimate.N)
    except ks.TheoryError:
        return np.nan
    return abs(smoothed.V / estimate.V - 1)


def report_averages(estimates):
    """Random frequencies again, as if their seed were not known."""
    errors, is_within = [], []
    for estimate in estimates:
        verdict = ks.assess(estimate.model, estimate.N, "random", mean_r=estimate.mean_r)
        stated = re.search(r"may lie (\d+)%", verdict.reason)
        if stated and set(verdict.limits) <= {"one draw", "wide scatter"}:
            error = abs(estimate.V / verdict.prediction.V - 1)
            is_within.append(error < int(stated[1]) / 100 + STANDARD_ERRORS * estimate.V_error / estimate.V)
            errors += [error] * verdict.applies
    report("an average over draws: runs within the stated scatter", f"{sum(is_within)} of {len(is_within)}")
    report("an average over draws that applies: V", spread(errors))


def judge(estimates):
    """Prints the figures, and returns whether they meet the targets."""
    outcomes = [outcome_of(estimate) for estimate in estimates if not is_rightly_still(estimate)]
    still = len(estimates) - len(outcomes)
    trusted = [one for one in outcomes if one.verdict.applies]
    print("| quantity | cases: median, 95th percentile and worst error | target |\n|---|---|---|")
    report("cases; applies, with V = 0; applies, with V > 0", f"{len(estimates)}; {still}; {len(trusted)}", "60%")
    report("applies: V", spread([one.V for one in trusted]), "worst 20%")
    report("applies: V, beyond two standard errors", spread([one.beyond for one in trusted]), "2.5%, 8%")
    report("applies: V of the smoothed density", spread([one.smoothed_V for one in trusted]))
    report("applies: mean r", spread([one.mean_r for one in trusted]))
    report("nearest: V", spread([one.V for one in outcomes if not one.verdict.applies]))
    for name, clustered in ("without a cluster", False), ("with a cluster", True):
        side = [one for one in trusted if bool(one.verdict.state.r) == clustered]
        for label, is_rough in ("no caution", False), ("rough curves", True):
            errors = [one.covariance for one in side if (ROUGH_CURVES in one.verdict.limits) == is_rough]
            report(f"applies: R(τ) {name}, {label}", spread(errors), "" if is_rough else "worst 15%")
    report_averages([estimate for estimate in estimates if estimate.sampling == "random"])
    beyond = [one.beyond for one in trusted]
    is_close = np.median(beyond) <= 0.025 and np.percentile(beyond, 95) <= 0.08
    return is_close and max(one.V for one in trusted) <= 0.2 and still + len(trusted) >= 0.6 * len(estimates)


def accuracy(seed=4, cases=CASES):
    jobs = [random_job(int(seed), index)[1] for index in range(int(cases))]
    return judge([estimate for _, estimate in run_jobs(jobs)])


def seconds_to_assess(frequencies, K, noise):
    """With the curves, which are worked out on first use."""

    def assess():
        model = ks.Model(K, np.pi / 4, ks.Measured(frequencies), noise)
        best = ks.assess(model, frequencies.size).prediction
        return best and has_zeta(best) and best.spectrum(0)

    return seconds(assess)


def speed():
    """Every repeat has new frequencies, so that nothing is remembered."""
    use_one_core()
    random = np.random.default_rng(0)
    settings = [(K, noise) for K in (1, 2.2, 3, 5) for noise in (0, 0.02, 0.2)]
    for K, noise in settings:
        seconds_to_assess(random.normal(size=50), K, noise)
    print("| case | seconds, for the quickest and the slowest setting | target |\n|---|---|---|")
    is_met = True
    for N, outliers, target in (
        (400, [], 0.2),
        (1000, [], 1),
        (3000, [], np.inf),
        (100_000, [], np.inf),
        (50, [1e10], 1),
    ):
        times = [
            np.median([seconds_to_assess(np.append(random.normal(size=N), outliers), *one) for _ in range(REPEATS)])
            for one in settings
        ]
        name = f"N = {N:,}" + (" and a far outlier" if outliers else "")
        report(name, f"{min(times):.3f}, {max(times):.3f}", "" if np.isinf(target) else target)
        is_met &= max(times) <= target
    return is_met


if __name__ == "__main__":
    sys.exit(not {"accuracy": accuracy, "speed": speed}[sys.argv[1]](*sys.argv[2:]))
