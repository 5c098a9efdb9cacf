"""One browser tab on the page, used as a visitor would use it."""

import csv
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import numpy as np
from playwright.sync_api import expect

from tests.server import LAPTOP, PATIENCE_SECONDS

PATIENCE = 1000 * PATIENCE_SECONDS
PHONE = {"width": 390, "height": 844}
expect.set_options(timeout=PATIENCE)

# The Bokeh plot in a place, and the lines that it holds.
PLOT = "(place) => document.getElementById(place).plot.figure"
LINES = f"""(place) => (({PLOT})(place)?.renderers ?? [])
  .filter(({{ data_source }}) => data_source.name.startsWith("values") && data_source.get_length())
  .map(({{ data_source }}) => Array.from(data_source.get_array("y")))"""
# Without a GPU, sixty frames a second take most of a core.
FEWER_FRAMES = """{
  const next = requestAnimationFrame
  let batch = null
  window.requestAnimationFrame = (callback) => {
    batch ??= new Promise((resolve) => setTimeout(() => next((now) => { batch = null; resolve(now) }), 70))
    batch.then(callback)
    return 0
  }
}"""
LOOP_FOR = """async (milliseconds) => {
  for (let before = performance.now(); milliseconds > 0;) {
    const now = await new Promise(requestAnimationFrame)
    milliseconds -= Math.min(now - before, 100)
    before = now
  }
}"""
PRECISE = """(share) => {
  const read = (name) => +document.querySelector(`[data-testid=${name}]`)?.textContent
  const stopped = document.getElementById("refine") || read("V-measured") === 0
  return stopped || read("V-margin") < share * read("V-measured")
}"""


class Visit:
    def __init__(self, browser, url, viewport=LAPTOP, wait=True, cookies=(), frugal=False, **options):
        self.context = browser.new_context(viewport=viewport, **options)
        self.context.add_cookies(list(cookies))
        if frugal:
            self.context.add_init_script(FEWER_FRAMES)
        self.page = page = self.context.new_page()
        page.set_default_timeout(PATIENCE)
        self.errors, self.hosts = [], set()
        page.on("console", lambda message: message.type == "error" and self.errors.append(message.text))
        page.on("pageerror", lambda error: self.errors.append(error.stack))
        page.on("request", lambda request: self.hosts.add(urlsplit(request.url.removeprefix("blob:")).hostname))
        page.goto(url)
        if wait:
            self.moving()

    @property
    def link(self):
        return dict(parse_qsl(urlsplit(self.page.evaluate("location.href")).query))

    def region(self, name):
        return self.page.locator(f'[data-region="{name}"]')

    def moving(self):
        """Until the picture moves, or a lesson holds it."""
        frames = self.page.evaluate("window.kscoreFrames ?? 0")
        self.page.wait_for_function(f"window.kscoreFrames > {frames + 3} || document.querySelector('.held')")

    def animation_frames(self, milliseconds):
        """Until the page's own loop has run for this long."""
        self.page.evaluate(LOOP_FOR, milliseconds)

    def answered(self):
        self.page.wait_for_selector('main[aria-busy="false"]')

    def slide(self, name, position):
        self.page.locator(f"#{name}").fill(str(position))
        self.answered()

    def type(self, name, text):
        box = self.page.locator(f'[data-setting="{name}"] [type=text]')
        box.fill(str(text))
        box.press("Enter")
        self.answered()

    def choose(self, name, value):
        self.page.select_option(f"#{name}", value)
        self.answered()

    def click(self, selector):
        self.page.click(selector)
        self.answered()

    def number(self, name):
        return float(self.page.get_by_test_id(name).inner_text().replace("−", "-").rstrip("%"))

    def measured(self):
        """V, once the measurement has stopped and its last result is shown."""
        self.page.wait_for_selector("#refine", state="attached")
        return self.number("V-measured")

    def precise(self, share):
        """V, once its 95% interval is within this share of it, or the measurement has stopped."""
        self.page.wait_for_function(PRECISE, arg=share, polling=100)
        return self.number("V-measured")

    def in_view(self, selector):
        """Wholly inside the window, and not hidden or clipped."""
        found = self.page.locator(selector).locator("visible=true").first
        expect(found).to_be_in_viewport(ratio=0.99)
        return found

    def reach_by_keys(self, selector):
        target = self.page.locator(selector).first
        expect(target).to_be_visible()
        for _ in range(80):
            if target.evaluate("(e) => e === document.activeElement"):
                return
            ahead = target.evaluate("(e) => !(e.compareDocumentPosition(document.activeElement) & 4)")
            self.page.keyboard.press("Tab" if ahead else "Shift+Tab")
        raise AssertionError(f"Tab does not reach {selector}")

    def drag(self, name, position, rest=0):
        """With the real mouse, from the thumb to a position, resting on the way as a hand does."""
        slider, mouse = self.page.locator(f"#{name}"), self.page.mouse
        box, (low, high, now) = slider.bounding_box(), slider.evaluate("(e) => [+e.min, +e.max, +e.value]")
        start, end = (box["x"] + 8 + (box["width"] - 16) * (x - low) / (high - low) for x in (now, position))
        y = box["y"] + box["height"] / 2
        mouse.move(start, y)
        mouse.down()
        for share in 0.5, 1:
            mouse.move(start + share * (end - start), y, steps=6)
            self.page.wait_for_timeout(rest)
        mouse.up()
        self.answered()

    def table(self, plot):
        """The data of a plot, as its own button gives them, even where a lesson hides that button."""
        with self.page.expect_download() as started:
            self.page.dispatch_event(f"[data-csv={plot}]", "click")
        return list(csv.DictReader(Path(started.value.path()).read_text("utf-8-sig").splitlines()))

    def curve(self, plot, label):
        return np.array([(row["x"], row["y"]) for row in self.table(plot) if row["series"] == label], float).T

    def lines(self, place="plot1"):
        self.page.wait_for_function(f"({LINES})('{place}').length")
        return self.page.evaluate(LINES, place)

    def download(self, selector):
        with self.page.expect_download() as started:
            self.page.click(selector)
        return Path(started.value.path()).read_bytes()

    def upload(self, name, content):
        """Returns the page's report."""
        if not self.page.is_visible("#file"):
            self.page.click("text=Your data")
        self.page.evaluate("document.getElementById('upload-report').textContent = ''")
        self.page.set_input_files("#file", {"name": name, "mimeType": "text/plain", "buffer": content})
        return self.report()

    def report(self):
        report = self.page.locator("#upload-report")
        expect(report).not_to_have_text("")
        expect(report).not_to_have_text("Reading…")
        return report.inner_text()

    def close(self):
        self.context.close()
        assert self.errors == []
        assert self.hosts - {None} == {"localhost"}
