"""Whether a server accepts a WebSocket from an origin."""

from contextlib import closing
from http.client import HTTPConnection

from tests.server import PATIENCE_SECONDS

UPGRADE = {
    "Upgrade": "websocket",
    "Connection": "Upgrade",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "a" * 22 + "==",
    "Host": "upstream",  # Tornado 6.6 accepts an origin that equals the host, without asking Bokeh
}


def accepts(origin, port, address="localhost"):
    with closing(HTTPConnection(address, port, timeout=PATIENCE_SECONDS)) as connection:
        connection.request("GET", "/app/ws", headers=UPGRADE | {"Origin": origin})
        return {101: True, 403: False}[connection.getresponse().status]
