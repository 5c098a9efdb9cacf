"""Thirty visitors who join at once and stay for two minutes: 29 scripted ones and a Chromium.

With the argument `heavy`, one of them runs N = 100,000 and another a sweep.
"""

import asyncio
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil

from benchmarks.client import SLIDER_SECONDS, Client
from benchmarks.page import RELEASE, frame_rate, frames
from benchmarks.timing import report
from tests.browser.visit import Visit
from tests.server import chromium, serving

SCRIPTED, SECONDS = 29, 120
LINKS = {0: "N=100000", 1: "tab=sweeps"} if "heavy" in sys.argv else {}


async def crowd(port, started):
    async def attend(seed):
        client = Client(port, seed, LINKS.get(seed, ""))
        await client.join()
        joined = time.monotonic() - started
        if "sweeps" in LINKS.get(seed, ""):
            await client.ask(action="sweep")
        await client.watch(SECONDS)
        client.leave()
        return joined, client.latencies

    return await asyncio.gather(*map(attend, range(SCRIPTED)))


def main():
    with serving() as server, chromium() as browser, ThreadPoolExecutor(1) as thread:
        started, memory, rates, latencies = time.monotonic(), [], [], []
        scripted = thread.submit(asyncio.run, crowd(server.port, started))
        visit = Visit(browser, server.url)
        joins = [time.monotonic() - started]
        for K in [3, 5, 2.5, 6, 2.2, 4][: SECONDS // SLIDER_SECONDS]:
            visit.page.wait_for_timeout(1000)
            latencies.append(visit.page.evaluate(RELEASE, K) / 1000)
            for _ in range(4):
                since = frames(visit)
                visit.page.wait_for_timeout(4500)
                rates.append(frame_rate(visit, since))
                memory.append(psutil.Process(server.pid).memory_info().rss / 1e6)
        browser_latency = max(latencies)
        for joined, own in scripted.result():
            joins.append(joined)
            latencies += own
        visit.close()
        assert "Traceback" not in server.log(), server.log()
    print("| quantity | measured | target |\n|---|---|---|")
    report("all thirty running", f"{max(joins):.1f} s", "15 s")
    report("frames a second in Chromium", f"{np.median(rates):.0f} (lowest {min(rates):.0f})", "25")
    slow = f"{1000 * np.percentile(latencies, 95):.0f} ms (slowest in Chromium {1000 * browser_latency:.0f})"
    report(f"slider to new curves, 95th percentile of {len(latencies)}", slow, "500 ms")
    report("server memory", f"{max(memory):.0f} MB", "1000 MB")


if __name__ == "__main__":
    main()
