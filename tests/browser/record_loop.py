"""The README's picture: K dragged across the onset and back on the live page, as an animated WebP."""

import base64
import io
import sys
from pathlib import Path

import numpy as np
from PIL import Image

from tests.browser.visit import Visit
from tests.server import chromium, serving

FRAMES_PER_SECOND, WIDTH, QUALITY = 10, 1100, 50
LARGEST = 2_000_000


def record():
    frames = []
    with serving() as server, chromium() as browser:
        tab = Visit(browser, f"{server.url}?K=1&speed=2")
        tab.measured()
        tab.page.wait_for_timeout(5000)
        screen = tab.context.new_cdp_session(tab.page)

        def keep(frame):
            frames.append((frame["metadata"]["timestamp"], base64.b64decode(frame["data"])))
            screen.send("Page.screencastFrameAck", {"sessionId": frame["sessionId"]})

        screen.on("Page.screencastFrame", keep)
        screen.send("Page.startScreencast", {"format": "png", "everyNthFrame": 3})
        for K, milliseconds in (3, 6000), (1, 2500):
            tab.drag("K", K)
            tab.page.wait_for_timeout(milliseconds)
        screen.send("Page.stopScreencast")
        tab.close()
    return frames


def main():
    times, pictures = zip(*record(), strict=True)
    chosen = np.searchsorted(times, np.arange(times[0], times[-1], 1 / FRAMES_PER_SECOND))
    images = [Image.open(io.BytesIO(pictures[index])).convert("RGB") for index in chosen]
    first, *rest = (image.resize((WIDTH, WIDTH * image.height // image.width), Image.LANCZOS) for image in images)
    loop = io.BytesIO()
    first.save(
        loop,
        "webp",
        save_all=True,
        append_images=rest,
        duration=1000 // FRAMES_PER_SECOND,
        quality=QUALITY,
        minimize_size=True,
    )
    if loop.tell() >= LARGEST:
        sys.exit(f"The loop has {loop.tell():,} bytes, past the limit of {LARGEST:,}: lower QUALITY.")
    Path(sys.argv[1]).write_bytes(loop.getvalue())


if __name__ == "__main__":
    main()
