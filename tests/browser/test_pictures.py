"""The images and the video for slides, and the axis of r(t)."""

import base64
import io
import shutil
import struct
from pathlib import Path

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from matplotlib.image import imread
from playwright.sync_api import expect

from kscore.charts.palette import PALETTE
from tests.browser.visit import PHONE, Visit
from tests.server import LAPTOP, free_port, serving

pytestmark = pytest.mark.slow
CARDS = {"light": "#ffffff", "dark": "#171c26"}
# The texts of each canvas's latest drawing. Ours are opaque, unlike Bokeh's, and a slide's has no id.
WATCH_TEXT = """() => {
  const pen = CanvasRenderingContext2D.prototype
  const { setTransform, fillText } = pen
  const nameOf = (context) => context.getContextAttributes().alpha ? "other" : context.canvas.id || "slide"
  window.texts = {}
  pen.setTransform = function (...matrix) {
    texts[nameOf(this)] = []
    setTransform.apply(this, matrix)
  }
  pen.fillText = function (text, ...place) {
    texts[nameOf(this)]?.push({ text, align: this.textAlign })
    fillText.call(this, text, ...place)
  }
  window.rTicks = () => (texts["r-canvas"] ?? [])
    .filter(({ text, align }) => align === "right" && isFinite(text))
    .map(({ text }) => +text)
  window.rSpan = () => rTicks().at(-1) - rTicks()[0]
  window.rSays = (words) => texts["r-canvas"]?.some(({ text }) => text.includes(words))
  window.pictureTime = () => +document.getElementById("picture-time").textContent.replaceAll(",", "")
}"""
# The narrowest span of the ticks of r(t) between two times of the picture.
NARROWEST = """async ([from, to]) => {
  let narrowest = Infinity
  while (pictureTime() < to) {
    await new Promise(requestAnimationFrame)
    if (pictureTime() >= from) narrowest = Math.min(narrowest, rSpan())
  }
  return narrowest
}"""
DECODE = """async (content) => {
  const bytes = Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0))
  const video = document.createElement("video")
  const event = (name) => new Promise((resolve, reject) => {
    video.addEventListener(name, resolve, { once: true })
    video.onerror = () => reject(new Error(video.error.message))
  })
  video.src = URL.createObjectURL(new Blob([bytes]))
  await event("loadeddata")
  const { duration, videoWidth: width, videoHeight: height } = video
  const canvas = Object.assign(document.createElement("canvas"), { width, height })
  const frames = []
  for (const share of isFinite(duration) ? [0.1, 0.5, 0.9] : []) {
    video.currentTime = share * duration
    await event("seeked")
    canvas.getContext("2d").drawImage(await createImageBitmap(video), 0, 0)
    frames.push(canvas.toDataURL().split(",")[1])
  }
  return { duration, frames }
}"""
# As in browsers that offer only WebM, and write it as a stream with no duration.
STREAMED_WEBM = """() => {
  const { start } = MediaRecorder.prototype
  MediaRecorder.isTypeSupported = (type) => type.startsWith("video/webm")
  MediaRecorder.prototype.start = function () { start.call(this, 500) }
}"""
OVERHANG = """(caption) => {
  const parts = [...caption.querySelectorAll("*")].filter((part) => part.checkVisibility())
  return Math.max(...parts.map((part) => part.getBoundingClientRect().right)) - caption.getBoundingClientRect().right
}"""


def watched(visit, query="", **options):
    tab = visit(query, **options)
    tab.page.evaluate(WATCH_TEXT)
    return tab


def share(tab):
    """Even where a lesson hides the button."""
    tab.page.dispatch_event("[data-open=share-dialog]", "click")


def slide_text(tab):
    return " ".join(" ".join(entry["text"] for entry in tab.page.evaluate("texts.slide")).split())


def pixels(png):
    return imread(io.BytesIO(png))


def count(image, role, theme="light"):
    """The pixels in a colour of the palette, with room for a video's losses."""
    color = to_rgb(getattr(PALETTE[role], theme))
    return int((np.abs(image[..., :3] - color).max(axis=-1) < 0.15).sum())


def record(tab, meanwhile=lambda: None):
    with tab.page.expect_download() as started:
        tab.page.click("#save-video")
        tab.page.wait_for_function("document.getElementById('video-progress').value > 0")
        meanwhile()
    return started.value.suggested_filename, Path(started.value.path()).read_bytes()


