"""The Panel component through which requests and replies travel."""

import json
from collections.abc import Callable

from panel.custom import JSComponent

from .messages import Request
from .responder import Reply


class Bridge(JSComponent):
    """Carries messages between static/connection.js and the server. It draws nothing."""

    # It may load before page.js or after it, and a reconnection makes a new one.
    _esm = """export function render({ model }) {
      window.kscoreBridge = model
      dispatchEvent(new Event("kscore-bridge"))
    }"""

    def __init__(self, receive: Callable[[Request], None]) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._receive = receive

    def send(self, reply: Reply) -> None:
        self._send_msg([json.dumps(reply.update), reply.clip])

    def _handle_msg(self, data: str) -> None:
        self._receive(json.loads(data))
