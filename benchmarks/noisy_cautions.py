"""Random noisy cases beside their predictions: 200 of the six distributions with a width, and 33 of identical ones.

The argument is the seed. The bounds of the cautions were drawn from seed 1, and from no other.
"""

import sys

import numpy as np

import kscore as ks
from benchmarks.timing import report
from kscore.distributions.families import family_names, named_distribution
from kscore.measurement.job import Job
from kscore.model import time_scale
from kscore.simulation.options import Options
from kscore.studies.executors import run_jobs

WITH_WIDTH, IDENTICAL, DURATION = 200, 33, 8000


def random_job(seed, index):
    """K is even up to 10, and N and D in their logarithms, from 20 to 2000 and from 0.02 to 1. A fifth have no lag."""
    random = np.random.default_rng([seed, index, 21])
    g = named_distribution(family_names()[index % 6] if index < WITH_WIDTH else "identical")
    lam = 0.0 if random.random() < 0.2 else round(random.uniform(-1.3, 1.3), 3)
    model = ks.Model(round(random.uniform(0, 10), 3), lam, g, round(0.02 * 50 ** random.random(), 4))
    N, options = round(20 * 100 ** random.random()), Options(dt="fast", precision="single")
    return Job(model, N, options, duration=DURATION * time_scale(model))


def main(seed=2, workers=None):
    jobs, trusted, cautioned = [random_job(seed, index) for index in range(WITH_WIDTH + IDENTICAL)], [], []
    for index, e in run_jobs(jobs, workers):
        if (verdict := ks.assess(e)).prediction:
            off = abs(verdict.prediction.V / e.V - 1)
            missed = off > 0.08 + 3 * e.V_error / e.V
            (cautioned if verdict.cautions else trusted).append((off, missed, index < WITH_WIDTH))
            if missed and not verdict.cautions:
                print(f"{e.model}, N = {e.N}: off by {off:.0%}", flush=True)
    off, missed, with_width = np.array(trusted).T
    print("| quantity | measured | target |\n|---|---|---|")
    report("without a caution", f"{off.size} of {len(jobs)}; {with_width.sum():.0f} of the first {WITH_WIDTH}", "70%")
    report("of those, off by over 8% and three standard errors", f"{missed.sum():.0f}", "0")
    report("their median and worst error", f"{np.median(off):.1%}, {off.max():.1%}")
    report("with a caution: missed", f"{sum(miss for _, miss, _ in cautioned)} of {len(cautioned)}")
    sys.exit(bool(missed.any() or off.size < 0.7 * len(jobs)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
