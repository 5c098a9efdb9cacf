"""dt="fast" beside the paper's step, at N = 1000: the differences in V and in R(τ), with their standard errors."""

import sys

import numpy as np

import kscore as ks
from kscore.distributions.families import named_distribution
from kscore.measurement.job import Job
from kscore.simulation.options import Options
from kscore.studies.executors import run_jobs

LAG = np.pi / 4
CASES = [
    *(("gaussian", K, LAG) for K in (1, 2.5, 4, 6)),
    ("gaussian", 2.5, 0),
    *(("lorentzian", K, LAG) for K in (1.3, 4, 6)),
    ("triangular", 1.1, LAG),
    ("uniform", 2, 1.1),
    ("narrow-wide", 2.5, 0.8),
]


def main():
    print("| g | K | λ | step | difference in V | largest in R(τ), of R(0) |\n|---|---|---|---|---|---|")
    tau, missed = np.array([0, 0.5, 1, 2, 5]), 0
    for name, K, lam in CASES:
        model = ks.Model(K, lam, named_distribution(name))
        found = dict(
            run_jobs([Job(model, None, Options(dt=dt, precision="single"), duration=100_000) for dt in (None, "fast")])
        )
        paper, fast, power = found[0], found[1], found[0].covariance(0).real
        V, V_error = fast.V / paper.V - 1, np.hypot(fast.V_error, paper.V_error) / paper.V
        R = np.abs(fast.covariance(tau) - paper.covariance(tau)) / power
        R_error = np.hypot(*(np.abs(e.covariance_error(tau)) for e in (fast, paper))) / power
        missed += abs(V) > max(0.01, 2 * V_error) or (np.maximum(0.01, 2 * R_error) < R).any()
        cells = f"{V:+.1%} ± {V_error:.1%} | {R.max():.1%} ± {R_error[R.argmax()]:.1%}"
        print(f"| {name} | {K} | {lam:.2f} | {ks.Simulation(model, dt='fast').dt:.3g} | {cells} |", flush=True)
    sys.exit(f"{missed} cases differ by over 1% and two standard errors" if missed else 0)


if __name__ == "__main__":
    main()
