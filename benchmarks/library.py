"""The theory, the estimators, memory, start-up, and a sweep."""

import csv
import itertools
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import kscore as ks
from benchmarks.timing import medians, report, seconds, use_one_core

MODEL = ks.Model(4, np.pi / 4)
# In a fresh process, so that nothing is cached.
FIRST_PREDICTION = """
import time, numpy as np, kscore as ks
for shift in 0, 0.01:
    started = time.perf_counter()
    ks.predict(ks.Model({K} + shift, 0.785 + shift, ks.{shape}()), {theory}).covariance(np.linspace(0, 20, 400))
    print(time.perf_counter() - started)
"""
PEAK_MEMORY = """
import resource, kscore as ks
ks.measure(ks.Model(4, 0.785), duration={duration}, precision="single")
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024)
"""


def python(script):
    return [float(word) for word in subprocess.check_output([sys.executable, "-c", script]).split()]


def sweep():
    with tempfile.TemporaryDirectory() as folder:
        times = []
        for attempt in range(3):
            path = Path(folder, f"{attempt}.csv")
            command = [sys.executable, "-m", "kscore", "sweep", "--K", "0:6:25", "--out", path]
            times.append(seconds(partial(subprocess.run, command, check=True, capture_output=True)))
        rows = [row for row in csv.DictReader(path.read_text().splitlines()) if "near onset" not in row["limits"]]
    worst = max(float(row["V_error"]) / float(row["V"]) for row in rows)
    report("25-point sweep in K, all cores", f"{np.median(times):.0f} s; V to {worst:.1%} or better", "60 s; 1.5%")


def predictions():
    for shape in "Gaussian", "Triangular", "Uniform", "Lorentzian":
        cases = itertools.product(
            [0.6, 1.5 if shape in ("Triangular", "Uniform") else 4],
            ["'response'", "'settled'", "'settled', N=1000, ages=(100, 2000)"],
        )
        scripts = [FIRST_PREDICTION.format(shape=shape, K=K, theory=theory) for K, theory in cases]
        first, later = 1000 * np.max([np.median([python(s) for _ in range(3)], axis=0) for s in scripts], axis=0)
        report(f"slowest prediction with 400 lags, {shape}", f"{later:.0f} ms; {first:.0f} ms for the first", "100 ms")


def estimators():
    single = {"precision": "single"}
    for options in {"precision": "double"}, single, single | {"dt": "fast"}, single | {"method": "adler"}:
        bare, run = ks.Simulation(MODEL, **options), ks.Run(ks.Simulation(MODEL, **options), 100)
        run.advance(200)
        stepping, measuring = medians([partial(bare.advance, 2000), partial(run.advance, 2000)], repeats=21)
        report(f"measuring on top of stepping, {', '.join(options.values())}", f"{measuring / stepping - 1:+.0%}")


def main():
    print("| quantity | measured | target |\n|---|---|---|")
    sweep()
    use_one_core()
    predictions()
    estimators()
    usual, long = (python(PEAK_MEMORY.format(duration=duration))[0] for duration in (20_000, 200_000))
    report("peak memory at the usual length, and at ten times", f"{usual:.0f} MB, {long:.0f} MB", "no growth")
    protocol = [partial(ks.measure, MODEL, 1000, 1e5, 1e5, precision=p) for p in ("double", "single")]
    report("the paper's protocol, double and single", "{:.0f} s, {:.1f} s".format(*medians(protocol, 3)), "50 s, 20 s")
    report("`import kscore`", f"{medians([partial(python, 'import kscore')])[0]:.1f} s")


if __name__ == "__main__":
    main()
