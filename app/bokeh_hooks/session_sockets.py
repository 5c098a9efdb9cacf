"""A session's WebSockets. Bokeh's public interface only counts them, so it cannot tell a dead one or close it."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from tornado.websocket import WebSocketClosedError, WebSocketHandler


@dataclass(frozen=True)
class WebSocket:
    """One of Bokeh's connections, and the handler of its socket. Two for the same connection are equal."""

    _connection: Any
    _handler: Any

    @property
    def latest_pong(self) -> int:
        """Changes whenever the browser answers a ping."""
        return self._handler.latest_pong

    def ping(self) -> None:
        with suppress(WebSocketClosedError):
            self._connection.send_ping()

    def abort(self) -> None:
        """Without the closing handshake, which would queue behind a blocked write."""
        self._handler.on_connection_close()


def websockets_of(session: Any) -> list[WebSocket]:
    """Empty under an ASGI server, which checks its sockets itself."""
    handlers = {each: each._socket for each in session._subscribed_connections}  # noqa: SLF001
    return [WebSocket(each, handler) for each, handler in handlers.items() if isinstance(handler, WebSocketHandler)]
