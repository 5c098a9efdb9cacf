"""The fits of all visitors. They share one thread of low priority, so together they take at most one core."""

import logging
import threading
import time
from collections.abc import Generator
from enum import Enum, auto
from functools import cache
from typing import Generic, TypeVar

from kscore.errors import InputError
from kscore.inference.phase_source import Undetermined
from kscore.live.capacity import capacity
from kscore.live.pool import Pool
from kscore.live.tasks import TURN_SECONDS

Result = TypeVar("Result")

HIDDEN_SECONDS = 120.0  # for which a fit goes on after its page has last asked
SMALL_SHARE = 1 / 8  # of the largest recording. Up to this size a fit has a lane of its own
LARGEST_IN_LANE = 6  # a lane holds as many values as this many of the largest recordings


class Status(Enum):
    WAITING = auto()
    RUNNING = auto()
    DONE = auto()
    REFUSED = auto()  # the recording does not determine a model
    FAILED = auto()
    CANCELLED = auto()
    ABANDONED = auto()  # its page stopped asking


class QueuedFit(Generic[Result]):
    """`steps` yields the share done and returns the result. It alone holds the recording, which goes when it ends."""

    def __init__(self, steps: Generator[float, None, Result], values: int) -> None:
        self.values = values
        self.status = Status.WAITING
        self.share = 0.0
        self.result: Result | None = None
        self.reason = ""  # for a refusal
        self._steps: Generator[float, None, Result] | None = steps
        self._ending = threading.Lock()
        self.keep_for(HIDDEN_SECONDS)

    @property
    def is_over(self) -> bool:
        return self._steps is None

    def keep_for(self, seconds: float) -> None:
        self._wanted_until = time.monotonic() + seconds

    def cancel(self) -> None:
        """A step that is under way is the last."""
        self._end(Status.CANCELLED)

    def end_if_abandoned(self) -> None:
        if time.monotonic() >= self._wanted_until:
            self._end(Status.ABANDONED)

    def take_turn(self) -> None:
        deadline = time.monotonic() + TURN_SECONDS
        with self._ending:
            if not self.is_over:
                self.status = Status.RUNNING
        try:
            while (steps := self._steps) is not None and time.monotonic() < deadline:
                self.share = next(steps)
        except StopIteration as stop:
            self._end(Status.DONE, result=stop.value)
        except Undetermined as error:
            self._end(Status.REFUSED, reason=error.finding)
        except InputError as error:
            self._end(Status.REFUSED, reason=str(error))
        except BaseException:  # whatever it is, the fits behind this one must get their turn
            logging.getLogger(__name__).exception("A fit failed")
            self._end(Status.FAILED)

    def _end(self, status: Status, result: Result | None = None, reason: str = "") -> None:
        with self._ending:
            if not self.is_over:
                self.result = result
                self.reason = reason
                self.status = status
                self._steps = None


class Lane:
    """Runs one fit at a time, in order of arrival. Those that wait hold only their recordings."""

    def __init__(self, pool: Pool, most_values: int) -> None:
        self._pool = pool
        self._most_values = most_values
        self._fits: list[QueuedFit] = []
        self._lock = threading.Lock()

    def add(self, fit: QueuedFit) -> None:
        with self._lock:
            if fit.values + sum(other.values for other in self._fits if not other.is_over) > self._most_values:
                raise InputError("Sorry, too many fits are waiting on this server. Try again in a minute.")
            self._fits.append(fit)
        self._pool.wake(self._work)

    def ahead_of(self, fit: QueuedFit) -> int:
        with self._lock:
            earlier = self._fits[: self._fits.index(fit)] if fit in self._fits else []
        return sum(not other.is_over for other in earlier)

    def _work(self) -> bool:
        with self._lock:
            for fit in self._fits:
                fit.end_if_abandoned()
            self._fits = [fit for fit in self._fits if not fit.is_over]
            if not self._fits:
                return False
            first = self._fits[0]
        first.take_turn()
        return True


class FitQueue:
    """Small fits and large ones have a lane each, so a class that tries the sample never waits for a large fit."""

    def __init__(self, largest: int) -> None:
        pool = Pool("kscore-fit", 1, niceness=10)
        self._largest_small = SMALL_SHARE * largest
        self._small, self._large = (Lane(pool, LARGEST_IN_LANE * largest) for _ in range(2))

    def add(self, fit: QueuedFit) -> None:
        self._lane_of(fit).add(fit)

    def ahead_of(self, fit: QueuedFit) -> int:
        return self._lane_of(fit).ahead_of(fit)

    def _lane_of(self, fit: QueuedFit) -> Lane:
        return self._small if fit.values <= self._largest_small else self._large


@cache
def fit_queue() -> FitQueue:
    return FitQueue(capacity().recording)
