"""How quick `ks.observe` is, whether its errors hold, and how far finding the phases lowers V.

Arguments choose among the sections `speed`, `errors` and `window`.
"""

import re
import sys
from functools import partial
from itertools import product

import numpy as np

import kscore as ks
from benchmarks.timing import medians, report
from tests.inference.recordings import case
from tests.observation.sources import INTERVAL, NOISY, QUIET, N, by_kscore, by_numpy, events_of, slow_phases

SEEDS = range(1000, 1040)  # apart from those of the tests
LAG = 1.0


def speed():
    runs = [partial(ks.observe, table, t) for t, table, *_ in (case("cells", rows=rows) for rows in (250, 2500))]
    runs[0]()
    short, long = medians(runs)
    report("400 cells, 250 samples", f"{short:.3f} s", "at most 0.5 s")
    report("400 cells, 2,500 samples", f"{long:.3f} s, or {long / short:.1f} times", "at most 12 times")


def errors():
    for model in NOISY, QUIET:
        known = ks.measure(model, N, transient=200, duration=200_000, seed=0)
        for integrate in by_kscore, by_numpy:
            found = [ks.observe(integrate(model, seed), INTERVAL, kind="phases").estimate for seed in SEEDS]
            misses = [
                (
                    (e.V - known.V) / e.V_error,
                    (e.covariance(LAG) - known.covariance(LAG)).real / e.covariance_error(LAG).real,
                )
                for e in found
            ]
            V, R = np.sum(np.abs(misses) <= 2, axis=0)
            report(
                f"D = {model.noise}, {integrate.__name__}", f"V within two errors {V} times, R {R} times", "33 of 40"
            )


def window():
    """Without errors of measurement, which raise V."""
    for (K, noise), kind in product([(0.15, 0.01), (0.4, 0.05), (1.0, 0.1), (2.0, 0.2)], ["signals", "band", "events"]):
        rows = []
        for seed in SEEDS[:5]:
            t, phases = slow_phases(seed, K, noise)
            if kind == "events":
                o = ks.observe(events_of(t, phases), kind=kind)
            else:
                o = ks.observe(np.cos(phases), t, band=(0.7, 1.4) if kind == "band" else None)
            r = np.interp(o.trace.t, t, abs(np.exp(1j * phases).mean(axis=1)))
            stated = int(re.search(r"(\d+)%", o.cautions[-1])[1]) / 100
            off = abs(o.frequencies * t[-1] / (phases[-1] - phases[0]) - 1).max()
            rows.append((1 - o.trace.r.var() / r.var(), stated, abs(o.trace.r.mean() - r.mean()), off))
        loss, stated, r_error, off = np.median(rows, axis=0)
        name = f"{kind}, K = {K} and D = {noise} per cycle"
        report(name, f"V is {loss:.0%} low, and {stated:.0%} is stated; r is off by {r_error:.3f}, ω by {off:.2%}")


SECTIONS = {"speed": speed, "errors": errors, "window": window}

if __name__ == "__main__":
    for section in sys.argv[1:] or SECTIONS:
        SECTIONS[section]()
