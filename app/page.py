"""One visit as a Panel document: the page's markup and the bridge to the browser."""

from functools import partial
from pathlib import Path

import panel as pn
from bokeh.document import Document

from kscore.charts.palette import PALETTE
from kscore.files.limits import LARGEST_FILE
from kscore.live.capacity import capacity

from .messages import Request
from .state.lessons import lesson_titles
from .state.presets import PRESETS
from .state.settings import Settings
from .transport.bridge import Bridge
from .transport.presence import Presence
from .transport.responder import Reply, Responder
from .views.controls import CHOICE_NAMES
from .views.markup import TEMPLATES
from .views.tabs import TAB_VIEWS


class Page:
    def __init__(self, document: Document) -> None:
        self._document: Document | None = document
        self._responder = Responder(self._send)
        self.bridge = Bridge(self._receive)
        Presence(document, on_absent=self._responder.leave)
        document.on_session_destroyed(self._close)

    def _receive(self, request: Request) -> None:
        self._responder.visitor.post(partial(self._answer, request), slow=request.get("action") == "upload")

    def _answer(self, request: Request) -> None:
        self._send(self._responder.answer(request))

    def _send(self, reply: Reply) -> None:
        """From a worker thread. Only the event loop may touch the document."""
        document = self._document
        if document is not None:
            document.add_next_tick_callback(partial(self.bridge.send, document, reply))

    def _close(self, session_context: object) -> None:
        self._document = None
        self._responder.close()


def serve_page() -> None:
    pn.extension(reconnect=True, apply_signatures=False)  # those are for notebooks, and cost a tenth of a visit
    document = pn.state.curdoc
    folder = Path(__file__).parent.name
    if document.session_context.request.path.endswith(f"/{folder}/"):  # every relative address would be wrong
        document.template = TEMPLATES.get_template("without-slash.html")
        return
    page = Page(document)
    page.bridge.add_to(document, title="kscore")
    document.template = TEMPLATES.get_template("page.html")
    document.template_variables.update(
        static=f"{folder}/static",
        socket_path=f"{folder}/ws",
        session_id=document.session_context.id,
        declared=Settings.param.objects(),
        choice_names=CHOICE_NAMES,
        tabs=TAB_VIEWS,
        lessons=lesson_titles(),
        presets=PRESETS,
        palette=PALETTE,
        largest_file=LARGEST_FILE,
        limits=capacity(),
    )
