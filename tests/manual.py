"""The manual's pages, and a way to run their blocks as a reader would."""

import os
import re
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

from markdown_it import MarkdownIt

from tests.server import ROOT, answers, free_port, running, wait_for

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
# These need a Docker engine. `make container` builds and runs the same image with Buildah.
NOT_RUN = ("docker build -t kscore .", "docker run ")


def tokens(page):
    return MarkdownIt("commonmark").enable("table").parse((ROOT / page).read_text())


def blocks(page, language):
    return [token.content for token in tokens(page) if token.type == "fence" and token.info == language]


def run(folder, *command):
    return subprocess.check_output(command, cwd=folder, env=_environment(), text=True)


def run_shell(folder, block):
    """Line by line. Servers get a free port on loopback, and what would install or test everything is a dry run."""
    port = free_port()
    with ExitStack() as background:
        for line in block.replace("8786", str(port)).splitlines():
            line = re.sub(r"\s+#.*", "", line)
            if re.search(r"\b(make|kscore|panel) serve\b", line):
                _serve(folder, line)
            elif line.startswith("dask "):
                quiet = "--no-dashboard --dashboard-address 127.0.0.1:0" + " --host 127.0.0.1" * ("worker" in line)
                background.enter_context(running(["sh", "-c", f"exec {line} {quiet}"], cwd=folder, env=_environment()))
            elif line.startswith("pip install "):
                assert "kscore" in run(ROOT, "sh", "-ec", f"{line} --dry-run --no-build-isolation --no-index")
            elif line.startswith("make "):
                run(ROOT, "sh", "-ec", f"{line} --dry-run")
            elif not line.startswith(NOT_RUN):
                run(folder, "sh", "-ec", line)


def _serve(folder, line):
    port, path = free_port(), "app"
    if line.startswith("make "):
        line += f" --directory={ROOT} VENV={sys.prefix} --old-file={sys.prefix}/.runs"
    elif line.startswith("panel "):
        folder, path = ROOT, Path(line.split()[2]).stem
        line += f" --address 127.0.0.1 --port {port}"
    environment = _environment() | {"PORT": str(port), "KSCORE_ADDRESS": "127.0.0.1"}
    with running(["sh", "-c", f"exec env {line}"], cwd=folder, env=environment) as server:
        wait_for(lambda: server.poll() is not None or answers(f"http://127.0.0.1:{port}/{path}"), line)
        assert server.poll() is None, server.log()


def _environment():
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    return os.environ | {"PATH": path, "MPLBACKEND": "agg", "MAKEFLAGS": ""}
