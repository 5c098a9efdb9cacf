"""Whether a visit's browser is still there, judged by its WebSockets.

Bokeh pings but never looks at the answers. It goes on writing to a socket whose far end is gone, and once the
buffers are full that write blocks the visit for good, even if the browser has come back on another socket.
"""

import asyncio
from collections.abc import Callable

from bokeh.document import Document

from ..bokeh_hooks.session_sockets import WebSocket, websockets_of

GRACE_SECONDS = 45  # for which a visit without any socket is kept
CHECK_SECONDS = 1.0
# The rest count checks, so that a stall of the server itself is not taken for the browser's silence.
PING_CHECKS = 10
HANDOVER_CHECKS = 3  # for an old socket to answer, once a newer one has opened
ABSENT_CHECKS = 30
DEAD_CHECKS = 300  # a slow upload holds the answers up, and a sleeping laptop may wake


class WatchedSocket:
    """A WebSocket, with its age and the length of its silence in checks."""

    def __init__(self, websocket: WebSocket) -> None:
        self.websocket = websocket
        self._pong = websocket.latest_pong
        self.age = self.silence = 0

    def listen(self) -> None:
        self.age += 1
        self.silence = self.silence + 1 if self.websocket.latest_pong == self._pong else 0
        self._pong = self.websocket.latest_pong

    def is_replaced_by(self, other: "WatchedSocket") -> bool:
        """Being older is not enough: a duplicated tab may share the visit, and would reconnect without end."""
        had_its_chance = min(self.silence, other.age) >= HANDOVER_CHECKS
        # The newer socket's answers go unread while the visit is blocked.
        return had_its_chance and (other.age < self.age or other.silence == 0)


class Presence:
    """Calls `on_absent` when the browser goes away. Make it on the event loop, where all its work is done."""

    def __init__(self, document: Document, on_absent: Callable[[], None]) -> None:
        self._context = document.session_context
        self._on_absent = on_absent
        self._loop = asyncio.get_running_loop()
        self._sockets: dict[WebSocket, WatchedSocket] = {}
        self._present = False
        # From Bokeh 3.10 on, a document's callbacks run on other threads, where no timer would ever fire.
        document.on_event("connection_lost", lambda event: self._loop.call_soon_threadsafe(self._wait_for_return))
        self._loop.call_later(CHECK_SECONDS, self._check)

    def _wait_for_return(self) -> None:
        """By default the server forgets a visit from 15 s after its connection has dropped."""
        session = self._context.session
        session.block_expiration()
        self._loop.call_later(GRACE_SECONDS, session.unblock_expiration)
        if not session.connection_count:
            self._on_absent()

    def _check(self) -> None:
        if self._context.session is None or self._context.destroyed:  # None if the page could not be made
            return
        self._loop.call_later(CHECK_SECONDS, self._check)
        sockets = self._open_sockets()
        for socket in sockets:
            socket.listen()
        for socket in sockets:
            if socket.silence >= DEAD_CHECKS or any(map(socket.is_replaced_by, sockets)):
                socket.websocket.abort()
            elif len(sockets) > 1 or socket.age % PING_CHECKS == 0:
                socket.websocket.ping()
        present = any(socket.silence < ABSENT_CHECKS for socket in sockets)
        if self._present and not present:
            self._on_absent()
        self._present = present

    def _open_sockets(self) -> list[WatchedSocket]:
        websockets = websockets_of(self._context.session)
        self._sockets = {each: self._sockets.get(each) or WatchedSocket(each) for each in websockets}
        return list(self._sockets.values())
