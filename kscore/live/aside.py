"""Threads for slow theories and a network's layout, which must neither hold up the measurements nor wait for them."""

import time
from dataclasses import dataclass

from kscore.live.pool import Pool, Work
from kscore.live.visitor import LEASE_SECONDS

THREADS = 2

_pool = Pool("kscore-aside", THREADS, niceness=10)
_wanted_until: dict[Work, float] = {}


@dataclass(frozen=True)
class Aside:
    """Stands for `work` among a visitor's tasks. A call returns at once, and keeps the work going for a few seconds.

    Of `urgent` work the latest goes first, since the earlier may be for a place that a slider has only passed.
    """

    work: Work
    urgent: bool = False

    def __call__(self) -> bool:
        now = time.monotonic()
        _wanted_until[self.work] = now + LEASE_SECONDS
        _pool.wake(_Turn(self.work), -now if self.urgent else 0.0)
        return False


@dataclass(frozen=True)
class _Turn:
    work: Work

    def __call__(self) -> bool:
        more = False
        try:
            more = time.monotonic() < _wanted_until.get(self.work, 0) and self.work()
        finally:
            if not more:
                _wanted_until.pop(self.work, None)
        return more
