"""Two repairs to Panel's redirect from the server's root to the page."""

from typing import Any

from panel.io.server import RootHandler
from tornado.web import RequestHandler, addslash


def _redirect_with_query(handler: RequestHandler, url: str, *arguments: Any, **named: Any) -> None:
    # The redirects to a login and to the missing slash come here too, and bring a query of their own.
    if handler.request.query and "?" not in url:
        url += f"?{handler.request.query}"
    RequestHandler.redirect(handler, url, *arguments, **named)


def install_root_redirect() -> None:
    """Panel redirects to "./app", which drops the query, and from a prefix without its slash leads out of the prefix.

    This changes Panel's own class, since an app that `panel serve` runs can give neither a handler nor a route.
    """
    RootHandler.get = addslash(RootHandler.get)
    RootHandler.redirect = _redirect_with_query
