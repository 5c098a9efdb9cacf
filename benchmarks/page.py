"""One visitor in Chromium at N = 1000: start-up, frame rate, and how soon a slider is answered. Then on networks."""

import tempfile
import time

import numpy as np

from benchmarks.timing import report
from tests.browser.visit import LINES, Visit
from tests.server import chromium, serving

# From the release of the slider to the frame after the one in which the paper's curve has changed.
RELEASE = f"""async (K) => {{
  const paper = () => {{ const lines = ({LINES})("plot1"); return lines.at(-2)[30] }}
  const [before, slider, frame] = [paper(), document.getElementById("K"), () => new Promise(requestAnimationFrame)]
  slider.value = K
  const released = performance.now()
  slider.dispatchEvent(new Event("change", {{ bubbles: true }}))
  while (paper() === before && performance.now() - released < 20000) await frame()
  await frame()
  return performance.now() - released
}}"""
# From the release of the slider until the 95% interval of the new V is within 2%.
CONVERGED = """async (K) => {
  const read = (name) => +document.querySelector(`[data-testid=${name}]`)?.textContent
  const [before, slider, released] = [read("V-bare"), document.getElementById("K"), performance.now()]
  slider.value = K
  slider.dispatchEvent(new Event("change", { bubbles: true }))
  const known = () => read("V-bare") !== before && read("V-margin") <= 0.02 * read("V-measured")
  while (!known() && performance.now() - released < 60000) await new Promise(requestAnimationFrame)
  return [(performance.now() - released) / 1000, read("V-measured") / read("V-settled") - 1]
}"""


# From the choice of a new graph until its predicted V is on the screen.
PREDICTED = """async (seed) => {
  const shown = () => document.querySelector("[data-testid=V-response]")?.textContent
  const box = document.getElementById("seed")
  const [main, chosen] = [document.querySelector("main"), performance.now()]
  box.value = seed
  box.dispatchEvent(new Event("change", { bubbles: true }))
  const known = () => main.ariaBusy === "false" && +shown() > 0
  while (!known() && performance.now() - chosen < 60000) await new Promise(requestAnimationFrame)
  return (performance.now() - chosen) / 1000
}"""
NETWORK = "network=random&N=500&degree=20&lam=0&noise=0.2"


def frames(visit):
    return np.array(visit.page.evaluate("[window.kscoreFrames, performance.now() / 1000]"))


def frame_rate(visit, since):
    count, elapsed = frames(visit) - since
    return count / elapsed


def seconds_to_move(browser, url):
    started = time.monotonic()
    visit = Visit(browser, url)
    elapsed = time.monotonic() - started
    visit.close()
    return elapsed


def first_start(browser):
    with tempfile.TemporaryDirectory() as empty:
        started = time.monotonic()
        with serving(NUMBA_CACHE_DIR=empty) as server:
            return time.monotonic() - started + seconds_to_move(browser, server.url)


def network(browser, url):
    """Each seed draws a new graph, so nothing of the theory or the layout is remembered."""
    for K, side in (1.2, "below"), (3, "above"):
        visit, seconds, rates = Visit(browser, f"{url}?{NETWORK}&K={K}"), [], []
        visit.page.get_by_test_id("mean-r-predicted").wait_for()
        for seed in range(int(10 * K), int(10 * K) + 5):
            since = frames(visit)
            seconds.append(visit.page.evaluate(PREDICTED, seed))
            visit.page.wait_for_timeout(2000)
            rates.append(frame_rate(visit, since))
        visit.close()
        case = f"random network of 500 nodes, {side} the onset"
        report(f"{case}: frames a second", f"{np.median(rates):.0f} (lowest {min(rates):.0f})", "30")
        report(f"{case}: new graph to prediction", f"{np.median(seconds):.1f} s (slowest {max(seconds):.1f})", "3 s")
    visit = Visit(browser, f"{url}?network=lattice&N=2500&distribution=identical&lam=0.4")
    since = frames(visit)
    visit.page.wait_for_timeout(5000)
    report("lattice of 2,500 nodes: frames a second", f"{frame_rate(visit, since):.0f}", "30")
    visit.close()


def main():
    print("| quantity | measured | target |\n|---|---|---|")
    with chromium() as browser:
        report(
            "very first start, to a moving page", f"{np.median([first_start(browser) for _ in range(3)]):.1f} s", "15 s"
        )
        with serving() as server:
            warm = np.median([seconds_to_move(browser, server.url) for _ in range(5)])
            report("visit to a warm server, to a moving page", f"{warm:.1f} s", "3 s")
            visit, curves, rates = Visit(browser, server.url), [], []
            visit.measured()
            for K in 3.1, 5.1, 2.6, 6, 1, 2.2, 4.1:
                since = frames(visit)
                curves.append(visit.page.evaluate(RELEASE, K))
                visit.page.wait_for_timeout(2000)
                rates.append(frame_rate(visit, since))
            report("frames a second", f"{np.median(rates):.0f} (lowest {min(rates):.0f})", "30")
            report("slider to new theory curves", f"{np.median(curves):.0f} ms (slowest {max(curves):.0f})", "150 ms")
            for N, target in (1000, "0.35 s"), (10_000, "1.5 s; 5%"):
                visit.type("N", N)
                found = []
                for K in [2.5, 3, 5] * 3:
                    visit.page.wait_for_timeout(1500)
                    found.append(visit.page.evaluate(CONVERGED, K))
                seconds, off = np.abs(found).T
                text = f"{np.median(seconds):.2f} s (slowest {seconds.max():.1f}); at most {off.max():.1%} from theory"
                report(f"slider to V within 2%, N = {N:,}", text, target)
            visit.close()
            network(browser, server.url)


if __name__ == "__main__":
    main()
