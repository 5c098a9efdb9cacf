"""What the benchmarks share."""

import os
import time

import numpy as np


def use_one_core():
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])


def seconds(action):
    started = time.perf_counter()
    action()
    return time.perf_counter() - started


def medians(actions, repeats=5):
    """The actions take turns, so that a noisy spell hits them all alike."""
    return np.median([[seconds(action) for action in actions] for _ in range(repeats)], axis=0)


def report(name, value, target=""):
    print(f"| {name} | {value} | {target} |", flush=True)


def spread(errors):
    """Their number, and their median, 95th percentile and largest value."""
    errors = np.array(errors)[np.isfinite(errors)]
    if not errors.size:
        return "no cases"
    return f"{errors.size}: {np.median(errors):.1%}, {np.percentile(errors, 95):.1%}, {errors.max():.1%}"
