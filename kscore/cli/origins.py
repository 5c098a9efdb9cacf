"""Origins as people write them, turned into the `host:port` that a browser sends."""

import re
import socket
import sys
from contextlib import suppress
from ipaddress import IPv6Address

import idna

from kscore.errors import InputError

HOST_AND_PORT = re.compile(r"(?P<host>\[[^\]/]*\]|[^:/]+)(?::\s*(?P<port>\d+))?")
NUMERIC = re.compile(r"(0x[0-9a-f]+|\d+)(\.(0x[0-9a-f]+|\d+)){0,3}")
NAME = re.compile(r"[a-z0-9_*.-]+")
RULE = "give host or host:port, without http:// or a path, and an IPv6 address in brackets, as in [::1]:5006"


def _ipv6(text: str) -> str:
    address = IPv6Address(text)
    if address.scope_id:
        raise ValueError("browsers take no zone")
    if address.ipv4_mapped:  # Python 3.13 writes these with dots, and browsers do not
        return f"[::ffff:{int(address) >> 16 & 0xFFFF:x}:{int(address) & 0xFFFF:x}]"
    return f"[{address}]"


def browser_host(host: str) -> str:
    """A name, or an address with IPv6 in brackets, as a browser spells it. Raises ValueError if none could."""
    if host.startswith("[") and host.endswith("]"):
        return _ipv6(host[1:-1])
    # Python's own codec turns ß into ss, and `idna.encode` refuses the _ and * that are allowed here.
    labels = idna.uts46_remap(host, std3_rules=False).split(".")
    name = ".".join(label if label.isascii() else f"xn--{label.encode('punycode').decode()}" for label in labels)
    if not name.endswith("*."):  # without its dot, that wildcard would match more
        name = name.removesuffix(".")
    if not NAME.fullmatch(name):
        raise ValueError("not a host name")
    if NUMERIC.fullmatch(name):
        with suppress(OSError):
            return socket.inet_ntoa(socket.inet_aton(name))
    return name


def parse_origins(text: str, label: str = "origins") -> list[str]:
    """Each gets a port, since in BOKEH_ALLOW_WS_ORIGIN a host without one would stand for all its ports."""
    origins = []
    for entry in filter(None, map(str.strip, text.split(","))):
        if not (found := HOST_AND_PORT.fullmatch(entry)):
            raise InputError(f"{label} = {entry!r} is not allowed: {RULE}.")
        try:
            origins.append(entry if entry == "*" else f"{browser_host(found['host'])}:{int(found['port'] or 80)}")
        except ValueError:
            print(f"Warning: {label} = {entry!r} matches no browser's address, and is left out.", file=sys.stderr)
    return origins
