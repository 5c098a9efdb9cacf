"""What fits of the largest recording cost the other visitors: a scripted one's replies, and Chromium's frame rate."""

import asyncio
import base64
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import psutil

from benchmarks.client import Client
from benchmarks.page import frame_rate, frames
from tests.app.sample_recording import as_csv
from tests.browser.visit import Visit
from tests.inference.recordings import case
from tests.server import chromium, serving

CHANNELS, SAMPLES, FITS = 400, 2500, 6
REST_SECONDS, QUIET_SECONDS = 0.05, 8


class Fitter(Client):
    progress: dict = {}  # noqa: RUF012

    async def start(self, content):
        await self.ask(action="upload", argument={"content": content, "recording": True, "confirmed": True})

    async def finish(self):
        while self.progress["busy"]:
            await asyncio.sleep(0.25)
            await self.ask()
        assert not self.progress["words"], self.progress

    def _take(self, update):
        self.progress = update.get("fit", {}).get("progress", self.progress)
        return super()._take(update)


async def replies_during(other, work):
    task, times = asyncio.ensure_future(work), []
    while not task.done():
        asked = time.monotonic()
        await other.ask()
        times.append(time.monotonic() - asked)
        await asyncio.sleep(REST_SECONDS)
    await task
    return times


def main():
    times, table, _, _ = case("cells", N=CHANNELS, rows=SAMPLES)
    content = base64.b64encode(as_csv(times, table).encode()).decode()
    loop = asyncio.new_event_loop()
    with serving() as server, chromium() as browser, ThreadPoolExecutor(1) as thread:
        visit = Visit(browser, server.url)

        def run(work):
            return thread.submit(loop.run_until_complete, work).result()

        other, fitters = Client(server.port, 0), [Fitter(server.port, seed) for seed in range(1, FITS + 1)]
        for client in other, *fitters:
            run(client.join())
        run(asyncio.sleep(20))  # the server compiles its other kernels

        async def start_all():
            await asyncio.gather(*(fitter.start(content) for fitter in fitters))

        stages = {
            "no fit": lambda: asyncio.sleep(QUIET_SECONDS),
            "one file is read": lambda: fitters[0].start(content),
            "one fit": fitters[0].finish,
            f"{FITS} files are read": start_all,
            f"{FITS} fits run or wait": lambda: asyncio.sleep(QUIET_SECONDS),
        }
        print("| meanwhile | lasts | median reply | 95th percentile | slowest | frames a second | server memory |")
        print("|---" * 7 + "|")
        for name, work in stages.items():
            since, began = frames(visit), time.monotonic()
            replies = np.percentile(run(replies_during(other, work())), [50, 95, 100])
            cells = [name, f"{time.monotonic() - began:.1f} s", *(f"{1000 * x:.0f} ms" for x in replies)]
            memory = psutil.Process(server.pid).memory_info().rss / 1e6
            print(f"| {' | '.join(cells)} | {frame_rate(visit, since):.0f} | {memory:.0f} MB |", flush=True)
        visit.close()
        assert "Traceback" not in server.log(), server.log()


if __name__ == "__main__":
    main()
