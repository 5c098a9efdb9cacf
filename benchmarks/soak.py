"""Twenty minutes with 200 visits. Every third ends abruptly, and one client stalls throughout.

The argument, if any, is another number of minutes.
"""

import asyncio
import base64
import io
import sys
import time

import numpy as np
import psutil

from benchmarks.client import Client
from benchmarks.timing import report
from tests.server import serving

MINUTES = int(sys.argv[1]) if sys.argv[1:] else 20
ARRIVAL_SECONDS, STAY_SECONDS, CALM_SECONDS = 6, 45, 60
LINKS = ["", "N=100000", "tab=sweeps", "tab=age&K=1", "distribution=narrow-wide&tab=spectrum", "tab=gaussianity"]
LINKS += ["network=scale-free&noise=0.2", "network=random&N=300&delay=0.2", "delay=0.4&forcing_strength=1"]
LINKS += ["dynamics=populations&inertia=0.5", "dynamics=neurons&K=2", "tab=chaos&K=1"]


def upload(seed):
    """Frequencies, a network or the sample recording, in turn."""
    random = np.random.default_rng(seed)
    if seed % 3 == 2:
        return {"sample": True, "recording": True}
    is_network = seed % 3 == 1
    table = io.BytesIO()
    np.savetxt(
        table,
        np.argwhere(np.triu(random.random((300, 300)) < 0.05, 1)) if is_network else random.normal(size=500),
        "%.8g",
    )
    content = base64.b64encode(table.getvalue()).decode()
    return {"name": "mine.txt", "content": content, "network": is_network, "confirmed": True}


async def visit(port, seed):
    await asyncio.sleep(seed * ARRIVAL_SECONDS)
    client = Client(port, seed, LINKS[seed // 2 % len(LINKS)])
    await client.join()
    if seed % 4 == 1:
        await client.ask(action="upload", argument=upload(seed))
    await client.watch(STAY_SECONDS)
    await client.ask(wait=False)
    client.leave(abruptly=seed % 3 == 0)


async def soak(port, process):
    stalled = Client(port, -1)
    await stalled.join()
    await stalled.ask(wait=False)  # and never reads again
    visits = asyncio.gather(*(visit(port, seed) for seed in range(60 * MINUTES // ARRIVAL_SECONDS)))
    memory = []
    for _ in range(MINUTES):
        await asyncio.sleep(60)
        memory.append(round(process.memory_info().rss / 1e6))
        print(f"minute {len(memory)}: {memory[-1]} MB", file=sys.stderr)
        if visits.done():
            visits.result()  # a visit that has failed ends the soak now
    count = len(await visits)
    stalled.leave(abruptly=True)
    return count, memory


def main():
    with serving() as server:
        process = psutil.Process(server.pid)
        threads, start = process.num_threads(), process.memory_info().rss / 1e6
        try:
            count, memory = asyncio.run(soak(server.port, process))
        except Exception as error:
            error.add_note(f"The server's exit status is {server.poll()}, and its log ends:\n{server.log()[-4000:]}")
            raise
        time.sleep(CALM_SECONDS)
        print("| quantity | measured | target |\n|---|---|---|")
        report(f"idle CPU after {count} visits", f"{process.cpu_percent(15):.1f}%", "5%")
        report(
            "threads before and after", f"{threads}, {process.num_threads()}", "equal, but for the pools of Bokeh 3.10"
        )
        report("memory before and after", f"{start:.0f} MB, {process.memory_info().rss / 1e6:.0f} MB")
        report("memory each minute, MB", " ".join(map(str, memory)), "levels off")
        assert "Traceback" not in server.log(), server.log()[-4000:]


if __name__ == "__main__":
    main()
