"""θ-neurons against their theory, and the cost and the reference values of Lyapunov exponents.

Arguments choose among `neurons` and `lyapunov`. A number among them seeds the random cases.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

import kscore as ks
from benchmarks.timing import medians, report, spread
from kscore.networks.families import named_network

CASES = 100


def judged(seed):
    """A third of the cases are Lorentzian."""
    random = np.random.default_rng(seed)
    center, width = random.uniform(-2, 2), random.uniform(0.3, 1.5)
    shapes = ks.Gaussian(center, width), ks.Lorentzian(center, width / 2), ks.Triangular(center, 2 * width)
    model = ks.Model(random.uniform(-4, 6), distribution=shapes[seed[1] % 3], oscillator="theta")
    e = ks.measure(model, round(10 ** random.uniform(2.3, 3.1)), duration=6000, dt="fast", precision="single")
    return e, ks.assess(e)


def neurons(seed):
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(judged, [(seed, number) for number in range(CASES)]))
    plain = [(e, verdict.prediction.V) for e, verdict in results if verdict.applies]
    moving = [(e, abs(V / e.V - 1)) for e, V in plain if e.V]
    report("without a caution on V", f"{len(plain)} of {CASES}, of which {len(moving)} fluctuate", "at least 60")
    report("their V", spread([off for _, off in moving]))
    report("beyond three errors, at worst", f"{max(off - 3 * e.V_error / e.V for e, off in moving):.1%}", "5%")
    report("predicted to fluctuate, but at rest", sum(V > 0 for e, V in plain if not e.V), "0")
    return results


def lyapunov():
    ring = ks.Model(3, network=named_network("ring", 1000, 20, 0))
    for model, N in *((ks.Model(1), N) for N in (100, 1000, 10_000)), (ring, 1000):
        options = {"transient": 0, "duration": 4000, "dt": 0.05, "progress": False}
        runs = [partial(function, model, N, **options) for function in (ks.lyapunov, ks.measure)]
        medians(runs, 1)
        ours, plain = medians(runs)
        report(f"N = {N}{' on a ring' * (model is ring)}, beside a plain run", f"{ours / plain:.2f}", "at most 3")
    for N, known in (50, "0.0229 ± 0.0009"), (100, "0.0122 ± 0.0004"), (200, "0.0068 ± 0.0001"):
        found = ks.lyapunov(ks.Model(1), N, duration=60_000)
        report(f"largest exponent at N = {N}", f"{found.exponents[0]:.5f} ± {found.errors[0]:.5f}", known)


if __name__ == "__main__":
    seed = next((int(word) for word in sys.argv[1:] if word.isdigit()), 0)
    sections = {"neurons": partial(neurons, seed), "lyapunov": lyapunov}
    for section in [word for word in sys.argv[1:] if not word.isdigit()] or sections:
        sections[section]()
