"""200 random cases beside their predictions: does `assess` caution where it should, and only there?

No bound in kscore/theory/ was drawn from these seeds.
"""

import sys

import numpy as np

import kscore as ks
from benchmarks.random_cases import random_case
from benchmarks.timing import report
from kscore.measurement.job import Job
from kscore.simulation.options import Options
from kscore.studies.executors import run_jobs

CASES = 200


def main():
    cases, trusted, cautioned, large = [random_case(seed) for seed in range(CASES)], [], [], []
    for index, e in run_jobs([Job(model, N, Options(precision="single")) for _, model, N in cases]):
        verdict = ks.assess(e.model, e.N, ages=(e.transient, e.transient + e.duration), mean_r=e.mean_r)
        if e.rogues == 0:
            continue
        plain = verdict.prediction is not None and not verdict.cautions
        large += [plain] * (e.N >= 500)
        if verdict.prediction:
            off = abs(verdict.prediction.V / e.V - 1)
            missed = off > 0.05 + 2 * e.V_error / e.V
            (trusted if plain else cautioned).append((off, missed))
            if plain and missed:
                print(f"{cases[index][0]}, K = {e.model.K}, λ = {e.model.lam}, N = {e.N}: off by {off:.0%}")
    off, missed = np.array(trusted).T
    print("| quantity | measured | target |\n|---|---|---|")
    report("without a caution: missed", f"{missed.sum():.0f} of {missed.size}", "5%")
    report("without a caution: median and worst error", f"{np.median(off):.1%}, {off.max():.1%}", "worst 20%")
    report("with a caution: missed", f"{sum(miss for _, miss in cautioned)} of {len(cautioned)}")
    report("N ≥ 500 without a caution", f"{sum(large)} of {len(large)}", "half")
    sys.exit(bool(missed.mean() > 0.05 or off.max() >= 0.2 or np.mean(large) < 0.5))


if __name__ == "__main__":
    main()
