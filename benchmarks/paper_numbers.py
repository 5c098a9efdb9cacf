"""The skewness and kurtosis that the paper prints, over several seeds, with their scatter from run to run."""

import math

import numpy as np

import kscore as ks
from kscore.charts.histograms import shape_numbers
from kscore.measurement.job import Job
from kscore.simulation.options import Options
from kscore.studies.executors import run_jobs

SEEDS = 12


def main():
    print("| K | quantity | mean over seeds | scatter of one run |\n|---|---|---|---|")
    for K in 3, 1.98:
        jobs = [
            Job(ks.Model(K, math.pi / 4), None, Options(s, precision="single"), duration=50_000) for s in range(SEEDS)
        ]
        estimates = [estimate for _, estimate in run_jobs(jobs)]
        shapes, V = [shape_numbers(e) for e in estimates], [e.V for e in estimates]
        stated = np.mean([e.V_error for e in estimates])
        print(f"| {K} | V, with a stated error of {stated:.5f} | {np.mean(V):.4f} | {np.std(V, ddof=1):.5f} |")
        for moment in "skewness", "kurtosis":
            for part in "Re ζ", "Im ζ":
                values = [getattr(shape[part], moment)[0] for shape in shapes]
                print(f"| {K} | {moment} of {part} | {np.mean(values):.3f} | {np.std(values, ddof=1):.3f} |")


if __name__ == "__main__":
    main()
