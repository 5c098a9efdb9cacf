"""A class that joins at once and changes K every 20 s: scripted visitors and one Chromium.

Each has its own values of K, up to 0.1 above 2.5, 3 and 5.

    python -m benchmarks.classroom [visitors] [lesson | heavy | noise] [large | N=…] [cold] [folder of another checkout]

With `lesson` they take the steps of one lesson, within 3 s of each other. With `heavy`, one of them runs N = 100,000
and another a sweep. With `noise`, a third of them have a weak noise, whose theory costs most. With `large`, all have
N = 2500, which stands for a slower host. With `cold`, the server starts without compiled kernels.
"""

import asyncio
import itertools
import random
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psutil

from benchmarks.client import PRECISIONS, SLIDER_SECONDS, Client
from benchmarks.page import RELEASE, frame_rate, frames
from benchmarks.timing import report
from tests.browser.visit import Visit
from tests.server import ROOT, chromium, serving

VISITORS = next((int(word) for word in sys.argv[1:] if word.isdigit()), 100)
SECONDS, COUPLINGS, LESSON = 60, (2.5, 3, 5), "lesson" in sys.argv
LINKS = {0: "N=100000", 1: "tab=sweeps"} if "heavy" in sys.argv else {}
if "noise" in sys.argv:
    LINKS = {seed: f"noise={0.01 + seed / 1000}" for seed in range(0, VISITORS, 3)}
SIZE = "N=2500" if "large" in sys.argv else next((word for word in sys.argv if word.startswith("N=")), "")
CHECKOUT = next((Path(word) for word in sys.argv[1:] if Path(word, "app").is_dir()), ROOT)


async def crowd(port, started):
    async def attend(seed):
        client = Client(port, seed, "lesson=class" if LESSON else LINKS.get(seed, SIZE))
        await client.join()
        joined = time.monotonic() - started
        if "sweeps" in LINKS.get(seed, ""):
            await client.ask(action="sweep")
        if LESSON:
            steps = ({"step": 2 + turn % 3} for turn in itertools.count())
            await client.watch(SECONDS, steps, started + SLIDER_SECONDS + random.Random(seed).uniform(0, 3))
        else:
            own = (seed + 1) / 1000  # so that no two share a prediction
            await client.watch(SECONDS, ({"K": COUPLINGS[turn % 3] + own} for turn in itertools.count(seed)))
        client.leave()
        return joined, client.latencies, client.waits

    return await asyncio.gather(*map(attend, range(VISITORS - 1)))


def main():
    with tempfile.TemporaryDirectory() as lessons:
        steps = (f"## K = {K}\nSet: K={K} fresh=1\nPredict: .\nWatch: .\nExplain: .\n" for K in (4, *COUPLINGS))
        Path(lessons, "class.md").write_text("# Class\n" + "".join(steps))
        environment = {"KSCORE_LESSONS": lessons} | ({"NUMBA_CACHE_DIR": lessons} if "cold" in sys.argv else {})
        with serving(cwd=CHECKOUT, **environment) as server, chromium() as browser, ThreadPoolExecutor(1) as thread:
            measure(server, browser, thread)


def measure(server, browser, thread):
    started, memory, rates, latencies, waits = time.monotonic(), [], [], [], []
    scripted = thread.submit(asyncio.run, crowd(server.port, started))
    visit = Visit(browser, f"{server.url}?{SIZE}")
    joins = [time.monotonic() - started]
    for K in COUPLINGS:
        visit.page.wait_for_timeout(1000)
        latencies.append(visit.page.evaluate(RELEASE, K) / 1000)
        for _ in range(4):
            since = frames(visit)
            visit.page.wait_for_timeout(4500)
            rates.append(frame_rate(visit, since))
            memory.append(psutil.Process(server.pid).memory_info().rss / 1e6)
    browser_latency = max(latencies)
    for joined, own_latencies, own_waits in scripted.result():
        joins.append(joined)
        latencies += own_latencies
        waits.append(own_waits)
    visit.close()
    assert "Traceback" not in server.log(), server.log()
    print("| quantity | measured | target |\n|---|---|---|")
    report(f"all {VISITORS} running", f"{max(joins):.1f} s", "15 s")
    report("frames a second in Chromium", f"{np.median(rates):.0f} (lowest {min(rates):.0f})", "30")
    slow = f"{1000 * np.percentile(latencies, 95):.0f} ms (slowest in Chromium {1000 * browser_latency:.0f})"
    report(f"slider to new curves, 95th percentile of {len(latencies)}", slow, "500 ms")
    for precision, name, target in zip(
        PRECISIONS, ("a first V", "V within 5%", "V within 2%"), ("", "2 s, 5 s", ""), strict=True
    ):
        median, late = np.percentile([wait for own in waits for wait in own[precision]], [50, 95])
        report(f"slider to {name}, median and 95th percentile", f"{median:.2f} s, {late:.1f} s", target)
    report("server memory", f"{max(memory):.0f} MB", "700 MB")


if __name__ == "__main__":
    main()
