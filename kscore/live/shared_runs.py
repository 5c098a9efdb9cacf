"""Runs from a fresh start are the same for everyone, so they are measured once. Nobody may change a shared one."""

import threading
import weakref
from collections import OrderedDict

from kscore.dynamics import coupling_of
from kscore.live.live_run import LiveRun, begin_measurement
from kscore.measurement.job import Job
from kscore.simulation.integrator import Integrator

MOST_BYTES = 64_000_000
# The estimators and their latest snapshot; then the frequencies and four sets of the kernel's rows.
BYTES_PER_RUN = 2_100_000
BYTES_PER_OSCILLATOR = 180

_lock = threading.Lock()
_in_use: weakref.WeakValueDictionary[tuple[Job, str], LiveRun] = weakref.WeakValueDictionary()
_remembered: OrderedDict[tuple[Job, str], LiveRun] = OrderedDict()
_starts: weakref.WeakKeyDictionary[LiveRun, dict[float, Integrator]] = weakref.WeakKeyDictionary()  # by their time


def shared_run(job: Job, wait: str, private: bool = False) -> LiveRun:
    """A `private` run is not remembered once nobody uses it."""
    key = job, wait
    known = _in_use.get(key)
    fresh = _starts[known][0] if known else job.integrator()  # outside the lock, since a draw can be slow
    with _lock:
        run = _in_use.get(key)
        if run is None or run.failed:
            run = LiveRun(begin_measurement(fresh.copy(), wait), wait == "auto")
            _starts[run] = {0: fresh}
            _in_use[key] = run
        if run.sampling != "measured" and not private:  # a visitor's own data leave with them
            _remembered[key] = run
            _remembered.move_to_end(key)
            while sum(map(_bytes_of, _remembered.values())) > MOST_BYTES:
                _remembered.popitem(last=False)
        return run


def _bytes_of(run: LiveRun) -> int:
    return BYTES_PER_RUN + BYTES_PER_OSCILLATOR * run.N + coupling_of(run.model).bytes(run.model)


def start_of(run: LiveRun, time: float) -> Integrator:
    """A shared run's simulation as it was at an early time, for the caller to keep."""
    starts = _starts[run]
    if time not in starts:
        later = starts[0].copy()
        later.skip(round(time / later.dt))
        starts[time] = later
    return starts[time].copy()
