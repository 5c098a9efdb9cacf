"""How long a fit takes once compiled, and how that grows with the recording's length."""

from functools import partial

import kscore as ks
from benchmarks.timing import medians, report, use_one_core
from tests.inference.recordings import case

RECORDINGS = {
    "400 cells, 250 samples": ("cells", {}),
    "400 cells, 2,500 samples": ("cells", {"rows": 2500}),
    "400 cells in step, 250 samples": ("steady", {}),
    "400 cells in step, 2,500 samples": ("steady", {"rows": 2500}),
    "100 phases, 1,000 samples": ("noisy", {}),
    "100 phases, 10,000 samples": ("noisy", {"rows": 10_000}),
}


def main():
    fits = []
    for name, changes in RECORDINGS.values():
        t, table, kind, _ = case(name, **changes)
        fits.append(partial(ks.fit, table, t, kind=kind, progress=False))
    fits[0]()
    times = medians(fits)
    for index, name in enumerate(RECORDINGS):
        if index % 2:
            report(name, f"{times[index]:.2f} s, or {times[index] / times[index - 1]:.1f} times", "at most 12 times")
        else:
            report(name, f"{times[index]:.2f} s", "at most 3 s")
    use_one_core()
    for name, alone, shared in zip(RECORDINGS, medians(fits), times, strict=True):
        report(f"{name}, on one core", f"{alone:.2f} s, or {alone / shared:.1f} times")


if __name__ == "__main__":
    main()
