"""Run by test_sharing.py in a network namespace: shares the page on port 80, and prints what a visitor finds."""

import json
import socket
import subprocess
import sys

import psutil

from tests.deployment.handshake import accepts
from tests.server import DIRECT, serving

ADDRESS = "192.168.77.5"


def main(origins):
    assert not any(state.isup for state in psutil.net_if_stats().values()), "this is not a fresh namespace"
    socket.sethostname("Lab-Laptop")
    for command in "link set lo up", f"address add {ADDRESS}/24 dev lo":
        subprocess.run(["ip", *command.split()], check=True)
    with serving("--share", command=[sys.executable, "-m", "kscore", "serve"], port=80, PYTHONUNBUFFERED="") as server:
        found = {
            "page": DIRECT.open(f"http://{ADDRESS}/?join=AB12").url,
            "accepted": [origin for origin in origins if accepts(origin, 80, ADDRESS)],
            "shared": psutil.Process(server.pid).environ().get("KSCORE_SHARED_HOST"),
            "log": server.log(),
        }
    print(json.dumps(found))


if __name__ == "__main__":
    main(sys.argv[1:])
