"""The processor time that the server spends on answering one visitor, who moves K every 20 s for a minute.

Measuring runs at a low priority, and does not count. Folders of other checkouts, as arguments, are measured at the same
time. It needs Linux.
"""

import asyncio
import itertools
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil

from benchmarks.client import Client
from benchmarks.timing import report
from tests.server import ROOT, serving

SECONDS = 60
NICENESS = 16  # among the fields of /proc/…/stat that follow the name


def thread_times(pid):
    """Of the threads of usual priority, by their ids."""
    times = {}
    for thread in Path(f"/proc/{pid}/task").iterdir():
        with suppress(OSError):  # it has just ended
            if (thread / "stat").read_text().rpartition(")")[2].split()[NICENESS] == "0":
                times[thread.name] = int((thread / "schedstat").read_text().split()[0]) / 1e9
    return times


async def cost_of_a_minute(server):
    client = Client(server.port, 0)
    await client.join()
    await client.watch(5, iter([{"K": 3.3}]), time.monotonic())
    moves = ({"K": K} for K in itertools.cycle([2.5, 3, 5]))
    before = thread_times(server.pid)
    latest = {}
    watching = asyncio.ensure_future(client.watch(SECONDS, moves, time.monotonic() + 1))
    while not watching.done():
        await asyncio.sleep(0.5)
        latest |= thread_times(server.pid)
    await watching
    client.leave()
    return sum(spent - before.get(thread, 0) for thread, spent in latest.items())


async def costs(servers):
    while any(map(is_busy, servers)):  # with compiling
        await asyncio.sleep(1)
    return await asyncio.gather(*map(cost_of_a_minute, servers))


def is_busy(server):
    return psutil.Process(server.pid).cpu_percent(1) > 10


if __name__ == "__main__":
    folders = [ROOT, *map(Path, sys.argv[1:])]
    with ExitStack() as stack:
        found = asyncio.run(costs([stack.enter_context(serving(cwd=folder)) for folder in folders]))
    for folder, seconds in zip(folders, found, strict=True):
        report(f"answering one visitor for a minute, {folder.name}", f"{1000 * seconds:.0f} ms")
