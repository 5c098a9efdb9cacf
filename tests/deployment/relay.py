"""A network between a client and the server, on loopback, that can fail in one direction."""

import math
import socket
import struct
import threading
from contextlib import suppress

BINARY_FRAME = 0x82


class Link:
    """One connection through the relay."""

    def __init__(self, client, server):
        self.client, self.server = client, server
        self.is_websocket = self.dead = self.dies_in_a_message = False
        self.dies_at_bytes = math.inf  # at a frame from the server that is this long
        threading.Thread(target=self._upstream, daemon=True).start()

    def drop_client(self):
        """The client sees its connection end. The server sees nothing, and what it writes is never read."""
        self.dead = True
        with suppress(OSError):
            self.client.shutdown(socket.SHUT_RDWR)

    def close(self):
        for end in self.client, self.server:
            with suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)
            end.close()

    def _upstream(self):
        with suppress(OSError):
            data = self.client.recv(65536)
            self.is_websocket = b"/ws" in data.partition(b"\r\n")[0]
            threading.Thread(target=self._downstream, daemon=True).start()
            while data and not self.dead:
                self.server.sendall(data)
                data = self.client.recv(65536)
        if not self.dead:
            self.close()

    def _downstream(self):
        with suppress(OSError), self.server.makefile("rb") as source:
            for data in self._frames(source) if self.is_websocket else iter(source.read1, b""):
                if self.dies_in_a_message and data[0] == BINARY_FRAME:  # a clip, the last part of its message
                    self.drop_client()
                if self.dead:
                    return
                self.client.sendall(data)
        if not self.dead:
            self.close()

    def _frames(self, source):
        """The lines of the handshake, and then whole WebSocket frames."""
        yield from iter(lambda: source.readline().removeprefix(b"\r\n"), b"")
        yield b"\r\n"
        while len(head := source.read(2)) == 2:
            length = head[1]
            if layout := {126: "!H", 127: "!Q"}.get(length):
                head += source.read(struct.calcsize(layout))
                (length,) = struct.unpack(layout, head[2:])
            if length >= self.dies_at_bytes:
                self.drop_client()
                return
            yield head + source.read(length)


class Relay:
    def __init__(self, port, upstream):
        self.is_down = False
        self._listener, self._upstream, self._links = socket.create_server(("127.0.0.1", port)), upstream, []
        threading.Thread(target=self._accept, daemon=True).start()

    @property
    def websockets(self):
        return [link for link in self._links if link.is_websocket]

    def cut(self):
        """Ends every connection, and lets none through until `is_down` is cleared."""
        self.is_down = True
        for link in self._links:
            link.close()

    def close(self):
        with suppress(OSError):
            self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()
        for link in self._links:
            link.close()

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                if self.is_down:
                    client.close()
                    continue
                self._links.append(Link(client, socket.create_connection(("127.0.0.1", self._upstream))))
