"""Random networks beside their predictions. Only those with a prediction are simulated.

The arguments are the seed and the number of cases. The rule's bounds were drawn from seeds 1 to 3, and from no other.
"""

import sys
from collections import defaultdict
from dataclasses import replace

import numpy as np

import kscore as ks
from benchmarks.timing import report, spread
from kscore.distributions import measured_without_warning
from kscore.distributions.families import family_names, named_distribution
from kscore.measurement.job import Job
from kscore.model import frequency_scale, time_scale
from kscore.networks import network_without_warning
from kscore.networks.families import FAMILIES, named_network
from kscore.simulation.options import Options
from kscore.studies.comparison import compare_estimate
from kscore.studies.executors import run_jobs

KINDS = (*FAMILIES, "directed", "weighted", "directed, weighted, self-loops")
DISTRIBUTIONS = (*family_names(), "gaussian", "skewed draw", "rounded draw")
CASES = 270
BELOW, ABOVE, R_ALONE = 6000, 2500, 800  # durations in time scales. A cluster's r forgets sooner


def random_network(kind, random):
    """N is even from 100 to 300, and the degree is even in its logarithm from 3 to 100."""
    N, seed = int(random.integers(100, 301)), int(random.integers(2**31))
    degree = round(3 * (100 / 3) ** random.random())
    if kind in FAMILIES:
        return named_network(kind, N, degree, seed)
    if "directed" in kind:
        matrix = 1.0 * (random.random((N, N)) < degree / N)
        np.fill_diagonal(matrix, random.random(N) < 0.5 if "self-loops" in kind else 0)
    else:
        matrix = named_network(random.choice(["random", "scale-free"]), N, degree, seed).adjacency.toarray()
    if "weighted" in kind:
        weights = random.lognormal(0, random.uniform(0.2, 1), (N, N))
        matrix *= weights if "directed" in kind else np.triu(weights) + np.triu(weights, 1).T
    return network_without_warning(matrix, seed)


def random_distribution(name, N, random):
    center, width = random.uniform(-10, 10), 10 ** random.uniform(-1, 1)
    if name == "skewed draw":
        return measured_without_warning(center + width * random.gamma(4, 0.5, N))
    if name == "rounded draw":
        return measured_without_warning(center + width * random.normal(size=N).round(1))
    return named_distribution(name, center, width)


def random_model(seed, index):
    """Two fifths lie below K_crit, and the rest up to four times it. A fifth have no lag, and a seventh no noise."""
    random = np.random.default_rng([seed, index, 26])
    network = random_network(KINDS[index % len(KINDS)], random)
    g = random_distribution(DISTRIBUTIONS[index % len(DISTRIBUTIONS)], network.N, random)
    lam = 0.0 if random.random() < 0.2 else random.uniform(-1.3, 1.3)
    noise = 0.0 if random.random() < 1 / 7 else 0.05 * 20 ** random.random() * (g.width or 1)
    model = ks.Model(0, lam, g, noise, network)
    onset = ks.critical_couplings(g, lam, noise, network=network)[0] or frequency_scale(model)
    return replace(model, K=onset * (random.uniform(0.1, 1) if random.random() < 0.4 else random.uniform(1, 4)))


def job_for(model):
    verdict, scale = ks.assess(model), time_scale(model)
    duration = R_ALONE if not verdict.prediction else ABOVE if verdict.state.r else BELOW
    return Job(model, None, Options(dt="fast", precision="single"), 300 * scale, duration * scale)


def checks_of(estimate, comparison):
    """For each predicted quantity: its name, the prediction, the measurement, its error, and the allowed deviation."""
    verdict = comparison.assessment
    mean_r = comparison.mean_r(estimate.N), estimate.mean_r, estimate.mean_r_error
    V = comparison.best_V, estimate.V, estimate.V_error
    if verdict.applies:
        yield "mean r, where V applies", *mean_r, 0.03
        yield f"V {'above' if verdict.state.r else 'below'} the onset", *V, 0.08
    elif set(verdict.limits) <= {"rough network"}:
        yield "mean r alone, or with a rough V", *mean_r, 0.04
    else:
        yield "mean r with a caution", *mean_r, np.inf
    if "rough network" in verdict.limits:
        yield "rough V", *V, np.inf


def main(seed=4, cases=CASES, workers=None):
    models = [random_model(seed, index) for index in range(cases)]
    jobs = [job_for(model) for model in models if ks.assess(model).state]
    errors = defaultdict(list)
    coherences = []
    misses = elsewhere = 0
    for _, e in run_jobs(jobs, workers):
        comparison = compare_estimate(e)
        verdict = comparison.assessment
        if "another state" in verdict.limits:
            elsewhere += 1
            continue
        if verdict.applies:
            coherences.append(np.sqrt(np.mean((verdict.prediction.nodes["coherence"] - e.nodes["coherence"]) ** 2)))
        for name, predicted, measured, error, allowed in checks_of(e, comparison):
            errors[name].append(abs(predicted / measured - 1))
            if abs(predicted - measured) > allowed * measured + 3 * error:
                misses += 1
                print(f"{e.model}: {name} is off by {predicted / measured - 1:+.1%}", flush=True)
    print("| quantity | cases: median, 95th percentile and worst error | target |\n|---|---|---|")
    report("cases; with a prediction; in another state", f"{cases}; {len(jobs)}; {elsewhere}")
    for name, found in sorted(errors.items()):
        report(name, spread(found))
    report("rms error of the nodes' coherence: median and worst", f"{np.median(coherences):.3f}, {max(coherences):.3f}")
    report("misses, beyond three standard errors", misses, "0")
    sys.exit(bool(misses))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
