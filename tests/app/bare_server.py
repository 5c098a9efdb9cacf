"""Panel's server in this process, with an empty page. It starts at once, and a test can look inside it."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

from bokeh.application import Application
from panel.io.server import Server

from tests.server import PATIENCE_SECONDS

PREFIX = "/course"


def with_server(check, origins=("localhost",)):
    """Awaits `check(server, root)`, where `root` is the prefix's address without a scheme."""

    async def serve():
        options = {"address": "127.0.0.1", "port": 0, "prefix": PREFIX, "allow_websocket_origin": list(origins)}
        server = Server({"/app": Application()}, **options)
        server.start()
        try:
            async with asyncio.timeout(PATIENCE_SECONDS):
                await check(server, f"127.0.0.1:{server.port}{PREFIX}")
        finally:
            server.unlisten()

    # Playwright keeps a loop running on this thread once any test has used the browser.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, serve()).result()
