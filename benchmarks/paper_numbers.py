"""The skewness and kurtosis that the paper prints, over several seeds, with their scatter from run to run."""

import math

import numpy as np

import kscore as ks
from kscore.experiments.jobs import Job, run_jobs
from kscore.experiments.plots.histograms import shape_numbers

SEEDS = 12


def main():
    print("| K | quantity | mean over seeds | scatter of one run |\n|---|---|---|---|")
    for K in 3, 1.98:
        jobs = [Job(ks.Model(K, math.pi / 4), duration=50_000, seed=s, precision="single") for s in range(SEEDS)]
        shapes = [shape_numbers(estimate) for _, estimate in run_jobs(jobs)]
        for moment in "skewness", "kurtosis":
            for part in "Re ζ", "Im ζ":
                values = [getattr(shape[part], moment)[0] for shape in shapes]
                print(f"| {K} | {moment} of {part} | {np.mean(values):.3f} | {np.std(values, ddof=1):.3f} |")


if __name__ == "__main__":
    main()
