"""Fits take turns, stop when nobody wants them, and hold bounded memory."""

import threading
import weakref

import numpy as np
import pytest

from kscore.errors import InputError
from kscore.live.fit_queue import LARGEST_IN_LANE, FitQueue, QueuedFit, Status
from tests.server import wait_for

LARGEST = 800


class Endless:
    """A fit that goes on until it is released, and counts its steps."""

    def __init__(self, queue, values=LARGEST):
        self.release, self.steps = threading.Event(), 0
        recording = np.zeros(values)
        self.recording = weakref.ref(recording)
        self.fit = QueuedFit(self._run(recording), values)
        queue.add(self.fit)

    def _run(self, recording):
        while not self.release.wait(0.001):
            self.steps += 1
            yield 0.5
        return recording.size


@pytest.fixture
def start():
    queue, started = FitQueue(LARGEST), []

    def start_one(values=LARGEST):
        started.append(Endless(queue, values))
        return started[-1]

    start_one.queue = queue
    yield start_one
    for one in started:
        one.fit.cancel()


def test_large_fits_run_one_after_another_and_know_their_place(start):
    first, second, third = start(), start(), start()
    wait_for(lambda: first.steps > 400)  # past the pool's fair turn
    assert [start.queue.ahead_of(one.fit) for one in (first, second, third)] == [0, 1, 2]
    assert (first.fit.status, first.fit.share, second.fit.status) == (Status.RUNNING, 0.5, Status.WAITING)
    assert second.steps == third.steps == 0
    first.release.set()
    wait_for(lambda: second.steps)
    assert (first.fit.status, first.fit.result, start.queue.ahead_of(third.fit)) == (Status.DONE, LARGEST, 1)


def test_a_small_fit_passes_a_large_one(start):
    large, small = start(), start(LARGEST // 8)
    small.release.set()
    wait_for(lambda: small.fit.is_over)
    assert (small.fit.result, large.fit.is_over) == (LARGEST // 8, False)


def test_cancel_stops_the_work_and_frees_the_recording(start):
    running, waiting, last = start(), start(), start()
    wait_for(lambda: running.steps)
    waiting.fit.cancel()
    assert waiting.recording() is None
    running.fit.cancel()
    steps = running.steps
    wait_for(lambda: last.steps > 30)
    assert running.steps <= steps + 1
    assert (running.fit.status, running.recording(), waiting.steps) == (Status.CANCELLED, None, 0)


def test_a_fit_that_nobody_asks_for_ends_whether_it_runs_or_waits(start):
    running, waiting = start(), start()
    for one in waiting, running:
        one.fit.keep_for(0)
        wait_for(lambda one=one: one.recording() is None)
        assert one.fit.status == Status.ABANDONED


def test_a_full_lane_refuses_until_there_is_room(start):
    waiting = [start() for _ in range(LARGEST_IN_LANE)]
    with pytest.raises(InputError, match="too many fits are waiting"):
        start()
    start(10)
    waiting[-1].fit.cancel()
    assert start.queue.ahead_of(start().fit) == LARGEST_IN_LANE - 1


@pytest.mark.parametrize(
    ("error", "status", "reason"),
    [(InputError("Locked."), Status.REFUSED, "Locked."), (KeyError(1), Status.FAILED, "")],
)
def test_an_error_ends_only_its_own_fit(start, error, status, reason):
    def failing():
        yield 0.1
        raise error

    start.queue.add(fit := QueuedFit(failing(), LARGEST))
    after = start()
    wait_for(lambda: after.steps)
    assert (fit.status, fit.reason, fit.result) == (status, reason, None)
