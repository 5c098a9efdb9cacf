"""One visitor's share of the server: a seat, a queue of actions, and turns at the background threads."""

import logging
import math
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from functools import cache

from kscore.live.capacity import capacity
from kscore.live.pool import Pool, Work

# A visible page asks for an update several times a second. A hidden or closed one stops, and so does its work.
LEASE_SECONDS = 2.5
PROMPT_THREADS = 3
MOST_WAITING = 32
LECTERNS_PER_CLASS = 2
HUSH_SECONDS = 0.08
# How far back in the queue each unit of work left puts a visitor: about fifty times as long as it takes.
SECONDS_PER_WORK = 1.5e-7
SECONDS_PER_RANK = 1e6  # longer than any wait

_seats: set["Visitor"] = set()
_lecterns: set["Visitor"] = set()
_seating = threading.Lock()
_hushed_until = 0.0


@cache
def _pools() -> tuple[Pool, Pool, Pool]:
    """For answers, for measuring, and for slow actions, which take one thread however many visitors ask at once."""
    measuring = Pool("kscore-measure", capacity().threads, niceness=10)
    return Pool("kscore-prompt", PROMPT_THREADS), measuring, Pool("kscore-slow", 1)


def seated() -> int:
    return len(_seats) + len(_lecterns)


def hush_measuring() -> None:
    """For a moment, while a whole class is being told something.

    Measuring would compete for the GIL, and each new estimate of a shared run would have its plots made again.
    """
    global _hushed_until
    _hushed_until = time.monotonic() + HUSH_SECONDS


class Visitor:
    """`tasks` gives the background work of the moment. All of it together gets one share of the turns.

    `work_left` estimates what each of its answers still needs, from the roughest to the most precise. `on_answer` is
    posted when one is there. Everyone gets a rough answer before anyone gets a precise one. For each, visitors are
    served one after another, since with even turns a full class would all finish late. Those who have waited longest
    go first, but a large run lets small ones pass.
    """

    def __init__(
        self,
        tasks: Callable[[], Sequence[Work]],
        work_left: Callable[[], Sequence[float]] = lambda: [1.0],
        on_answer: Callable[[], None] = lambda: None,
    ) -> None:
        self.fault = ""
        self._tasks = tasks
        self._work_left = work_left
        self._on_answer = on_answer
        self._actions: deque[tuple[Callable[[], None], bool]] = deque(maxlen=MOST_WAITING)
        self._slow_action: Callable[[], None] | None = None
        self._lease_end = 0.0
        self._turn = 0
        self._rank = math.inf
        self._waiting_since = 0.0

    def post(self, action: Callable[[], None], slow: bool = False) -> None:
        """Run `action` soon, off the event loop, after those posted before."""
        self._actions.append((action, slow))
        _pools()[0].wake(self._run_next_action)

    @property
    def is_watching(self) -> bool:
        return time.monotonic() < self._lease_end

    def take_seat(self, lectures: bool = False) -> bool:
        """Lecturers have places of their own, or a waiting student would take theirs during a reload."""
        with _seating:
            if lectures and (self in _lecterns or len(_lecterns) < LECTERNS_PER_CLASS * capacity().classes):
                _seats.discard(self)
                _lecterns.add(self)
            elif self in _lecterns or len(_seats) < capacity().visitors:
                _lecterns.discard(self)
                _seats.add(self)
            return self in _seats or self in _lecterns

    def keep_working(self, rest: float = 0.0) -> None:
        """`rest` is the time until the page is to ask again."""
        self._lease_end = time.monotonic() + max(LEASE_SECONDS, 2 * rest)
        self._queue_work()

    def leave(self) -> None:
        """Goes through the queue, so that an action still waiting cannot take the seat again."""
        self.post(self._give_up_seat)

    def record_fault(self, error: BaseException) -> None:
        logging.getLogger(__name__).error("A visitor's work failed", exc_info=error)
        self.fault = f"{type(error).__name__}: {error}"

    def _give_up_seat(self) -> None:
        self._lease_end = 0.0
        with _seating:
            _seats.discard(self)
            _lecterns.discard(self)

    def _run_next_action(self) -> bool:
        if self._slow_action or not self._actions:
            return False
        action, slow = self._actions.popleft()
        if slow:
            self._slow_action = action
            _pools()[2].wake(self._run_slow_action)
            return False
        action()
        return bool(self._actions)

    def _run_slow_action(self) -> bool:
        try:
            if self._slow_action:
                self._slow_action()
        finally:
            self._slow_action = None
            _pools()[0].wake(self._run_next_action)
        return False

    def _queue_work(self) -> None:
        rank, left = self._next_answer()
        if rank != self._rank:
            self._rank = rank
            self._waiting_since = time.monotonic()
        _pools()[1].wake(self._work, rank * SECONDS_PER_RANK + self._waiting_since + SECONDS_PER_WORK * left)

    def _next_answer(self) -> tuple[float, float]:
        """Its rank, and the work that it needs."""
        return next(((rank, left) for rank, left in enumerate(self._work_left()) if left), (math.inf, 0.0))

    def _work(self) -> bool:
        if self.fault or not self.is_watching:
            return False
        if (hushed := _hushed_until - time.monotonic()) > 0:
            time.sleep(hushed)
            return True
        try:
            tasks = self._tasks()
            rank = self._next_answer()[0]
            for _ in tasks:
                self._turn += 1
                if tasks[self._turn % len(tasks)]():
                    if self._next_answer()[0] > rank:
                        self.post(self._on_answer)
                    self._queue_work()
                    return True
        except BaseException as error:
            self.record_fault(error)
        return False
