"""A real `panel serve app` on loopback, and a Chromium to visit it. Shared by the tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import sync_playwright

ROOT = Path(__file__).parents[1]
FIXTURES = ROOT / "tests/fixtures"
# Only a guard against hanging. No machine should be slow enough to reach it.
PATIENCE_SECONDS = float(os.environ.get("KSCORE_TEST_PATIENCE", 180))
LAPTOP = {"width": 1366, "height": 768}
DIRECT = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(condition, what="the condition"):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.05)
    return result


def answers(url):
    try:
        with DIRECT.open(url, timeout=PATIENCE_SECONDS) as response:
            return response.status == 200
    except OSError:
        return False


@contextmanager
def running(command, **options):
    """A child process whose `.log()` is its output so far."""
    with tempfile.NamedTemporaryFile() as log:
        process = subprocess.Popen(list(map(str, command)), stdout=log, stderr=log, **options)
        process.log = lambda: Path(log.name).read_text()
        try:
            yield process
        finally:
            process.terminate()
            try:
                process.wait(10)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


@contextmanager
def serving(*options, command=None, cwd=ROOT, prefix="", port=None, **environment):
    port = port or free_port()
    panel = [sys.executable, "-m", "panel", "serve", "app", "--liveness", "--address", "127.0.0.1"]
    command = command or [*panel, "--allow-websocket-origin", f"localhost:{port}"]
    with running([*command, "--port", port, *options], cwd=cwd, env=os.environ | environment) as process:
        process.port, process.url = port, f"http://localhost:{port}{prefix}/app"
        health = f"http://localhost:{port}{prefix}/liveness"
        wait_for(lambda: process.poll() is not None or answers(health), "the server")
        assert process.poll() is None, process.log()
        yield process


@contextmanager
def chromium():
    """The one on PATH, or else Playwright's own, which `make test` installs."""
    found = filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]))
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=next(found, None), args=["--disable-gpu", "--disable-quic"]
        )
        try:
            yield browser
        finally:
            browser.close()
