"""`kscore serve`: the dashboard, wherever the package is installed."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Annotated

from kscore.cli.invitation import NO_NETWORK, ONLY_LOOPBACK, print_invitation
from kscore.cli.network import own_hosts, reachable_addresses
from kscore.cli.options import option
from kscore.cli.origins import parse_origins
from kscore.files.bundled import bundled

ORIGINS = "Each host[:port] that visitors type, besides localhost; use commas."
ADDRESS = "The interface: localhost by default, and with --share 0.0.0.0, which lets other machines in."
SHARE = "Let anyone on the local network open the page, and print its address with a QR code."
SHARED_HOST = "KSCORE_SHARED_HOST"
BOKEH_ORIGINS = "BOKEH_ALLOW_WS_ORIGIN"


def _python() -> list[str]:
    """Without -P, a file such as random.py in the current folder would run in place of the module of that name."""
    in_a_clone = Path(sys.path[0]) == Path.cwd() == Path(__file__).parents[2]  # `python -m kscore` may need it there
    return [sys.executable] if in_a_clone else [sys.executable, "-P"]


def _share(address: str | None, port: int, prefix: str, environment: dict[str, str]) -> tuple[str, list[str]]:
    """Prints the invitation and sets the shared host. Returns the address to listen on, and the origins to add."""
    # IPv4 only, since a laptop's IPv6 address can often be reached from the whole internet.
    listening = "0.0.0.0" if address is None else address
    addresses = reachable_addresses(listening)
    given = parse_origins(environment.get(SHARED_HOST, ""), SHARED_HOST)
    origins = [*given, *(f"{host}:{port}" for host in own_hosts(listening))]
    if not addresses:
        print(NO_NETWORK if address is None else ONLY_LOOPBACK.format(address=address), end="\n\n")
        return "localhost" if address is None else address, origins
    best = given[0] if given else f"{addresses[0].host}:{port}"
    if not given:
        environment[SHARED_HOST] = best
    print_invitation(best, addresses, port, prefix)
    return listening, origins


def serve(
    port: Annotated[int, option("port", "The port to listen on.", envvar="PORT", min=1, max=65535)] = 5006,
    address: Annotated[str | None, option("address", ADDRESS, envvar="KSCORE_ADDRESS")] = None,
    origins: Annotated[str, option("origins", ORIGINS, envvar="KSCORE_ORIGINS")] = "",
    prefix: Annotated[str, option("prefix", "A path prefix, behind a proxy.", envvar="KSCORE_PREFIX")] = "",
    share: Annotated[bool, option("share", SHARE)] = False,
) -> None:
    """Start the dashboard, at http://localhost:PORT/app."""
    folder = bundled("app/main.py").parent
    environment = os.environ | {"KSCORE_SERVE": "1"}  # so that a refused page names this command's options
    hosts = [f"localhost:{port}", f"127.0.0.1:{port}", *parse_origins(origins)]
    if share:
        address, own = _share(address, port, prefix, environment)
        hosts = list(dict.fromkeys([*hosts, *own]))
    elif address is None:
        address = "localhost"
    command = [*_python(), "-m", "panel", "serve", str(folder), f"--port={port}", f"--address={address}"]
    command += ["--liveness", f"--prefix={prefix}"]
    # Bokeh's flag warns of wildcards, but stops at IPv6. Its variable takes anything, and overrides the flag.
    command += [f"--allow-websocket-origin={host}" for host in hosts if not host.startswith("[")]
    environment[BOKEH_ORIGINS] = ",".join(filter(None, [*hosts, environment.get(BOKEH_ORIGINS)]))
    sys.stdout.flush()  # exec discards what is still in the buffer
    if sys.platform == "win32":  # its execv quotes no paths, and returns to the prompt at once
        sys.exit(subprocess.call(command, env=environment))
    os.execve(sys.executable, command, environment)
