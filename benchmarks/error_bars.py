"""The stated error of V in runs that are still ageing, beside the scatter of V between seeds."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

import kscore as ks
from kscore.estimators.estimate import ERRORS_IN_95
from kscore.support.processors import available_processors

SEEDS, TRANSIENT, DURATIONS, LAG = 40, 200, (2000, 6000, 12_000), np.pi / 4
CASES = [
    *((ks.Model(K, LAG), 1000) for K in (1, 1.8, 2.05, 2.5, 5)),
    (ks.Model(2.2), 1000),
    (ks.Model(4, LAG, ks.Lorentzian()), 1000),
    (ks.Model(2, 1.1, ks.Uniform()), 1000),
    *((ks.Model(K, LAG), 4000) for K in (1.5, 2.1, 2.5)),
]


def estimates(model, N, seed):
    run, found = ks.Run(ks.Simulation(model, N, seed=seed, dt="fast", precision="single"), transient=TRANSIENT), []
    for time in np.diff([-TRANSIENT, *DURATIONS]):
        run.advance(time)
        estimate = run.estimate()
        found.append((estimate.V, estimate.V_error))
    return found


def main():
    print(f"| g | K | λ | N | stated ÷ scatter, over {DURATIONS} time units | covered |\n" + "|---" * 6 + "|")
    shares = []
    with ThreadPoolExecutor(available_processors()) as threads:
        for model, N in CASES:
            V, error = np.array(list(threads.map(partial(estimates, model, N), range(SEEDS)))).T
            ratios = ", ".join(f"{x:.2f}" for x in np.median(error, axis=1) / V.std(axis=1, ddof=1))
            shares.append(np.mean(np.abs(V - V.mean(axis=1, keepdims=True)) < ERRORS_IN_95 * error))
            name = type(model.distribution).__name__.lower()
            print(f"| {name} | {model.K} | {model.lam:.2f} | {N} | {ratios} | {shares[-1]:.0%} |")
    print(f"The 95% interval holds the mean of the seeds in {np.mean(shares):.1%} of all runs.")


if __name__ == "__main__":
    main()
