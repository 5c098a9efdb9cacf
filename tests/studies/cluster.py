"""A Dask cluster of a test's own."""

import signal
import sys
from contextlib import ExitStack

from tests.server import free_port, running, wait_for

SWEEP = [sys.executable, "-m", "kscore", "sweep"]


class Cluster(ExitStack):
    """A Dask scheduler on loopback, to which workers are added."""

    DASK = (sys.executable, "-m", "dask")
    QUIET = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")

    def __init__(self, folder):
        super().__init__()
        self.folder, port = folder, free_port()
        self.address = f"tcp://127.0.0.1:{port}"
        scheduler = self.start(*self.DASK, "scheduler", "--port", port, *self.QUIET)
        wait_for(lambda: "Scheduler at" in scheduler.log())

    def start(self, *command):
        interruptible = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
        return self.enter_context(running(command, cwd=self.folder, **interruptible))

    def worker(self, *options):
        worker = self.start(*self.DASK, "worker", self.address, "--nthreads", "1", "--no-nanny", *self.QUIET, *options)
        wait_for(lambda: "Registered to" in worker.log())
        return worker

    def sweep(self, path, *options):
        return self.start(*SWEEP, *options, "--out", path, "--scheduler", self.address)
