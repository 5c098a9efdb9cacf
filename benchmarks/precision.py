"""Single precision beside double: the differences in V and R(τ), in standard errors of the difference."""

import numpy as np

import kscore as ks
from kscore.measurement.job import Job
from kscore.simulation.options import Options
from kscore.studies.executors import run_jobs

LAG = np.pi / 4
CASES = {
    "Gaussian, K = 1": (ks.Model(1, LAG), 1000, 20_000),
    "Gaussian, K = 4": (ks.Model(4, LAG), 1000, 20_000),
    "Gaussian, K = 2.5, λ = 0": (ks.Model(2.5), 1000, 20_000),
    "Lorentzian, K = 4": (ks.Model(4, LAG, ks.Lorentzian()), 1000, 20_000),
    "314 ± 0.1, K = 0.3": (ks.Model(0.3, LAG, ks.Gaussian(314, 0.1)), 1000, 20_000),
    "Lorentzian at 1000, K = 6, N = 100,000": (ks.Model(6, LAG, ks.Lorentzian(1000)), 100_000, 2000),
}


def main():
    print("| case | V, double | V, single | difference in V | largest difference in R(τ) |\n|---|---|---|---|---|")
    for name, (model, N, duration) in CASES.items():
        scale = 1 / model.distribution.width
        jobs = [Job(model, N, Options(precision=x), duration=duration * scale) for x in ("double", "single")]
        found = dict(run_jobs(jobs))
        double, single, tau = found[0], found[1], scale * np.array([0, 0.5, 1, 2, 5])
        V = (single.V - double.V) / np.hypot(single.V_error, double.V_error)
        errors = np.hypot(np.abs(single.covariance_error(tau)), np.abs(double.covariance_error(tau)))
        R = np.abs(single.covariance(tau) - double.covariance(tau)) / errors
        print(f"| {name} | {double.V:.4g} | {single.V:.4g} | {V:+.1f} | {R.max():.1f} |", flush=True)


if __name__ == "__main__":
    main()
