"""What the server does before its first visit, and with each request for the page."""

import time
from typing import Any

from .warmup import warm_up

TOKEN_SECONDS = 24 * 3600
LOGIN_COOKIES = ("user", "is_guest")  # Panel's own


def on_server_loaded(server_context: object) -> None:
    warm_up()


def process_request(request: Any) -> dict[str, Any]:
    """Overrides what goes into the token, with which the browser connects and reconnects.

    By default it expires in five minutes, and holds every header and cookie, which can be too long for a proxy.
    """
    cookies = {name: request.cookies[name].value for name in LOGIN_COOKIES if name in request.cookies}
    return {"session_expiry": int(time.time()) + TOKEN_SECONDS, "headers": {}, "cookies": cookies}
