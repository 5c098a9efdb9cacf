"""Real servers with `--share` and `--origins`. None listens on an interface of the machine, except loopback."""

import json
import os
import subprocess
import sys

import pytest

from tests.deployment.hall import ADDRESS
from tests.deployment.handshake import accepts
from tests.server import ROOT, serving

pytestmark = pytest.mark.slow

SERVE = [sys.executable, "-m", "kscore", "serve"]
UNSHARE = ["unshare", "--map-root-user", "--net", "--uts"]
LISTED = "Lab-Laptop.local:5006, secure.example:443,[::1]:5006,[fd00::0:1],Bücher.example,dot.example.,*.wild.example"
ACCEPTED = [
    "http://lab-laptop.local:5006",
    "http://lab-laptop.local.:5006",
    "https://secure.example",
    "http://[::1]:5006",
    "http://[fd00::1]",
    "https://[fd00::1]",
    "http://xn--bcher-kva.example",
    "https://xn--bcher-kva.example",
    "http://dot.example",
    "http://dot.example.",
    "https://a.wild.example",
]
REFUSED = [
    "http://lab-laptop.local",
    "http://lab-laptop.local:5007",
    "http://lab-laptop.local.other.example:5006",
    "http://secure.example",
    "https://secure.example:8443",
    "http://[::1]",
    "http://[::2]:5006",
    "http://[fd00::1]:81",
    "http://dot.example:81",
    "http://a.b.wild.example",
    "http://wild.example",
    "http://other.example",
    "null",
    "http://dot.example:x",
]


def test_listed_origins_are_accepted_as_browsers_send_them_and_no_others():
    with serving(command=SERVE, KSCORE_ORIGINS=LISTED) as server:
        assert [origin for origin in ACCEPTED + REFUSED if accepts(origin, server.port)] == ACCEPTED


def test_sharing_in_a_network_of_its_own():
    try:
        subprocess.run([*UNSHARE, "ip", "link"], check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError) as error:
        reason = f"--share is not tested on a network, which needs unshare, ip and the right to namespaces: {error}"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    own = [f"http://{host}" for host in (ADDRESS, "lab-laptop", "lab-laptop.local", "localhost")]
    others = ["http://192.168.77.6", f"http://{ADDRESS}:81", "http://other.example"]
    command = [*UNSHARE, sys.executable, "-m", "tests.deployment.hall", *own, *others]
    found = json.loads(subprocess.check_output(command, cwd=ROOT))
    assert f"open http://{ADDRESS}/\n" in found.pop("log")
    assert found == {"page": f"http://{ADDRESS}/app?join=AB12", "accepted": own, "shared": f"{ADDRESS}:80"}
