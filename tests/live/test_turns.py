"""Sharing threads among visitors. No test here depends on how long a turn takes."""

import threading
from types import SimpleNamespace

import pytest

from kscore.live import aside, pool, visitor
from tests.server import PATIENCE_SECONDS, wait_for


def test_the_pool_takes_turns_and_its_threads_end(monkeypatch):
    monkeypatch.setattr(pool, "IDLE_SECONDS", 0.05)
    turns, shared, gate = [], pool.Pool("fair", 1), threading.Event()
    shared.wake(lambda: not gate.wait())
    for name in "abc":
        shared.wake(lambda name=name: turns.append(name) or turns.count(name) < (9 if name == "a" else 2))
    gate.set()
    wait_for(lambda: len(turns) == 13 and "fair" not in [thread.name for thread in threading.enumerate()])
    assert "".join(turns) == "abcabc" + "a" * 7


class ByHand:
    """A pool whose turns the test gives."""

    def __init__(self):
        self.waiting = {}

    def wake(self, work, cost=0.0):
        self.waiting[work] = cost

    def turn(self):
        work, _ = self.waiting.popitem()
        return work()


@pytest.fixture
def by_hand(monkeypatch):
    shared = ByHand()
    monkeypatch.setattr(visitor, "_pools", lambda: (shared, shared))
    return shared


def test_work_stops_when_the_page_stops_asking(by_hand, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: now)
    monkeypatch.setattr(visitor, "time", clock)
    monkeypatch.setattr(visitor, "_hushed_until", 0.0)  # an earlier test may have set it by the real clock
    now, guest = 100, visitor.Visitor(lambda: [lambda: True])
    guest.keep_working()
    now += 0.9 * visitor.LEASE_SECONDS
    assert by_hand.turn()
    now += 0.2 * visitor.LEASE_SECONDS
    assert (by_hand.turn(), by_hand.waiting) == (False, {})
    guest.keep_working()
    assert by_hand.turn()


@pytest.mark.filterwarnings("ignore::pytest.PytestUnhandledThreadExceptionWarning")
def test_no_failure_costs_a_thread():
    class Panic(BaseException):
        pass

    def panic():
        raise Panic

    shared, done = pool.Pool("sturdy", 1), threading.Event()
    shared.wake(panic)
    shared.wake(done.set)
    assert done.wait(PATIENCE_SECONDS)


def test_the_longest_wait_goes_first_but_a_large_run_lets_small_ones_pass(by_hand, monkeypatch):
    now = 100
    monkeypatch.setattr(visitor, "time", SimpleNamespace(monotonic=lambda: now))
    left = {"answered": 0, "large": 1e10, "early": 2e7, "late": 1e7}
    guests = {name: visitor.Visitor(list, lambda name=name: [left[name]]) for name in left}
    for guest in *guests.values(), guests["early"]:
        guest.keep_working()
        now += 3

    def order():
        costs = dict(zip(left, by_hand.waiting.values(), strict=True))
        return sorted(costs, key=costs.get)

    assert order() == ["early", "late", "large", "answered"]
    for left["early"] in 0, 2e7:  # it has its answer, and then moves a slider
        guests["early"].keep_working()
    assert order() == ["late", "early", "large", "answered"]


def test_everyone_gets_a_rough_answer_before_anyone_a_precise_one(by_hand, monkeypatch):
    now = 100
    monkeypatch.setattr(visitor, "time", SimpleNamespace(monotonic=lambda: now))
    for left in [0, 0], [0, 1], [1e10, 1e11]:
        visitor.Visitor(list, lambda left=left: left).keep_working()
        now += 1000
    done, refining, waiting = by_hand.waiting.values()
    assert waiting < refining < done


def test_work_aside_is_dropped_once_nobody_wants_it(monkeypatch):
    monkeypatch.setattr(aside, "_pool", shared := ByHand())
    task = aside.Aside(lambda: True)
    for holder in "ab":
        aside.want_only(holder, [task])
    (turn,) = shared.waiting
    aside.want_only("a", [])
    assert turn()
    aside.want_only("b", [])
    assert not turn()


def test_the_cheapest_goes_first_and_nobody_starves():
    turns, shared, started, gate = [], pool.Pool("crowd", 1), threading.Event(), threading.Event()
    shared.wake(lambda: started.set() or not gate.wait())
    started.wait()
    for cost in 3, 2, 1:
        shared.wake(lambda cost=cost: turns.append(cost) or len(turns) < 39, cost)
    gate.set()
    wait_for(lambda: len(turns) > 39)
    assert turns[:39] == [1] * 18 + [3] + [1] * 19 + [2]


def test_slow_actions_keep_their_order_and_never_hold_up_another_visitor():
    release, done = threading.Event(), []
    uploaders = [visitor.Visitor(list) for _ in range(4)]
    for number, one in enumerate(uploaders):
        one.post(lambda number=number: release.wait(PATIENCE_SECONDS) and done.append(("read", number)), slow=True)
        one.post(lambda number=number: done.append(("next", number)))
    visitor.Visitor(list).post(lambda: done.append("other"))
    wait_for(lambda: done)
    assert done == ["other"]
    release.set()
    wait_for(lambda: len(done) == 9)
    assert all(done.index(("read", number)) < done.index(("next", number)) for number in range(4))
