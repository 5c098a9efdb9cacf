"""`kscore serve` on an imagined machine, up to the point where it would start the server."""

import os
import socket
from types import SimpleNamespace

import psutil
from typer.testing import CliRunner

from kscore.cli import app

LOOPBACK = {"lo": ["127.0.0.1", "::1"]}
VARIABLES = ["PORT", "KSCORE_ADDRESS", "KSCORE_ORIGINS", "KSCORE_PREFIX", "KSCORE_SHARED_HOST", "BOKEH_ALLOW_WS_ORIGIN"]


def launch(monkeypatch, *flags, interfaces=LOOPBACK, down=(), name="Lab-Laptop", charset="utf-8", **variables):
    def entry(address):
        return SimpleNamespace(address=address, family=socket.AF_INET6 if ":" in address else socket.AF_INET)

    started = []
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: {key: map(entry, each) for key, each in interfaces.items()})
    monkeypatch.setattr(psutil, "net_if_stats", lambda: {key: SimpleNamespace(isup=False) for key in down})
    monkeypatch.setattr(socket, "gethostname", lambda: name)
    monkeypatch.setattr(os, "execve", lambda program, *arguments: started.extend(arguments))
    unset = dict.fromkeys([*VARIABLES, "FORCE_COLOR", "NO_COLOR"])
    result = CliRunner(charset).invoke(app, ["serve", *flags], env=unset | variables, catch_exceptions=False)
    command, environment = started
    return SimpleNamespace(
        output=result.output,
        command=command,
        origins=environment["BOKEH_ALLOW_WS_ORIGIN"].split(","),
        shared=environment.get("KSCORE_SHARED_HOST"),
    )
