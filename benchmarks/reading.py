"""Time and peak memory of reading a file of frequencies, each in a fresh process."""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

READER = """
import resource, sys, time, kscore
peak = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
before, start = peak(), time.perf_counter()
kscore.read_frequencies(sys.argv[1])
print(time.perf_counter() - start, peak() - before)
"""


def main():
    print("| values | seconds | MB |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "values.csv")
        for count in 100_000, 900_000, 1_000_000:
            np.savetxt(path, np.random.default_rng(0).normal(size=count), "%.6f", header="omega", comments="")
            runs = [subprocess.check_output([sys.executable, "-c", READER, path]).split() for _ in range(5)]
            seconds, memory = (statistics.median(map(float, column)) for column in zip(*runs, strict=True))
            print(f"| {count:,} | {seconds:.2f} | {memory:.0f} |")


if __name__ == "__main__":
    main()
