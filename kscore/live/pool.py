"""A bounded set of threads that serves its workers in turns."""

import contextlib
import logging
import os
import sys
import threading
from collections.abc import Callable

# Does one short piece of work, and says whether there is more.
Work = Callable[[], bool]

IDLE_SECONDS = 5.0
FAIR_TURN = 20  # one turn in so many goes to whoever has waited longest, so that nobody starves


class Pool:
    """The work of least cost goes first, and equals go in order.

    No work runs on two threads at once. Threads start on demand and end when idle.
    """

    def __init__(self, name: str, size: int, niceness: int = 0) -> None:
        self._name = name
        self._size = size
        self._niceness = niceness
        self._changed = threading.Condition()
        self._queue: dict[Work, float] = {}  # with their costs, in order of arrival
        self._running: dict[Work, float | None] = {}  # with a cost if woken during its turn
        self._threads = self._turns = 0

    def wake(self, work: Work, cost: float = 0.0) -> None:
        """See to it that `work` gets a turn that starts after this call."""
        with self._changed:
            if work in self._running:
                self._running[work] = cost
            else:
                self._queue[work] = cost
                self._changed.notify()
                if self._threads < min(self._size, len(self._queue) + len(self._running)):
                    self._threads += 1
                    threading.Thread(target=self._serve, name=self._name, daemon=True).start()

    def _serve(self) -> None:
        if self._niceness and sys.platform == "linux":  # elsewhere this would slow the whole process
            with contextlib.suppress(OSError):
                os.nice(self._niceness)
        while self._take_turn():
            pass

    def _take_turn(self) -> bool:
        with self._changed:
            if not self._changed.wait_for(lambda: self._queue, IDLE_SECONDS):
                self._threads -= 1
                return False
            self._turns += 1
            work = min(self._queue, key=self._queue.__getitem__) if self._turns % FAIR_TURN else next(iter(self._queue))
            cost = self._queue.pop(work)
            self._running[work] = None
        try:
            more = work()
        except BaseException:  # a library's panic is no Exception, and must not cost the thread
            logging.getLogger(__name__).exception("Work on the %s pool failed", self._name)
            more = False
        with self._changed:
            if (woken := self._running.pop(work)) is not None or more:
                self._queue[work] = cost if woken is None else woken
        return True
