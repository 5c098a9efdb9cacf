"""Visits that end, and networks that fail. Bokeh's versions differ here, so CI runs this file on both Pythons."""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import urlencode

import psutil
import pytest
from playwright.sync_api import expect

from benchmarks.client import Client
from tests.browser.visit import Visit
from tests.deployment.relay import Relay
from tests.server import DIRECT, PATIENCE_SECONDS, free_port, serving, wait_for

pytestmark = pytest.mark.slow

NEVER = 1e9
# No limit runs out unless a test asks for it.
LIMITS = {"GRACE_SECONDS": NEVER, "CHECK_SECONDS": 0.1, "PING_CHECKS": 2, "ABSENT_CHECKS": NEVER, "DEAD_CHECKS": NEVER}


@pytest.fixture
def server():
    front = free_port()
    options = ["--plugins=tests.deployment.probe", f"--allow-websocket-origin=localhost:{front}"]
    hasty = ["--unused-session-lifetime=2000", "--check-unused-sessions=200"]
    with serving(*options, *hasty) as process, closing(Relay(front, process.port)) as process.relay:
        process.front = front
        held(process, **LIMITS)
        yield process
        assert "Traceback" not in process.log()


@pytest.fixture
def run():
    """On a thread of its own, since Playwright keeps a loop running on this one once any test has used the browser."""
    runner = asyncio.Runner()
    with ThreadPoolExecutor(1) as thread:
        yield lambda coroutine: thread.submit(runner.run, coroutine).result()
        thread.submit(runner.close).result()


def held(server, **limits):
    with DIRECT.open(f"http://localhost:{server.port}/probe?{urlencode(limits)}", timeout=PATIENCE_SECONDS) as answer:
        return json.load(answer)


def is_open_on(server, link):
    port = link.server.getsockname()[1]
    return any(each.raddr and each.raddr.port == port for each in psutil.Process(server.pid).net_connections())


def test_closed_visits_are_freed(server, run):
    held(server, GRACE_SECONDS=0.5)
    clients = [Client(server.port, seed, "N=50") for seed in range(2)]
    for client in clients:
        run(client.join())
    assert held(server) == {"seated": 2, "visits": 2}

    async def leave():
        clients[0].leave()
        clients[1].leave(abruptly=True)
        await asyncio.to_thread(wait_for, lambda: held(server) == {"seated": 0, "visits": 0}, "the visits to be freed")

    run(leave())


def test_a_browser_that_vanishes_loses_its_seat_and_then_its_visit(server, run):
    run(Client(server.front, 0, "N=50").join())
    assert held(server) == {"seated": 1, "visits": 1}
    server.relay.websockets[0].drop_client()
    wait_for(lambda: held(server, ABSENT_CHECKS=20)["seated"] == 0, "the seat to be free")
    assert held(server, GRACE_SECONDS=0.5)["visits"] == 1
    wait_for(lambda: held(server, DEAD_CHECKS=20)["visits"] == 0, "the visit to be freed")


def test_a_write_that_is_stuck_on_a_dead_socket_does_not_hold_up_the_next_socket(server, run):
    client = Client(server.front, 0, "N=50")
    run(client.join())
    (old,) = server.relay.websockets
    old.dies_at_bytes = 15_000_000
    # A reply repeats the request's serial, and this one is larger than a socket's buffers.
    run(client.ask(wait=False, serial="x" * old.dies_at_bytes))
    wait_for(lambda: old.dead, "the reply to begin")
    run(client.connect())
    assert run(client.ask()).keys() & {"first", "sequence"} == {"sequence"}  # the same visit goes on


@pytest.mark.parametrize("failure", ["noticed", "noticed in the middle of a message", "noticed by neither side"])
def test_a_run_survives_a_drop_that_the_server_is_not_told_of(server, browser, failure):
    tab = Visit(browser, f"http://localhost:{server.front}/app?N=50", frugal=True)
    tab.slide("K", 3)
    V = tab.measured()
    tab.page.evaluate("window.sameVisit = true")
    (old,) = server.relay.websockets
    if failure == "noticed":
        old.drop_client()
    elif failure == "noticed in the middle of a message":
        old.dies_in_a_message = True
    else:
        old.dead = True
    wait_for(lambda: len(server.relay.websockets) > 1, "a new socket")
    tab.slide("speed", 2)
    expect(tab.page.locator("#connection")).to_be_hidden()
    assert tab.page.evaluate("window.sameVisit")
    wait_for(lambda: not is_open_on(server, old), "the server to close the dead socket")
    tab.moving()
    assert (tab.number("V-measured"), tab.page.evaluate("window.sameVisit")) == (V, True)
    assert held(server) == {"seated": 1, "visits": 1}
    tab.context.close()


@pytest.mark.parametrize("outlasts_the_visit", [False, True])
def test_what_is_done_during_a_drop_arrives_or_is_reported(server, browser, outlasts_the_visit):
    far, near = (f"http://localhost:{port}/app" for port in (server.front, server.port))
    lecturer = Visit(browser, f"{near}?lesson=rogues&present=1", frugal=True)
    lecturer.click("#start-class")
    student = Visit(browser, f"{far}?join={lecturer.page.inner_text('#class-code')}", frugal=True)
    owner = Visit(browser, f"{far}?N=50", frugal=True)
    owner.upload("old.csv", b"period\n23\n24\n25\n")
    student.page.evaluate("window.sameVisit = true")
    held(server, GRACE_SECONDS=0.1 if outlasts_the_visit else NEVER)

    server.relay.cut()
    student.page.click("#vote-2")
    owner.page.set_input_files("#file", {"name": "new.csv", "mimeType": "text/plain", "buffer": b"period\n7\n8\n9\n"})
    expect(student.page.locator("#connection")).to_contain_text("Your vote is waiting to be sent.")
    expect(student.page.locator("#vote-2")).to_have_attribute("data-waiting", "")
    expect(owner.page.locator("#data-dialog .unsent")).to_have_text("Your file is waiting to be sent.")
    expect(owner.page.locator("#preview")).to_be_hidden()
    if outlasts_the_visit:
        wait_for(lambda: held(server)["visits"] == 1, "the visits to be forgotten")
    server.relay.is_down = False

    expect(student.region("lesson")).to_contain_text("Your vote for B is in.")
    expect(lecturer.page.get_by_test_id("voted")).to_have_text("1")
    assert bool(student.page.evaluate("window.sameVisit")) != outlasts_the_visit
    if outlasts_the_visit:
        expect(owner.page.locator("#lost-action")).to_contain_text("without your last file")
    else:
        expect(owner.page.locator("#upload-report")).to_contain_text("new.csv")
    for tab in lecturer, student, owner:
        tab.context.close()
