"""Regular work for a Panel view, which starts when a browser shows the view and ends when none does."""

import math
import time
import weakref
from collections.abc import Callable
from typing import ClassVar

import panel as pn
from bokeh.document import Document
from panel.reactive import ReactiveHTML

SILENT_SECONDS = 10.0


class Heartbeat(ReactiveHTML):
    """Calls `tick` every `period` milliseconds, unless it is `paused`. It is an invisible part of a layout."""

    _template = '<div id="pulse" onclick="${hear}"></div>'
    _scripts: ClassVar = {
        "render": "state.timer = setInterval(() => pulse.isConnected && pulse.click(), 1000); pulse.click()",
        "remove": "clearInterval(state.timer)",
    }

    def __init__(self, tick: Callable[[], None], period: int) -> None:
        super().__init__(width=0, height=0, margin=0)
        self.paused = False
        self._tick = tick
        self._heard = -math.inf
        self._notebook_views: weakref.WeakSet[Document] = weakref.WeakSet()
        self._timer = pn.io.PeriodicCallback(callback=self._beat, period=period)

    def hear(self, event: object = None) -> None:
        """Each view calls this once a second."""
        self._heard = time.monotonic()
        if (document := pn.state.curdoc) and document.session_context is None:
            self._notebook_views.add(document)
        if not self._timer.running:
            self._timer.start()

    def _beat(self) -> None:
        for document in self._notebook_views:
            _deliver_held_changes(document)
        if time.monotonic() > self._heard + SILENT_SECONDS:
            self._timer.stop()
        elif not self.paused:
            self._tick()


def _deliver_held_changes(document: Document) -> None:
    """Panel 1.10 acts on only the first widget change in a notebook's message. A redraw would discard the others."""
    if policy := document.callbacks.hold_value:
        while document.callbacks.hold_value:
            document.unhold()
        document.hold(policy)
