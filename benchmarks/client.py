"""A scripted visitor: Bokeh's WebSocket protocol, and the requests that static/connection.js asks. Loopback only."""

import asyncio
import json
import math
import random
import re
import socket
import struct
import time

from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

SLIDER_SECONDS = 20
PRECISIONS = 1e9, 0.05, 0.02  # any V at all, and two widths of its 95% interval


class Client:
    def __init__(self, port, seed, link=""):
        self._address, self._link, self._random = f"localhost:{port}/app", link, random.Random(seed)
        self._serial, self._sequence, self._played_until = 0, None, 0.0
        self.latencies = []
        self.waits = {precision: [] for precision in PRECISIONS}
        self._reading = None  # a read that a rest has outlasted. Cancelling it could lose half a message
        self._precision = math.inf
        self._awaited = []  # the precisions that the last move has yet to reach
        self._released = self._rest = 0.0
        self._key, self.regions, self.page = f"{self._random.getrandbits(128):032x}", {}, {}

    async def join(self):
        """Returns once the first clip is in."""
        page = await AsyncHTTPClient(max_clients=64).fetch(f"http://{self._address}", request_timeout=60)
        self._token = re.search(r'"token":\s*"([^"]+)"', page.body.decode())[1]
        await self.connect()
        while "clip" not in await self.ask():
            await asyncio.sleep(1)

    async def connect(self):
        """Opens a socket to the visit. An earlier one is left as it is."""
        self._socket = await websocket_connect(f"ws://{self._address}/ws", subprotocols=["bokeh", self._token])
        await self._read()
        await self._write("PULL-DOC-REQ", {})
        roots = json.loads((await self._read())[1])["doc"]["roots"]
        self._bridge = next(root["id"] for root in roots if root["attributes"].get("name") == "bridge")
        await self._event("document_ready", {})

    def any_moves(self):
        while True:
            name, low, high = self._random.choice([("K", 0, 7), ("lam", -1.2, 1.2)])
            yield {name: round(self._random.uniform(low, high), 3)}

    async def watch(self, seconds, moves=None, first=None):
        """Play the picture, and make a move every 20 s. `waits` gets the times until V has each precision after it."""
        end, moves = time.monotonic() + seconds, moves or self.any_moves()
        move = first or time.monotonic() + self._random.uniform(0, SLIDER_SECONDS)
        while (asked := time.monotonic()) < end or self._awaited:
            if asked > move:
                for precision in self._awaited:
                    self.waits[precision].append(SLIDER_SECONDS)
                self._awaited = []
                if asked >= end:
                    break
                await self.ask(action="set", argument=next(moves))
                self.latencies.append(time.monotonic() - asked)
                self._released = asked
                self._awaited = list(PRECISIONS)
                self._note_waits()
                move += SLIDER_SECONDS
            else:
                await self.ask()
            next_request = min(asked + self._rest, move)
            await self._take_news(next_request, lambda: not self._awaited)
            await asyncio.sleep(max(0, next_request - time.monotonic()))

    def _note_waits(self):
        while self._awaited and self._precision <= self._awaited[0]:
            self.waits[self._awaited.pop(0)].append(time.monotonic() - self._released)

    async def ask(self, wait=True, **action):
        self._serial += 1
        buffered = max(self._played_until - time.monotonic(), 0)
        request = {
            "serial": self._serial,
            "link": self._link,
            "browser": self._key,
            "sequence": self._sequence,
            "buffered": buffered,
            **action,
        }
        await self._event("data_event", {"model": {"id": self._bridge}, "data": json.dumps(request)})
        while wait:
            if (update := await self._next_update())["serial"] is not None:
                return update
        return None

    async def wait_until(self, condition):
        """Asks at the browser's pace, and takes any news that comes in between."""
        while not condition():
            next_request = time.monotonic() + self._rest
            await self.ask()
            await self._take_news(next_request, condition)

    async def _take_news(self, deadline, condition):
        while not condition() and (left := deadline - time.monotonic()) > 0:
            self._reading = self._reading or asyncio.ensure_future(self._read())
            if (await asyncio.wait([self._reading], timeout=left))[0]:
                await self._next_update()

    async def _next_update(self):
        while True:
            reading, self._reading = self._reading or self._read(), None
            header, content = await reading
            assert header["msgtype"] != "ERROR", content
            if found := re.search(r'"\{\\"serial\\"', content):
                return self._take(json.loads(json.JSONDecoder().raw_decode(content, found.start())[0]))

    def _take(self, update):
        self.regions |= update.get("regions", {})
        self.page |= update.get("page", {})
        assert "fault" not in self.regions.get("notice", ""), update
        self._rest = update["rest"]
        if verdict := update.get("regions", {}).get("verdict"):
            numbers = re.findall(r'"V-(?:measured|margin)">([\d.]+)<', verdict)
            V, margin = [*map(float, numbers), math.inf, math.inf][:2] if numbers else (0.0, math.inf)
            self._precision = min(margin / V, PRECISIONS[0]) if V else 0.0 if numbers else math.inf
            self._note_waits()
        if clip := update.get("clip"):
            length = clip["frames"] * clip["perFrame"] * clip["interval"] / clip["pace"]
            goes_on = update["sequence"][0] == self._sequence
            self._played_until = max(time.monotonic(), self._played_until if goes_on else 0) + length
            self._sequence = update["sequence"][0]
        return update

    def leave(self, abruptly=False):
        if self._reading:
            self._reading.cancel()
        stream = self._socket.protocol.stream
        if stream.closed():  # the server has cut a silent client off
            return
        if abruptly:
            stream.socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            stream.close()
        else:
            self._socket.close()

    async def _event(self, name, values):
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": list(values.items())}}
        await self._write(
            "PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]}
        )

    async def _write(self, kind, content):
        for part in {"msgid": f"{self._random.getrandbits(64):x}", "msgtype": kind}, {}, content:
            await self._socket.write_message(json.dumps(part))

    async def _read(self):
        async with asyncio.timeout(60):
            header, _, content = [await self._socket.read_message() for _ in range(3)]
            header = json.loads(header)
            for _ in range(2 * header.get("num_buffers", 0)):
                await self._socket.read_message()
        return header, content