def check_video(tab, content):
    """Returns its duration."""
    video = tab.page.evaluate(DECODE, base64.b64encode(content).decode())
    assert 4 < video["duration"] < 7.5  # five seconds, give or take a busy machine's longest frames
    frames = [pixels(base64.b64decode(frame)) for frame in video["frames"]]
    for frame in frames:
        assert frame.shape[:2] == (720, 1280)
        assert count(frame[130:, :540], "rogue") > 300
        warmth = frame[130:, 560:, 0] - frame[130:, 560:, 2]
        assert (warmth > 0.05).sum() > 2000  # the theory's orange band
    for half in np.s_[130:650, :540], np.s_[130:650, 560:]:
        assert (np.abs(frames[0][half] - frames[-1][half]) > 0.3).sum() > 300
    return video["duration"]


@pytest.mark.parametrize(("theme", "viewport"), [("light", LAPTOP), ("dark", PHONE)])
def test_images_suit_a_slide_whatever_the_window(visit, theme, viewport):
    query = f"K=3.5&lam=-pi/6&N=1200&distribution=triangular&noise=0.02&theme={theme}"
    tab = watched(visit, query, viewport=viewport)
    expect(tab.region("state")).to_contain_text("oscillators turn as one")
    tab.click("#pause")
    share(tab)
    for kind, shape, role, words in [
        ("circle", (1200, 1080), "locked", "Phases of the oscillators locked rogue"),
        ("r", (1080, 1920), "measured", "Order parameter r(t) simulated"),
    ]:
        image = pixels(tab.download(f"[data-image={kind}]"))
        assert image.shape[:2] == shape
        assert (image[..., 3:] == 1).all()
        assert image[0, 0, :3] == pytest.approx(to_rgb(CARDS[theme]), abs=1e-3)
        assert count(image[200:-200], role, theme) > 1000
        assert words in slide_text(tab)
        assert "K = 3.5, λ = −π/6, N = 1,200, noise D = 0.02" in slide_text(tab)
        assert "Triangular, width 1" in slide_text(tab)
    tab.in_view("#share-dialog")


def test_images_of_plots_that_a_lesson_hides(visit):
    tab = visit("lesson=tour&step=4")
    tab.page.wait_for_function("+document.getElementById('picture-time').textContent > 36")
    share(tab)
    for kind, role in ("circle", "locked"), ("r", "measured"):
        expect(tab.page.locator(f"#{kind}-canvas")).to_be_hidden()
        assert count(pixels(tab.download(f"[data-image={kind}]"))[200:-200], role) > 1000


def test_a_video_over_plain_http_is_an_ordinary_mp4(browser):
    """Browsers trust localhost as they do https, so the same loopback address gets another name."""
    port = free_port()
    arguments = ["--disable-gpu", "--no-proxy-server", "--host-resolver-rules=MAP hall.test 127.0.0.1"]
    with (
        serving("--allow-websocket-origin", f"hall.test:{port}", port=port),
        browser.browser_type.launch(executable_path=shutil.which("chromium"), args=arguments) as other,
    ):
        tab = Visit(other, f"http://hall.test:{port}/app?K=3", frugal=True)
        assert not tab.page.evaluate("isSecureContext")
        if not tab.page.evaluate("MediaRecorder.isTypeSupported('video/mp4;codecs=avc1')"):
            pytest.skip("this Chromium has no H.264 encoder")
        share(tab)
        name, content = record(tab)
        duration = check_video(tab, content)
    assert name == "kscore-video.mp4"
    assert tab.hosts - {None} == {"hall.test"}
    header = content[: content.index(b"mdat")]
    assert b"avcC" in header
    assert b"mvex" not in header  # which announces fragments
    ticks_per_second, ticks = struct.unpack_from(">IQ", header, header.index(b"mdhd") + 24)
    assert ticks / ticks_per_second == pytest.approx(duration, abs=0.01)


def test_a_streamed_webm_gets_its_duration(visit):
    tab = visit("K=3")
    tab.page.evaluate(STREAMED_WEBM)
    share(tab)
    name, content = record(tab)
    assert name == "kscore-video.webm"
    check_video(tab, content)


def test_a_video_follows_a_slider_and_leaves_out_a_pause(visit):
    tab = watched(visit, "K=3")

    def pause_and_slide():
        tab.page.keyboard.press("Escape")
        tab.click("#pause")
        expect(tab.page.locator("#picture-report")).to_contain_text("The run is paused")
        tab.in_view("#video-progress")
        tab.animation_frames(4000)
        tab.slide("K", 0.5)
        tab.click("#pause")

    share(tab)
    check_video(tab, record(tab, pause_and_slide)[1])
    assert "From t = 0: K = 0.5" in slide_text(tab)
    expect(tab.page.locator("#picture-status")).to_be_hidden()


