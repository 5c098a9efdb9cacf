"""One visit as a Panel document: the page's markup, three places for plots, and the line to the browser."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
from bokeh.document import Document
from bokeh.events import Tap
from panel.custom import JSComponent
from panel.io.state import set_curdoc

from kscore.charts.palette import PALETTE
from kscore.files.text import LARGEST_FILE

from .controls import CHOICE_NAMES
from .conversation import Conversation, Reply
from .lesson import lesson_titles
from .plot import Plot
from .presets import PRESETS
from .settings import Settings
from .views.formulas import MODEL, typeset
from .views.markup import TEMPLATES
from .views.tabs import TAB_VIEWS

PLOT_PLACES = 3


class Bridge(JSComponent):
    """Carries messages between static/page.js and the server. It draws nothing."""

    # It may load before page.js or after it, and a reconnection makes a new one.
    _esm = """export function render({ model }) {
      window.kscoreBridge = model
      dispatchEvent(new Event("kscore-bridge"))
    }"""

    def __init__(self, receive: Callable[[dict[str, Any]], None]) -> None:
        super().__init__(width=0, height=0, margin=0)
        self._receive = receive

    def send(self, reply: Reply) -> None:
        self._send_msg([json.dumps(reply.news), reply.clip])

    def _handle_msg(self, data: str) -> None:
        self._receive(json.loads(data))


class Page:
    def __init__(self, document: Document) -> None:
        self._document: Document | None = document
        self._conversation = Conversation()
        self._plots: list[Plot | None] = [None] * PLOT_PLACES
        self.bridge = Bridge(self._receive)
        self.places = [pn.Column(sizing_mode="stretch_both", margin=0) for _ in range(PLOT_PLACES)]
        document.on_event("connection_lost", lambda event: self._conversation.visitor.leave())
        document.on_session_destroyed(self._close)

    def _receive(self, message: dict[str, Any]) -> None:
        self._conversation.visitor.post(partial(self._answer, message))

    def _answer(self, message: dict[str, Any]) -> None:
        """On a worker thread. Only the event loop may touch the document."""
        reply, document = self._conversation.answer(message), self._document
        if document is not None:
            document.add_next_tick_callback(partial(self._deliver, document, reply))

    def _deliver(self, document: Document, reply: Reply) -> None:
        with set_curdoc(document), pn.io.hold(document):
            if reply.charts is not None:
                self._draw(reply)
            self.bridge.send(reply)

    def _draw(self, reply: Reply) -> None:
        assert reply.charts is not None and reply.look is not None
        for index, chart in enumerate(reply.charts):
            plot = self._plots[index]
            if plot and plot.fits(chart, reply.look) and not reply.rebuild:
                plot.show(chart)
                continue
            self._plots[index] = plot = Plot(chart, reply.look)
            if reply.look.tab == "sweeps":
                plot.figure.on_event(Tap, lambda tap: self._receive({"do": "pick", "what": tap.x}))
            self.places[index].objects = [pn.pane.Bokeh(plot.figure, sizing_mode="stretch_both", margin=0)]

    def _close(self, session_context: object) -> None:
        self._document = None
        self._conversation.visitor.leave()
        self._conversation.bench = None  # frees the arrays now, without waiting for the cycle collector


def serve_page() -> None:
    pn.extension(reconnect=True)
    document = pn.state.curdoc
    page = Page(document)
    roots = {"bridge": page.bridge} | {f"plot{i}": place for i, place in enumerate(page.places, 1)}
    for name, root in roots.items():
        earlier = len(document.roots)
        root.server_doc(document, title="kscore", location=False)
        document.roots[earlier].name = name
    folder = document.session_context.request.path.rpartition("/")[2]
    document.template = TEMPLATES.get_template("page.html")
    document.template_variables.update(
        static=f"{folder}/static" if folder else "static",
        declared=Settings.param.objects(),
        choice_names=CHOICE_NAMES,
        model_formula=typeset(MODEL),
        tabs=TAB_VIEWS,
        lessons=lesson_titles(),
        presets=PRESETS,
        palette=PALETTE,
        largest_file=LARGEST_FILE,
    )
