"""Random networks beside their predictions. Only those with a prediction are simulated.

The arguments are the seed and the number of cases. The rule's bounds were drawn from seeds 1 and 2, and from no other.
"""

import sys
from dataclasses import replace

import numpy as np

import kscore as ks
from benchmarks.timing import report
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


def main(seed=3, cases=CASES, workers=None):
    models = [random_model(seed, index) for index in range(cases)]
    jobs = [job_for(model) for model in models if ks.assess(model).state]
    errors, cautioned, misses = (
        {"V below the onset": [], "V above the onset": [], "mean r": [], "mean r alone": []},
        0,
        0,
    )
    coherences = []
    for _, e in run_jobs(jobs, workers):
        comparison = compare_estimate(e)
        if comparison.assessment.cautions:
            cautioned += 1
            continue
        prediction = comparison.assessment.prediction
        checks = [("mean r" if prediction else "mean r alone", comparison.mean_r(e.N), e.mean_r, e.mean_r_error, 0.03)]
        if prediction:
            side = "above" if prediction.state.r else "below"
            checks.append((f"V {side} the onset", prediction.V, e.V, e.V_error, 0.08))
            coherences.append(np.sqrt(np.mean((prediction.nodes["coherence"] - e.nodes["coherence"]) ** 2)))
        for name, predicted, measured, error, allowed in checks:
            errors[name].append(abs(predicted / measured - 1))
            if abs(predicted - measured) > allowed * measured + 3 * error:
                misses += 1
                print(f"{e.model}: {name} is off by {predicted / measured - 1:+.1%}", flush=True)
    print("| quantity | measured | target |\n|---|---|---|")
    report("cases; with V; with mean r alone", f"{cases}; {len(errors['mean r'])}; {len(errors['mean r alone'])}")
    report("further cases with a caution", cautioned)
    for name, found in errors.items():
        if found:
            report(f"{name}: cases, median and worst error", f"{len(found)}, {np.median(found):.1%}, {max(found):.1%}")
    report("rms error of the nodes' coherence: median and worst", f"{np.median(coherences):.3f}, {max(coherences):.3f}")
    report("off by over 8% in V or 3% in mean r, and three standard errors", misses, "0")
    sys.exit(bool(misses))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
