"""Each of these fails if Bokeh moves something that app/static/bokeh-hooks relies on."""

import pytest

from tests.browser.visit import PLOT

pytestmark = pytest.mark.slow

HOOKS = '(await import(new URL("app/static/bokeh-hooks/socket.js", location)))'
NOTE_SOCKET = """() => {
  const { send } = WebSocket.prototype
  WebSocket.prototype.send = function (data) {
    window.lastSocket = this
    send.call(this, data)
  }
}"""
# Plays the server's part: one frame of a message, and then a whole message. Returns the ids of those that arrive.
AFTER_HALF_A_MESSAGE = f"""async () => {{
  const {{ forgetHalfMessage }} = {HOOKS}
  const {{ onmessage }} = lastSocket
  lastSocket.onmessage = null
  const arrived = []
  Bokeh.require("client/session").ClientSession.prototype.handle = (message) => arrived.push(message.msgid())
  const header = (msgid) => JSON.stringify({{ msgid, msgtype: "PATCH-DOC" }})
  for (const frames of [[header("half")], [header("whole"), "{{}}", "{{}}"]]) {{
    forgetHalfMessage()
    for (const data of frames) onmessage({{ data }})
  }}
  return arrived
}}"""


@pytest.fixture
def tab(visit):
    tab = visit("N=50")
    tab.page.evaluate(NOTE_SOCKET)
    tab.page.wait_for_function("window.lastSocket")
    return tab


def test_half_a_message_is_forgotten(tab):
    assert tab.page.evaluate(AFTER_HALF_A_MESSAGE) == ["whole"]


def test_an_abandoned_socket_is_replaced_without_a_reload(tab):
    tab.page.evaluate("window.oldSocket = lastSocket")
    assert tab.page.evaluate(f"async () => {HOOKS}.abandonSocket()")
    tab.page.wait_for_function("lastSocket !== oldSocket")
    tab.slide("K", 1)
    assert tab.number("V-bare") == 0.215


def test_a_plot_is_no_tab_stop(tab):
    tab.page.wait_for_function(PLOT, arg="plot1")
    stops = tab.page.locator("#plot1 [tabindex]").evaluate_all("(all) => all.map((one) => one.tabIndex)")
    assert set(stops) == {-1}


def test_a_replaced_plots_document_is_forgotten(tab):
    tab.page.wait_for_function(PLOT, arg="plot1")
    old = tab.page.evaluate_handle(f"({PLOT})('plot1').document")
    is_listed = "(document) => Bokeh.documents.includes(document)"
    assert old.evaluate(is_listed)
    tab.page.emulate_media(color_scheme="dark")
    tab.page.wait_for_function(f"(old) => ({PLOT})('plot1')?.document !== old", arg=old)
    assert not old.evaluate(is_listed)
