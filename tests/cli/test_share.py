"""What `--share` decides and prints. No server starts here."""

import socket
import subprocess
from functools import partial

import numpy as np
import pytest
import zxingcpp
from rich.console import Console
from rich.text import Text

from kscore.errors import InputError
from tests.cli.launch import LOOPBACK, launch
from tests.server import ROOT

LAPTOP = LOOPBACK | {
    "eth1": ["169.254.3.4"],
    "docker0": ["172.17.0.1"],
    "eth0": ["10.0.0.7"],
    "eth2": ["10.9.9.9"],
    "wlan0": ["fe80::1%wlan0", "fd00::5", "192.168.1.5"],
}
COLOURS = {"FORCE_COLOR": "1", "TERM": "xterm"}


@pytest.fixture
def share(monkeypatch):
    return partial(launch, monkeypatch, "--share", interfaces=LAPTOP, down=["eth2"])


def scan(output):
    """Reads the code off a terminal whose own colours are black on white."""
    console, rows = Console(), []
    for line in map(Text.from_ansi, output.partition("\n\nPhones")[0].splitlines()):
        styles = [line.get_style_at_offset(console, i) for i in range(len(line))]
        ink = [style.color.get_truecolor().red if style.color else 0 for style in styles]
        paper = [style.bgcolor.get_truecolor().red if style.bgcolor else 255 for style in styles]
        for inked in "█▀", "█▄":
            rows.append([ink[i] if letter in inked else paper[i] for i, letter in enumerate(line.plain)])
    picture = np.array(rows, np.uint8).repeat(4, 0).repeat(4, 1)
    assert picture[0, 0] == picture[-1, -1] == 255  # the scanner would read a negative too
    return zxingcpp.read_barcode(picture).text


def test_without_the_flag_nothing_is_shared(monkeypatch):
    server = launch(monkeypatch, interfaces=LAPTOP)
    assert (server.output, server.shared, server.origins) == ("", None, ["localhost:5006", "127.0.0.1:5006"])
    assert "--address=localhost" in server.command


def test_the_likeliest_address_comes_first(share):
    server = share()
    links = [word for word in server.output.split() if word.startswith("http")]
    assert links == [f"http://{host}:5006/" for host in ("192.168.1.5", "10.0.0.7", "172.17.0.1", "169.254.3.4")]
    assert server.shared == "192.168.1.5:5006"
    assert "--address=0.0.0.0" in server.command
    assert "Anyone on that network can open the page" in server.output
    assert "internet" not in server.output


def test_names_and_addresses_are_allowed_and_found_without_the_network(share, monkeypatch):
    for name in "getfqdn", "gethostbyname", "gethostbyaddr", "socket":
        monkeypatch.setattr(socket, name, None)
    origins = share("--origins=a.org", name="Lab-Laptop.Example.org").origins
    hosts = "lab-laptop.example.org", "lab-laptop", "lab-laptop.local", "10.0.0.7", "[fd00::5]", "localhost"
    assert {"a.org:80", *(f"{host}:5006" for host in hosts)} <= set(origins)


@pytest.mark.parametrize("charset", ["utf-8", "cp437", "ascii"])
def test_the_code_can_be_scanned(share, charset):
    assert scan(share("--prefix=/k/", charset=charset, **COLOURS).output) == "http://192.168.1.5:5006/k/"


def test_without_blocks_or_colours_the_address_is_still_printed(share):
    output = share(charset="cp1252").output
    assert "cannot show a QR code" in output
    assert "http://192.168.1.5:5006/" in output


def test_port_80(share):
    server = share("--port=80")
    assert "open http://192.168.1.5/\n" in server.output
    assert "lab-laptop.local:80" in server.origins


@pytest.mark.parametrize(("address", "host"), [("10.0.0.7", "10.0.0.7"), ("::", "[fd00::5]")])
def test_an_explicit_address_is_the_only_one(share, address, host):
    server = share(f"--address={address}")
    assert f"--address={address}" in server.command
    assert (server.shared, server.output.count("http://")) == (f"{host}:5006", 1)


def test_an_address_of_another_machine_is_refused(share):
    with pytest.raises(InputError, match="not an address of this machine"):
        share("--address=10.0.0.8")


def test_a_loopback_address_invites_nobody(share):
    server = share(KSCORE_ADDRESS="127.0.0.2")
    assert "--address=127.0.0.2" in server.command
    assert "127.0.0.2:5006" in server.origins
    assert ("only this machine" in server.output, server.shared) == (True, None)


def test_without_a_network(share):
    server = share(interfaces=LOOPBACK)
    assert "--address=localhost" in server.command
    assert ("No network was found" in server.output, server.shared) == (True, None)


def test_a_shared_host_that_is_set_is_kept_printed_and_allowed(share):
    server = share(KSCORE_SHARED_HOST="Hall.example:8080")
    assert server.shared == "Hall.example:8080"
    assert "open http://hall.example:8080/" in server.output
    assert "hall.example:8080" in server.origins


def test_a_public_address_gets_a_warning(share):
    assert "anyone on the internet" in share(interfaces={"eth0": ["130.1.2.3"]}).output


def test_make_passes_flags_on():
    recipe = subprocess.check_output(["make", "--dry-run", "serve", "FLAGS=--share --port 81"], cwd=ROOT, text=True)
    assert "kscore serve --share --port 81\n" in recipe
