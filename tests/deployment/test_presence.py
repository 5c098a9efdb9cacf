"""The rules by which sockets are closed, on a loop whose timers the test fires."""

from concurrent.futures import ThreadPoolExecutor
from unittest.mock import Mock

import pytest
from tornado.websocket import WebSocketHandler

from app.transport.presence import ABSENT_CHECKS, CHECK_SECONDS, DEAD_CHECKS, GRACE_SECONDS, HANDOVER_CHECKS, Presence


class Browser:
    """Stands in for one of Bokeh's connections."""

    def __init__(self, visit, answers=True):
        self.answers, self.closed = answers, False
        self._socket = Mock(WebSocketHandler, latest_pong=-1, on_connection_close=self._close)
        self._visit = visit
        visit.connections.add(self)

    def send_ping(self):
        self._socket.latest_pong += self.answers

    def _close(self):
        self.closed = True
        self._visit.connections.remove(self)


@pytest.fixture
def visit(monkeypatch):
    visit = Mock(connections=set(), session_context=Mock(destroyed=False))
    visit.session = visit.session_context.session = Mock(_subscribed_connections=visit.connections)
    monkeypatch.setattr("asyncio.get_running_loop", lambda: visit.loop)
    Presence(visit, visit.on_absent)
    return visit


def check(visit, times):
    for _ in range(times):
        delay, callback = visit.loop.call_later.call_args.args
        assert delay == CHECK_SECONDS
        callback()


def test_a_hidden_tab_that_only_answers_pings_stays(visit):
    tab = Browser(visit)
    check(visit, 2 * DEAD_CHECKS)
    assert (tab.closed, visit.on_absent.call_count) == (False, 0)


def test_a_silent_browser_is_absent_long_before_it_is_cut_off(visit):
    tab = Browser(visit, answers=False)
    check(visit, ABSENT_CHECKS)
    assert (tab.closed, visit.on_absent.call_count) == (False, 1)
    check(visit, DEAD_CHECKS - ABSENT_CHECKS)
    assert (tab.closed, visit.on_absent.call_count) == (True, 1)


@pytest.mark.parametrize("age", range(1, 13))  # the last answer falls anywhere between two pings
@pytest.mark.parametrize("blocked", [False, True])
def test_a_new_socket_replaces_a_dead_one(visit, age, blocked):
    old = Browser(visit)
    check(visit, age)
    old.answers = False
    new = Browser(visit, answers=not blocked)
    check(visit, HANDOVER_CHECKS + 1)
    assert (old.closed, new.closed, visit.on_absent.call_count) == (True, False, 0)


def test_two_tabs_on_one_visit_do_not_close_each_other(visit):
    first = Browser(visit)
    check(visit, 8)
    second = Browser(visit)
    check(visit, DEAD_CHECKS)
    assert (first.closed, second.closed) == (False, False)


@pytest.mark.parametrize(("others", "absences"), [(0, 1), (1, 0)])
def test_a_loss_that_is_reported_on_another_thread_starts_the_grace_on_the_loop(visit, others, absences):
    visit.session.connection_count = others
    with ThreadPoolExecutor() as pool:
        pool.submit(visit.on_event.call_args.args[1], "connection_lost").result()
    visit.session.block_expiration.assert_not_called()
    visit.loop.call_soon_threadsafe.call_args.args[0]()
    visit.session.block_expiration.assert_called_once()
    visit.loop.call_later.assert_called_with(GRACE_SECONDS, visit.session.unblock_expiration)
    assert visit.on_absent.call_count == absences


def test_the_checks_end_with_the_visit(visit):
    visit.session_context.destroyed = True
    check(visit, 1)
    assert visit.loop.call_later.call_count == 1
