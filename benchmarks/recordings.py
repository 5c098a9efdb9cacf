"""Whether a fit's error bars and verdicts hold, on recordings whose truth is known. It takes about 20 minutes.

Arguments choose among the sections `heun`, `simulation`, `wrong`, `short`, `unsteady` and `cycles`.
"""

import math
import sys
from collections import Counter
from functools import partial

import networkx as nx
import numpy as np

import kscore as ks
from tests.inference.limit_cycles import stuart_landau, van_der_pol
from tests.inference.recordings import by_heun, by_simulation, case, few_cycles

SEEDS = range(1000, 1040)  # apart from those of the tests
DESCRIBED = ("clean", "noisy", "coarse", "jitter", "short", "spiky", "cells", "steady")
PARAMETERS = ("K", "lam", "noise")


def on_a_network(degree, seed):
    """Random, and drawn again if it falls into pieces."""
    graphs = (nx.gnm_random_graph(100, 50 * degree, seed=1000 * seed + attempt) for attempt in range(1000))
    model = ks.Model(3, 0.4, noise=0.2, network=next(filter(nx.is_connected, graphs)))
    trace = ks.Simulation(model, seed=seed).record(70, 0.1, phases=True)
    return trace.t[100:], trace.phases[100:], "phases", vars(model)


WRONG = {
    "uncoupled": partial(case, "uncoupled"),
    "locked": partial(case, "locked"),
    "driven": partial(case, "driven"),
    "driven, with K = 2": partial(case, "driven", K=2.0, drive=0.5),
    "two uncoupled": partial(case, "spiky", N=2, K=0.0),
    "partial": partial(case, "partial"),
    "noisy, with 1.5 sin 2φ": partial(case, "noisy", second_harmonic=1.5),
    "cells, with 0.025 sin 2φ": partial(case, "cells", second_harmonic=0.025),
    **{f"a random network of mean degree {degree}": partial(on_a_network, degree) for degree in (8, 20, 40)},
}
SHORT = {
    f"{name}, {cycles} cycles": partial(few_cycles, cycles, is_coupled)
    for name, is_coupled in (("12 uncoupled", False), ("60 coupled", True))
    for cycles in (5.3, 6, 7, 8)
}
UNSTEADY = {
    "the common period drifts by 4%": partial(case, "cells", N=300, slowing=0.04),
    "the common period drifts by 10%": partial(case, "cells", N=300, slowing=0.1),
    "D differs by a factor of e": partial(case, "cells", N=300, noise_spread=1),
    "the amplitude fades by a factor of 7": partial(case, "cells", N=300, fading=2),
}
CYCLES = {
    "Stuart-Landau": stuart_landau,
    "Van der Pol, μ = 0.5": van_der_pol,
    "Van der Pol, μ = 1, no noise": partial(van_der_pol, mu=1, noise=0),
}


def fitted(make, seeds=SEEDS):
    """Each seed's fit with its truth. A refused one is None."""
    for seed in seeds:
        t, table, kind, truth = make(seed)
        try:
            yield ks.fit(table, t, kind=kind, seed=seed, progress=False), truth
        except ks.InputError:
            yield None, truth


def verdicts(results):
    counts = Counter(f.verdict if f else "refused" for f, _ in results)
    return ", ".join(f"{count} {name}" for name, count in counts.most_common())


def medians(results):
    """A refused fit, or an infinite error, does not count as covering the truth."""
    cells, covered = [], []
    for name in PARAMETERS:
        rows = [(getattr(f, name), getattr(f, f"{name}_error"), truth[name]) for f, truth in results if f]
        value, error, true = np.reshape(rows, (-1, 3)).T
        cells.append(f"{np.median(value):.4g} ± {np.median(error):.3g}" if rows else "–")
        covered.append(np.sum((abs(value - true) <= 2 * error) & (error < math.inf)))
    return [*cells, ", ".join(map(str, covered))]


def frequencies_covered(results):
    whole = [(f, truth["frequencies"]) for f, truth in results if f and len(f.names) == len(truth["frequencies"])]
    return f"{np.mean([abs(f.frequencies - true) <= 2 * f.frequency_errors for f, true in whole]):.1%}"


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def coverage(integrate):
    row("case", "K", "λ", "D", "covered", "frequencies covered", "verdicts")
    for name in DESCRIBED:
        results = list(fitted(partial(case, name, integrate=integrate)))
        row(name, *medians(results), frequencies_covered(results), verdicts(results))


def verdict_table(cases):
    row("case", "K", "λ", "D", "covered", "called coupled", "verdicts")
    for name, make in cases.items():
        results = list(fitted(make))
        coupled = sum(not any("no coupling" in caution for caution in f.cautions) for f, _ in results if f)
        row(name, *medians(results), str(coupled), verdicts(results))


def limit_cycles():
    row("oscillator", "K ÷ true K: median", "lowest", "highest", "verdicts")
    for name, make in CYCLES.items():
        results = list(fitted(make, SEEDS[:10]))
        ratios = [f.K / truth["K"] for f, truth in results if f]
        row(name, *(f"{ratio:.3f}" for ratio in np.quantile(ratios, [0.5, 0, 1])), verdicts(results))


SECTIONS = {
    "heun": partial(coverage, by_heun),
    "simulation": partial(coverage, by_simulation),
    "wrong": partial(verdict_table, WRONG),
    "short": partial(verdict_table, SHORT),
    "unsteady": partial(verdict_table, UNSTEADY),
    "cycles": limit_cycles,
}

if __name__ == "__main__":
    for section in sys.argv[1:] or SECTIONS:
        print(f"\n{section}")
        SECTIONS[section]()
