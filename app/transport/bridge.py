"""The Panel component through which requests and replies travel."""

import json
from collections.abc import Callable
from typing import Any

from bokeh.document import Document
from panel.custom import JSComponent
from panel.models.esm import ESMEvent

from ..messages import Request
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

    def send(self, document: Document, reply: Reply) -> None:
        ((model, _),) = self._models.values()
        document.callbacks.send_event(ESMEvent(model, data=[json.dumps(reply.update), reply.clip]))

    def _process_param_change(self, params: dict[str, Any]) -> dict[str, Any]:
        """No style sheets: where a page loads so slowly that its session is made anew, Panel's come from its CDN."""
        properties = super()._process_param_change(params)
        return properties | {"stylesheets": []} if "stylesheets" in properties else properties

    def _server_event(self, document: Document, event: Any) -> None:
        """Panel's own hook also keeps a busy indicator, which costs more than the whole answer."""
        if event.event_name == "data_event":
            self._receive(json.loads(event.data))