def test_the_page_says_why_there_is_no_video(visit):
    tab = visit("lesson=failures&step=2")
    page = tab.page
    report = page.locator("#picture-report")
    downloads = []
    page.on("download", lambda download: downloads.append(download.suggested_filename))

    def ask(words):
        share(tab)
        page.click("#save-video")
        expect(report).to_contain_text(words)

    def press_pause(until):
        page.keyboard.press("Escape")
        page.click("#pause")
        expect(page.locator("#pause")).to_have_text(until)

    ask("The lesson holds the run")
    press_pause(until="Pause")
    press_pause(until="Resume")
    ask("The run is paused")
    expect(page.locator("#video-progress")).to_be_hidden()
    press_pause(until="Pause")
    ask("Recording")
    page.click("#cancel-video")
    expect(report).to_contain_text("cancelled")
    expect(page.locator("#save-video")).to_be_focused()
    page.evaluate("() => { MediaRecorder.prototype.start = () => { throw new Error('no encoder') } }")
    ask("could not record the video: no encoder")
    page.evaluate("delete window.MediaRecorder")
    ask("This browser cannot record")
    tab.download("[data-image=r]")
    assert downloads == ["kscore-r.png"]


@pytest.mark.parametrize(("before", "after"), [(4, 0.5), (0.5, 5)], ids=["collapse", "rise"])
def test_an_event_stays_in_view_until_it_leaves_the_window(visit, before, after):
    """The window is 28 time units long, and either event is over by t = 10."""
    tab = watched(visit, f"K={before}")
    tab.page.wait_for_function("pictureTime() > 12")
    tab.slide("K", after)
    tab.page.wait_for_function("pictureTime() < 10")
    assert tab.page.evaluate(NARROWEST, [4, 25]) == 1
    tab.page.wait_for_function("rSpan() < 0.15 || pictureTime() > 60")
    assert tab.page.evaluate("rSpan()") < 0.15


def test_a_held_axis_stays_and_points_to_r(visit):
    tab = watched(visit, "K=2.5&speed=4")
    page = tab.page
    page.wait_for_function("pictureTime() > 30 && rSpan() < 0.3")
    page.check("#hold-axis")
    tab.moving()
    ticks = page.evaluate("rTicks()")
    for K, side in (8, "is above"), (0.5, "is below"):
        tab.slide("K", K)
        page.wait_for_function("rSays", arg=side)
        assert page.evaluate("rTicks()") == ticks
    page.uncheck("#hold-axis")
    page.wait_for_function("rTicks()[0] < 0.1 && !rSays('is below')")


@pytest.mark.parametrize(("step", "widest"), [(2, 0.15), (5, 0.45)])
def test_a_lessons_wobble_is_zoomed_in_at_once(visit, step, widest):
    """Even if the axis was held. These runs begin at t = 30, so an axis that waited would be wide until t = 58."""
    tab = watched(visit, f"lesson=tour&step={step - 1}")
    tab.page.dispatch_event("#hold-axis", "click")
    tab.page.keyboard.press("PageDown")
    expect(tab.region("lesson")).to_contain_text(f"{step}/")
    expect(tab.page.locator("#hold-axis")).not_to_be_checked()
    tab.page.wait_for_function(f"rSpan() < {widest} || pictureTime() > 50")
    assert tab.page.evaluate("rSpan()") < widest


@pytest.mark.parametrize(
    ("width", "height", "present"), [(1366, 768, 0), (1024, 768, 0), (390, 844, 0), (1280, 720, 1)]
)
def test_the_caption_of_r_fits(visit, width, height, present):
    tab = visit(f"noise=0.05&present={present}", viewport={"width": width, "height": height})
    caption = tab.page.locator("[data-plot=r] figcaption")

    def check():
        assert caption.evaluate(OVERHANG) < 1
        assert tab.page.locator("#r-canvas").bounding_box()["height"] > 75

    check()
    tab.precise(0.2)
    tab.click("#pin")
    tab.type("K", 2.25)
    tab.type("lam", "pi/3")
    expect(caption).to_contain_text("pinned: K = 4, λ = π/4")
    check()
