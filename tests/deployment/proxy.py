"""A reverse proxy on loopback that puts its own name in the Host header, as nginx does by default."""

import re
import socket
import threading
from contextlib import contextmanager, suppress
from socketserver import BaseRequestHandler, ThreadingTCPServer


def _pass_on(source, target, change):
    with suppress(OSError):
        while data := source.recv(65536):
            target.sendall(change(data))
    with suppress(OSError):
        target.shutdown(socket.SHUT_RDWR)


@contextmanager
def proxy(upstream, websockets=True):
    """Gives its port."""

    def rewrite(data):
        data = re.sub(rb"\r\nHost: [^\r]*", b"\r\nHost: upstream", data)
        return data if websockets else data.replace(b"\r\nUpgrade: websocket", b"")

    class Handler(BaseRequestHandler):
        def handle(self):
            with suppress(OSError), socket.create_connection(("127.0.0.1", upstream)) as server:
                threading.Thread(target=_pass_on, args=[server, self.request, bytes], daemon=True).start()
                _pass_on(self.request, server, rewrite)

    with ThreadingTCPServer(("127.0.0.1", 0), Handler) as listener:
        listener.daemon_threads = True
        threading.Thread(target=listener.serve_forever, daemon=True).start()
        try:
            yield listener.server_address[1]
        finally:
            listener.shutdown()
