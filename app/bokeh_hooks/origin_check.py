"""Which origins may open a WebSocket, and how a refused page finds out.

A browser never tells a page why its socket failed, so templates/refused.html asks. The answer comes from refusals
that took place, since a forecast would have to know what each proxy and each version of Tornado does.
"""

import os
from collections import deque
from contextlib import suppress
from urllib.parse import urlsplit

from bokeh.server.util import check_allowlist
from bokeh.server.views.ws import WSHandler
from bokeh.settings import settings
from bokeh.util.token import get_session_id

_bokeh_allows = WSHandler.check_origin
_refused: deque[int] = deque(maxlen=1000)  # hashes of session ids, whose length a client could choose


def _spellings(origin: str) -> list[str]:
    """Bokeh takes a missing port for 80 even under https, finds none missing in IPv6, and keeps a trailing dot."""
    try:
        parts = urlsplit(origin)
        name = parts.hostname
        port = parts.port
    except ValueError:
        return []
    if not name or "@" in parts.netloc:
        return []
    host = f"[{name}]" if ":" in name else name.removesuffix(".")
    defaults = [80, 443] if parts.scheme == "https" else [80]
    return [f"{host}:{each}" for each in (defaults if port is None else [port])]


def _check_origin(handler: WSHandler, origin: str) -> bool:
    allowed = [entry.lower() for entry in settings.allowed_ws_origin() or handler.application.websocket_origins]
    if any(check_allowlist(host, allowed) for host in _spellings(origin)) or _bokeh_allows(handler, origin):
        return True
    token = handler.request.headers.get("Sec-WebSocket-Protocol", "").rpartition(",")[2].strip()
    with suppress(ValueError, LookupError, TypeError):  # not one of our pages
        _refused.append(hash(get_session_id(token)))
    return False


def _how_to_allow() -> str:
    if "KSCORE_SERVE" in os.environ:
        return "origins" if "KSCORE_SHARED_HOST" in os.environ else "share"
    return "variable" if settings.allowed_ws_origin() else "flag"  # Bokeh's variable overrides its flag


def _answer_page(handler: WSHandler) -> None:
    refused = hash(handler.request.body.decode(errors="replace")) in _refused
    handler.finish({"remedy": _how_to_allow() if refused else None})


def install_origin_check() -> None:
    """Changes Bokeh's own class, since an app that `panel serve` runs can give neither a handler nor a route."""
    WSHandler.check_origin = _check_origin
    WSHandler.post = _answer_page
