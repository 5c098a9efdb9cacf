"""Threads for slow theories and a network's layout, which must neither hold up the measurements nor wait for them."""

import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass

from kscore.live.pool import Pool, Work
from kscore.live.visitor import LEASE_SECONDS

THREADS = 2

_pool = Pool("kscore-aside", THREADS, niceness=10)
_leases: dict[Work, dict[object, float]] = {}  # when they end, by their holders
_leasing = threading.Lock()


@dataclass(frozen=True)
class Aside:
    """Stands for `work` among a visitor's tasks. A call returns at once, and keeps the work going for a few seconds.

    Of `urgent` work the latest goes first, since the earlier may be for a place that a slider has only passed.
    """

    work: Work
    urgent: bool = False

    def __call__(self, holder: object = None) -> bool:
        now = time.monotonic()
        with _leasing:
            _leases.setdefault(self.work, {})[holder] = now + LEASE_SECONDS
        _pool.wake(_Turn(self.work), -now if self.urgent else 0.0)
        return False


def want_only(holder: object, asides: Sequence[Aside]) -> None:
    """Whatever else the holder has asked for is dropped, unless others want it too."""
    wanted = {aside.work for aside in asides}
    with _leasing:
        for work in _leases.keys() - wanted:
            _leases[work].pop(holder, None)
    for aside in asides:
        aside(holder)


@dataclass(frozen=True)
class _Turn:
    work: Work

    def __call__(self) -> bool:
        more = False
        try:
            with _leasing:
                end = max(_leases.get(self.work, {}).values(), default=0)
            more = time.monotonic() < end and self.work()
        finally:
            if not more:
                with _leasing:
                    _leases.pop(self.work, None)
        return more
