"""Messages between a component and the browser, without the work that Panel adds to each."""

from typing import Any

from bokeh.document import Document
from bokeh.model import Model
from panel.custom import JSComponent
from panel.models.esm import ESMEvent


class DirectComponent(JSComponent):
    """Hands `receive` whatever its JavaScript gives to `model.send_msg`."""

    def receive(self, data: Any) -> None:
        raise NotImplementedError

    def _server_event(self, document: Document, event: Any) -> None:
        """On the way to the documented `_handle_msg`, Panel keeps a busy indicator, which costs more than an answer."""
        if event.event_name == "data_event":
            self.receive(event.data)


def send_message(document: Document, model: Model, data: Any) -> None:
    """To the model's "msg:custom" listeners. The caller holds the document's lock.

    The documented `_send_msg` would write to the sockets by Panel's own route, past the queue of Bokeh's session.
    """
    document.callbacks.send_event(ESMEvent(model, data=data))
