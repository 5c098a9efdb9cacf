"""The Panel component through which requests and replies travel."""

import json
from collections.abc import Callable

import panel as pn
from bokeh.document import Document

from ..messages import Request
from ..panel_hooks.direct_component import DirectComponent, send_message
from .responder import Reply

MODEL_NAME = "bridge"


class Bridge(DirectComponent):
    """Carries messages between static/connection.js and the server. It draws nothing."""

    # It may load before page.js or after it, and a reconnection makes a new one.
    _esm = """export function render({ model }) {
      window.kscoreBridge = model
      dispatchEvent(new Event("kscore-bridge"))
    }"""

    def __init__(self, on_request: Callable[[Request], None]) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._on_request = on_request

    def add_to(self, document: Document, title: str) -> None:
        """As the first root of an empty document."""
        self.server_doc(document, title=title, location=pn.config.autoreload)
        # No style sheets: where a page loads so slowly that its session is made anew, Panel's come from its CDN.
        document.roots[0].update(name=MODEL_NAME, stylesheets=[])

    def receive(self, data: str) -> None:
        self._on_request(json.loads(data))

    def send(self, document: Document, reply: Reply) -> None:
        send_message(document, document.get_model_by_name(MODEL_NAME), [json.dumps(reply.update), reply.clip])
