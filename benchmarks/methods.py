"""`method="auto"` and `"adler"` beside RK4 at a short step, on seeded models from the whole allowed range.

The arguments are the seed and the number of models. The Adler step's bounds were drawn from seed 1.
"""

import math
import sys
from dataclasses import replace

import numpy as np

import kscore as ks
from benchmarks.timing import report
from kscore.distributions.families import family_names, named_distribution
from kscore.measurement.job import Job
from kscore.model import time_scale
from kscore.simulation.options import Options
from kscore.studies.executors import run_jobs

MODELS = 300
TRANSIENT, DURATION = 300, 1500  # time scales
SHORT_K_DT, SHORT_STEP = 0.06, 0.02
SEEDS = 3
# Below these, mean r and V are rounding noise in single precision.
FLOORS = {"mean_r": 1e-3, "V": 1e-5}


def random_job(seed, index):
    """|K| is even in its logarithm up to 100 widths, and N from 2 to 1000. A third of the lags are near ±π/2."""
    random = np.random.default_rng([seed, index, 33])
    width = 10 ** random.uniform(-1, 1)
    g = named_distribution(family_names()[index % len(family_names())], random.choice([0, 30]) * width, width)
    K = random.choice([-1, 1, 1]) * width * 100 ** random.random()
    near_quarter = random.choice([-1, 1]) * (math.pi / 2 + random.uniform(-0.05, 0.05) * (random.random() < 0.8))
    lam = near_quarter if index % 3 == 0 else random.uniform(-math.pi, math.pi)
    noise = width * 10 ** random.uniform(-2, 0) if random.random() < 0.25 else 0.0
    model = ks.Model(K, lam, g, noise)
    options = Options(0, "fast", start=str(random.choice(["random", "aligned"])), precision="single", method="auto")
    scale = time_scale(model)
    return Job(model, round(2 * 500 ** random.random()), options, TRANSIENT * scale, DURATION * scale)


def reference_jobs(job):
    """An aligned start has no seed, so the step differs a little too."""
    step = min(SHORT_STEP * time_scale(job.model), SHORT_K_DT / abs(job.model.K))
    for seed in range(SEEDS):
        options = replace(job.options, seed=seed, dt=step * (1 - seed / 10), precision="double", method="rk4")
        yield replace(job, options=options)


def measured(jobs):
    return [estimate for _, estimate in sorted(run_jobs(list(jobs)), key=lambda found: found[0])]


def disagreements(estimate, references):
    """Beyond 3% plus three standard errors, and beyond the range between the references."""
    for name, floor in FLOORS.items():
        ours, theirs = getattr(estimate, name), [getattr(one, name) for one in references]
        error = math.hypot(*(getattr(one, f"{name}_error") for one in (estimate, references[0])))
        if abs(ours - theirs[0]) > max(0.03 * theirs[0] + 3 * error, np.ptp(theirs), floor):
            yield f"{name} is {ours:.4g}, and RK4 has {', '.join(f'{value:.4g}' for value in theirs)}"


def main(seed=2, models=MODELS):
    jobs = [random_job(seed, index) for index in range(models)]
    references = measured(reference for job in jobs for reference in reference_jobs(job))
    rows, misses = [], 0
    for method, dt in ("auto", "fast"), ("auto", None), ("adler", None):
        ours = [replace(job, options=replace(job.options, method=method, dt=dt)) for job in jobs]
        missed = 0
        for index, estimate in enumerate(measured(ours)):
            if found := list(disagreements(estimate, references[SEEDS * index : SEEDS * (index + 1)])):
                missed += 1
                print(f"{index}, {method}: {estimate.model}, N = {estimate.N}, {ours[index].options.start}:", *found)
        by_adler = sum(job.method_used() == "adler" for job in ours)
        rows.append((f"{method}, dt = {dt}", f"{models}; {by_adler}; {missed}"))
        misses += missed
    print("| method | models; run by Adler; that disagree | target |\n|---|---|---|")
    for row in rows:
        report(*row, "none disagree")
    sys.exit(bool(misses))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
