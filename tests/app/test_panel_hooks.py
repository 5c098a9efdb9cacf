"""Each of these fails if Panel moves something that app/panel_hooks relies on."""

import json
from unittest.mock import Mock

import pytest
from bokeh.document import Document
from panel.io.server import RootHandler
from tornado.httpclient import AsyncHTTPClient

from app.panel_hooks.root_redirect import install_root_redirect
from app.transport.bridge import Bridge
from tests.app.bare_server import with_server


@pytest.fixture
def page():
    page = Mock(document=Document())
    page.bridge = Bridge(page.on_request)
    page.bridge.add_to(page.document, "title")
    page.model = page.document.roots[0]
    return page


def test_a_request_goes_straight_to_the_bridge(page):
    page.bridge.on_msg(page.by_panels_route)
    values = {"type": "map", "entries": [["model", page.model.ref], ["data", json.dumps({"serial": 1})]]}
    event = {"type": "event", "name": "data_event", "values": values}
    page.document.apply_json_patch({"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]})
    page.on_request.assert_called_once_with({"serial": 1})
    page.by_panels_route.assert_not_called()


def test_a_reply_is_the_event_that_panel_itself_would_send(page):
    sent = []
    page.document.on_change(lambda change: sent.append((change.msg_data.event_name, change.msg_data.event_values())))
    page.bridge.send(page.document, Mock(update={"serial": 1}, clip=b"clip"))
    page.bridge._send_msg(['{"serial": 1}', b"clip"])  # noqa: SLF001
    ours, panels = sent
    assert ours == panels


def test_the_bridge_brings_no_style_sheet(page):
    assert "StyleSheet" not in str(page.document.to_json(deferred=False))


@pytest.mark.parametrize("ending", ["", "/"])
def test_the_root_leads_to_the_page_with_its_query(monkeypatch, ending):
    for name in "get", "redirect":
        monkeypatch.setattr(RootHandler, name, getattr(RootHandler, name))  # to be put back afterwards
    install_root_redirect()

    async def check(server, root):
        page = await AsyncHTTPClient().fetch(f"http://{root}{ending}?join=AB12")
        assert page.effective_url == f"http://{root}/app?join=AB12"

    with_server(check)
