"""Runs from a fresh start are the same for everyone, so they are measured once. Nobody may change a shared one."""

import threading
import weakref
from collections import OrderedDict

from kscore.live.live_run import LiveRun, begin_measurement
from kscore.measurement.job import Job
from kscore.simulation.integrator import Integrator

MOST_BYTES = 64_000_000
# The estimators and their latest snapshot; then the frequencies and two sets of the kernel's rows.
BYTES_PER_RUN, BYTES_PER_OSCILLATOR = 2_100_000, 100

_lock = threading.Lock()
_in_use: weakref.WeakValueDictionary[tuple[Job, str], LiveRun] = weakref.WeakValueDictionary()
_remembered: OrderedDict[tuple[Job, str], LiveRun] = OrderedDict()


def shared_run(job: Job, wait: str, fresh: Integrator) -> LiveRun:
    """`fresh` is the job's own integrator, which stays as it is."""
    key = job, wait
    with _lock:
        run = _in_use.get(key)
        if run is None or run.failed:
            run = _in_use[key] = LiveRun(begin_measurement(fresh.copy(), wait), wait == "auto")
        if run.sampling != "measured":  # a visitor's own data leave with them
            _remembered[key] = run
            _remembered.move_to_end(key)
            while sum(BYTES_PER_RUN + BYTES_PER_OSCILLATOR * kept.N for kept in _remembered.values()) > MOST_BYTES:
                _remembered.popitem(last=False)
        return run
