"""The notice on a page whose origin is refused. Chromium itself takes every NAME.localhost to be loopback."""

import sys
from contextlib import closing, contextmanager

import pytest
from playwright.sync_api import expect

from app.views.markup import TEMPLATES
from tests.browser.visit import PATIENCE, Visit
from tests.deployment.proxy import proxy
from tests.server import serving

pytestmark = pytest.mark.slow

SERVE = [sys.executable, "-m", "kscore", "serve"]
OPTIONS = "--share", "--origins", "KSCORE_ORIGINS", "--allow-websocket-origin", "BOKEH_ALLOW_WS_ORIGIN"


@pytest.fixture(scope="module")
def server():
    with serving("--prefix=/k", command=SERVE, prefix="/k", BOKEH_ALLOW_WS_ORIGIN="listed.localhost") as started:
        yield started


@contextmanager
def opened(browser, url):
    tab = Visit(browser, url, wait=False, frugal=True)
    with closing(tab.context):
        yield tab


def options_named(tab, address):
    notice = tab.page.locator("#refused")
    expect(notice).to_be_visible()
    expect(tab.region("state")).to_be_hidden()
    assert f"opened at {address}." in notice.inner_text()
    return [option for option in OPTIONS if option in notice.inner_text()]


def assert_still_starting(page, event="requestfinished"):
    for _ in range(3):
        page.wait_for_event(event, lambda request: request.method == "POST", timeout=PATIENCE)
    assert page.locator("#refused").is_hidden()
    assert page.locator("#state").inner_text() == "Starting…"


def test_a_refused_page_names_its_address_and_the_options(browser, server):
    with proxy(server.port) as port, opened(browser, f"http://hall.localhost:{port}/k/") as tab:
        assert options_named(tab, f"hall.localhost:{port}") == ["--share", "--origins", "KSCORE_ORIGINS"]


@pytest.mark.parametrize(("address", "option"), [("a&lt;b.localhost", OPTIONS[3]), ("[::1]:5006", OPTIONS[4])])
def test_an_odd_address_stays_text_and_gets_an_option_that_takes_it(browser, address, option):
    """Every request is answered here, and none leaves the browser."""
    markup = TEMPLATES.get_template("refused.html").render(socket_path="ws") + '<p id="headline">'
    with opened(browser, "about:blank") as tab:
        tab.page.route("**/*", lambda route: route.fulfill(body=markup, content_type="text/html"))
        tab.page.route("**/ws", lambda route: route.fulfill(json={"remedy": "flag"}))
        tab.page.goto(f"http://{address}/")
        assert options_named(tab, address) == [option]


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({}, ["--allow-websocket-origin"]),
        ({"BOKEH_ALLOW_WS_ORIGIN": "a.example"}, ["BOKEH_ALLOW_WS_ORIGIN"]),
        ({"command": [*SERVE, "--share", "--address=127.0.0.1"], "KSCORE_SHARED_HOST": "a.example"}, [*OPTIONS[1:3]]),
    ],
)
def test_the_options_suit_the_way_the_server_was_started(browser, settings, named):
    with (
        serving(**settings) as server,
        proxy(server.port) as port,
        opened(browser, f"http://hall.localhost:{port}/app") as tab,
    ):
        assert options_named(tab, f"hall.localhost:{port}") == named


def test_an_allowed_page_that_connects_slowly_behind_a_proxy_gets_no_notice(browser, server):
    hold_back = """{
      const held = []
      const { set } = Object.getOwnPropertyDescriptor(WebSocket.prototype, "onmessage")
      let released = false
      Object.defineProperty(WebSocket.prototype, "onmessage", { set(listener) {
        set.call(this, (event) => released ? listener(event) : held.push(() => listener(event)))
      } })
      window.release = () => { released = true; held.forEach((deliver) => deliver()) }
    }"""
    with proxy(server.port) as port, opened(browser, "about:blank") as tab:
        tab.page.add_init_script(hold_back)
        tab.page.goto(f"http://listed.localhost:{port}/k/app")
        assert_still_starting(tab.page)
        tab.page.evaluate("release()")
        tab.moving()
        assert (tab.page.locator("#refused").is_hidden(), tab.errors) == (True, [])


def test_a_proxy_without_websockets_or_a_lost_server_is_not_called_a_refusal(browser, server):
    with proxy(server.port, websockets=False) as port, opened(browser, f"http://hall.localhost:{port}/k/app") as tab:
        assert_still_starting(tab.page)
        tab.context.set_offline(True)
        assert_still_starting(tab.page, "requestfailed")
