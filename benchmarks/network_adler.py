"""The Adler step on networks beside RK4's fast step.

python -m benchmarks.network_adler [speed] [agreement] [seed] [files of real networks]
"""

import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import networkx as nx
import numpy as np

import kscore as ks
from benchmarks.network import random_matrix
from benchmarks.timing import medians, report, spread
from kscore.networks.families import FAMILIES, named_network

CASES = 100
QUICK = {"dt": "fast", "precision": "single"}


def _gain(model, duration=1000):
    """Both need the same simulated time for V within 2%, so a part of that is timed, with the choice of the step."""
    runs = [partial(ks.measure, model, None, duration / 10, duration, method=x, **QUICK) for x in ("rk4", "auto")]
    medians(runs, 1)
    slow, quick = medians(runs, 3)
    return slow / quick


def speed(paths):
    networks = {family: named_network(family, 1024, 20, 0) for family in FAMILIES}
    networks |= {path: ks.read_network(path, directed=path.endswith(".csv") or None, parallel="sum") for path in paths}
    for noise in 0, 0.2:
        gains = {name: _gain(ks.Model(4, np.pi / 4, noise=noise, network=one), 400) for name, one in networks.items()}
        report(f"RK4 ÷ auto at D = {noise}", ", ".join(f"{name.split('/')[-1]} {x:.1f}" for name, x in gains.items()))
        report("their median", f"{np.median(list(gains.values())):.1f}", "6")
    report("a hub of 1,000 leaves", f"{_gain(ks.Model(4, np.pi / 4, network=nx.star_graph(1000)), 100):.0f}", "50")
    for precision in "single", "double":
        models = [ks.Model(4, network=random_matrix(N, 10 * N)) for N in (10_000, 100_000)]
        runs = [ks.Simulation(model, dt=0.05, method="adler", precision=precision) for model in models]
        small, large = medians([partial(run.advance, 10) for run in runs], 7)
        report(f"ten times the nodes and edges, {precision}", f"{large / small:.1f}", "14")


def _random_network(random):
    N = int(random.integers(40, 300))
    kind = random.choice([*FAMILIES, "connectome", "stars", "directed"])
    if kind == "stars":
        stars = nx.disjoint_union(nx.star_graph(N // 2), nx.star_graph(N // 3))
        stars.add_edge(0, N // 2 + 1, weight=random.choice([1, 30]))
        return ks.Network(stars)
    if kind == "directed":
        return ks.Network(random.lognormal(0, 1, (N, N)) * (random.random((N, N)) < 12 / N) * (1 - np.eye(N)))
    if kind == "connectome":
        places = random.normal(size=(N // 3, 3))
        lengths = np.linalg.norm(places[:, None] - places, axis=-1)
        weights = np.triu(random.lognormal(0, 2, lengths.shape) * np.exp(-lengths), 1)
        return ks.Network(weights + weights.T, lengths=lengths)
    return named_network(kind, int(N**0.5) ** 2, int(random.choice([4, 8, 20])), int(random.integers(1000)))


def random_model(seed):
    random = np.random.default_rng(seed)
    g = [ks.Gaussian, ks.Gaussian, ks.Uniform, ks.Triangular, ks.Lorentzian][random.integers(5)](random.uniform(0, 2))
    lam = random.choice([0, 1, 1]) * random.uniform(-1.5, 1.5)
    noise = random.choice([0, 1]) * 10 ** random.uniform(-1.5, 0)
    more = {"delay": random.uniform(0, 0.5)} if random.random() < 0.2 else {}
    more |= {"forcing": ks.Forcing(random.uniform(0, 2), g.center + random.normal())} if random.random() < 0.2 else {}
    return ks.Model(10 ** random.uniform(-0.2, 1.1), lam, g, noise, _random_network(random), **more)


def compared(seed):
    """Both go on from one settled state, since a network may have many."""
    model = random_model(seed)
    settled = ks.Simulation(model, start="aligned", **QUICK)
    settled.advance(300)
    return [ks.measure(model, None, 300, 8000, method=x, phases=settled.phases, **QUICK) for x in ("rk4", "auto")]


def excess(rk4, auto):
    """How far V differs beyond three standard errors. A V below 1e-6 counts as none."""
    return (abs(auto.V - rk4.V) - 3 * np.hypot(auto.V_error, rk4.V_error) - 1e-6) / max(rk4.V, 1e-6)


def agreement(seed):
    with ThreadPoolExecutor(2) as pool:
        pairs = list(pool.map(compared, [(seed, number) for number in range(CASES)]))
    report("V of auto beside RK4", spread([abs(auto.V / rk4.V - 1) for rk4, auto in pairs if rk4.V > 1e-6]))
    report("mean r", spread([abs(auto.mean_r / rk4.mean_r - 1) for rk4, auto in pairs]))
    report("within 3% and three errors", f"{sum(excess(*pair) < 0.03 for pair in pairs)} of {CASES}", "all")
    return pairs


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    words = sys.argv[1:]
    if "agreement" not in words:
        speed([word for word in words if word != "speed"])
    if "speed" not in words:
        agreement(next((int(word) for word in words if word.isdigit()), 0))
