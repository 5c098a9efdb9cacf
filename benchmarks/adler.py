"""`method="auto"` beside RK4 at the paper's step on seeded random models, and Adler beside the reference runs."""

import math

import numpy as np

import kscore as ks
from kscore.distributions.families import family_names, named_distribution
from kscore.dynamics import largest_coupling
from kscore.measurement.job import Job
from kscore.model import time_scale
from kscore.simulation.options import Options
from kscore.studies.executors import run_jobs
from tests.reference import LAGS, rows

MODELS = 100


def measured(jobs):
    return [estimate for _, estimate in sorted(run_jobs(jobs), key=lambda found: found[0])]


def random_job(seed, method):
    random = np.random.default_rng([7, seed])
    width, kind = 10 ** random.uniform(-1, 1), family_names()[seed % len(family_names())]
    g = named_distribution(kind, random.choice([0, 30]) * width, width, 6.0, 0.2, 0.1)
    noise = width * 10 ** random.uniform(-2, 0) if random.random() < 0.35 or not g.width else 0.0
    model = ks.Model(random.uniform(-0.2, 0.8) * largest_coupling(g), random.uniform(-1.3, 1.3), g, noise)
    N, scale = round(20 * 250 ** random.random()), time_scale(model)
    return Job(model, N, Options(seed, precision="single", method=method), 1000 * scale, 8000 * scale)


def random_models():
    jobs = [random_job(seed, "auto") for seed in range(MODELS)]
    chosen = [seed for seed, job in enumerate(jobs) if job.integrator().stepper.name == "adler"]
    pairs = zip(*(measured([random_job(seed, x) for seed in chosen]) for x in ("auto", "rk4")), strict=True)
    differences = []
    for seed, (ours, theirs) in zip(chosen, pairs, strict=True):
        differences.append(abs(ours.V / theirs.V - 1) if theirs.V else ours.V)
        if abs(ours.V - theirs.V) > 0.02 * theirs.V + 3 * math.hypot(ours.V_error, theirs.V_error):
            print(f"{seed}: {ours.model}, N = {ours.N}: V = {ours.V:.4g} ± {ours.V_error:.2g}, RK4 {theirs.V:.4g}")
    print(f"Adler ran {len(chosen)} of {MODELS}, with a median difference in V of {np.median(differences):.1%}.")
    print("Any that differ by more than 2% plus three standard errors are listed above.")


def reference_rows(name, table):
    options = Options(precision="single", method="adler")
    estimates = measured([Job(row.model, 1000, options, 20_000, 200_000) for row in table])
    pairs = list(zip(table, estimates, strict=True))
    in_V = np.abs([estimate.V / row["V"] - 1 for row, estimate in pairs])
    in_R = [np.abs(estimate.covariance(LAGS) - row.covariance).max() / row["R0"] for row, estimate in pairs]
    for quantity, misses in ("V", in_V), ("R(τ), as a share of R(0)", in_R):
        print(
            f"{len(table)} {name} reference runs, {quantity}: median {np.median(misses):.1%}, largest {max(misses):.1%}"
        )
    for row, estimate in pairs:
        if abs(estimate.V / row["V"] - 1) > 0.02:
            print(f"{row}: V = {estimate.V:.4g} ± {estimate.V_error:.2g}, against {row['V']} ± {row['V_error']}")


if __name__ == "__main__":
    reference_rows("noiseless", [row for row in rows("simulated") if row["distribution"] != "lorentzian"])
    reference_rows("noisy", [row for row in rows("noise") if row["source"] == "simulated"])
    random_models()
