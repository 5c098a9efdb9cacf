"""Each of these fails if Bokeh moves something that app/bokeh_hooks relies on."""

import asyncio
import json

import pytest
from bokeh.server.views.ws import WSHandler
from bokeh.util.token import generate_jwt_token
from tornado.httpclient import AsyncHTTPClient, HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from app.bokeh_hooks.origin_check import install_origin_check
from app.bokeh_hooks.session_sockets import websockets_of
from tests.app.bare_server import with_server


async def connect(root, session_id, origin="http://localhost"):
    """Returns once the server has opened the session, and has said so in three frames."""
    request = HTTPRequest(f"ws://{root}/app/ws", headers={"Origin": origin})
    client = await websocket_connect(request, subprotocols=["bokeh", generate_jwt_token(session_id)])
    for _ in range(3):
        await client.read_message()
    return client


async def soon(condition):
    for _ in range(1000):
        if condition():
            return True
        await asyncio.sleep(0.01)
    return False


def test_a_sessions_socket_is_found_pinged_and_aborted():
    async def check(server, root):
        client = await connect(root, "visit")
        session = server.get_session("/app", "visit")
        (websocket,) = websockets_of(session)
        assert set(websockets_of(session)) == {websocket}
        for _ in range(2):
            before = websocket.latest_pong
            websocket.ping()
            assert await soon(lambda before=before: websocket.latest_pong != before)
        websocket.abort()
        assert websockets_of(session) == []
        assert await client.read_message() is None
        assert client.close_code is None  # there was no closing handshake

    with_server(check)


@pytest.fixture
def origin_check(monkeypatch):
    for name in "BOKEH_ALLOW_WS_ORIGIN", "KSCORE_SERVE":
        monkeypatch.delenv(name, raising=False)
    for name in "check_origin", "post":
        monkeypatch.setattr(WSHandler, name, getattr(WSHandler, name))  # to be put back afterwards
    install_origin_check()


def test_an_origin_under_https_needs_no_port(origin_check):
    async def check(server, root):
        client = await connect(root, "visit", origin="https://localhost")
        client.close()

    with_server(check, origins=["localhost:443"])


def test_only_a_refused_page_is_told_a_remedy(origin_check):
    async def remedy(root, session_id):
        answer = await AsyncHTTPClient().fetch(f"http://{root}/app/ws", method="POST", body=session_id)
        return json.loads(answer.body)["remedy"]

    async def check(server, root):
        with pytest.raises(HTTPClientError, match="403"):
            await connect(root, "refused", origin="http://localhost:81")
        assert await remedy(root, "refused") == "flag"
        assert await remedy(root, "another") is None

    with_server(check)
