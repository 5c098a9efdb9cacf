"""The theory beside runs on the page's families of networks, and on the files that are given as arguments.

A file is an adjacency matrix, or a list of directed edges.
"""

import sys
import warnings
from itertools import product
from pathlib import Path

import numpy as np

import kscore as ks
from benchmarks.timing import report, spread
from kscore.measurement.job import Job
from kscore.networks.families import FAMILIES, named_network
from kscore.simulation.options import Options
from kscore.studies.comparison import compare_estimate
from kscore.studies.executors import run_jobs

PAGE_N, PAGE_DEGREE = 300, 20
COUPLINGS, LAGS, NOISES = (4, 8, 16), (0, np.pi / 4), (0, 0.2)
TRANSIENT, FOR_R, FOR_V = 200, 300, 2500


def networks_of(paths):
    networks = {family: named_network(family, PAGE_N, PAGE_DEGREE, 0) for family in FAMILIES}
    with warnings.catch_warnings(action="ignore"):
        for path in map(Path, paths):
            networks[path.stem] = ks.read_network(path, directed=True if path.suffix == ".csv" else None)
    return networks


def jobs_of(networks):
    """By name. Only models with a prediction are run."""
    for (name, network), K, lam, noise in product(networks.items(), COUPLINGS, LAGS, NOISES):
        model = ks.Model(K, lam, noise=noise, network=network)
        verdict = ks.assess(model)
        if verdict.state:
            options = Options(dt="fast", precision="single")
            yield name, Job(model, None, options, TRANSIENT, FOR_V if verdict.prediction else FOR_R)


def judge(networks, results):
    """`results` are pairs of a network's name and an estimate."""
    errors = {"mean r without a caution": [], "mean r with a caution": [], "V that applies": [], "rough V": []}
    with_V = set()
    for name, estimate in results:
        comparison = compare_estimate(estimate)
        verdict = comparison.assessment
        if "another state" in verdict.limits:
            print(f"{name}, {estimate.model}: another state; planned: {ks.assess(estimate.model).limits}")
            continue
        kind = "mean r with a caution" if set(verdict.limits) - {"rough network"} else "mean r without a caution"
        errors[kind].append(abs(comparison.mean_r(estimate.N) / estimate.mean_r - 1))
        if verdict.prediction:
            errors["V that applies" if verdict.applies else "rough V"].append(
                abs(verdict.prediction.V / estimate.V - 1)
            )
            with_V |= {name} if estimate.model.K >= 8 and kind == "mean r without a caution" else set()
    print("| quantity | cases: median, 95th percentile and worst error | target |\n|---|---|---|")
    for kind, found in errors.items():
        report(kind, spread(found), "worst 4%" if kind == "mean r without a caution" else "")
    report("networks with mean r and V at D = 0.2 and K = 8 or 16", f"{len(with_V)} of {len(networks)}", "half")
    report("those without", ", ".join(name for name in networks if name not in with_V))
    return max(errors["mean r without a caution"]) <= 0.04 and 2 * len(with_V) >= len(networks)


def main(paths):
    networks = networks_of(paths)
    names, jobs = zip(*jobs_of(networks), strict=True)
    return judge(networks, [(names[index], estimate) for index, estimate in run_jobs(jobs)])


if __name__ == "__main__":
    sys.exit(not main(sys.argv[1:]))
