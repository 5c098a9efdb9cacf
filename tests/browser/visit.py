"""One browser tab on the page, used as a visitor would use it."""

from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

from playwright.sync_api import expect

from tests.server import LAPTOP

PATIENCE = 90_000
expect.set_options(timeout=30_000)

# The Bokeh plot in a place, and the lines that it holds.
PLOT = "(place) => Bokeh.documents[0].get_model_by_name(place).children[0]"
LINES = f"(place) => ({PLOT})(place).renderers[2].data_source.data.ys.map((y) => Array.from(y))"


class Visit:
    def __init__(self, browser, url, viewport=LAPTOP, wait=True, **options):
        self.context = browser.new_context(viewport=viewport, **options)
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
        frames = self.page.evaluate("window.kscoreFrames ?? 0")
        self.page.wait_for_function(f"window.kscoreFrames > {frames + 3}")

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
        return float(self.page.get_by_test_id(name).inner_text())

    def measured(self):
        """V, once the measurement has stopped and its last result is shown."""
        self.page.wait_for_selector("#refine")
        return self.number("V-measured")

    def lines(self, place="plot1"):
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
