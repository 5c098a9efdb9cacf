"""Build the image with Buildah, run it, and use the page in it. No Docker engine is needed.

BASE names another base image. BASE=debootstrap makes one from Debian's packages, for a machine
that can pull none; that needs root.
"""

import json
import os
import subprocess
import tempfile
import time
from pathlib import Path

import psutil

from tests.browser.visit import Visit
from tests.server import ROOT, answers, chromium, free_port, running, wait_for

os.environ["BUILDAH_ISOLATION"] = "chroot"
CERTIFICATES = "/etc/ssl/certs/ca-certificates.crt"


def output(*command):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def debian_base(buildah, folder):
    sources = output("apt-get", "indextargets", "--format", "$(REPO_URI)", "Codename: bookworm").split()
    packages = "--include=python3,python3-venv,ca-certificates"
    output("debootstrap", "--variant=minbase", packages, "bookworm", str(folder), *sources[:1])
    scratch = output(*buildah, "from", "scratch")
    output(*buildah, "add", scratch, str(folder), "/")
    output(*buildah, "commit", "--rm", scratch, "kscore-base")
    return "localhost/kscore-base"


def build(buildah, folder):
    base = os.environ.get("BASE")
    base = debian_base(buildah, folder / "base") if base == "debootstrap" else base
    options = ["--build-arg", f"BASE={base}"] if base else []
    # pip trusts what this machine trusts, during the build only.
    settings = folder / "pip.conf"
    settings.write_text("[global]\ncert = /run/certificates.crt\n")
    options += ["-v", f"{CERTIFICATES}:/run/certificates.crt:ro", "-v", f"{settings}:/etc/pip.conf:ro"]
    subprocess.run([*buildah, "build", "--format", "docker", *options, "-t", "kscore", ROOT], check=True)


def drive(buildah):
    config = json.loads(output(*buildah, "inspect", "--type", "image", "kscore"))["Docker"]["config"]
    container, port = output(*buildah, "from", "localhost/kscore"), free_port()
    run = [*buildah, "run", "--env", f"PORT={port}", "--env", "KSCORE_ADDRESS=127.0.0.1", container, "--"]
    print("size:", output(*run, "du", "-shx", "/opt/kscore"))
    health = [*run, *config["Healthcheck"]["Test"][1:]]
    assert subprocess.run(health, capture_output=True).returncode != 0, "healthy before it has started"
    started = time.monotonic()
    with running([*run, *config["Cmd"]]) as outer, chromium() as browser:
        wait_for(lambda: answers(f"http://localhost:{port}/liveness"), what="the container")
        print(f"alive after {time.monotonic() - started:.1f} s")
        subprocess.run(health, check=True)
        server = psutil.Process(outer.pid).children(recursive=True)[-1]
        assert server.uids().real == 10001
        started = time.monotonic()
        visit = Visit(browser, f"http://localhost:{port}/app")
        print(f"first visit moving after {time.monotonic() - started:.1f} s")
        visit.slide("K", 3)
        V = visit.measured()
        assert abs(V / 0.06891 - 1) < 0.04, V
        visit.page.click("text=Share")
        assert visit.download("text=Figure (PDF)").startswith(b"%PDF")
        visit.close()
        started = time.monotonic()
        server.terminate()
        assert outer.wait(10) == 0, outer.log()
        print(f"V = {V} at K = 3; stopped with status 0, {time.monotonic() - started:.1f} s after SIGTERM")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        folder.chmod(0o755)
        tool = ["buildah", "--storage-driver", "vfs", "--root", f"{scratch}/images", "--runroot", f"{scratch}/run"]
        build(tool, folder)
        drive(tool)
