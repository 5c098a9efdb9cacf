"""`kscore serve`: the dashboard, wherever the package is installed."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Annotated

from kscore.cli.options import option
from kscore.errors import InputError
from kscore.files.bundled import bundled

ORIGINS = "Each host[:port] that visitors type, besides localhost; use commas."


def _python() -> list[str]:
    """Without -P, a file such as random.py in the current folder would run in place of the module of that name."""
    in_a_clone = Path(sys.path[0]) == Path.cwd() == Path(__file__).parents[2]  # `python -m kscore` may need it there
    return [sys.executable] if in_a_clone else [sys.executable, "-P"]


def serve(
    port: Annotated[int, option("port", "The port to listen on.", envvar="PORT", min=1, max=65535)] = 5006,
    address: Annotated[
        str, option("address", "The interface. 0.0.0.0 lets other machines in.", envvar="KSCORE_ADDRESS")
    ] = "localhost",
    origins: Annotated[str, option("origins", ORIGINS, envvar="KSCORE_ORIGINS")] = "",
    prefix: Annotated[str, option("prefix", "A path prefix, behind a proxy.", envvar="KSCORE_PREFIX")] = "",
) -> None:
    """Start the dashboard, at http://localhost:PORT/app."""
    folder = bundled("app/main.py").parent
    hosts = [f"localhost:{port}", f"127.0.0.1:{port}", *filter(None, map(str.strip, origins.split(",")))]
    if any("/" in host for host in hosts):
        raise InputError(f"origins = {origins!r} is not allowed: give host or host:port, without http:// or a path.")
    command = [*_python(), "-m", "panel", "serve", str(folder), f"--port={port}", f"--address={address}"]
    command += ["--liveness", f"--prefix={prefix}"]
    command += [f"--allow-websocket-origin={host}" for host in hosts]
    if sys.platform == "win32":  # its execv quotes no paths, and returns to the prompt at once
        sys.exit(subprocess.call(command))
    os.execv(sys.executable, command)
