"""The whole reference table from fresh simulation, and each theory's error against it.

    python -m benchmarks.accuracy [single] [default]

`default` uses measure's own transient and duration in place of the reference's 20,000 and 40,000.
"""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import kscore as ks
from kscore.studies.comparison import compare_estimate
from tests.reference import LAGS, rows

PRECISION = "single" if "single" in sys.argv else "double"
PROTOCOL = {} if "default" in sys.argv else {"transient": 20_000, "duration": 40_000}
THEORIES = ("bare", "response", "settled")


def critical_exponent():
    """At λ = 0 and K_crit, with Gaussian frequencies at the quantiles (j − ½)/N, which settle slowly."""
    model, sizes = ks.Model(np.sqrt(8 / np.pi)), 200 * 2 ** np.arange(6)

    def mean_r(N, seed):
        frequencies = model.distribution.quantile((np.arange(N) + 0.5) / N)
        options = {"frequencies": frequencies, "dt": 0.1, "precision": "single"}
        return ks.measure(model, transient=20 * N, duration=max(20 * N, 40_000), seed=seed, **options).mean_r

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        r = np.reshape(list(pool.map(mean_r, np.repeat(sizes, 2), [0, 1] * sizes.size)), (-1, 2)).mean(axis=1)
    return -np.polyfit(np.log(sizes), np.log(r), 1)[0]


def main():
    table = rows("simulated")
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        estimates = list(pool.map(lambda row: ks.measure(row.model, precision=PRECISION, **PROTOCOL), table))

    print("| case | mean r | V | R(τ) | allowed | within |\n|---|---|---|---|---|---|")
    missed = 0
    for row, e in zip(table, estimates, strict=True):
        onset = ks.critical_couplings(row.model.distribution, row["lam"])[0]
        allowed = 0.06 if row["lam"] == 0 or abs(row["K"] / onset - 1) < 0.1 else 0.04
        r, V = e.mean_r / row["r"] - 1, e.V / row["V"] - 1
        R = np.abs(e.covariance(LAGS) - row.covariance).max() / row["R0"]
        within = abs(r) < 0.01 and abs(V) < allowed and allowed > R
        missed += not within
        print(f"| {row} | {r:+.2%} | {V:+.1%} | {R:.1%} | {allowed:.0%} | {'yes' if within else 'NO'} |")

    print("\n| g | K | λ | V measured | bare | response | settled | R: bare | R: settled | flagged |")
    print("|---" * 10 + "|")
    tau, errors = np.linspace(0, 10, 101), []
    for row, e in zip(table, estimates, strict=True):
        comparison = compare_estimate(e).for_this_run()
        V = [comparison.V(theory) / e.V - 1 for theory in THEORIES]
        R = [
            np.abs(comparison.predictions[theory].covariance(tau) - e.covariance(tau)).max() / e.covariance(0).real
            for theory in ("bare", "settled")
        ]
        errors.append(V + R)
        cells = [f"{x:+.0%}" for x in V] + [f"{x:.0%}" for x in R] + [", ".join(comparison.assessment.limits)]
        print(f"| {row['distribution']} | {row['K']:g} | {row['lam']:.2f} | {e.V:.3g} | {' | '.join(cells)} |")
    print("| median size | | | |", " | ".join(f"{x:.1%}" for x in np.median(np.abs(errors), axis=0)), "| |")
    exponent = critical_exponent()
    print(f"\nAt the onset, mean r falls as N^−{exponent:.3f}. Hong, Chaté, Tang and Park (2015) give 0.39(2).")
    missed += abs(exponent - 0.39) > 0.05
    sys.exit(f"{missed} rows missed" if missed else 0)


if __name__ == "__main__":
    main()
