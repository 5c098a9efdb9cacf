"""This machine's addresses and names, as the system lists them."""

import re
import socket
from contextlib import suppress
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address

import psutil

from kscore.cli.origins import browser_host
from kscore.errors import InputError

WIRELESS = re.compile(r"wl|wi-?fi|en0$", re.IGNORECASE)
# Containers, virtual machines and VPNs, which a phone in the room is unlikely to reach.
VIRTUAL = re.compile(
    r"docker|podman|cni|br-|bridge|veth|virbr|lx[cd]|vmnet|vmware|vbox|virtualbox|u?tun|tap|ppp|wg|tailscale|zt",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Address:
    ip: IPv4Address | IPv6Address
    interface: str

    @property
    def host(self) -> str:
        return browser_host(f"[{self.ip}]") if self.ip.version == 6 else str(self.ip)


def _rank(address: Address) -> tuple[bool, ...]:
    ip = address.ip
    interface = address.interface
    return ip.is_link_local, bool(VIRTUAL.match(interface)), ip.version == 6, not WIRELESS.match(interface)


def _own_addresses() -> list[Address]:
    down = {name for name, state in psutil.net_if_stats().items() if not state.isup}
    return [
        Address(ip_address(entry.address.partition("%")[0]), name)
        for name, entries in psutil.net_if_addrs().items()
        for entry in entries
        if name not in down and entry.family in (socket.AF_INET, socket.AF_INET6)
    ]


def _bound_by(address: str) -> list[IPv4Address | IPv6Address]:
    """As the server will read it. Only a name that the user gave is ever looked up."""
    try:
        found = socket.getaddrinfo(address or None, 0, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE)
    except (OSError, UnicodeError):
        return []
    return [ip_address(entry[4][0]) for entry in found]


def reachable_addresses(address: str) -> list[Address]:
    """Where other devices can find a server that listens on `address`, the likeliest first."""
    bound = _bound_by(address)
    versions = {ip.version for ip in bound if ip.is_unspecified}
    served = [own for own in _own_addresses() if own.ip in bound or own.ip.version in versions]
    if not (served or versions or any(ip.is_loopback for ip in bound)):
        raise InputError(f"address = {address!r} is not an address of this machine: give one, or leave --address out.")
    # A link-local IPv6 address needs a zone, which browsers do not take.
    usable = [own for own in served if not (own.ip.is_loopback or (own.ip.version == 6 and own.ip.is_link_local))]
    return sorted(usable, key=_rank)


def own_hosts(address: str) -> list[str]:
    """All that a visitor may type to mean this machine. `socket.getfqdn` is avoided, since it asks a name server."""
    name = socket.gethostname()
    short = name.partition(".")[0]
    hosts = [own.host for own in _own_addresses()]
    for each in name, short, f"{short}.local", f"[{address}]" if ":" in address else address:
        with suppress(ValueError):
            hosts.append(browser_host(each))
    return hosts
